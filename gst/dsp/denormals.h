/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A decaying filter reaches denormal numbers, which some processors work on a
 * hundred times more slowly. While processing they count as zero. */

#pragma once

#include <glib.h>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

typedef guint64 AmbiFloatMode;

static inline void
ambi_denormals_restore (AmbiFloatMode mode)
{
#if defined(__SSE2__)
  _mm_setcsr (mode);
#elif defined(__aarch64__)
  __asm__ volatile("msr fpcr, %0" : : "r"(mode));
#endif
}

/* Returns the mode to restore. */
static inline AmbiFloatMode
ambi_denormals_flush (void)
{
  AmbiFloatMode mode = 0;

#if defined(__SSE2__)
  const AmbiFloatMode flush_results_and_inputs = 0x8040;

  mode = _mm_getcsr ();
  ambi_denormals_restore (mode | flush_results_and_inputs);
#elif defined(__aarch64__)
  const AmbiFloatMode flush_to_zero = 1 << 24;

  __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
  ambi_denormals_restore (mode | flush_to_zero);
#endif
  return mode;
}
