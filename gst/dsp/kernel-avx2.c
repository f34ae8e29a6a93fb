/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Four rows at a time, with twelve sums in registers: enough to keep both FMA
 * units busy. Only this file is built with -mavx2 -mfma. */

#include "dsp/kernel.h"

#include <immintrin.h>

#define ROWS 4
#define LANES 8
#define WIDEST 3

/* Frames that all groups work on before any goes on, so that a wide input stays
 * in the cache. */
#define TILE 64

typedef struct
{
  const float *const *in;
  const guint8 *inputs;
  int terms;
  float *const *out;
  int rows;
} Group;

static __m256i
first_lanes (int count)
{
  return _mm256_cmpgt_epi32 (
      _mm256_set1_epi32 (count), _mm256_setr_epi32 (0, 1, 2, 3, 4, 5, 6, 7));
}

/* The last frames take the same sums under a mask, so a sample's value does
 * not depend on where the buffer was cut. */
G_ALWAYS_INLINE static inline __m256
load (const float *from, int count)
{
  return count >= LANES ? _mm256_loadu_ps (from)
                        : _mm256_maskload_ps (from, first_lanes (count));
}

G_ALWAYS_INLINE static inline void
store (float *to, __m256 samples, int count)
{
  if (count >= LANES)
    _mm256_storeu_ps (to, samples);
  else
    _mm256_maskstore_ps (to, first_lanes (count), samples);
}

/* Writes the sums under @gains, or with @progress adds that part of them. */
G_ALWAYS_INLINE static inline void
mix_frames (const Group *group, const float *gains, const float *progress,
    int frame, int vectors, int count)
{
  __m256 sum[ROWS][WIDEST] = {0};

  for (int term = 0; term < group->terms; term++) {
    const gsize input = group->inputs[term];
    __m256 in[WIDEST];

    for (int part = 0; part < vectors; part++)
      in[part] =
          load (group->in[input] + frame + part * LANES, count - part * LANES);
    for (int row = 0; row < ROWS; row++) {
      const __m256 gain = _mm256_set1_ps (gains[input * ROWS + row]);

      for (int part = 0; part < vectors; part++)
        sum[row][part] = _mm256_fmadd_ps (in[part], gain, sum[row][part]);
    }
  }
  for (int row = 0; row < ROWS; row++) {
    for (int part = 0; part < vectors && row < group->rows; part++) {
      const int start = frame + part * LANES, left = count - part * LANES;
      float *out = group->out[row] + start;

      store (out,
          progress ? _mm256_fmadd_ps (sum[row][part],
                         load (progress + start, left), load (out, left))
                   : sum[row][part],
          left);
    }
  }
}

G_ALWAYS_INLINE static inline void
mix_group (const Group *group, const float *gains, const float *progress,
    int frame, int frames)
{
  for (; frame + WIDEST * LANES <= frames; frame += WIDEST * LANES)
    mix_frames (group, gains, progress, frame, WIDEST, WIDEST * LANES);
  for (; frame + 2 * LANES <= frames; frame += 2 * LANES)
    mix_frames (group, gains, progress, frame, 2, 2 * LANES);
  if (frame < frames)
    mix_frames (group, gains, progress, frame, 2, frames - frame);
}

static void
mix_avx2 (
    const AmbiMix *mix, const float *const *in, float *const *out, int frames)
{
  for (int frame = 0; frame < frames; frame += TILE) {
    const int end = MIN (frame + TILE, frames);

    for (int first = 0; first < mix->outputs; first += ROWS) {
      const Group group = {in, mix->terms + first / ROWS * mix->inputs,
          mix->term_count[first / ROWS], out + first,
          MIN (ROWS, mix->outputs - first)};

      mix_group (
          &group, mix->grouped_gains + first * mix->inputs, NULL, frame, end);
      if (mix->progress)
        mix_group (&group, mix->grouped_changes + first * mix->inputs,
            mix->progress, frame, end);
    }
  }
}

static void
multiply_spectra (float *sum, const float *const *signals,
    const float *const *filters, int count, int bins)
{
  enum
  {
    VECTORS = 4,
    SWAP_PAIRS = 0xb1
  };

  for (int start = 0; start < 2 * bins; start += LANES * VECTORS) {
    __m256 by_real[VECTORS] = {0}, by_imaginary[VECTORS] = {0};

    for (int term = 0; term < count; term++) {
      for (int index = 0; index < VECTORS; index++) {
        const __m256 signal =
            _mm256_loadu_ps (signals[term] + start + LANES * index);
        const __m256 filter =
            _mm256_loadu_ps (filters[term] + start + LANES * index);

        by_real[index] = _mm256_fmadd_ps (
            signal, _mm256_moveldup_ps (filter), by_real[index]);
        by_imaginary[index] = _mm256_fmadd_ps (
            signal, _mm256_movehdup_ps (filter), by_imaginary[index]);
      }
    }
    for (int index = 0; index < VECTORS; index++)
      _mm256_storeu_ps (sum + start + LANES * index,
          _mm256_addsub_ps (by_real[index],
              _mm256_permute_ps (by_imaginary[index], SWAP_PAIRS)));
  }
}

const AmbiKernel ambi_kernel_avx2 = {"avx2", ROWS, mix_avx2, multiply_spectra};
