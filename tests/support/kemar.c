/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#ifdef HAVE_MYSOFA
/* Before complex.h, whose I is one of its field names. */
#include <mysofa.h>

#include "kemar.h"

const GArray *
kemar (void)
{
  static GArray *measurements;
  int status = 0;

  if (measurements)
    return measurements;

  struct MYSOFA_HRTF *file = mysofa_load (KEMAR_FILE, &status);
  g_assert (file != NULL);
  measurements = g_array_new (FALSE, FALSE, sizeof (Measurement));
  for (gsize index = 0; index < file->M; index++) {
    const float *place = &file->SourcePosition.values[3 * index];
    const Measurement measurement = {
        vector_at (place[0], place[1]), audio_new (2, file->N)};

    measurement.ears->rate = KEMAR_RATE;
    for (gsize tap = 0; tap < 2 * (gsize) file->N; tap++)
      SAMPLE (measurement.ears, tap % file->N, tap / file->N) =
          file->DataIR.values[2 * index * file->N + tap];
    g_array_append_val (measurements, measurement);
  }
  mysofa_free (file);
  return measurements;
}

const Audio *
kemar_at (double azimuth, double elevation)
{
  for (guint index = 0; index < kemar ()->len; index++) {
    const Measurement *measurement =
        &g_array_index (kemar (), Measurement, index);

    if (vector_angle (measurement->direction, vector_at (azimuth, elevation)) <
        0.01)
      return measurement->ears;
  }
  g_error ("KEMAR was not measured from %g, %g", azimuth, elevation);
}
#endif
