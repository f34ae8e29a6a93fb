/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Prints the tables of docs/performance.md. */

#include <gst/audio/audio.h>

#include "timing.h"

#define F32 GST_AUDIO_NE (F32)

static void
compare_with_audioconvert (
    const char *description, const char *format, int inputs, int outputs)
{
  g_autofree char *job = g_strdup_printf (
      "`%s`, %d to %d, %s", description, inputs, outputs, format);

  compare (job, contender_element (description, format, inputs), "audioconvert",
      contender_audioconvert (format, inputs, outputs));
}

static void
bench_matrices (void)
{
  print_heading ("Matrices");
  compare_with_audioconvert ("quad4to3", F32, 4, 3);
  compare_with_audioconvert ("quad4to3", "S16LE", 4, 3);
  compare_with_audioconvert ("quad4to3", "S24LE", 4, 3);
  compare_with_audioconvert ("quad3to4", F32, 3, 4);
  compare ("`quad4to3`", contender_element ("quad4to3", F32, 4), "identity",
      contender_element ("identity", F32, 4));
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  bench_matrices ();
  return 0;
}
