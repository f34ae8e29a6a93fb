/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From floats to the samples of a WAV file. */

#pragma once

#include <glib.h>

typedef struct
{
  /* 16, 24, or 32 for float. */
  int bits;
  /* Adds triangular noise of two steps from peak to peak. */
  gboolean dithers;
  guint32 samples;
  gboolean has_clipped;
} AmbiQuantiser;

/* @to may be @from, as no sample grows. */
void ambi_quantise (
    AmbiQuantiser *quantiser, guint8 *to, const float *from, gsize count);
