/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gerzon's vectors, measured on speaker feeds. */

#pragma once

#include "field.h"

/* Azimuths and elevations by channel; an LFE has an azimuth of NAN. */
typedef struct
{
  const char *layout;
  int count;
  double azimuths[24];
  double elevations[24];
} Speakers;

/* The velocity vector of a frame for a @gamma of 1, or the energy vector for 2.
 */
Vector localise (
    const Speakers *speakers, const Audio *feeds, gsize frame, int gamma);
double frame_energy (const Audio *feeds, gsize frame);

typedef struct
{
  double length;
  double error;
  double worst_error;
  /* In dB: the loudest over the quietest, and the mean. */
  double spread;
  double level;
} Figures;

/* Of feeds whose frames go once around the horizon. */
Figures figures_around (
    const Speakers *speakers, const Audio *feeds, int gamma);

/* What a launch line makes of each frame of @input when it is held steady,
 * which is the gain of its lowest band. */
Audio *run_held (const Audio *input, const char *format, ...)
    G_GNUC_PRINTF (2, 3);
