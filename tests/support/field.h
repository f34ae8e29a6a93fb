/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plane waves in B-format, from the textbook formula. */

#pragma once

#include "rig.h"

typedef struct
{
  double x, y, z;
} Vector;

Vector vector_at (double azimuth, double elevation);
double vector_azimuth (Vector vector);
double vector_elevation (Vector vector);
double vector_length (Vector vector);
/* In degrees. */
double vector_angle (Vector one, Vector other);
void vector_add (Vector *sum, Vector vector, double factor);
Vector vector_at_random (GRand *random);

static inline int
harmonics_of (int order)
{
  return (order + 1) * (order + 1);
}

/* ACN/SN3D. */
double harmonic (int acn, Vector direction);

/* An impulse from @direction, in the first of @frames. */
Audio *plane_wave (int order, Vector direction, gsize frames);

/* Frame n is a wave from azimuth 360 n / @count. */
Audio *waves_around (int order, int count);

/* Asserts that a frame of ambiX is a plane wave. */
void assert_wave (const Audio *field, gsize frame, Vector direction,
    double level, double tolerance);

/* Where the first order of ambiX comes from, by its intensity. */
Vector field_direction (const Audio *field);
