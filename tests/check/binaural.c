/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ambibinaural, against measured and made-up heads. */

#include "config.h"

#include "files.h"
#include "kemar.h"

#define SPAN 1024

/* What the ears get from a plane wave. The impulse comes late enough for the
 * nearer ear. */
static Audio *
listen (const char *settings, int order, Vector direction, int rate)
{
  g_autoptr (Audio) input = audio_new (harmonics_of (order), 2 * SPAN);

  input->rate = rate;
  for (int acn = 0; acn < input->channels; acn++)
    SAMPLE (input, 200, acn) = harmonic (acn, direction);
  return run (input, "ambibinaural %s", settings);
}

/* In ms, where the cross-correlation below 1 kHz peaks; positive if left leads.
 */
static double
interaural_delay (const Audio *ears)
{
  double complex cross[20];
  double best = -INFINITY, delay = 0;

  for (int bin = 2; bin < 20; bin++)
    cross[bin] = audio_spectrum (ears, 0, 50 * bin) *
        conj (audio_spectrum (ears, 1, 50 * bin));
  for (int microseconds = -1000; microseconds <= 1000; microseconds++) {
    double sum = 0;

    for (int bin = 2; bin < 20; bin++)
      sum += creal (
          cross[bin] * cexp (-2 * G_PI * I * 50 * bin * microseconds / 1e6));
    if (sum > best) {
      best = sum;
      delay = microseconds / 1000.0;
    }
  }
  return delay;
}

static double
band_level (const Audio *ears, int ear, double centre)
{
  double power = 0;

  for (int point = -10; point <= 10; point++)
    power +=
        pow (cabs (audio_spectrum (ears, ear, centre * pow (2, point / 63.0))),
            2) /
        21;
  return decibels (power) / 2;
}

GST_START_TEST (the_model_has_gerzons_cues)
{
  g_autoptr (Audio) side = listen ("hrtf=model", 3, vector_at (90, 0), RATE);
  g_autoptr (Audio) near_front =
      listen ("hrtf=model", 3, vector_at (-30, 0), RATE);
  g_autoptr (Audio) front = listen ("hrtf=model", 3, vector_at (0, 0), RATE);
  g_autoptr (Audio) back = listen ("hrtf=model", 3, vector_at (180, 0), RATE);
  g_autoptr (Audio) above = listen ("hrtf=model", 3, vector_at (0, 60), RATE);

  g_autoptr (Audio) finer = listen ("hrtf=model", 7, vector_at (90, 0), RATE);

  assert_near (interaural_delay (finer), 0.62, 0.01);
  assert_near (interaural_delay (side), 0.62, 0.04);
  assert_near (interaural_delay (near_front), -0.24, 0.02);
  assert_below (band_level (side, 0, 200) - band_level (side, 1, 200), 1);
  assert_above (band_level (side, 0, 4000) - band_level (side, 1, 4000), 10);
  assert_above (
      fabs (band_level (front, 0, 5000) - band_level (back, 0, 5000)), 3);
  assert_above (
      fabs (band_level (front, 0, 2500) - band_level (above, 0, 2500)), 1);
  assert_near (band_level (front, 0, 5000), band_level (front, 1, 5000), 0.1);
}
GST_END_TEST;

/* For each ear and harmonic, one after the other. */
static Audio *
filters_of (const char *settings, int order, int rate)
{
  g_autoptr (Audio) impulses =
      audio_new (harmonics_of (order), harmonics_of (order) * SPAN);

  impulses->rate = rate;
  for (int acn = 0; acn < impulses->channels; acn++)
    SAMPLE (impulses, acn * SPAN + 100, acn) = 1;
  return run (impulses, "ambibinaural %s", settings);
}

GST_START_TEST (a_diffuse_field_comes_out_flat)
{
  const int order = 1 + __i__ / 2 * 2;
  g_autoptr (Audio) filters =
      filters_of (__i__ % 2 ? "hrtf=model" : "", order, RATE);

  for (int hertz = 16000; hertz > 20; hertz /= 2) {
    double power = 0;

    for (int row = 0; row < 2 * harmonics_of (order); row++) {
      const int acn = row / 2;

      power += pow (10,
                   band_level (&(Audio){2, RATE, SPAN,
                                   &SAMPLE (filters, acn * SPAN, 0)},
                       row % 2, hertz) /
                       10) /
          (2 * floor (sqrt (acn)) + 1);
    }
    assert_near (decibels (power) / 2, 0, 2);
  }
}
GST_END_TEST;

