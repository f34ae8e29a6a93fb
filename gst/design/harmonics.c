/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "design/harmonics.h"

/* The factors of the recurrences, for each order and degree. */
typedef struct
{
  double previous;
  double second;
} Step;

static const Step *
steps (void)
{
  static Step table[AMBI_MAX_HARMONICS];
  static gsize ready;

  if (g_once_init_enter (&ready)) {
    for (int n = 1; n <= AMBI_MAX_ORDER; n++) {
      table[ambi_acn (n, n)].previous =
          n == 1 ? 1 : sqrt ((2 * n - 1.0) / (2 * n));
      for (int m = 0; m < n; m++) {
        const double norm = sqrt (n * n - m * m);

        table[ambi_acn (n, m)] =
            (Step){(2 * n - 1) / norm, sqrt ((n - 1) * (n - 1) - m * m) / norm};
      }
    }
    g_once_init_leave (&ready, 1);
  }
  return table;
}

void
ambi_harmonics (double *gains, int order, AmbiVec3 direction)
{
  const Step *table = steps ();
  double cosine = 1, sine = 0;

  /* cosine + j sine is (x + j y)^m, scaled. */
  for (int m = 0; m <= order; m++) {
    double before = 0, polynomial = 1;

    if (m > 0) {
      const double scale = table[ambi_acn (m, m)].previous;
      const double turned = cosine * direction.x - sine * direction.y;

      sine = scale * (sine * direction.x + cosine * direction.y);
      cosine = scale * turned;
    }
    for (int n = m; n <= order; n++) {
      if (n > m) {
        const Step step = table[ambi_acn (n, m)];
        const double next =
            step.previous * direction.z * polynomial - step.second * before;

        before = polynomial;
        polynomial = next;
      }
      gains[ambi_acn (n, -m)] = polynomial * sine;
      gains[ambi_acn (n, m)] = polynomial * cosine;
    }
  }
}

void
ambi_microphone (double *gains, double pattern, AmbiVec3 axis)
{
  gains[AMBI_W] = pattern;
  gains[AMBI_X] = (1 - pattern) * axis.x;
  gains[AMBI_Y] = (1 - pattern) * axis.y;
  gains[AMBI_Z] = (1 - pattern) * axis.z;
}

double
ambi_legendre (int order, double x)
{
  double before = 0, value = 1;

  for (int n = 1; n <= order; n++) {
    const double next = ((2 * n - 1) * x * value - (n - 1) * before) / n;

    before = value;
    value = next;
  }
  return value;
}

void
ambi_gauss_legendre (double *nodes, double *weights, int count)
{
  for (int index = 0; index < count; index++) {
    double x = cos (G_PI * (index + 0.75) / (count + 0.5));
    double slope = 1;

    for (int newton = 0; newton < 8; newton++) {
      const double value = ambi_legendre (count, x);

      slope = count * (x * value - ambi_legendre (count - 1, x)) / (x * x - 1);
      x -= value / slope;
    }
    nodes[index] = x;
    weights[index] = 2 / ((1 - x * x) * slope * slope);
  }
}
