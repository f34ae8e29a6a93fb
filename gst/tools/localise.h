/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gerzon's localisation vectors, in Moorer and Vad's general form. */

#pragma once

#include "design/layout.h"

/* Something that gives the speaker gains for a sound from any direction. */
typedef struct
{
  const char *name;
  const AmbiLayout *layout;
  void (*gains) (gconstpointer data, AmbiVec3 direction, double *gains);
  gconstpointer data;
} AmbiPanner;

/* The mean of the speakers' directions, weighted by |gain| ^ @gamma. With a
 * @gamma of 1 the gains keep their signs, which gives the velocity vector. */
AmbiVec3 ambi_localise (
    const AmbiLayout *layout, const double *gains, double gamma);

/* Prints the vectors' figures around the horizon, and if the layout has height,
 * over the upper hemisphere too. */
void ambi_print_figures (const AmbiPanner *panner, double gamma);