GST_START_TEST (the_pair_goes_straight_to_the_ears_in_step)
{
  g_autoptr (Audio) input = audio_new (6, 1000);

  SAMPLE (input, 300, 5) = 1;

  g_autoptr (Audio) pair = run (input, "ambibinaural");
  g_autoptr (Audio) field = listen ("", 1, vector_at (0, 0), RATE);
  int loudest = 0;

  assert_near (SAMPLE (pair, 300, 1), 1, 0);
  assert_near (audio_energy (pair, 0) + audio_energy (pair, 1), 1, 0);
  for (int frame = 0; frame < SPAN; frame++)
    if (fabsf (SAMPLE (field, frame, 0)) > fabsf (SAMPLE (field, loudest, 0)))
      loudest = frame;
  assert_near (loudest, 200, RATE / 4000.0);
}
GST_END_TEST;

/* Counted at the output, so the latency is part of it. */
GST_START_TEST (a_head_turn_is_heard_within_10_ms)
{
  g_autoptr (Audio) input = audio_noise (16, 4800, 70);
  g_autoptr (Rig) rig = rig_new ("ambirotate ! ambibinaural");
  g_autoptr (Rig) turned = rig_new ("ambirotate yaw=90 ! ambibinaural");
  double error = 0, energy = 0;

  rig_push (rig, input, 64);
  rig_push (turned, input, 64);
  audio_free (rig_pull (rig));
  audio_free (rig_pull (turned));
  rig_set (rig, "yaw", "90");

  g_autoptr (Audio) heard = rig_run (rig, input);
  g_autoptr (Audio) expected = rig_run (turned, input);
  for (int frame = RATE / 100; frame < RATE / 100 + 48; frame++) {
    error += pow (SAMPLE (heard, frame, 0) - SAMPLE (expected, frame, 0), 2);
    energy += pow (SAMPLE (expected, frame, 0), 2);
  }
  assert_below (decibels (error / energy) / 2, -15);
}
GST_END_TEST;

#ifdef HAVE_MYSOFA
/* RMS over directions, ears and third octaves, after one overall gain. */
GST_START_TEST (the_error_against_kemar_is_small)
{
  static const struct
  {
    int order, rate;
    double limit;
  } cases[] = {{1, KEMAR_RATE, 2.6}, {3, KEMAR_RATE, 1.8}, {3, RATE, 1.8},
      {7, KEMAR_RATE, 1.2}};
  const int order = cases[__i__].order;
  g_autoptr (Audio) filters = filters_of (
      "equalise=false sofa-file=" KEMAR_FILE, order, cases[__i__].rate);
  g_autoptr (Audio) heard = audio_new (2, 700);
  double sum = 0, squares = 0, count = 0;

  heard->rate = cases[__i__].rate;
  for (guint index = 0; index < kemar ()->len; index++) {
    const Measurement *measured = &g_array_index (kemar (), Measurement, index);

    memset (heard->samples, 0, 2 * heard->frames * sizeof (float));
    for (int acn = 0; acn < harmonics_of (order); acn++) {
      const double gain = harmonic (acn, measured->direction);

      for (gsize tap = 0; tap < 2 * heard->frames; tap++)
        heard->samples[tap] += gain * filters->samples[2 * acn * SPAN + tap];
    }
    for (int band = 0; band < 40; band++, count++) {
      const int third = band / 2;
      const double centre = 200 * pow (2, third / 3.0);
      const double error = band_level (heard, band % 2, centre) -
          band_level (measured->ears, band % 2, centre);

      sum += error;
      squares += error * error;
    }
  }
  assert_below (
      sqrt (squares / count - pow (sum / count, 2)), cases[__i__].limit);
}
GST_END_TEST;

GST_START_TEST (the_interaural_delay_is_kemars)
{
  const int azimuth = 30 * __i__;
  g_autoptr (Audio) heard =
      listen ("sofa-file=" KEMAR_FILE, 3, vector_at (azimuth, 0), RATE);

  assert_near (
      interaural_delay (heard) / interaural_delay (kemar_at (azimuth, 0)), 1,
      0.1);
}
GST_END_TEST;

/* A ring of measurements at 96 kHz: bare impulses, with the delays stored
 * apart. */
