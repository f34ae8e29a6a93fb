/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* UHJ and the quad matrices. */

#include "field.h"
#include "files.h"

#define FILTER (__i__ % 2 ? "fir" : "iir")

/* An impulse from @direction, with room for a filter's ringing on both sides.
 */
static Audio *
late_wave (Vector direction, int rate)
{
  Audio *wave = audio_new (4, rate / 2);

  wave->rate = rate;
  for (int acn = 0; acn < 4; acn++)
    SAMPLE (wave, rate / 10, acn) = harmonic (acn, direction);
  return wave;
}

/* For a sound from the front, D is j times 0.268, and S is 0.850. */
GST_START_TEST (the_shift_is_a_lead_of_90_degrees)
{
  static const int rates[] = {44100, 48000, 96000};
  g_autoptr (Audio) wave = late_wave (vector_at (0, 0), rates[__i__ / 2]);
  g_autoptr (Audio) uhj = run (wave, "uhjencode filter=%s", FILTER);

  for (int step = 0; step <= 60; step++) {
    const double hertz = 30 * pow (600, step / 60.0);
    const double complex left = audio_spectrum (uhj, 0, hertz),
                         right = audio_spectrum (uhj, 1, hertz);

    assert_near (degrees (carg ((left - right) / (left + right))), 90, 1);
    assert_near (
        cabs (left - right), 0.5098604 - 0.3420201 * sqrt (0.5), 0.001);
    assert_near (
        cabs (left + right), 0.1855740 + 0.9396926 * sqrt (0.5), 0.001);
  }
}
GST_END_TEST;

GST_START_TEST (only_fir_has_latency)
{
  g_autoptr (Rig) rig = rig_new (__i__ ? "uhjencode filter=fir" : "uhjencode");
  g_autoptr (Audio) wave = late_wave (vector_at (0, 0), RATE);

  audio_free (rig_run (rig, wave));
  assert_near (
      gst_harness_query_latency (rig->harness) / 1e6, __i__ ? 48 : 0, __i__);
}
GST_END_TEST;

GST_START_TEST (four_channels_return_the_field)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  g_autoptr (Audio) wave = late_wave (vector_at_random (random), RATE);
  g_autoptr (Audio) back =
      run (wave, "uhjencode channels=4 filter=fir ! uhjdecode filter=fir");

  for (int step = 0; step <= 30; step++) {
    const double hertz = 30 * pow (600, step / 30.0);

    for (int acn = 0; acn < 4; acn++)
      assert_below (decibels (cabs (audio_spectrum (back, acn, hertz) -
                        audio_spectrum (wave, acn, hertz))),
          -50);
  }
}
GST_END_TEST;

static double
heard_azimuth (const Audio *field)
{
  const double complex w = audio_spectrum (field, 0, 1000);

  return degrees (atan2 (creal (audio_spectrum (field, 1, 1000) / w),
      creal (audio_spectrum (field, 3, 1000) / w)));
}

GST_START_TEST (azimuths_come_back)
{
  static const struct
  {
    const char *chain;
    double limit;
  } trips[] = {{"uhjencode ! uhjdecode", 5},
      {"uhjencode filter=fir ! uhjdecode filter=fir", 5},
      {"uhjencode channels=3 ! uhjdecode", 0.2},
      {"quadmatrixencode ! quadmatrixdecode", 0.2},
      {"quadmatrixencode system=qs ! quadmatrixdecode", 0.2},
      {"quadmatrixencode system=matrix-h ! quadmatrixdecode", 15}};

  for (int azimuth = 0; azimuth < 360; azimuth += 10) {
    g_autoptr (Audio) wave = late_wave (vector_at (azimuth, 0), RATE);
    g_autoptr (Audio) back = run (wave, "%s", trips[__i__].chain);

    assert_below (fabs (remainder (heard_azimuth (back) - azimuth, 360)),
        trips[__i__].limit);
  }
}
GST_END_TEST;

GST_START_TEST (corners_get_the_published_gains)
{
  static const int azimuths[] = {45, -45, 135, -135};
  static const double complex lefts[2][4] = {
      {0.924, 0.383, 0.924 * I, 0.383 * I},
      {0.926 + 0.163 * I, 0.145 + 0.310 * I, 0.852 - 0.397 * I,
          -0.145 - 0.310 * I}};

  for (int corner = 0; corner < 4; corner++) {
    g_autoptr (Audio) wave = late_wave (vector_at (azimuths[corner], 0), RATE);
    g_autoptr (Audio) pair =
        run (wave, "quadmatrixencode system=%s", __i__ ? "matrix-h" : "qs");
    /* In both systems, right is the mirrored left with j negated. */
    const double complex left = lefts[__i__][corner],
                         right = conj (lefts[__i__][corner ^ 1]);
    const double complex overlap =
        audio_spectrum (pair, 0, 1000) * conj (left) +
        audio_spectrum (pair, 1, 1000) * conj (right);

    assert_below (
        cabs (audio_spectrum (pair, 0, 1000) - left * overlap / cabs (overlap)),
        0.002);
    assert_below (cabs (audio_spectrum (pair, 1, 1000) -
                      right * overlap / cabs (overlap)),
        0.002);
  }
}
GST_END_TEST;

