/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Recursive echoes with a fractional delay. */

#pragma once

#include "dsp/program.h"

/* Replaces each of the first @count planes by its echoes alone: each comes
 * @frames after the one before, times that plane's gain. The delay is an
 * all-pass, so any gain between -1 and 1 is stable. */
void ambi_program_add_echoes (
    AmbiProgram *program, const double *gains, int count, double frames);
