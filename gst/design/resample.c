/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "design/resample.h"

/* A windowed sinc, in zero crossings to each side and points between them. */
#define REACH 32
#define POINTS 1024
#define BANDWIDTH 0.96

static double *
new_kernel (void)
{
  double *kernel = g_new0 (double, REACH *POINTS + 2);

  kernel[0] = 1;
  for (int point = 1; point < REACH * POINTS; point++) {
    const double x = G_PI * point / POINTS;

    kernel[point] = sin (x) / x *
        (0.42 + 0.5 * cos (x / REACH) + 0.08 * cos (2 * x / REACH));
  }
  return kernel;
}

AmbiMatrix *
ambi_resample_responses (const AmbiMatrix *rows, int from_rate, int to_rate)
{
  const double step = (double) from_rate / to_rate;
  const double cutoff = BANDWIDTH * fmin (1 / step, 1), reach = REACH / cutoff;
  AmbiMatrix *result = ambi_matrix_new (
      rows->rows, (int) ceil (rows->cols / step) + 2 * AMBI_RESAMPLE_LEAD);
  g_autofree double *kernel = new_kernel ();
  g_autofree double *weights = g_new0 (double, 2 * (gsize) reach + 2);

  for (int tap = 0; tap < result->cols; tap++) {
    const double time = (tap - AMBI_RESAMPLE_LEAD) * step;
    const int start = (int) fmax (ceil (time - reach), 0);
    const int count =
        (int) fmin (floor (time + reach), rows->cols - 1) - start + 1;

    for (int index = 0; index < count; index++) {
      const double place = fabs (start + index - time) * cutoff * POINTS;
      const int point = (int) place;

      weights[index] = cutoff * step *
          (kernel[point] +
              (place - point) * (kernel[point + 1] - kernel[point]));
    }
    for (int index = 0; index < count; index++)
      for (int row = 0; row < rows->rows; row++)
        AMBI_AT (result, row, tap) +=
            weights[index] * AMBI_AT (rows, row, start + index);
  }
  return result;
}
