/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes a setup's decoder for other programs. */

#pragma once

#include "design/setup.h"

/* Version 3, which holds orders up to 3 and no silent channels. */
char *ambi_export_ambdec (
    const AmbiSetup *setup, double crossover, GError **error);

/* The high band only, as that format has one. */
char *ambi_export_iem (const AmbiSetup *setup);
