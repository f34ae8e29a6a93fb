/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ambidecode's own designs. */

#include "files.h"
#include "speakers.h"

static const Speakers five = {"5.0", 5, {30, -30, 0, 110, -110}};

static Figures
high_band (const Speakers *speakers, int order, const char *settings)
{
  g_autoptr (Audio) waves = waves_around (order, 360);
  g_autoptr (Audio) feeds =
      run (waves, "ambidecode layout=\"%s\" dual-band=false %s",
          speakers->layout, settings);

  return figures_around (speakers, feeds, 2);
}

GST_START_TEST (quad_has_gerzons_shelves)
{
  double complex shelves[2];

  for (int index = 0; index < 2; index++) {
    g_autoptr (Audio) impulse = audio_impulse (4, 4000, 3 * index);
    g_autoptr (Audio) feeds = run (impulse, "ambidecode layout=quad");
    const double complex low = audio_spectrum (feeds, 0, 0);

    assert_near (decibels (cabs (audio_spectrum (feeds, 0, 10000) / low)),
        index ? -1.25 : 1.76, 0.01);
    shelves[index] = audio_spectrum (feeds, 0, 350) / low;
  }
  assert_near (degrees (carg (shelves[0])), -90, 0.01);
  assert_near (degrees (carg (shelves[1])), -90, 0.01);
}
GST_END_TEST;

GST_START_TEST (both_vectors_agree_on_regular_polygons)
{
  const int count = __i__, order = MIN (count / 2 - 1, 7);
  g_autoptr (GString) layout = g_string_new (NULL);
  g_autoptr (Audio) waves = waves_around (7, 17);
  Speakers ring = {NULL, count};

  for (int speaker = 0; speaker < count; speaker++) {
    ring.azimuths[speaker] = 360.0 * speaker / count - 173;
    g_string_append_printf (layout, "%.9f,", ring.azimuths[speaker]);
  }
  ring.layout = layout->str;

  g_autoptr (Audio) bass =
      run_held (waves, "ambidecode layout=\"%s\"", ring.layout);
  const Figures low = figures_around (&ring, bass, 1),
                high = high_band (&ring, 7, "");
  assert_near (low.length, 1, 1e-5);
  assert_below (low.worst_error, 1e-3);
  assert_below (figures_around (&ring, bass, 2).worst_error, 1e-3);
  assert_near (high.length, cos (G_PI / (2 * order + 2)), 1e-5);
  assert_below (high.worst_error, 1e-3);
}
GST_END_TEST;

GST_START_TEST (rectangles_and_cuboids_are_exact)
{
  static const Speakers rooms[] = {{"30,-30,150,-150", 4, {30, -30, 150, -150}},
      {"60,-60,120,-120", 4, {60, -60, 120, -120}},
      {"35:25,-35:25,145:25,-145:25,35:-25,-35:-25,145:-25,-145:-25", 8,
          {35, -35, 145, -145, 35, -35, 145, -145},
          {25, 25, 25, 25, -25, -25, -25, -25}}};
  const Speakers *room = &rooms[__i__];
  g_autoptr (Audio) waves = waves_around (1, 24);
  g_autoptr (Audio) bass =
      run_held (waves, "ambidecode layout=\"%s\"", room->layout);

  assert_near (figures_around (room, bass, 1).length, 1, 1e-5);
  assert_below (figures_around (room, bass, 1).worst_error, 1e-3);
  assert_below (high_band (room, 1, "").worst_error, 1e-3);
}
GST_END_TEST;

/* AmbDec's first-order preset gives the centre 0.35 of a sound that is dead
 * ahead. */
GST_START_TEST (no_speaker_is_left_idle)
{
  static const char *const layouts[] = {"5.0", "6.0", "7.1", "30,-30,0"};
  g_autoptr (Audio) ahead = plane_wave (1 + __i__ / 4, vector_at (0, 0), 1);
  g_autoptr (Audio) feeds = run (
      ahead, "ambidecode dual-band=false layout=\"%s\"", layouts[__i__ % 4]);

  assert_above (fabsf (SAMPLE (feeds, 0, 2)), 0.2);
}
GST_END_TEST;

