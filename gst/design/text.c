/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "design/text.h"

#include <string.h>

#define SPACE " \t\r\n"

gboolean
ambi_parse_number (const char *text, double *number)
{
  const char *start = text + strspn (text, SPACE);
  const gsize length = strspn (start, "0123456789+-.eE");
  char *end = NULL;

  *number = g_ascii_strtod (start, &end);
  return length > 0 && end == start + length &&
      end[strspn (end, SPACE)] == '\0' && isfinite (*number);
}
