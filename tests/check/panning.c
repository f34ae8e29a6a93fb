/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* surroundpan, speakerremap and speakertestsrc, against Moorer and Vad. */

#include "files.h"
#include "speakers.h"

#define MOORER "layout=\"0,60,-60,135,-135\""

static const Speakers moorer = {NULL, 5, {0, 60, -60, 135, -135}};

/* Frame n holds the gains for a source at n times @step degrees. */
static Audio *
pan_around (const char *settings, int step)
{
  g_autofree char *description = g_strconcat ("surroundpan ", settings, NULL);
  g_autoptr (Rig) rig = rig_new (description);
  g_autoptr (Audio) impulse = audio_identity (1);
  Audio *gains = NULL;

  rig_set_input (rig, 1, RATE, NULL);
  for (int azimuth = 0; azimuth < 360; azimuth += step) {
    g_object_set (
        rig_element (rig, "azimuth"), "azimuth", (double) azimuth, NULL);
    rig_seek (rig, 0);
    rig_push (rig, impulse, 1);

    g_autoptr (Audio) frame = rig_pull (rig);
    if (!gains)
      gains = audio_new (frame->channels, 0);
    audio_append (gains, frame->samples, 1);
  }
  return gains;
}

GST_START_TEST (moorers_harmonic_pan)
{
  static const double ahead[] = {0.4142, 0.4142, 0.4142, -0.1213, -0.1213};
  g_autoptr (Audio) gains = pan_around (MOORER, 1);
  g_autoptr (Audio) waves = waves_around (1, 360);
  g_autoptr (Audio) decoded =
      run (waves, "ambidecode method=harmonic normalise=false " MOORER);
  double worst[2] = {0};

  for (int speaker = 0; speaker < 5; speaker++)
    assert_near (SAMPLE (gains, 0, speaker), ahead[speaker], 0.000051);
  assert_near (figures_around (&moorer, gains, 1).length, 1, 1e-6);
  assert_below (figures_around (&moorer, gains, 1).worst_error, 1e-4);
  for (int azimuth = 0; azimuth <= 180; azimuth++)
    worst[azimuth > 90] = fmax (worst[azimuth > 90],
        vector_angle (
            localise (&moorer, gains, azimuth, 2), vector_at (azimuth, 0)));
  assert_near (worst[0], 4.95, 0.01);
  assert_near (worst[1], 5.76, 0.01);
  assert_below (audio_difference (decoded, gains), 1e-6);
}
GST_END_TEST;

GST_START_TEST (a_square_silences_the_centre)
{
  g_autoptr (Audio) gains = pan_around ("layout=\"0,45,-45,135,-135\"", 10);

  assert_below (audio_energy (gains, 0), 1e-12);
}
GST_END_TEST;

GST_START_TEST (itu_angles_get_a_warning)
{
  g_autoptr (Rig) rig =
      rig_new (__i__ ? "ambiencode ! ambidecode layout=5.0 method=harmonic"
                     : "surroundpan layout=5.0 azimuth=180");
  g_autoptr (Audio) impulse = audio_identity (1);
  g_autoptr (Audio) gains = rig_run (rig, impulse);
  g_autofree char *warning = rig_message (rig, GST_MESSAGE_WARNING);

  assert_contains (warning, __i__ ? "method=auto" : "optimise=non-negative");
  if (__i__ == 0)
    assert_near (fabsf (GAIN (gains, 2, 0)), 4.05, 0.005);
}
GST_END_TEST;

static double complex
harmonic_sum (
    const Speakers *speakers, const Audio *gains, int frame, int order)
{
  double complex sum = 0;

  for (int speaker = 0; speaker < speakers->count; speaker++)
    sum += SAMPLE (gains, frame, speaker) *
        cexp (I * order * radians (speakers->azimuths[speaker]));
  return sum;
}

GST_START_TEST (second_harmonic_and_norm)
{
  g_autoptr (Audio) gains = pan_around (MOORER " second-harmonic=0.3", 30);
  g_autoptr (Audio) normed = pan_around (MOORER " norm=1.66", 30);

  for (int frame = 0; frame < 12; frame++) {
    double loudness = 0;

    assert_below (cabs (harmonic_sum (&moorer, gains, frame, 0) - 1), 1e-6);
    assert_below (cabs (harmonic_sum (&moorer, gains, frame, 2) - 0.3), 1e-6);
    for (int speaker = 0; speaker < 5; speaker++)
      loudness += pow (fabsf (SAMPLE (normed, frame, speaker)), 1.66);
    assert_near (loudness, 1, 1e-6);
  }
  assert_below (figures_around (&moorer, normed, 1).worst_error, 1e-4);
}
GST_END_TEST;

