/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* No element allocates while it works on samples: a long buffer costs exactly
 * as many allocations as one of a single frame, however the sound moves. */

#include "subjects.h"

/* The sanitizers have allocators of their own. */
#if defined(__GLIBC__) && !defined(SANITIZED)
#define COUNTS_ALLOCATIONS

void *__libc_malloc (size_t size);
void *__libc_calloc (size_t count, size_t size);
void *__libc_realloc (void *memory, size_t size);
void *__libc_memalign (size_t alignment, size_t size);

static _Thread_local volatile int allocations;

void *
malloc (size_t size)
{
  allocations++;
  return __libc_malloc (size);
}

void *
calloc (size_t count, size_t size)
{
  allocations++;
  return __libc_calloc (count, size);
}

void *
realloc (void *memory, size_t size)
{
  allocations++;
  return __libc_realloc (memory, size);
}

int
posix_memalign (void **memory, size_t alignment, size_t size)
{
  allocations++;
  *memory = __libc_memalign (alignment, size);
  return *memory ? 0 : ENOMEM;
}

static int
allocations_for (Rig *rig, const Audio *input, gsize frames)
{
  GstBuffer *buffer = gst_buffer_new_memdup (
      input->samples, frames * input->channels * sizeof (float));
  const int before = allocations;

  rig_push_buffer (rig, buffer, frames);
  return allocations - before;
}

GST_START_TEST (only_the_output_buffer_is_allocated)
{
  g_autoptr (Rig) rig = subject_rig (SUBJECT);
  g_autoptr (Audio) input = audio_noise (SUBJECT->channels, 2 * RATE, 101);

  gst_harness_set_drop_buffers (rig->harness, TRUE);
  subject_assert (rig_push (rig, input, RATE) == GST_FLOW_OK);

  const int for_one_frame = allocations_for (rig, input, 1);
  assert_between (for_one_frame, 1, 3);
  subject_assert (allocations_for (rig, input, input->frames) == for_one_frame);
}
GST_END_TEST;
#endif

static Suite *
allocations_suite (void)
{
  Suite *suite;
  TCase *tests = suite_with_case ("allocations", &suite);

#ifdef COUNTS_ALLOCATIONS
  add_subject_test (tests, only_the_output_buffer_is_allocated);
#else
  (void) tests;
#endif
  return suite;
}

GST_CHECK_MAIN (allocations);