GST_START_TEST (a_decimal_comma_names_the_same_layout)
{
  g_autoptr (Audio) field = audio_noise (4, 100, 44);
  g_autoptr (Audio) comma = run (field, "ambidecode layout=\"7,1,4\"");
  g_autoptr (Audio) point = run (field, "ambidecode layout=7.1.4");

  assert_near (audio_difference (comma, point), 0, 0);
}
GST_END_TEST;

/* The figures of ambdec's itu5.1-ord1-optim and itu5.1-ord2-optim. */
GST_START_TEST (five_speakers_beat_the_ambdec_presets)
{
  const Figures ours = high_band (&five, __i__, "");

  assert_above (ours.length, __i__ == 1 ? 0.6395 : 0.6495);
  assert_below (ours.error, __i__ == 1 ? 9.55 : 0.6);
  assert_below (ours.spread, __i__ == 1 ? 1.09 : 2.64);
}
GST_END_TEST;

GST_START_TEST (named_layouts_place_sounds_and_mirror)
{
  static const Speakers rooms[] = {
      {"5.1", 6, {30, -30, 0, NAN, 110, -110}},
      {"7.1", 8, {30, -30, 0, NAN, 135, -135, 90, -90}},
      {"5.1.4", 10, {30, -30, 0, NAN, 110, -110, 30, -30, 110, -110},
          {[6] = 30, 30, 30, 30}},
      {"7.1.4", 12, {30, -30, 0, NAN, 135, -135, 90, -90, 45, -45, 135, -135},
          {[8] = 30, 30, 30, 30}},
  };
  const Speakers *room = &rooms[__i__];
  g_autoptr (Audio) waves = waves_around (3, 36);
  g_autoptr (Audio) feeds =
      run (waves, "ambidecode layout=%s dual-band=false", room->layout);

  assert_below (figures_around (room, feeds, 2).error, __i__ < 2 ? 1 : 10);
  for (int frame = 1; frame < 36; frame++)
    for (int left = 0; left < room->count; left += left ? 2 : 4)
      assert_near (SAMPLE (feeds, frame, left),
          SAMPLE (feeds, 36 - frame, left + 1), 1e-5);
}
GST_END_TEST;

GST_START_TEST (methods_agree_on_a_design)
{
  g_autoptr (Audio) matched = measure_gains (
      4, "ambidecode layout=cube dual-band=false method=mode-matching");
  g_autoptr (Audio) sampled = measure_gains (
      4, "ambidecode layout=cube dual-band=false method=sampling");
  g_autoptr (Audio) preserved = measure_gains (
      4, "ambidecode layout=cube dual-band=false method=energy-preserving");

  assert_below (audio_difference (matched, sampled), 1e-6);
  assert_below (audio_difference (matched, preserved), 1e-6);
}
GST_END_TEST;

GST_START_TEST (in_phase_has_no_negative_gain)
{
  g_autoptr (Audio) waves = waves_around (3, 90);
  g_autoptr (Audio) feeds =
      run (waves, "ambidecode layout=%s dual-band=false weights=in-phase",
          __i__ ? "22.2" : "octagon");

  for (gsize index = 0; index < feeds->frames * feeds->channels; index++)
    assert_above (feeds->samples[index], -1e-6);
}
GST_END_TEST;

GST_START_TEST (loudness_is_alike_everywhere)
{
  static const char *const layouts[] = {"mono", "stereo", "quad", "5.1", "7.1",
      "5.1.2", "7.1.4", "22.2", "hexagon", "cube", "bi-square"};
  static const char *const methods[] = {"auto", "mode-matching", "sampling",
      "virtual-mic", "allrad", "energy-preserving", "optimised"};
  g_autoptr (Audio) waves = waves_around (__i__, 36);

  for (gsize layout = 0; layout < G_N_ELEMENTS (layouts); layout++) {
    for (gsize method = 0; method < G_N_ELEMENTS (methods); method++) {
      g_autoptr (Audio) feeds =
          run (waves, "ambidecode layout=%s method=%s dual-band=false",
              layouts[layout], methods[method]);
      double energy = 0;

      for (int frame = 0; frame < 36; frame++)
        energy += frame_energy (feeds, frame) / 36;
      fail_unless (fabs (decibels (energy) / 2) < (method == 0 ? 1.5 : 2.5),
          "%s, %s: %.1f dB", layouts[layout], methods[method],
          decibels (energy) / 2);
    }
  }
}
GST_END_TEST;

