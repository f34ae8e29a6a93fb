/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "speakers.h"

Vector
localise (const Speakers *speakers, const Audio *feeds, gsize frame, int gamma)
{
  Vector sum = {0}, mean = {0};
  double total = 0;

  fail_unless_equals_int (feeds->channels, speakers->count);
  for (int channel = 0; channel < speakers->count; channel++) {
    const double weight = pow (SAMPLE (feeds, frame, channel), gamma);

    if (isnan (speakers->azimuths[channel]))
      assert_near (weight, 0, 0);
    else
      vector_add (&sum,
          vector_at (
              speakers->azimuths[channel], speakers->elevations[channel]),
          weight);
    total += weight;
  }
  vector_add (&mean, sum, 1 / total);
  return mean;
}

double
frame_energy (const Audio *feeds, gsize frame)
{
  return audio_energy (
      &(Audio){1, RATE, feeds->channels, &SAMPLE (feeds, frame, 0)}, 0);
}

Figures
figures_around (const Speakers *speakers, const Audio *feeds, int gamma)
{
  const double count = (double) feeds->frames;
  double quietest = INFINITY, loudest = 0;
  Figures figures = {0};

  for (gsize frame = 0; frame < feeds->frames; frame++) {
    const Vector vector = localise (speakers, feeds, frame, gamma);
    const double error =
        vector_angle (vector, vector_at (360 * (double) frame / count, 0));

    figures.length += vector_length (vector) / count;
    figures.error += error / count;
    figures.worst_error = fmax (figures.worst_error, error);
    figures.level += frame_energy (feeds, frame) / count;
    quietest = fmin (quietest, frame_energy (feeds, frame));
    loudest = fmax (loudest, frame_energy (feeds, frame));
  }
  figures.spread = decibels (loudest / quietest) / 2;
  figures.level = decibels (figures.level) / 2;
  return figures;
}

Audio *
run_held (const Audio *input, const char *format, ...)
{
  enum
  {
    HOLD = 800
  };
  FORMAT_ARGUMENTS (description, format);
  g_autoptr (Audio) held = audio_new (input->channels, input->frames * HOLD);

  for (gsize frame = 0; frame < held->frames; frame++)
    memcpy (&SAMPLE (held, frame, 0), &SAMPLE (input, frame / HOLD, 0),
        input->channels * sizeof (float));

  g_autoptr (Audio) output = run (held, "%s", description);
  Audio *settled = audio_new (output->channels, 0);
  for (gsize frame = HOLD - 1; frame < held->frames; frame += HOLD)
    audio_append (settled, &SAMPLE (output, frame, 0), 1);
  return settled;
}