GST_START_TEST (super_stereo_follows_its_width)
{
  g_autoptr (Audio) left = audio_impulse (2, RATE / 2, 0);
  g_autoptr (Audio) narrow = run (left, "uhjdecode source=stereo width=0");
  g_autoptr (Audio) wide = run (left, "uhjdecode source=stereo width=0.7");
  const double complex w = 0.6098637 + 0.6896511 * 0.7 * I;

  assert_near (heard_azimuth (narrow), 0, 0.1);
  assert_near (heard_azimuth (wide),
      degrees (atan2 (creal ((1.6822415 * 0.7 + 0.2156194 * I) / w),
          creal ((0.8624776 - 0.7626955 * 0.7 * I) / w))),
      0.2);
}
GST_END_TEST;

GST_START_TEST (bmx_gets_the_shelves_of_table_2)
{
  g_autoptr (Rig) decoder =
      rig_new ("quadmatrixdecode ! ambirotate ! ambiconvert");
  g_autoptr (Audio) silence = audio_new (2, 10);

  audio_free (rig_run (decoder, silence));

  g_autofree char *mark = rig_comment (decoder);
  for (int acn = 0; acn < 4; acn += 3) {
    g_autoptr (Rig) rig = rig_new ("ambidecode layout=quad");
    g_autoptr (Audio) impulse = audio_impulse (4, 4000, acn);

    rig_set_input (rig, 4, RATE, NULL);
    rig_push_comment (rig, mark);

    g_autoptr (Audio) feeds = rig_run (rig, impulse);
    assert_near (decibels (cabs (audio_spectrum (feeds, 0, 0) /
                     audio_spectrum (feeds, 0, 20000))),
        acn ? 2.04 : -3.98, 0.006);
  }
}
GST_END_TEST;

GST_START_TEST (figure_7_has_the_whole_velocity_in_the_bass)
{
  g_autoptr (Audio) wave = late_wave (vector_at (0, 0), RATE);
  g_autoptr (Audio) feeds = run (wave,
      "quadmatrixencode system=bmx ! quadmatrixdecode ! ambidecode "
      "layout=quad");
  const double complex front =
      audio_spectrum (feeds, 0, 30) + audio_spectrum (feeds, 1, 30);
  const double complex back =
      audio_spectrum (feeds, 2, 30) + audio_spectrum (feeds, 3, 30);

  assert_near (creal ((front - back) / (front + back)) * sqrt (0.5), 1, 0.01);
}
GST_END_TEST;

static double complex
ratio_at_1_khz (const Audio *audio, int channel, int reference)
{
  return audio_spectrum (audio, channel, 1000) /
      audio_spectrum (audio, reference, 1000);
}

/* amb-plugins have the same signs and scale, but decode 6 dB lower. */
GST_START_TEST (amb_plugins_agree)
{
  g_autoptr (Audio) wave = late_wave (vector_at (50 * __i__, 0), RATE);
  g_autoptr (Audio) fuma = run (wave, "ambiconvert output-format=fuma");
  g_autoptr (Audio) ours = run (wave, "uhjencode");
  g_autoptr (Audio) theirs =
      filter_with_ffmpeg (fuma, "ladspa=ambisonic0:UHJ-encoder", 2);
  g_autoptr (Audio) our_field = run (ours, "uhjdecode output-format=fuma");
  g_autoptr (Audio) their_field =
      filter_with_ffmpeg (ours, "ladspa=ambisonic0:UHJ-decoder", 4);

  for (int side = 0; side < 2; side++)
    assert_near (cabs (audio_spectrum (ours, side, 1000)),
        cabs (audio_spectrum (theirs, side, 1000)), 0.02);
  assert_near (degrees (carg (ratio_at_1_khz (ours, 1, 0) /
                   ratio_at_1_khz (theirs, 1, 0))),
      0, 4);
  for (int channel = 0; channel < 3; channel++) {
    assert_near (cabs (audio_spectrum (our_field, channel, 1000) /
                     audio_spectrum (their_field, channel, 1000)),
        2, 0.07);
    assert_near (degrees (carg (ratio_at_1_khz (our_field, channel, 0) /
                     ratio_at_1_khz (their_field, channel, 0))),
        0, 4);
  }
}
GST_END_TEST;

GST_START_TEST (a_decoder_refuses_the_other_family)
{
  assert_refused ("quadmatrixencode ! uhjdecode", 4, NULL, "quadmatrixdecode");
  assert_refused ("uhjencode ! quadmatrixdecode", 4, NULL, "uhjdecode");
  assert_refused ("uhjdecode source=stereo", 3, NULL, "Super Stereo takes 2");
}
GST_END_TEST;

static Suite *
matrixed_suite (void)
{
  Suite *suite;
  TCase *tests = suite_with_case ("matrixed", &suite);

  use_scratch_folder (tests);
  tcase_add_loop_test (tests, the_shift_is_a_lead_of_90_degrees, 0, 6);
  tcase_add_loop_test (tests, only_fir_has_latency, 0, 2);
  tcase_add_loop_test (tests, four_channels_return_the_field, 0, 6);
  tcase_add_loop_test (tests, azimuths_come_back, 0, 6);
  tcase_add_loop_test (tests, corners_get_the_published_gains, 0, 2);
  tcase_add_test (tests, super_stereo_follows_its_width);
  tcase_add_test (tests, bmx_gets_the_shelves_of_table_2);
  tcase_add_test (tests, figure_7_has_the_whole_velocity_in_the_bass);
  tcase_add_loop_test (tests, amb_plugins_agree, 0, 4);
  tcase_add_test (tests, a_decoder_refuses_the_other_family);
  return suite;
}

GST_CHECK_MAIN (matrixed);
