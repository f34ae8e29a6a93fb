/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Changes the sample rate of impulse responses. */

#pragma once

#include "design/matrix.h"

/* Taps that come before time zero. A stream's resampler would cut them off,
 * and with them part of an early impulse. */
#define AMBI_RESAMPLE_LEAD 96

/* Each row of the result has the same frequency response as that of @rows. */
AmbiMatrix *ambi_resample_responses (
    const AmbiMatrix *rows, int from_rate, int to_rate);
