/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Faults of stock encoders that their caps do not show. */

#pragma once

#include "base/stream.h"

/* Fails if an encoder behind @srcpad will refuse @output without saying why.
 * Sets @warning if one will put its channels in the wrong order. */
gboolean ambi_encoders_check (GstPad *srcpad, const AmbiStream *output,
    const char **warning, GError **error);
