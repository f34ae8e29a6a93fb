/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From a set of impulse responses, which may cover the sphere unevenly or only
 * in part, to a head that covers all of it. */

#include "design/head.h"

#define SURVEY_POINTS 4000
#define COVERED_DEGREES 12.0
/* A gap takes the nearest measurement, with just enough weight to keep the
 * result there in bounds. */
#define GAP_WEIGHT 0.03
#define GAP_THINNING 4
/* Of a set at several distances, the outermost shell is used. */
#define SHELL 0.8
#define ONSET_LEVEL 0.3
#define LEAD_SECONDS 0.0015

typedef struct
{
  int measurement;
  AmbiVec3 direction;
  double weight;
} Pick;

static const float *
taps_of (const AmbiMeasurements *set, int measurement, int ear)
{
  return set->taps + (2 * (gsize) measurement + ear) * set->length;
}

static double
delay_of (const AmbiMeasurements *set, int measurement, int ear)
{
  return set->delays ? set->delays[measurement * set->delay_stride + ear] : 0;
}

static gboolean
check_values (const AmbiMeasurements *set, GError **error)
{
  gboolean sounds = FALSE;

  for (int index = 0; index < set->count; index++) {
    const float *place = &set->positions[3 * index];
    const double distance =
        ambi_length ((AmbiVec3){place[0], place[1], place[2]});

    if (!(distance > 1e-6 && distance < 1e6))
      return AMBI_FAIL (
          error, FILE, "Measurement %d has no direction", index + 1);
    if (!(fabs (delay_of (set, index, 0)) + fabs (delay_of (set, index, 1)) <
            set->rate))
      return AMBI_FAIL (
          error, FILE, "Measurement %d has an impossible delay", index + 1);
    for (int tap = 0; tap < 2 * set->length; tap++) {
      if (!(fabsf (taps_of (set, index, 0)[tap]) < 1e6f))
        return AMBI_FAIL (error, FILE,
            "Measurement %d holds NaN or absurd values", index + 1);
      sounds |= taps_of (set, index, 0)[tap] != 0;
    }
  }
  return sounds || AMBI_FAIL (error, FILE, "All its responses are silent");
}

static GArray *
outer_shell (const AmbiMeasurements *set)
{
  GArray *picks = g_array_new (FALSE, FALSE, sizeof (Pick));
  double farthest = 0;

  for (int pass = 0; pass < 2; pass++) {
    for (int index = 0; index < set->count; index++) {
      const AmbiVec3 place = {set->positions[3 * index],
          set->positions[3 * index + 1], set->positions[3 * index + 2]};
      const Pick pick = {index, ambi_unit (place)};

      farthest = fmax (farthest, ambi_length (place));
      if (pass == 1 && ambi_length (place) >= SHELL * farthest)
        g_array_append_val (picks, pick);
    }
  }
  return picks;
}

/* Weighs each measurement by the part of the sphere that is nearest to it. */
static GArray *
survey (const AmbiMeasurements *set)
{
  GArray *picks = outer_shell (set);
  const guint measured = picks->len;

  for (int point = 0; point < SURVEY_POINTS; point++) {
    const AmbiVec3 direction = ambi_sphere_point (point, SURVEY_POINTS);
    Pick *nearest = &g_array_index (picks, Pick, 0);
    double best = -1;

    for (guint index = 0; index < measured; index++) {
      const double cosine =
          ambi_dot (g_array_index (picks, Pick, index).direction, direction);

      if (cosine > best) {
        best = cosine;
        nearest = &g_array_index (picks, Pick, index);
      }
    }

    const Pick gap = {
        nearest->measurement, direction, GAP_WEIGHT * GAP_THINNING};
    if (best > cos (ambi_radians (COVERED_DEGREES)))
      nearest->weight++;
    else if (point % GAP_THINNING == 0)
      g_array_append_val (picks, gap);
  }
  for (guint index = picks->len; index-- > 0;)
    if (g_array_index (picks, Pick, index).weight == 0)
      g_array_remove_index_fast (picks, index);
  return picks;
}

static int
onset_of (const float *taps, int length)
{
  float peak = 0;
  int onset = 0;

  for (int tap = 0; tap < length; tap++)
    peak = fmaxf (peak, fabsf (taps[tap]));
  while (fabsf (taps[onset]) < ONSET_LEVEL * peak)
    onset++;
  return onset;
}

/* Fills one ear's spectrum, with @origin as time zero. */
static void
transform (AmbiHead *head, int index, int ear, const float *taps, int length,
    double origin, double complex *work)
{
  const int start = (int) floor (origin - LEAD_SECONDS * head->rate);
  const double complex turn =
      cexp (2 * G_PI * I * (origin - start) / head->size);
  double complex shift = 1;

  for (int tap = 0; tap < head->size; tap++)
    work[tap] = start + tap >= 0 && start + tap < length
        ? taps[start + tap] * fmin (8.0 * (head->size - tap) / head->size, 1)
        : 0;
  ambi_fourier (work, head->size, FALSE);
  for (int bin = 0; bin <= head->size / 2; bin++) {
    AMBI_HEAD_BIN (head, index, ear, bin) = work[bin] * shift;
    shift *= turn;
  }
}

gboolean
ambi_head_from_measurements (
    AmbiHead *head, const AmbiMeasurements *set, GError **error)
{
  if (!check_values (set, error))
    return FALSE;

  g_autoptr (GArray) picks = survey (set);
  double total = 0, origin = 0;

  for (guint index = 0; index < picks->len; index++) {
    const Pick *pick = &g_array_index (picks, Pick, index);

    total += pick->weight;
    for (int ear = 0; ear < 2; ear++)
      origin += pick->weight / 2 *
          (onset_of (taps_of (set, pick->measurement, ear), set->length) +
              delay_of (set, pick->measurement, ear));
  }

  ambi_head_init (head, set->rate, (int) picks->len);

  g_autofree double complex *work = g_new (double complex, head->size);
  for (int index = 0; index < head->count; index++) {
    const Pick *pick = &g_array_index (picks, Pick, index);

    head->directions[index] = pick->direction;
    head->weights[index] = pick->weight / total;
    for (int ear = 0; ear < 2; ear++)
      transform (head, index, ear, taps_of (set, pick->measurement, ear),
          set->length, origin / total - delay_of (set, pick->measurement, ear),
          work);
  }
  return TRUE;
}
