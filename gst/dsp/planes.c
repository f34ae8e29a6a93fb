/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dsp/planes.h"

#define LARGEST_SAMPLE 1e12f
#define CACHE_LINE 64
#define LINE_FLOATS ((int) (CACHE_LINE / sizeof (float)))

float **
ambi_planes_new (int count, int frames)
{
  /* An odd number of lines apart, so that planes fall in different sets. */
  const gsize stride =
      ((frames + LINE_FLOATS - 1) / LINE_FLOATS | 1) * LINE_FLOATS;
  float **planes = g_malloc0 (
      count * (sizeof (float *) + stride * sizeof (float)) + CACHE_LINE);
  char *samples = (char *) (planes + count);

  samples += -(guintptr) samples % CACHE_LINE;
  for (int plane = 0; plane < count; plane++)
    planes[plane] = (float *) samples + plane * stride;
  return planes;
}

void
ambi_planes_clear (float *const *planes, int count, int frames)
{
  for (int plane = 0; plane < count; plane++)
    memset (planes[plane], 0, frames * sizeof (float));
}

void
ambi_silence_non_finite (float *const *planes, int count, int frames)
{
  for (int plane = 0; plane < count; plane++) {
    float *samples = planes[plane];

    for (int frame = 0; frame < frames; frame++)
      samples[frame] =
          fabsf (samples[frame]) < LARGEST_SAMPLE ? samples[frame] : 0;
  }
}

/* Compares bit patterns, which orders magnitudes alike and vectorises. */
float
ambi_peak (const float *values, gsize count)
{
  gint32 largest = 0;
  float magnitude;

  for (gsize index = 0; index < count; index++) {
    gint32 bits;

    memcpy (&bits, &values[index], sizeof bits);
    largest = MAX (largest, bits & G_MAXINT32);
  }
  memcpy (&magnitude, &largest, sizeof magnitude);
  return magnitude;
}
