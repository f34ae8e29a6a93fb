/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A model of the head, after Gerzon's "Dummy Head Recording". */

#pragma once

#include "design/vector3.h"

/* In seconds, for a sound that many degrees off the median plane. */
double ambi_interaural_delay (double degrees);
