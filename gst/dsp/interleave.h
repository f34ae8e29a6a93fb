/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Between interleaved floats, at any address, and planes. */

#pragma once

void ambi_deinterleave (
    float *const *planes, const void *interleaved, int channels, int frames);
void ambi_interleave (
    void *interleaved, const float *const *planes, int channels, int frames);

/* From little-endian integers of 2 or 3 @bytes, to a full scale of 1. */
void ambi_deinterleave_integers (float *const *planes, const void *interleaved,
    int bytes, int channels, int frames);
