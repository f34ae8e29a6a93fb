/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads head trackers' Open Sound Control packets. */

#pragma once

#include <glib.h>

typedef struct
{
  double yaw;
  double pitch;
  double roll;
} AmbiAngles;

/* Applies each message of @packet whose address ends in /ypr, /yaw, /pitch,
 * /roll, /quaternion or /quaternions (w x y z) to @angles. Ignores all others,
 * and anything malformed. Returns whether there was one. */
gboolean ambi_osc_read (const guint8 *packet, gsize size, AmbiAngles *angles);
