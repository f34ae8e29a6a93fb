/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Long runs, faster than real time, with changes of rate and channels. They
 * last for SOAK_HOURS of audio. */

#include <malloc.h>

#include "rig.h"

#define DEFAULT_HOURS 0.1
#define BUFFER_FRAMES 1001
/* Each pass goes once through every rate and setting. */
#define PARTS 6
#define PASSES 4

typedef struct
{
  GstClockTime end;
  GstClockTimeDiff worst_jump;
  gboolean all_finite;
} Watch;

static GstPadProbeReturn
watch_output (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstBuffer *buffer = GST_PAD_PROBE_INFO_BUFFER (info);
  Watch *watch = data;
  float sample = 0;

  gst_buffer_extract (buffer, 0, &sample, sizeof sample);
  watch->all_finite &= fabsf (sample) < 10;
  watch->worst_jump = MAX (watch->worst_jump,
      ABS (GST_CLOCK_DIFF (watch->end, GST_BUFFER_PTS (buffer))));
  watch->end = GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer);
  return GST_PAD_PROBE_DROP;
}

static void
play_part (Rig *rig, int rate, int channels, int seconds)
{
  g_autoptr (Audio) noise = audio_noise (channels, BUFFER_FRAMES, 100);
  const gsize frame_size = channels * sizeof (float);

  rig_set_input (rig, channels, rate, NULL);
  for (gint64 left = (gint64) seconds * rate; left > 0; left -= BUFFER_FRAMES) {
    const gsize frames = MIN (left, BUFFER_FRAMES);

    if (rig_push_buffer (rig,
            gst_buffer_new_memdup (noise->samples, frames * frame_size),
            frames) != GST_FLOW_OK)
      ck_abort_msg ("%s", rig_message (rig, GST_MESSAGE_ERROR));
  }
  g_free (rig_comment (rig));
  fail_unless_equals_string (rig_message (rig, GST_MESSAGE_ERROR), NULL);
}

GST_START_TEST (time_and_memory_hold)
{
  static const char *const chains[] = {
      "quad4to3 ! audioconvert ! audio/x-raw,format=S24BE ! "
      "quad3to4",
      "ambiencode order=1 doppler=1 "
      "trajectory=\"0=0:0:2,3=360:40:30,7=720:0:2\" loop=true ! ambirotate "
      "spin=40 ! ambibinaural",
  };
  static const int rates[] = {48000, 44100, 96000};
  const double hours = g_getenv ("SOAK_HOURS")
      ? g_ascii_strtod (g_getenv ("SOAK_HOURS"), NULL)
      : DEFAULT_HOURS;
  const int seconds = (int) (hours * 3600 / PARTS / PASSES);
  g_autoptr (Rig) rig = rig_new (chains[__i__]);
  Watch watch = {0, 0, TRUE};
  double memory[PASSES];

  gst_pad_add_probe (rig->harness->sinkpad, GST_PAD_PROBE_TYPE_BUFFER,
      watch_output, &watch, NULL);
  for (int part = 0; part < PARTS * PASSES; part++) {
    if (__i__ == 0)
      rig_set (rig, "focus", part % 2 ? "true" : "false");
    else
      rig_set (rig, "order", part % 2 ? "3" : "1");
    play_part (rig, rates[part % 3], __i__ == 0 ? 4 : 1 + part % 2, seconds);
    memory[part / PARTS] =
        (double) (mallinfo2 ().uordblks + mallinfo2 ().hblkhd);
  }

  const double drift =
      (double) (watch.end + gst_harness_query_latency (rig->harness)) -
      1e9 * seconds * PARTS * PASSES;
  assert_near (drift, 0, 10);
  assert_below (watch.worst_jump, 10);
  assert_below (memory[PASSES - 1] - memory[1], 50000);
  fail_unless (watch.all_finite);
}
GST_END_TEST;

static Suite *
soak_suite (void)
{
  Suite *suite;
  TCase *tests = suite_with_case ("soak", &suite);

  tcase_set_timeout (tests, 7200);
  tcase_add_loop_test (tests, time_and_memory_hold, 0, 2);
  return suite;
}

GST_CHECK_MAIN (soak);