GST_START_TEST (stereo_keeps_the_rear_audible)
{
  g_autoptr (Audio) waves = waves_around (1, 4);
  g_autoptr (Audio) feeds = run (waves, "ambidecode");

  assert_between (
      decibels (SAMPLE (feeds, 2, 0) / SAMPLE (feeds, 0, 0)), -3.5, 0);
  assert_below (decibels (SAMPLE (feeds, 1, 1) / SAMPLE (feeds, 1, 0)), -30);
}
GST_END_TEST;

GST_START_TEST (the_pair_goes_to_left_and_right)
{
  g_autoptr (Audio) impulse = audio_impulse (6, 100, 4 + __i__);
  g_autoptr (Audio) feeds = run (impulse, "ambidecode layout=5.1");

  for (int output = 0; output < 6; output++)
    assert_near (audio_energy (feeds, output), output == __i__, 0);
}
GST_END_TEST;

/* A point source's harmonic of order n rises by the spherical Hankel function's
 * polynomial part. After that and the travel, the distances must not show. */
GST_START_TEST (near_field_is_undone)
{
  const int order = __i__;
  g_autoptr (GString) far = g_string_new (NULL);
  g_autoptr (GString) near = g_string_new (NULL);
  g_autoptr (Audio) impulse =
      audio_impulse (64, RATE / 2, harmonics_of (order) - 1);

  for (int speaker = 0; speaker < 18; speaker++) {
    g_string_append_printf (far, "%d,", 20 * speaker);
    g_string_append_printf (near, "%d:0:1.5,", 20 * speaker);
  }

  g_autoptr (Audio) plain = run (impulse, "ambidecode layout=\"%s\"", far->str);
  g_autoptr (Audio) corrected =
      run (impulse, "ambidecode layout=\"%s\"", near->str);
  for (int hertz = 100; hertz <= 800; hertz *= 2) {
    const double complex twice_jkr = 2 * I * 2 * G_PI * hertz / 343 * 1.5;
    double complex rise = 0;

    for (int k = 0; k <= order; k++)
      rise += tgamma (order + k + 1) / tgamma (order - k + 1) / tgamma (k + 1) /
          cpow (twice_jkr, k);
    assert_below (cabs (rise * audio_spectrum (corrected, 0, hertz) /
                          audio_spectrum (plain, 0, hertz) -
                      1),
        0.005);
  }
}
GST_END_TEST;

GST_START_TEST (a_nearer_speaker_is_later_and_quieter)
{
  g_autoptr (Audio) w = audio_impulse (4, 1000, 0);
  g_autoptr (Audio) feeds = run (
      w, "ambidecode layout=\"45:0:3.43,-45:0:1.715,135:0:3.43,-135:0:3.43\"");

  for (int frame = 0; frame < 700; frame++)
    assert_near (SAMPLE (feeds, frame + RATE / 200, 1),
        SAMPLE (feeds, frame, 0) / 2, 1e-7);
}
GST_END_TEST;

GST_START_TEST (bass_management_keeps_the_sum)
{
  const char *layout = __i__ ? "quad" : "5.1";
  const int lfe = __i__ ? 2 : 3;
  g_autofree char *description =
      g_strdup_printf ("ambidecode layout=%s subwoofer-crossover=80", layout);
  g_autoptr (Rig) rig = rig_new (description);
  g_autoptr (Audio) wave = plane_wave (1, vector_at (70, 0), RATE / 2);
  g_autoptr (Audio) plain = run (wave, "ambidecode layout=%s", layout);
  g_autoptr (Audio) managed = rig_run (rig, wave);

  fail_unless_equals_uint64 (rig_output_mask (rig), __i__ ? 0x3b : 0x3f);
  for (int hertz = 20; hertz <= 640; hertz *= 2) {
    double complex before = 0, after = 0;

    for (int channel = 0; channel < managed->channels; channel++) {
      before += channel < plain->channels
          ? audio_spectrum (plain, channel, hertz)
          : 0;
      after += audio_spectrum (managed, channel, hertz);
    }
    assert_near (cabs (after / before), 1, 1e-3);
    assert_near (cabs (audio_spectrum (managed, lfe, hertz) / before),
        1 / (1 + pow (hertz / 80.0, 4)), 1e-3);
  }
}
GST_END_TEST;