/* "The vectors can be made to match for most angles, but not for all." */
GST_START_TEST (the_optimal_second_harmonic_aligns_the_vectors)
{
  g_autoptr (Audio) gains = pan_around (MOORER " optimise=energy-vector", 2);
  int aligned = 0;

  for (int frame = 0; frame < 180; frame++)
    aligned += vector_angle (localise (&moorer, gains, frame, 2),
                   vector_at (2 * frame, 0)) < 0.01;
  assert_above (aligned, 120);
  assert_below (figures_around (&moorer, gains, 1).worst_error, 1e-4);
  assert_below (figures_around (&moorer, gains, 2).worst_error, 5.76);
}
GST_END_TEST;

GST_START_TEST (non_negative_gains_keep_the_direction)
{
  static const Speakers rings[] = {{"layout=5.0", 5, {30, -30, 0, 110, -110}},
      {MOORER, 5, {0, 60, -60, 135, -135}},
      {"layout=quad", 4, {45, -45, 135, -135}}};
  g_autofree char *settings =
      g_strconcat (rings[__i__].layout, " optimise=non-negative", NULL);
  g_autoptr (Audio) gains = pan_around (settings, 5);

  for (gsize index = 0; index < gains->frames * gains->channels; index++)
    assert_above (gains->samples[index], 0);
  assert_below (figures_around (&rings[__i__], gains, 1).worst_error, 1e-3);
}
GST_END_TEST;

GST_START_TEST (split_is_out_of_phase_only_in_the_bass)
{
  g_autoptr (Audio) impulse = audio_impulse (1, 2000, 0);
  g_autoptr (Audio) split =
      run (impulse, "surroundpan " MOORER " azimuth=25 optimise=split");
  g_autoptr (Audio) low =
      measure_gains (1, "surroundpan " MOORER " azimuth=25");
  g_autoptr (Audio) high = measure_gains (
      1, "surroundpan " MOORER " azimuth=25 optimise=non-negative");

  for (int speaker = 0; speaker < 5; speaker++) {
    assert_near (creal (audio_spectrum (split, speaker, 0)),
        GAIN (low, speaker, 0), 1e-5);
    assert_near (-creal (audio_spectrum (split, speaker, RATE / 2.0)),
        GAIN (high, speaker, 0), 1e-5);
  }
}
GST_END_TEST;

GST_START_TEST (pairwise_laws_cross_where_they_say)
{
  const double middle = __i__ ? 0.5 : G_SQRT2 / 2;
  g_autoptr (Audio) gains = pan_around (
      __i__ ? MOORER " law=pairwise-6db" : MOORER " law=pairwise-3db", 30);
  const double rows[][5] = {{1}, {middle, middle}, {0, 1}};

  for (int speaker = 0; speaker < 5; speaker++) {
    for (int frame = 0; frame < 3; frame++)
      assert_near (SAMPLE (gains, frame, speaker), rows[frame][speaker], 1e-7);
    assert_near (SAMPLE (gains, 6, speaker), speaker < 3 ? 0 : middle, 1e-7);
  }
}
GST_END_TEST;

GST_START_TEST (a_speaker_above_the_screen_joins_the_ring)
{
  static const char *const layouts[] = {
      "30:15,-30:15,0:15,110,-110", "30,-30,0:25,110,-110", "7.1.4"};
  g_autoptr (Audio) gains = measure_gains (
      1, "surroundpan law=pairwise-3db layout=\"%s\"", layouts[__i__]);

  for (int speaker = 0; speaker < gains->channels; speaker++)
    assert_near (GAIN (gains, speaker, 0), speaker == 2, 1e-7);
}
GST_END_TEST;

GST_START_TEST (poor_layouts_are_announced)
{
  assert_warned (
      "surroundpan layout=\"0:45,120,-120\"", 1, "Speaker 1 is too far");
  assert_warned (
      "speakerremap from=5.1 to=\"30,-30,0,lfe,135,-135\"", 6, "pairwise=true");
}
GST_END_TEST;

GST_START_TEST (rematrixing_keeps_the_five_sums)
{
  static const Speakers home = {NULL, 5, {5, 50, -55, 120, -140}};
  g_autoptr (Audio) feeds = audio_noise (5, 20, 42);
  g_autoptr (Audio) moved = run (feeds,
      "speakerremap from=\"0,60,-60,135,-135\" to=\"5,50,-55,120,-140\" yaw=%d",
      20 * __i__);

  for (int frame = 0; frame < 20; frame++)
    for (int order = 0; order < 3; order++)
      assert_below (cabs (harmonic_sum (&home, moved, frame, order) -
                        harmonic_sum (&moorer, feeds, frame, order) *
                            cexp (I * order * radians (20 * __i__))),
          1e-6);
}
GST_END_TEST;

