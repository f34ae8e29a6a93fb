/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tools/localise.h"

#define AROUND 360
#define ABOVE 1000

typedef struct
{
  double length;
  double error;
  double worst_error;
} VectorFigures;

static double
weight_of (double gain, double gamma)
{
  return gamma == 1 ? gain : pow (fabs (gain), gamma);
}

AmbiVec3
ambi_localise (const AmbiLayout *layout, const double *gains, double gamma)
{
  AmbiVec3 vector = {0};
  double total = 0;

  for (int channel = 0; channel < layout->channels; channel++) {
    const double weight = weight_of (gains[channel], gamma);

    vector = ambi_add_scaled (
        vector, ambi_speaker_direction (&layout->speakers[channel]), weight);
    total += weight;
  }
  return ambi_scaled (vector, total != 0 ? 1 / total : 0);
}

static void
print_region (const AmbiPanner *panner, double gamma, gboolean above)
{
  const int count = above ? ABOVE : AROUND;
  VectorFigures figures[2] = {0};
  double quietest = INFINITY, loudest = 0, peak = 0;

  for (int index = 0; index < count; index++) {
    const AmbiVec3 source = above ? ambi_sphere_point (index, 2 * ABOVE)
                                  : ambi_direction (index, 0);
    double gains[AMBI_MAX_CHANNELS];
    double energy = 0;

    panner->gains (panner->data, source, gains);
    for (int channel = 0; channel < panner->layout->channels; channel++) {
      energy += gains[channel] * gains[channel];
      peak = fmax (peak, fabs (gains[channel]));
    }
    quietest = fmin (quietest, energy);
    loudest = fmax (loudest, energy);
    for (int kind = 0; kind < 2; kind++) {
      const AmbiVec3 vector =
          ambi_localise (panner->layout, gains, kind ? gamma : 1);
      const double error = ambi_angle_between (vector, source);

      figures[kind].length += ambi_length (vector) / count;
      figures[kind].error += error / count;
      figures[kind].worst_error = fmax (figures[kind].worst_error, error);
    }
  }

  g_print ("\n%s, %s\n", panner->name,
      above ? "over the upper hemisphere" : "around the horizon");
  for (int kind = 0; kind < 2; kind++)
    g_print (
        "  %-16s mean length %.3f, angle error mean %.2f, worst %.2f degrees\n",
        kind ? "energy vector:" : "velocity vector:", figures[kind].length,
        figures[kind].error, figures[kind].worst_error);
  g_print ("  energy, max over min: %.2f dB; largest gain %.3f\n",
      10 * log10 (loudest / quietest), peak);
}

void
ambi_print_figures (const AmbiPanner *panner, double gamma)
{
  print_region (panner, gamma, FALSE);
  if (!ambi_layout_is_flat (panner->layout))
    print_region (panner, gamma, TRUE);
}
