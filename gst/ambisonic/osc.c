/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ambisonic/osc.h"

#include <gst/base/gstbytereader.h>

#include "design/rotation.h"

#define MAX_NESTING 4
#define MAX_ARGUMENTS 4
#define TIME_TAG_SIZE 8

/* Strings are padded to four bytes. */
static const char *
read_string (GstByteReader *reader)
{
  const char *text = NULL;

  return gst_byte_reader_get_string (reader, &text) &&
          gst_byte_reader_skip (reader, -gst_byte_reader_get_pos (reader) % 4)
      ? text
      : NULL;
}

static gboolean
read_number (GstByteReader *reader, char type, double *number)
{
  gfloat single = 0;
  gint32 integer = 0;

  if (type == 'f' && gst_byte_reader_get_float32_be (reader, &single))
    *number = single;
  else if (type == 'i' && gst_byte_reader_get_int32_be (reader, &integer))
    *number = integer;
  else if (type != 'd' || !gst_byte_reader_get_float64_be (reader, number))
    return FALSE;
  return isfinite (*number);
}

static gboolean
read_message (GstByteReader *reader, const char *address, AmbiAngles *angles)
{
  const char *types = read_string (reader);
  const char *name = strrchr (address, '/');
  double values[MAX_ARGUMENTS] = {0};
  AmbiRotation rotation;

  if (address[0] != '/' || !types || types[0] != ',' ||
      strlen (types) > 1 + MAX_ARGUMENTS)
    return FALSE;

  const gsize count = strlen (types) - 1;
  for (gsize index = 0; index < count; index++)
    if (!read_number (reader, types[1 + index], &values[index]))
      return FALSE;

  if (count == 3 && g_ascii_strcasecmp (name, "/ypr") == 0)
    *angles = (AmbiAngles){values[0], values[1], values[2]};
  else if (count == 1 && g_ascii_strcasecmp (name, "/yaw") == 0)
    angles->yaw = values[0];
  else if (count == 1 && g_ascii_strcasecmp (name, "/pitch") == 0)
    angles->pitch = values[0];
  else if (count == 1 && g_ascii_strcasecmp (name, "/roll") == 0)
    angles->roll = values[0];
  else if (count == 4 &&
      (g_ascii_strcasecmp (name, "/quaternion") == 0 ||
          g_ascii_strcasecmp (name, "/quaternions") == 0) &&
      ambi_rotation_from_quaternion (&rotation, values))
    ambi_rotation_to_angles (
        rotation, &angles->yaw, &angles->pitch, &angles->roll);
  else
    return FALSE;
  return TRUE;
}

static gboolean
read_packet (const guint8 *packet, gsize size, int nesting, AmbiAngles *angles)
{
  GstByteReader reader = GST_BYTE_READER_INIT (packet, size);
  const char *address = read_string (&reader);
  const guint8 *element = NULL;
  guint32 element_size = 0;
  gboolean found = FALSE;

  if (!address)
    return FALSE;
  if (strcmp (address, "#bundle") != 0)
    return read_message (&reader, address, angles);

  if (nesting == MAX_NESTING || !gst_byte_reader_skip (&reader, TIME_TAG_SIZE))
    return FALSE;
  while (gst_byte_reader_get_uint32_be (&reader, &element_size) &&
      gst_byte_reader_get_data (&reader, element_size, &element))
    found |= read_packet (element, element_size, nesting + 1, angles);
  return found;
}

gboolean
ambi_osc_read (const guint8 *packet, gsize size, AmbiAngles *angles)
{
  return read_packet (packet, size, 0, angles);
}
