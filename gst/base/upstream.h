/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What stands in front of an element. */

#pragma once

#include <gst/gst.h>

/* Whether an audiomixer feeds @sinkpad, directly or through filters. It takes
 * the first channel count that it is offered, and forces its inputs into it. */
gboolean ambi_upstream_is_mixer (GstPad *sinkpad);