GST_START_TEST (the_same_layout_passes_unchanged)
{
  static const struct
  {
    const char *name;
    int channels;
  } layouts[] = {{"stereo", 2}, {"quad", 4}, {"5.1", 6}, {"7.1", 8},
      {"cube", 8}, {"22.2", 24}};
  g_autoptr (Audio) feeds = audio_noise (layouts[__i__].channels, 20, 43);
  g_autoptr (Audio) same = run (feeds, "speakerremap from=%s to=%s",
      layouts[__i__].name, layouts[__i__].name);

  assert_below (audio_difference (same, feeds), 1e-6);
}
GST_END_TEST;

GST_START_TEST (an_lfe_without_a_channel_is_shared)
{
  g_autoptr (Audio) gains = measure_gains (6, "speakerremap from=5.1 to=quad");

  for (int speaker = 0; speaker < 4; speaker++)
    assert_near (GAIN (gains, speaker, 3), 0.25, 1e-7);
}
GST_END_TEST;

static double
octave_power (const Audio *audio, int channel, double lowest)
{
  double power = 0;

  for (int step = 0; step < 100; step++)
    power +=
        pow (
            cabs (audio_spectrum (audio, channel, lowest * (1 + step / 100.0))),
            2) *
        lowest;
  return decibels (power) / 2;
}

GST_START_TEST (test_noise_is_pink_at_its_level_and_in_turn)
{
  g_autoptr (Audio) noise =
      launch_audio ("speakertestsrc layout=5.1 rounds=1 level=-23");

  fail_unless_equals_uint64 (noise->frames, 6 * RATE);
  for (int turn = 0; turn < 6; turn++) {
    const Audio second = {6, RATE, RATE, &SAMPLE (noise, turn * RATE, 0)};

    for (int channel = 0; channel < 6; channel++)
      assert_near (sqrt (audio_energy (&second, channel) / RATE),
          channel == turn ? 0.0708 : 0, 0.003 * (channel == turn));
    if (turn == 0)
      assert_near (
          octave_power (&second, 0, 250), octave_power (&second, 0, 8000), 1.5);
    if (turn == 3)
      assert_below (
          octave_power (&second, 3, 500), octave_power (&second, 3, 40) - 40);
  }
}
GST_END_TEST;

GST_START_TEST (the_source_follows_its_sink_and_names_a_bad_layout)
{
  g_autoptr (Audio) noise =
      launch_audio ("speakertestsrc rounds=2 interval=100 ! audioconvert ! "
                    "audio/x-raw,channels=8,rate=44100");
  g_autofree char *error =
      launch_error ("speakertestsrc layout=7.0 ! fakesink");

  fail_unless_equals_uint64 (noise->frames, 2 * 8 * 4410);
  assert_contains (error, "\"7.0\" is unknown");
}
GST_END_TEST;

static Suite *
panning_suite (void)
{
  Suite *suite;
  TCase *tests = suite_with_case ("panning", &suite);

  tcase_add_test (tests, moorers_harmonic_pan);
  tcase_add_test (tests, a_square_silences_the_centre);
  tcase_add_loop_test (tests, itu_angles_get_a_warning, 0, 2);
  tcase_add_test (tests, second_harmonic_and_norm);
  tcase_add_test (tests, the_optimal_second_harmonic_aligns_the_vectors);
  tcase_add_loop_test (tests, non_negative_gains_keep_the_direction, 0, 3);
  tcase_add_test (tests, split_is_out_of_phase_only_in_the_bass);
  tcase_add_loop_test (tests, pairwise_laws_cross_where_they_say, 0, 2);
  tcase_add_loop_test (tests, rematrixing_keeps_the_five_sums, 0, 2);
  tcase_add_loop_test (tests, the_same_layout_passes_unchanged, 0, 6);
  tcase_add_test (tests, an_lfe_without_a_channel_is_shared);
  tcase_add_test (tests, test_noise_is_pink_at_its_level_and_in_turn);
  tcase_add_test (tests, the_source_follows_its_sink_and_names_a_bad_layout);
  tcase_add_loop_test (tests, a_speaker_above_the_screen_joins_the_ring, 0, 3);
  tcase_add_test (tests, poor_layouts_are_announced);
  return suite;
}

GST_CHECK_MAIN (panning);
