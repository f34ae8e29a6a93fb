/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "design/quad.h"

#define CORNERS 4
#define TRIO 3

static const double corner_azimuth[CORNERS] = {45, -45, 135, -135};
static const double trio_azimuth[TRIO] = {60, -60, 180};

/* FL and RR are the raised corners. As a signal this is minus the focus. */
static const double height[CORNERS] = {0.5, -0.5, -0.5, 0.5};

/* The null at which three channels lose nothing but the focus. */
#define NEUTRAL_NULL 120.0
#define COMPROMISE_NULL 135.0

static double
cos_between (double first, double second)
{
  return cos (ambi_radians (first - second));
}

/* What a microphone with that null picks up, scaled so that a corner keeps
 * 3/4 of its energy on the four speakers. */
static double
pickup (double axis, double source, double null_angle)
{
  const double omni = -cos (ambi_radians (null_angle));

  return (cos_between (axis, source) + omni) *
      sqrt (0.75 / (4 * omni * omni + 2));
}

/* The trip through three channels: Tables 3, 5 and 7. */
static void
fill_round_trip (AmbiMatrix *matrix, double null_angle)
{
  for (int out = 0; out < CORNERS; out++)
    for (int in = 0; in < MIN (matrix->cols, CORNERS); in++)
      AMBI_AT (matrix, out, in) =
          pickup (corner_azimuth[out], corner_azimuth[in], null_angle);
}

/* Turns the trio into four microphones at the corners, with these gains on
 * their pressure and velocity parts. */
static void
fill_expansion (AmbiMatrix *matrix, double pressure, double velocity)
{
  for (int out = 0; out < CORNERS; out++)
    for (int in = 0; in < TRIO; in++)
      AMBI_AT (matrix, out, in) =
          (pressure +
              2 * velocity *
                  cos_between (corner_azimuth[out], trio_azimuth[in])) /
          TRIO;
}

void
ambi_quad_reduce (AmbiMatrix *matrix, double null_angle)
{
  for (int in = 0; in < CORNERS; in++) {
    for (int out = 0; out < TRIO; out++)
      AMBI_AT (matrix, out, in) =
          pickup (trio_azimuth[out], corner_azimuth[in], null_angle);
    if (matrix->rows > TRIO)
      AMBI_AT (matrix, TRIO, in) = -height[in];
  }
}

void
ambi_quad_expand (AmbiMatrix *matrix)
{
  fill_expansion (matrix, 1, 1);
}

void
ambi_quad_restore (AmbiMatrix *matrix, double null_angle)
{
  const double front = pickup (0, 0, null_angle);
  const double side = pickup (0, 90, null_angle);

  /* The round trip multiplies pressure by 4 * side and velocity by
   * 2 * (front - side). */
  fill_expansion (matrix, 1 / (4 * side), 1 / (2 * (front - side)));
  for (int out = 0; out < CORNERS; out++)
    AMBI_AT (matrix, out, TRIO) = -height[out];
}

void
ambi_quad_embed_height (AmbiMatrix *matrix)
{
  fill_round_trip (matrix, NEUTRAL_NULL);
  for (int out = 0; out < CORNERS; out++)
    AMBI_AT (matrix, out, CORNERS) = height[out];
}

void
ambi_quad_extract_height (AmbiMatrix *matrix)
{
  fill_round_trip (matrix, NEUTRAL_NULL);
  for (int in = 0; in < CORNERS; in++)
    AMBI_AT (matrix, CORNERS, in) = height[in];
}

void
ambi_quad_flat_to_tetrahedron (AmbiMatrix *matrix)
{
  fill_round_trip (matrix, COMPROMISE_NULL);
  ambi_matrix_scale (matrix, 1 / sqrt (ambi_matrix_column_energy (matrix, 0)));
}

void
ambi_quad_to_cube (AmbiMatrix *matrix)
{
  for (int corner = 0; corner < CORNERS; corner++) {
    for (int in = 0; in < CORNERS; in++) {
      const double flat = (corner == in) - height[corner] * height[in];

      AMBI_AT (matrix, corner, in) = flat - height[in] / 2;
      AMBI_AT (matrix, CORNERS + corner, in) = flat + height[in] / 2;
    }
  }
}
