/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Ambisonic Opus. */

#include "config.h"

#include "field.h"
#include "files.h"

#ifdef HAVE_OPUS
#define FROM_MASTER "filesrc location=master.wav ! decodebin ! "

/* A tone of its own in each channel. */
static Audio *
write_master (int channels, gsize frames)
{
  Audio *master = audio_new (channels, frames);

  for (gsize frame = 0; frame < frames; frame++)
    for (int channel = 0; channel < channels; channel++)
      SAMPLE (master, frame, channel) =
          0.1 * sin (2 * G_PI * (300 + 41 * channel) * frame / RATE);
  write_wav ("master.wav", master);
  return master;
}

static void
assert_tones_in_place (const Audio *heard, const Audio *master)
{
  fail_unless_equals_int (heard->channels, master->channels);
  for (int channel = 0; channel < master->channels; channel++)
    assert_below (
        cabs (audio_phasor (heard, channel, 300 + 41 * channel, 0) /
                audio_phasor (master, channel, 300 + 41 * channel, 0) -
            1),
        0.1);
}

GST_START_TEST (round_trips_keep_channels_time_and_length)
{
  static const struct
  {
    int family, channels;
    gsize frames;
  } cases[] = {{2, 4, 9600}, {2, 6, 10000}, {2, 16, 9599}, {2, 64, 10248},
      {3, 4, 9700}, {3, 11, 9600}, {3, 16, 10500}};
  g_autoptr (Audio) master =
      write_master (cases[__i__ / 2].channels, cases[__i__ / 2].frames);

  launch (FROM_MASTER
      "ambiopusenc mapping-family=%d ! %s ! filesink location=out",
      cases[__i__ / 2].family, __i__ % 2 ? "webmmux" : "oggmux");

  g_autoptr (Audio) back =
      launch_audio ("filesrc location=out ! decodebin ! ambiconvert");
  assert_tones_in_place (back, master);
  /* WebM counts in milliseconds. */
  assert_near (back->frames, master->frames, __i__ % 2 ? RATE / 1000 : 0);
}
GST_END_TEST;

GST_START_TEST (ffmpeg_reads_ours)
{
  g_autoptr (Audio) master = write_master (9, 9600);

  launch (FROM_MASTER "ambiconvert output-format=fuma ! ambiopusenc ! %s ! "
                      "filesink location=out",
      __i__ ? "webmmux" : "oggmux");

  g_autofree char *layout = shell_output (
      "ffprobe -v error -show_entries stream=channel_layout -of csv=p=0 out");
  g_autoptr (Audio) heard = read_with_ffmpeg ("out", 9);
  fail_unless_equals_string (layout, "ambisonic 2\n");
  assert_tones_in_place (heard, master);
}
GST_END_TEST;

GST_START_TEST (we_read_ffmpegs)
{
  g_autoptr (Audio) master = write_master (16, 9600);

  shell (
      "ffmpeg -v error -i master.wav -c:a libopus -mapping_family %d -f %s out",
      __i__ / 2 ? 255 : 2, __i__ % 2 ? "webm" : "opus");

  g_autoptr (Audio) heard = launch_audio ("filesrc location=out ! decodebin");
  assert_tones_in_place (heard, master);
}
GST_END_TEST;

GST_START_TEST (a_cut_file_plays_up_to_the_cut)
{
  audio_free (write_master (4, 3 * RATE));
  launch (FROM_MASTER "ambiopusenc ! oggmux ! filesink location=out");
  shell ("truncate -s 50000 out");

  g_autoptr (Audio) heard = launch_audio ("filesrc location=out ! decodebin");
  assert_between (heard->frames, 0.5 * RATE, 2.9 * RATE);
}
GST_END_TEST;

GST_START_TEST (a_field_from_uhj_stays_marked_so)
{
  audio_free (write_master (4, RATE / 10));
  launch (FROM_MASTER
      "uhjencode ! uhjdecode ! ambiopusenc ! %s ! filesink location=out",
      __i__ ? "webmmux" : "oggmux");

  g_autofree char *printed =
      shell_output ("gst-launch-1.0 -v filesrc location=out ! decodebin ! "
                    "ambiconvert ! fakesink");
  fail_unless (
      g_regex_match_simple ("fakesink0.*caps = .*origin.*uhj", printed, 0, 0));
}
GST_END_TEST;

GST_START_TEST (another_rate_is_named_or_resampled)
{
  shell ("sox -n -r 44100 -c 4 master.wav synth 0.1 sine 440 gain -12");

  g_autofree char *error = launch_error (FROM_MASTER "ambiopusenc ! fakesink");
  assert_contains (error, "44100 Hz");
  launch (FROM_MASTER
      "audioresample ! audioconvert ! queue ! ambiopusenc ! fakesink");
  shell ("'%s/transcode.sh' master.wav out.opus", EXAMPLES);
}
GST_END_TEST;

GST_START_TEST (the_recipe_takes_seventh_order)
{
  audio_free (write_master (64, RATE / 10));
  shell ("'%s/transcode.sh' master.wav out.opus", EXAMPLES);

  g_autoptr (Audio) heard =
      launch_audio ("filesrc location=out.opus ! decodebin ! ambiconvert");
  fail_unless_equals_int (heard->channels, 64);
}
GST_END_TEST;

GST_START_TEST (refusals_name_the_cause)
{
  static const char *const headers[][2] = {
      {"4f7075734865616401e3380180bb0000000002e300",
          "227 channels; the limit is 64"},
      {"4f707573486561640104380180bb000000000302020000", "truncated"},
      {"4f707573486561640104380180bb0000000002040000010209",
          "mapped to no stream"},
      {"4f707573486561640105380180bb000000000205000001020304", "5 channels"}};

  assert_refused ("ambiopusenc", 5, NULL, "5 channels");
  assert_refused ("ambiopusenc", 4, "rate=44100", "audioresample");
  assert_refused ("ambiopusenc bitrate=768", 16, NULL, "bits a second");
  assert_refused (
      "ambiopusenc mapping-family=3", 64, NULL, "Family 2 takes every order");
  for (gsize index = 0; index < G_N_ELEMENTS (headers); index++) {
    g_autofree char *error = launch_error (
        "fakesrc num-buffers=1 format=time ! "
        "audio/x-opus,streamheader=(buffer)<%s> ! ambiopusdec ! fakesink",
        headers[index][0]);

    assert_contains (error, headers[index][1]);
  }
}
GST_END_TEST;
#endif

static Suite *
opus_suite (void)
{
  Suite *suite;
  TCase *tests = suite_with_case ("opus", &suite);

  use_scratch_folder (tests);
#ifdef HAVE_OPUS
  tcase_add_loop_test (tests, round_trips_keep_channels_time_and_length, 0, 14);
  tcase_add_loop_test (tests, ffmpeg_reads_ours, 0, 2);
  tcase_add_loop_test (tests, we_read_ffmpegs, 0, 4);
  tcase_add_test (tests, a_cut_file_plays_up_to_the_cut);
  tcase_add_loop_test (tests, a_field_from_uhj_stays_marked_so, 0, 2);
  tcase_add_test (tests, another_rate_is_named_or_resampled);
  tcase_add_test (tests, the_recipe_takes_seventh_order);
  tcase_add_test (tests, refusals_name_the_cause);
#endif
  return suite;
}

GST_CHECK_MAIN (opus);
