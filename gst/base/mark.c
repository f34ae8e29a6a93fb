/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/mark.h"

#include <string.h>

#include "design/quad.h"
#include "design/text.h"

#define MAX_TEXT_LENGTH 4096

static const struct
{
  const char *name;
  const char *description;
} kinds[] = {
    [AMBI_MARK_NONE] = {NULL, "plain audio"},
    [AMBI_MARK_UNREADABLE] = {NULL,
        "something unknown (its mark is damaged, or from a later release)"},
    [AMBI_MARK_QUAD3] = {"quad3", "three-channel quad, which quad3to4 decodes"},
    [AMBI_MARK_PERIPHONIC] = {"periphonic",
        "periphonic quad, which quadheight decodes"},
};

static void
append_number (GString *text, const char *prefix, double number)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  g_string_append (text, prefix);
  g_string_append (
      text, g_ascii_formatd (digits, sizeof digits, "%.10g", number));
}

char *
ambi_mark_to_text (const AmbiMark *mark)
{
  GString *text = g_string_new (kinds[mark->kind].name);

  append_number (text, " channels:", mark->channels);
  if (mark->kind == AMBI_MARK_QUAD3)
    append_number (text, " null-angle:", mark->null_angle);
  return g_string_free (text, FALSE);
}

/* Fields that are not asked for are ignored, so later releases can add some. */
static const char *
find_field (char **words, const char *key)
{
  const gsize length = strlen (key);

  for (; *words; words++)
    if (strncmp (*words, key, length) == 0 && (*words)[length] == ':')
      return *words + length + 1;
  return "";
}

static gboolean
read_number (
    char **words, const char *key, double min, double max, double *number)
{
  return ambi_parse_number (find_field (words, key), number) &&
      *number >= min && *number <= max;
}

static gboolean
read_integer (char **words, const char *key, int min, int max, int *integer)
{
  double number;

  if (!read_number (words, key, min, max, &number))
    return FALSE;
  *integer = (int) number;
  return *integer == number;
}

static gboolean
read_fields (AmbiMark *mark, char **words)
{
  if (!read_integer (words, "channels", 1, AMBI_MAX_CHANNELS, &mark->channels))
    return FALSE;

  switch (mark->kind) {
    case AMBI_MARK_QUAD3:
      return (mark->channels == 3 || mark->channels == 4) &&
          read_number (words, "null-angle", AMBI_QUAD_MIN_NULL_ANGLE,
              AMBI_QUAD_MAX_NULL_ANGLE, &mark->null_angle);
    case AMBI_MARK_PERIPHONIC:
      return mark->channels == 4;
    default:
      return FALSE;
  }
}

void
ambi_mark_from_text (AmbiMark *mark, const char *text)
{
  *mark = (AmbiMark){.kind = AMBI_MARK_UNREADABLE};
  if (strnlen (text, MAX_TEXT_LENGTH) == MAX_TEXT_LENGTH)
    return;

  g_autofree char *lower = g_strstrip (g_ascii_strdown (text, -1));
  g_auto (GStrv) words = g_strsplit_set (lower, " \t\r\n", -1);
  AmbiMark read = *mark;

  for (gsize kind = 0; kind < G_N_ELEMENTS (kinds); kind++)
    if (kinds[kind].name && g_strcmp0 (words[0], kinds[kind].name) == 0)
      read.kind = kind;
  if (read_fields (&read, words))
    *mark = read;
}

gboolean
ambi_mark_decodes_alike (const AmbiMark *first, const AmbiMark *second)
{
  /* Without the focus channel, the null angle only records what was done. */
  const gboolean angle_matters = first->channels == 4;

  return first->kind == second->kind && first->channels == second->channels &&
      (!angle_matters || first->null_angle == second->null_angle);
}

gboolean
ambi_mark_equal (const AmbiMark *first, const AmbiMark *second)
{
  return ambi_mark_decodes_alike (first, second) &&
      first->null_angle == second->null_angle;
}

const char *
ambi_mark_describe (const AmbiMark *mark)
{
  return kinds[mark->kind].description;
}

gboolean
ambi_mark_require (
    const AmbiMark *mark, AmbiMarkKind kind, const char *wanted, GError **error)
{
  if (mark->kind != AMBI_MARK_NONE && mark->kind != kind)
    return AMBI_FAIL (error, STREAM,
        "The input must be %s, but is marked as %s", wanted,
        ambi_mark_describe (mark));
  return TRUE;
}
