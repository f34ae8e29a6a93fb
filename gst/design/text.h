/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Numbers in users' text, read the same in every locale. */

#pragma once

#include "design/common.h"

/* Reads all of @text, less surrounding space, as one finite decimal number. */
gboolean ambi_parse_number (const char *text, double *number);