GST_START_TEST (auto_follows_the_sink)
{
  static const struct
  {
    const char *caps, *layout;
  } sinks[] = {{"channels=6,channel-mask=(bitmask)0x3f", "5.1"},
      {"channels=2", "stereo"}, {"channels=8", "7.1"},
      {"channels=[1,32]", "stereo"}, {"channels=1", "mono"}};
  g_autofree char *sink = g_strdup_printf (
      "audio/x-raw,format=" GST_AUDIO_NE (F32) ",%s", sinks[__i__].caps);
  g_autoptr (Audio) field = audio_noise (4, 3000, 40);
  g_autoptr (Audio) expected =
      run (field, "ambidecode layout=%s", sinks[__i__].layout);

  write_wav ("field.wav", field);

  g_autoptr (Audio) direct = launch_audio (
      "filesrc location=field.wav ! decodebin ! ambidecode ! %s", sink);
  g_autoptr (Audio) converted =
      launch_audio ("filesrc location=field.wav ! decodebin ! ambidecode ! "
                    "audioconvert ! queue ! %s",
          sink);
  g_autoptr (Audio) played =
      play_with ("playbin", "field.wav", "ambidecode", sink);
  assert_near (audio_difference (direct, expected), 0, 0);
  assert_near (audio_difference (converted, expected), 0, 0);
  assert_near (audio_difference (played, expected), 0, 0);
}
GST_END_TEST;

GST_START_TEST (auto_gives_an_encoder_stereo)
{
  static const char *const encoders[] = {"flacenc", "vorbisenc ! oggmux",
      "opusenc ! oggmux", "wavenc", "avenc_aac ! mp4mux"};
  g_autoptr (Audio) field = audio_noise (4, 9600, 41);

  write_wav ("field.wav", field);
  launch ("filesrc location=field.wav ! decodebin ! ambidecode ! audioconvert "
          "! %s ! filesink location=out",
      encoders[__i__]);

  g_autofree char *channels = shell_output (
      "ffprobe -v error -show_entries stream=channels -of csv=p=0 out");
  fail_unless_equals_string (channels, "2\n");
}
GST_END_TEST;

static Suite *
decoders_suite (void)
{
  Suite *suite;
  TCase *tests = suite_with_case ("decoders", &suite);

  use_scratch_folder (tests);
  tcase_add_test (tests, quad_has_gerzons_shelves);
  tcase_add_loop_test (tests, both_vectors_agree_on_regular_polygons, 4, 25);
  tcase_add_loop_test (tests, rectangles_and_cuboids_are_exact, 0, 3);
  tcase_add_loop_test (tests, five_speakers_beat_the_ambdec_presets, 1, 3);
  tcase_add_loop_test (tests, named_layouts_place_sounds_and_mirror, 0, 4);
  tcase_add_test (tests, methods_agree_on_a_design);
  tcase_add_loop_test (tests, in_phase_has_no_negative_gain, 0, 2);
  tcase_add_loop_test (tests, loudness_is_alike_everywhere, 1, 4);
  tcase_add_test (tests, stereo_keeps_the_rear_audible);
  tcase_add_loop_test (tests, the_pair_goes_to_left_and_right, 0, 2);
  tcase_add_loop_test (tests, near_field_is_undone, 1, 8);
  tcase_add_test (tests, a_nearer_speaker_is_later_and_quieter);
  tcase_add_loop_test (tests, bass_management_keeps_the_sum, 0, 2);
  tcase_add_loop_test (tests, auto_follows_the_sink, 0, 5);
  tcase_add_loop_test (tests, auto_gives_an_encoder_stereo, 0, 5);
  tcase_add_loop_test (tests, no_speaker_is_left_idle, 0, 12);
  tcase_add_test (tests, a_decimal_comma_names_the_same_layout);
  return suite;
}

GST_CHECK_MAIN (decoders);
