/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Between interleaved floats, at any address, and planes. */

#pragma once

void ambi_deinterleave (
    float *const *planes, const void *interleaved, int channels, int frames);
void ambi_interleave (
    void *interleaved, const float *const *planes, int channels, int frames);