static void
write_sofa (const char *convention, const char *first_tap)
{
  g_autoptr (GString) text = g_string_new (NULL);

  g_string_append_printf (text,
      "netcdf head { dimensions: I = 1; C = 3; R = 2; E = 1; N = 4; M = "
      "36;\nvariables:\n"
      "double ListenerPosition(I, C); ListenerPosition:Type = \"cartesian\";\n"
      "double ReceiverPosition(R, C, I); ReceiverPosition:Type = "
      "\"cartesian\";\n"
      "double SourcePosition(M, C); SourcePosition:Type = \"spherical\";\n"
      "double EmitterPosition(E, C, I); EmitterPosition:Type = \"cartesian\";\n"
      "double ListenerUp(I, C); double ListenerView(I, C); ListenerView:Type = "
      "\"cartesian\";\n"
      "double Data.IR(M, R, N); double Data.SamplingRate(I); double "
      "Data.Delay(M, R);\n"
      ":Conventions = \"SOFA\"; :Version = \"1.0\"; :SOFAConventions = \"%s\"; "
      ":SOFAConventionsVersion = \"1.0\";\n"
      ":DataType = \"FIR\"; :RoomType = \"free field\"; :Title = \"Ring\"; "
      ":License = \"None\"; :APIName = \"ncgen\";\n"
      "data: ListenerPosition = 0, 0, 0; ReceiverPosition = 0, 0.09, 0, 0, "
      "-0.09, 0; EmitterPosition = 0, 0, 0;\n"
      "ListenerUp = 0, 0, 1; ListenerView = 1, 0, 0; Data.SamplingRate = "
      "96000;\nSourcePosition = ",
      convention);
  for (int index = 0; index < 36; index++)
    g_string_append_printf (
        text, "%d, 0, 1.2%s", 10 * index, index < 35 ? ", " : ";\nData.IR = ");
  for (int index = 0; index < 72; index++)
    g_string_append_printf (text, "%s, 0, 0, 0%s", index ? "1" : first_tap,
        index < 71 ? ", " : ";\nData.Delay = ");
  for (int index = 0; index < 36; index++)
    g_string_append_printf (text, "%f, %f%s",
        500 - 24 * sin (radians (10 * index)),
        500 + 24 * sin (radians (10 * index)), index < 35 ? ", " : "; }\n");
  write_text ("head.cdl", text->str);
  /* ncgen hangs as it exits if ASan's runtime is preloaded. */
  shell ("env -u LD_PRELOAD ncgen -k nc4 -o head.sofa head.cdl");
}

GST_START_TEST (a_partial_set_with_stored_delays_at_another_rate)
{
  write_sofa ("SimpleFreeFieldHRIR", "1");

  g_autoptr (Audio) side = listen (
      "sofa-file=head.sofa equalise=false", 3, vector_at (90, 0), KEMAR_RATE);
  g_autoptr (Audio) above = listen (
      "sofa-file=head.sofa equalise=false", 3, vector_at (20, 70), KEMAR_RATE);
  assert_near (interaural_delay (side), 0.5, 0.02);
  for (int hertz = 250; hertz <= 16000; hertz *= 4) {
    assert_near (band_level (side, 0, hertz), 0, 1);
    assert_near (band_level (above, 0, hertz), 0, 6);
  }
}
GST_END_TEST;

GST_START_TEST (bad_sofa_files_are_named_with_the_cause)
{
  assert_refused ("ambibinaural sofa-file=absent.sofa", 4, NULL,
      "absent.sofa: No such file");
  shell ("sh -c 'head -c 500000 " KEMAR_FILE " >cut.sofa'");
  assert_refused ("ambibinaural sofa-file=cut.sofa", 4, NULL,
      "cut.sofa: It is not a SOFA file, or it is truncated");
  write_sofa ("GeneralFIR", "1");
  assert_refused ("ambibinaural sofa-file=head.sofa", 4, NULL,
      "head.sofa: It is not an HRTF: its SOFA convention is GeneralFIR");
  write_sofa ("SimpleFreeFieldHRIR", "NaN");
  assert_refused (
      "ambibinaural sofa-file=head.sofa", 4, NULL, "Measurement 1 holds NaN");
}
GST_END_TEST;
#endif

static Suite *
binaural_suite (void)
{
  Suite *suite;
  TCase *tests = suite_with_case ("binaural", &suite);

  use_scratch_folder (tests);
  tcase_add_test (tests, the_model_has_gerzons_cues);
  tcase_add_loop_test (tests, a_diffuse_field_comes_out_flat, 0, 4);
  tcase_add_test (tests, the_pair_goes_straight_to_the_ears_in_step);
  tcase_add_test (tests, a_head_turn_is_heard_within_10_ms);
#ifdef HAVE_MYSOFA
  tcase_add_loop_test (tests, the_error_against_kemar_is_small, 0, 4);
  tcase_add_loop_test (tests, the_interaural_delay_is_kemars, 1, 6);
  tcase_add_test (tests, a_partial_set_with_stored_delays_at_another_rate);
  tcase_add_test (tests, bad_sofa_files_are_named_with_the_cause);
#endif
  return suite;
}

GST_CHECK_MAIN (binaural);
