/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where loudspeakers stand. */

#pragma once

#include "design/vector3.h"

#define AMBI_MAX_SPEAKER_DISTANCE 100.0
#define AMBI_MIN_SPEAKER_DISTANCE 0.2

typedef enum
{
  AMBI_SPEAKER_MAIN,
  AMBI_SPEAKER_LFE,
  /* A channel number that a file's routing skips. */
  AMBI_SPEAKER_UNUSED,
} AmbiSpeakerRole;

typedef struct
{
  double azimuth;
  double elevation;
  /* In metres, or 0 if it is not known. */
  double distance;
  AmbiSpeakerRole role;
} AmbiSpeaker;

typedef struct
{
  int channels;
  /* GStreamer's channel mask, or 0 if it has no names for these positions. */
  guint64 mask;
  AmbiSpeaker speakers[AMBI_MAX_CHANNELS];
} AmbiLayout;

/* Reads a name, or a list "azimuth[:elevation[:distance]],...". @property is
 * for messages. */
gboolean ambi_layout_parse (
    AmbiLayout *layout, const char *property, const char *text, GError **error);

/* The usual places of the positions in @mask. FALSE if one has none. */
gboolean ambi_layout_from_mask (AmbiLayout *layout, guint64 mask);

/* The name of the usual layout with that many channels, or NULL. */
const char *ambi_layout_usual_name (int channels);

/* Refuses impossible angles and distances, and coincident speakers. */
gboolean ambi_layout_check (const AmbiLayout *layout, GError **error);

static inline AmbiVec3
ambi_speaker_direction (const AmbiSpeaker *speaker)
{
  return ambi_direction (speaker->azimuth, speaker->elevation);
}
