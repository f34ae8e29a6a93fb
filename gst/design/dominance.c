/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "design/dominance.h"

#include "design/harmonics.h"

#define NODES 48

void
ambi_dominance_upward (AmbiMatrix *matrix, double gain)
{
  static double nodes[NODES], weights[NODES];
  static gsize ready;
  const int order = ambi_order_of (matrix->rows - 1);
  const double a = (gain + 1 / gain) / 2;
  const double b = (gain - 1 / gain) / 2;

  if (g_once_init_enter (&ready)) {
    ambi_gauss_legendre (nodes, weights, NODES);
    g_once_init_leave (&ready, 1);
  }

  /* Azimuth is kept, so only equal degrees mix, and one meridian is enough. */
  for (int node = 0; node < NODES; node++) {
    const double z = nodes[node];
    const double level = a + b * z;
    const double flat = sqrt (1 - z * z);
    double from[AMBI_MAX_HARMONICS], to[AMBI_MAX_HARMONICS];

    ambi_harmonics (from, order, (AmbiVec3){flat, 0, z});
    ambi_harmonics (
        to, order, (AmbiVec3){flat / level, 0, (b + a * z) / level});
    for (int m = 0; m <= order; m++) {
      for (int in = m; in <= order; in++) {
        const double share = weights[node] * level * from[ambi_acn (in, m)] *
            (2 * in + 1) / (m == 0 ? 2 : 4);

        for (int out = m; out <= order; out++) {
          double *entry =
              &AMBI_AT (matrix, ambi_acn (out, m), ambi_acn (in, m));

          *entry += share * to[ambi_acn (out, m)];
          AMBI_AT (matrix, ambi_acn (out, -m), ambi_acn (in, -m)) = *entry;
        }
      }
    }
  }
}
