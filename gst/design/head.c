/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "design/head.h"

#define RESPONSE_SECONDS 0.0106
#define MODEL_DIRECTIONS 400

/* Gerzon's interaural delays, in seconds. */
#define DELAY_AT_90_DEGREES 0.62e-3
#define DELAY_AT_30_DEGREES 0.24e-3

/* A first-order shelf that sets in at 500 Hz. */
#define SHADOW_HERTZ 1300.0
#define NEAR_EAR_GAIN 2.0
#define FAR_EAR_GAIN 0.15

/* Batteau's two reflections: seconds, and gains. */
#define FRONT_ECHO 100e-6
#define SIDE_ECHO 15e-6
#define AZIMUTH_ECHO_GAIN 0.5
#define LEVEL_ECHO 200e-6
#define ECHO_PER_HEIGHT (-100e-6)
#define ELEVATION_ECHO_GAIN 0.35

void
ambi_head_init (AmbiHead *head, int rate, int count)
{
  const int size = ambi_power_of_two (fmax (RESPONSE_SECONDS * rate, 32));

  *head = (AmbiHead){rate, size, count, g_new (AmbiVec3, count),
      g_new (double, count), g_new (float complex, (gsize) count *(size + 2))};
}

void
ambi_head_clear (AmbiHead *head)
{
  g_free (head->directions);
  g_free (head->weights);
  g_free (head->spectra);
}

/* The cubic in the sine of the angle that goes through both figures. */
static double
interaural_delay (double sine)
{
  const double linear = (8 * DELAY_AT_30_DEGREES - DELAY_AT_90_DEGREES) / 3;

  return linear * sine + (DELAY_AT_90_DEGREES - linear) * pow (sine, 3);
}

static double complex
delayed (double seconds, double hertz)
{
  return cexp (-2 * G_PI * I * hertz * seconds);
}

/* The first reflection fades out between the side and 120 degrees. */
static double complex
pinna (AmbiVec3 source, double hertz)
{
  const double gain = AZIMUTH_ECHO_GAIN * CLAMP (1 + 2 * source.x, 0, 1);

  return (1 +
             gain *
                 delayed (
                     SIDE_ECHO + (FRONT_ECHO - SIDE_ECHO) * fmax (source.x, 0),
                     hertz) +
             ELEVATION_ECHO_GAIN *
                 delayed (LEVEL_ECHO + ECHO_PER_HEIGHT * source.z, hertz)) /
      (1 + gain + ELEVATION_ECHO_GAIN);
}

/* @nearness is 1 for a sound that faces the ear, and -1 for one opposite. */
static double complex
around_the_head (double nearness, double hertz)
{
  const double treble = FAR_EAR_GAIN +
      (NEAR_EAR_GAIN - FAR_EAR_GAIN) * pow ((1 + nearness) / 2, 1.2);

  return hypot (1, treble * hertz / SHADOW_HERTZ) /
      hypot (1, hertz / SHADOW_HERTZ) *
      delayed (-interaural_delay (nearness) / 2, hertz);
}

void
ambi_head_from_model (AmbiHead *head, int rate)
{
  ambi_head_init (head, rate, MODEL_DIRECTIONS);
  for (int index = 0; index < head->count; index++) {
    /* In mirrored pairs, so that the two ears come out alike. */
    AmbiVec3 source = ambi_sphere_point (index / 2, head->count / 2);

    source.y *= index % 2 ? -1 : 1;
    head->directions[index] = source;
    head->weights[index] = 1.0 / head->count;
  }
  for (int bin = 0; bin <= head->size / 2; bin++) {
    const double hertz = (double) bin * rate / head->size;

    for (int index = 0; index < head->count; index++)
      AMBI_HEAD_BIN (head, index, 0, bin) = AMBI_HEAD_BIN (
          head, index ^ 1, 1, bin) = pinna (head->directions[index], hertz) *
          around_the_head (head->directions[index].y, hertz);
  }
}
