/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dsp/interleave.h"

#include <glib.h>

#include "dsp/vector.h"

#define LANES 4
#define SAMPLE ((int) sizeof (float))

/* With fewer than four channels a vector reaches into the following frames,
 * so the last frames are left to the scalar loop. */
static int
vector_frames (int channels, int frames)
{
  return MAX (frames - (channels < LANES), 0) / LANES * LANES;
}

G_ALWAYS_INLINE static inline void
split_group (
    float *const *planes, const char *from, int lanes, int channels, int frames)
{
  float *to[LANES];

  memcpy (to, planes, lanes * sizeof *to);
  for (int frame = 0; frame < frames; frame += LANES) {
    AmbiVec4 tile[LANES];

    for (int lane = 0; lane < LANES; lane++)
      tile[lane] = ambi_vec4_load (from + (frame + lane) * channels * SAMPLE);
    ambi_vec4_transpose (tile);
    for (int lane = 0; lane < lanes; lane++)
      ambi_vec4_store (to[lane] + frame, tile[lane]);
  }
}

G_ALWAYS_INLINE static inline void
join_group (
    char *to, const float *const *planes, int lanes, int channels, int frames)
{
  const float *from[LANES];

  for (int lane = 0; lane < LANES; lane++)
    from[lane] = planes[lane % lanes];
  for (int frame = 0; frame < frames; frame += LANES) {
    AmbiVec4 tile[LANES];

    for (int lane = 0; lane < LANES; lane++)
      tile[lane] = ambi_vec4_load (from[lane] + frame);
    ambi_vec4_transpose (tile);
    for (int lane = 0; lane < LANES; lane++)
      ambi_vec4_store (to + (frame + lane) * channels * SAMPLE, tile[lane]);
  }
}

/* The last group of four overlaps the one before it. */
static int
group_start (int channel, int channels)
{
  return MIN (channel, channels - LANES);
}

void
ambi_deinterleave (
    float *const *planes, const void *interleaved, int channels, int frames)
{
  const char *from = interleaved;
  const int bulk = vector_frames (channels, frames);

  if (channels == 1) {
    memcpy (planes[0], from, frames * sizeof (float));
    return;
  }

  if (channels == 2) {
    split_group (planes, from, 2, 2, bulk);
  } else if (channels == 3) {
    split_group (planes, from, 3, 3, bulk);
  } else {
    for (int channel = 0; channel < channels; channel += LANES) {
      const int first = group_start (channel, channels);

      split_group (
          planes + first, from + first * SAMPLE, LANES, channels, bulk);
    }
  }
  for (int frame = bulk; frame < frames; frame++)
    for (int channel = 0; channel < channels; channel++)
      memcpy (&planes[channel][frame],
          from + (frame * channels + channel) * SAMPLE, SAMPLE);
}

void
ambi_interleave (
    void *interleaved, const float *const *planes, int channels, int frames)
{
  char *to = interleaved;
  const int bulk = vector_frames (channels, frames);

  if (channels == 1) {
    memcpy (to, planes[0], frames * sizeof (float));
    return;
  }

  if (channels == 2) {
    join_group (to, planes, 2, 2, bulk);
  } else if (channels == 3) {
    join_group (to, planes, 3, 3, bulk);
  } else {
    for (int channel = 0; channel < channels; channel += LANES) {
      const int first = group_start (channel, channels);

      join_group (to + first * SAMPLE, planes + first, LANES, channels, bulk);
    }
  }
  for (int frame = bulk; frame < frames; frame++)
    for (int channel = 0; channel < channels; channel++)
      memcpy (to + (frame * channels + channel) * SAMPLE,
          &planes[channel][frame], SAMPLE);
}
