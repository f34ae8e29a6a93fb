/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "field.h"

Vector
vector_at (double azimuth, double elevation)
{
  return (Vector){cos (radians (azimuth)) * cos (radians (elevation)),
      sin (radians (azimuth)) * cos (radians (elevation)),
      sin (radians (elevation))};
}

double
vector_azimuth (Vector vector)
{
  return degrees (atan2 (vector.y, vector.x));
}

double
vector_elevation (Vector vector)
{
  return degrees (atan2 (vector.z, hypot (vector.x, vector.y)));
}

double
vector_length (Vector vector)
{
  return hypot (hypot (vector.x, vector.y), vector.z);
}

double
vector_angle (Vector one, Vector other)
{
  Vector chord = {0};

  vector_add (&chord, one, 1 / vector_length (one));
  vector_add (&chord, other, -1 / vector_length (other));
  return degrees (2 * asin (fmin (vector_length (chord) / 2, 1)));
}

void
vector_add (Vector *sum, Vector vector, double factor)
{
  sum->x += factor * vector.x;
  sum->y += factor * vector.y;
  sum->z += factor * vector.z;
}

Vector
vector_at_random (GRand *random)
{
  const double azimuth = g_rand_double_range (random, -180, 180);

  return vector_at (
      azimuth, degrees (asin (g_rand_double_range (random, -1, 1))));
}

static double
factorial (int number)
{
  return tgamma (number + 1);
}

/* Rodrigues' formula written out, where the plugin uses recurrences. */
double
harmonic (int acn, Vector direction)
{
  const int n = (int) sqrt (acn), degree = acn - n * n - n, m = abs (degree);
  const double azimuth = radians (vector_azimuth (direction));
  const double elevation = radians (vector_elevation (direction));
  double sum = 0;

  for (int k = 0; 2 * k <= n - m; k++)
    sum += pow (-1, k) * factorial (2 * n - 2 * k) *
        pow (sin (elevation), n - m - 2 * k) /
        (factorial (k) * factorial (n - k) * factorial (n - m - 2 * k));
  return sqrt ((m ? 2 : 1) * factorial (n - m) / factorial (n + m)) * sum /
      pow (2, n) * pow (cos (elevation), m) *
      (degree < 0 ? sin (m * azimuth) : cos (m * azimuth));
}

Audio *
plane_wave (int order, Vector direction, gsize frames)
{
  Audio *wave = audio_new (harmonics_of (order), frames);

  for (int acn = 0; acn < wave->channels; acn++)
    SAMPLE (wave, 0, acn) = harmonic (acn, direction);
  return wave;
}

Audio *
waves_around (int order, int count)
{
  Audio *waves = audio_new (harmonics_of (order), count);

  for (int frame = 0; frame < count; frame++)
    for (int acn = 0; acn < waves->channels; acn++)
      SAMPLE (waves, frame, acn) =
          harmonic (acn, vector_at (360.0 * frame / count, 0));
  return waves;
}

void
assert_wave (const Audio *field, gsize frame, Vector direction, double level,
    double tolerance)
{
  for (int acn = 0; acn < harmonics_of ((int) sqrt (field->channels) - 1);
       acn++)
    assert_near (SAMPLE (field, frame, acn), level * harmonic (acn, direction),
        tolerance);
}

Vector
field_direction (const Audio *field)
{
  Vector intensity = {0};

  for (gsize frame = 0; frame < field->frames; frame++)
    vector_add (&intensity,
        (Vector){SAMPLE (field, frame, 3), SAMPLE (field, frame, 1),
            SAMPLE (field, frame, 2)},
        SAMPLE (field, frame, 0));
  return intensity;
}
