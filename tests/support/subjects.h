/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the conformance suites run on: every raw-audio filter that the plugin
 * registers, with its defaults, and further settings that reach other code. */

#pragma once

#include "rig.h"

typedef struct
{
  char *description;
  int channels;
} Subject;

/* A list of Subject, made on first use. */
const GArray *subjects (void);

/* Finds a channel count that suits it, if none is listed. */
const Subject *subject_at (int index);

#define SUBJECT subject_at (__i__)

/* Runs @test once for each subject. */
#define add_subject_test(tests, test) \
  tcase_add_loop_test (tests, test, 0, subjects ()->len)

/* The subject with its input caps set. */
Rig *subject_rig (const Subject *subject);

/* Fails with the subject's name. */
#define subject_assert(condition) \
  fail_unless (condition, "%s: %s", SUBJECT->description, #condition)
