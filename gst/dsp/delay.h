/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A delay for each plane: whole, fractional, negative or moving. */

#pragma once

#include "dsp/program.h"

/* Delays the first @count planes by that many frames. An advance becomes the
 * program's latency, as does the reach of the interpolator. */
void ambi_program_add_delays (
    AmbiProgram *program, const double *frames, int count);

/* Delays every plane by @frames, which later programs may move up to @longest.
 * A glide of the delay shifts the pitch, as a moving source does. */
void ambi_program_add_moving_delay (
    AmbiProgram *program, double frames, double longest);
