/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* UDP on this machine only. */

#pragma once

#include <gio/gio.h>

/* Bound to a port that was free. */
GSocket *open_loopback_socket (int *port);

int free_loopback_port (void);
void send_to_loopback (int port, gconstpointer packet, gsize size);
