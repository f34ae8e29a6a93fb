/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* MIT's measurements of the KEMAR head, which libmysofa installs. */

#pragma once

#include "field.h"

#define KEMAR_FILE "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa"
#define KEMAR_RATE 44100

typedef struct
{
  Vector direction;
  /* Left and right. */
  Audio *ears;
} Measurement;

/* An array of Measurement, read on first use. */
const GArray *kemar (void);

const Audio *kemar_at (double azimuth, double elevation);
