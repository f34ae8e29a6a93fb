/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The configuration files of Fons Adriaensen's AmbDec, versions 1 to 3. */

#pragma once

#include "design/setup.h"

gboolean ambi_ambdec_parse (AmbiSetup *setup, const char *text, GError **error);
