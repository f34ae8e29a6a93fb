/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "files/quantise.h"

#include <gst/gst.h>
#include <math.h>

#include "dsp/planes.h"

#define CHUNK 256

/* Triangular noise within 1 of zero. It is a hash of the sample's number, so
 * that the loop around it vectorises. */
static inline float
dither_for (guint32 number)
{
  guint32 bits = number * 0x9e3779b1u;

  bits = (bits ^ bits >> 15) * 0x2c1b3c6du;
  bits = (bits ^ bits >> 12) * 0x297a2d39u;
  bits ^= bits >> 15;
  return (float) ((int) (bits >> 16) - (int) (bits & 0xffff)) / 65536;
}

static void
round_chunk (AmbiQuantiser *quantiser, gint32 *restrict to,
    const float *restrict from, int count)
{
  const gint32 full_scale = 1 << (quantiser->bits - 1);
  const float depth = quantiser->dithers ? 1 : 0;
  const guint32 first = quantiser->samples;

  /* A float near full scale has no room for a fraction, so that goes apart. */
  for (int index = 0; index < count; index++) {
    const float exact = from[index] * (float) full_scale;
    const gint32 whole = (gint32) exact;
    const float fraction =
        exact - (float) whole + depth * dither_for (first + index);
    const gint32 rounded = whole + (gint32) (fraction + 2.5f) - 2;

    to[index] = CLAMP (rounded, -full_scale, full_scale - 1);
  }
  quantiser->samples += count;
}

/* Returns @from, or @spare with samples that are small enough to round. */
static const float *
clip_chunk (
    AmbiQuantiser *quantiser, float *spare, const float *from, int count)
{
  if (ambi_peak (from, count) <= 1)
    return from;
  quantiser->has_clipped = TRUE;
  for (int index = 0; index < count; index++)
    spare[index] = fminf (fmaxf (from[index], -2), 2);
  return spare;
}

static void
write_chunk (guint8 *to, const gint32 *samples, int count, int bits)
{
  if (bits == 16) {
    for (int index = 0; index < count; index++)
      GST_WRITE_UINT16_LE (to + 2 * index, samples[index]);
    return;
  }
  /* One store each; the next sample overwrites the spare byte. */
  for (int index = 0; index < count - 1; index++)
    GST_WRITE_UINT32_LE (to + 3 * index, samples[index]);
  GST_WRITE_UINT24_LE (to + 3 * (count - 1), samples[count - 1]);
}

void
ambi_quantise (
    AmbiQuantiser *quantiser, guint8 *to, const float *from, gsize count)
{
  const int bits = quantiser->bits;
  float spare[CHUNK];
  gint32 samples[CHUNK];

  if (bits == 32) {
    for (gsize index = 0; index < count &&
         ((const guint8 *) from != to || G_BYTE_ORDER != G_LITTLE_ENDIAN);
         index++)
      GST_WRITE_FLOAT_LE (to + 4 * index, from[index]);
    return;
  }

  for (gsize done = 0; done < count; done += CHUNK) {
    const int length = (int) MIN (count - done, CHUNK);

    round_chunk (quantiser, samples,
        clip_chunk (quantiser, spare, from + done, length), length);
    write_chunk (to + done * bits / 8, samples, length, bits);
  }
}
