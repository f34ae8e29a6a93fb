/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "design/hall.h"

#include "design/harmonics.h"

#define PRE_DELAY_SECONDS 0.015
#define BUILD_UP_SECONDS 0.01
/* The response ends when it has fallen by this many times 60 dB. */
#define DEPTH 1.2
/* The power gain of W below the treble. */
#define PRESSURE_GAIN 0.5
/* Air and walls take the treble: it is weaker, and dies sooner. */
#define TREBLE_HERTZ 5000.0
#define TREBLE_LEVEL 0.5
#define TREBLE_TIME 0.6

int
ambi_hall_length (double rt60, int rate)
{
  return (int) ((PRE_DELAY_SECONDS + DEPTH * rt60) * rate) + 2;
}

/* Of the low-pass that parts the treble from the rest. */
static double
smoothing_at (int rate)
{
  return 1 - exp (-2 * G_PI * TREBLE_HERTZ / rate);
}

static void
fill_decay (double *taps, int length, double rt60, int rate, guint32 seed)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  const double decay = pow (1e-3, 1 / (rt60 * rate));
  const double treble_decay = pow (decay, 1 / TREBLE_TIME);
  const double build_up = exp (-1 / (BUILD_UP_SECONDS * rate));
  const double smoothing = smoothing_at (rate);
  double level = 1, treble_level = TREBLE_LEVEL, missing = 1, low = 0;

  for (int tap = (int) (PRE_DELAY_SECONDS * rate); tap < length; tap++) {
    const double white = (gint32) g_rand_int (random) / (double) G_MAXINT32;

    low += smoothing * (white - low);
    missing = missing > 1e-20 ? missing * build_up : 0;
    taps[tap] = (1 - missing) * (level * low + treble_level * (white - low));
    level *= decay;
    treble_level *= treble_decay;
  }
}

/* The energy of fill_decay()'s noise over its power gain at low frequencies. It
 * falls as the rate rises, since ever more of the spectrum is treble. */
static double
energy_share (int rate)
{
  const double smoothing = smoothing_at (rate);
  const double low = smoothing / (2 - smoothing);
  const double treble = 1 - 2 * smoothing + low;
  const double both = smoothing - low;

  return low + TREBLE_LEVEL * TREBLE_LEVEL * TREBLE_TIME * treble +
      4 * TREBLE_LEVEL * TREBLE_TIME / (1 + TREBLE_TIME) * both;
}

AmbiMatrix *
ambi_hall_new (int order, int inputs, double rt60, int rate)
{
  AmbiMatrix *hall = ambi_matrix_new (
      ambi_harmonic_count (order) * inputs, ambi_hall_length (rt60, rate));

  for (int row = 0; row < hall->rows; row++) {
    AmbiMatrix taps = ambi_matrix_view (hall, row, 0, 1, hall->cols);
    double energy = 1e-30;

    fill_decay (taps.data, taps.cols, rt60, rate, row);
    for (int tap = 0; tap < taps.cols; tap++)
      energy += taps.data[tap] * taps.data[tap];
    ambi_matrix_scale (&taps,
        sqrt (PRESSURE_GAIN * energy_share (rate) /
            (energy * inputs * (2 * ambi_order_of (row / inputs) + 1))));
  }
  return hall;
}
