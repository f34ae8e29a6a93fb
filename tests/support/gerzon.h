/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gerzon prints his tables in the order A B C D, which is RL FL FR RR. */

#pragma once

#include "audio.h"

/* Half a unit of the last printed digit. */
#define PRINTED 0.000501

/* His letter for each of FL FR RL RR. */
static const int gerzon_corner[4] = {1, 2, 0, 3};

static const double gerzon_table3[4][4] = {
    {0.739, 0.306, -0.127, 0.306},
    {0.306, 0.739, 0.306, -0.127},
    {-0.127, 0.306, 0.739, 0.306},
    {0.306, -0.127, 0.306, 0.739},
};

/* A steady tone of its own pitch in each corner, for trips through codecs. */
#define CORNER_LEVEL 0.2
static const double corner_hertz[4] = {400, 700, 1100, 1700};

Audio *gerzon_corner_tones (gsize frames);

/* The largest departure from Table 3 in a trip of the corner tones. */
double gerzon_table3_error (const Audio *quad);
