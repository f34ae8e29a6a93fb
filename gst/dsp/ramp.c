/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dsp/ramp.h"

/* With the convolver's latency, a head turn is still heard within 10 ms. */
#define FADE_SECONDS 0.005

int
ambi_step_frames (int rate)
{
  return rate >= 32000 ? 256 : 64;
}

void
ambi_ramp_start (AmbiRamp *ramp, AmbiTransition shape, int rate)
{
  const int step = ambi_step_frames (rate);
  const int steps =
      shape == AMBI_FADE ? (int) lround (FADE_SECONDS * rate / step) : 1;

  *ramp = (AmbiRamp){shape, MAX (steps, 1) * step, 0};
}

static float
s_curve (float line)
{
  return line * line * (3 - 2 * line);
}

float
ambi_ramp_progress (const AmbiRamp *ramp)
{
  if (ambi_ramp_remaining (ramp) == 0)
    return 1;

  const float line = (float) ramp->position / ramp->length;
  return ramp->shape == AMBI_FADE ? s_curve (line) : line;
}

void
ambi_ramp_advance (AmbiRamp *ramp, float *progress, int frames)
{
  const int moving = MIN (frames, ambi_ramp_remaining (ramp));
  const int position = ramp->position;
  const float slope = 1.0f / MAX (ramp->length, 1);

  for (int frame = 0; frame < moving; frame++)
    progress[frame] = (position + frame) * slope;
  if (ramp->shape == AMBI_FADE)
    for (int frame = 0; frame < moving; frame++)
      progress[frame] = s_curve (progress[frame]);
  for (int frame = moving; frame < frames; frame++)
    progress[frame] = 1;
  ramp->position += moving;
}
