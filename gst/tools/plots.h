/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pictures of gst-ambi-analyze. */

#pragma once

#include "tools/localise.h"

/* Speaker gains and angle errors against the azimuth of a source. */
char *ambi_plot_panner (
    const AmbiPanner *panner, double gamma, const char *title);

/* Moorer and Vad's figure 10: what the centre speaker gets from the ORTF trio,
 * against the angle of the front pair. */
char *ambi_plot_centre_feed (void);
