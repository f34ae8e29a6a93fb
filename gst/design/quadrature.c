/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "design/quadrature.h"

/* Sixteen poles keep the error near 0.1 degrees over this band. */
#define POLES 16
#define LOWEST_HERTZ 15.0
#define HIGHEST_HERTZ 20000.0
#define HIGHEST_FRACTION 0.4535

/* The gain is then within 0.1% from 30 Hz up. */
#define HALF_LENGTH_SECONDS 0.045
#define KAISER_BETA 7.0

/* Jacobi's sc at @fraction of the quarter period, for the complementary modulus
 * @ratio, by the arithmetic-geometric mean. */
static double
jacobi_sc (double fraction, double ratio)
{
  enum
  {
    STEPS = 10
  };
  double gaps[STEPS];
  double high = 1, low = ratio;
  double angle = ldexp (fraction * G_PI_2, STEPS);

  for (int step = 0; step < STEPS; step++) {
    const double mean = (high + low) / 2;

    gaps[step] = (high - low) / (high + low);
    low = sqrt (high * low);
    high = mean;
  }
  for (int step = STEPS - 1; step >= 0; step--)
    angle = (angle + asin (gaps[step] * sin (angle))) / 2;
  return tan (angle);
}

/* Orchard's equal-ripple poles go to the two filters in turn. */
void
ambi_cascades_add_quadrature (
    AmbiCascade *reference, AmbiCascade *leading, int rate)
{
  const double low = tan (G_PI * fmin (LOWEST_HERTZ / rate, 0.01));
  const double high =
      tan (G_PI * fmin (HIGHEST_HERTZ / rate, HIGHEST_FRACTION));

  for (int section = 0; section < POLES / 2; section++) {
    const int pole = section / 2 * 4 + section % 2;
    const double one = low * jacobi_sc ((pole + 0.5) / POLES, low / high);
    const double other = low * jacobi_sc ((pole + 2.5) / POLES, low / high);
    const double centre = sqrt (one * other), damping = (one + other) / centre;

    ambi_cascade_add (section % 2 ? leading : reference,
        (AmbiSection){atan (centre) * rate / G_PI, damping, 1, -damping, 1});
  }
}

static double
bessel_i0 (double x)
{
  double sum = 1, term = 1;

  for (int k = 1; k < 25; k++) {
    term *= x * x / (4 * k * k);
    sum += term;
  }
  return sum;
}

AmbiMatrix *
ambi_quadrature_filters (int rows, int rate)
{
  const int half = (int) ceil (HALF_LENGTH_SECONDS * rate);
  AmbiMatrix *filters = ambi_matrix_new (rows, 2 * half + 1);

  for (int offset = 1; offset <= half; offset += 2) {
    const double tap = 2 / (G_PI * offset) *
        bessel_i0 (KAISER_BETA * sqrt (1 - pow ((double) offset / half, 2))) /
        bessel_i0 (KAISER_BETA);

    for (int row = 0; row < rows; row++) {
      AMBI_AT (filters, row, half - offset) = tap;
      AMBI_AT (filters, row, half + offset) = -tap;
    }
  }
  return filters;
}
