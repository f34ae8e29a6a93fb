/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "files/quantise.h"

#include <gst/gst.h>
#include <math.h>

static double
next_dither (guint32 *state)
{
  guint32 bits = *state = *state * 1664525u + 1013904223u;

  /* The low bits of such a generator are poor until they are mixed. */
  bits = (bits ^ bits >> 15) * 0x2c1b3c6du;
  bits ^= bits >> 13;
  return ((int) (bits >> 16) - (int) (bits & 0xffff)) / 65536.0;
}

void
ambi_quantise (
    AmbiQuantiser *quantiser, guint8 *to, const float *from, gsize count)
{
  const int bits = quantiser->bits;
  const double scale = 1u << (bits - 1);
  guint32 random = quantiser->random;
  gboolean clipped = FALSE;

  if (bits == 32) {
    for (gsize index = 0; index < count &&
         ((const guint8 *) from != to || G_BYTE_ORDER != G_LITTLE_ENDIAN);
         index++)
      GST_WRITE_FLOAT_LE (to + 4 * index, from[index]);
    return;
  }

  for (gsize index = 0; index < count; index++) {
    const double exact =
        from[index] * scale + (quantiser->dithers ? next_dither (&random) : 0);
    const gint32 sample = (gint32) lrint (CLAMP (exact, -scale, scale - 1));

    clipped |= fabsf (from[index]) > 1;
    if (bits == 16)
      GST_WRITE_UINT16_LE (to + 2 * index, sample);
    else
      GST_WRITE_UINT24_LE (to + 3 * index, sample);
  }
  quantiser->random = random;
  quantiser->has_clipped |= clipped;
}
