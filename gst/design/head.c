/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "design/head.h"

/* The path round a sphere. It gives Gerzon's 0.62 ms at the side and 0.24 ms at
 * 30 degrees, to within 0.01 ms. */
#define HEAD_RADIUS 0.0827

double
ambi_interaural_delay (double degrees)
{
  return HEAD_RADIUS / AMBI_SPEED_OF_SOUND *
      (ambi_radians (degrees) + sin (ambi_radians (degrees)));
}
