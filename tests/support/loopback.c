/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "loopback.h"

#include <gst/check/gstcheck.h>

GSocket *
open_loopback_socket (int *port)
{
  GSocket *socket =
      g_socket_new (G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_DATAGRAM, 0, NULL);
  g_autoptr (GSocketAddress) any_port =
      g_inet_socket_address_new_from_string ("127.0.0.1", 0);

  fail_unless (g_socket_bind (socket, any_port, FALSE, NULL));

  g_autoptr (GSocketAddress) bound = g_socket_get_local_address (socket, NULL);
  *port = g_inet_socket_address_get_port (G_INET_SOCKET_ADDRESS (bound));
  return socket;
}

int
free_loopback_port (void)
{
  int port = 0;

  g_object_unref (open_loopback_socket (&port));
  return port;
}

void
send_to_loopback (int port, gconstpointer packet, gsize size)
{
  g_autoptr (GSocket) socket =
      g_socket_new (G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_DATAGRAM, 0, NULL);
  g_autoptr (GSocketAddress) address =
      g_inet_socket_address_new_from_string ("127.0.0.1", port);

  fail_unless (g_socket_send_to (socket, address, packet, size, NULL, NULL) ==
      (gssize) size);
}
