/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* abconvert and ambimic, against Gerzon's and Moorer's figures. */

#include "field.h"
#include "files.h"

#define CORNER 35.264389682754654
#define SOUND_SPEED 343.0

GST_START_TEST (ab_module_is_gerzons_and_its_own_inverse)
{
  /* W X Y Z from FL FR RL RR. */
  static const double module[4][4] = {{.5, .5, .5, .5}, {.5, .5, -.5, -.5},
      {.5, -.5, .5, -.5}, {.5, -.5, -.5, .5}};
  g_autoptr (Audio) forward =
      measure_gains (4, "abconvert array=ab-module output-format=fuma");
  g_autoptr (Audio) back = measure_gains (
      4, "abconvert array=ab-module direction=b-to-a input-format=fuma");

  assert_gains (forward, 4, module[0], 1e-7);
  assert_gains (back, 4, module[0], 1e-7);
}
GST_END_TEST;

GST_START_TEST (ab_module_nulls)
{
  g_autoptr (Audio) full =
      measure_gains (4, "abconvert array=ab-module direction=b-to-a");
  const double flat = hypotf (GAIN (full, 0, 1), GAIN (full, 0, 3));

  assert_near (
      degrees (acos (-GAIN (full, 0, 0) / hypot (flat, GAIN (full, 0, 2)))),
      114.1, 0.05);
  assert_near (degrees (acos (-GAIN (full, 0, 0) / flat)), 120, 0.001);
}
GST_END_TEST;

GST_START_TEST (pairwise_quad_lowers_w_and_has_no_z)
{
  const double w = 0.5 * G_SQRT2 / 2;
  const double expected[4][4] = {
      {w, w, w, w}, {.5, .5, -.5, -.5}, {.5, -.5, .5, -.5}, {0}};
  g_autoptr (Audio) gains =
      measure_gains (4, "abconvert array=pairwise-quad output-format=fuma");

  assert_gains (gains, 4, expected[0], 1e-7);
}
GST_END_TEST;

/* W Y Z X from L R rear. Moorer's cardioid is 1 + cos, twice ours. */
GST_START_TEST (moorers_trios)
{
  const double k = 2 / (2 + G_SQRT2);
  const double equation8[4][3] = {{2 / 3.0, 2 / 3.0, 2 / 3.0},
      {2 / sqrt (3), -2 / sqrt (3), 0}, {0}, {2 / 3.0, 2 / 3.0, -4 / 3.0}};
  const double equation11[4][3] = {
      {k, k, k * G_SQRT2}, {G_SQRT2, -G_SQRT2, 0}, {0}, {k, k, -2 * k}};
  const double equations15to17[4][3] = {{1.2679, 1.2679, 1.4641},
      {0.8165, -0.8165, 0}, {0}, {0.4226, 0.4226, -0.8453}};
  g_autoptr (Audio) triangle = measure_gains (3, "abconvert array=triangle");
  g_autoptr (Audio) xy = measure_gains (3, "abconvert array=xy-rear");
  g_autoptr (Audio) ortf = measure_gains (3, "abconvert array=ortf-rear");

  assert_gains (triangle, 4, equation8[0], 1e-6);
  assert_gains (xy, 4, equation11[0], 1e-6);
  assert_gains (ortf, 4, equations15to17[0], 0.000051);
}
GST_END_TEST;

GST_START_TEST (gerzons_tetrahedral_pan_pot)
{
  static const struct
  {
    const char *source, *microphone;
    double gains[4];
  } examples[] = {
      {"azimuth=45 elevation=35.26439", "pattern=0.5",
          {0.866, 0.289, 0.289, 0.289}},
      {"azimuth=45 elevation=35.26439", "pattern=0.41421356",
          {0.935, 0.205, 0.205, 0.205}},
      {"azimuth=-135 elevation=-35.26439", "pattern=0.41421356",
          {-0.160, 0.570, 0.570, 0.570}},
      {"azimuth=45", "pattern=0.44948974", {0.816, 0.408, 0.408, 0}},
      {"azimuth=0", "pattern=0.3660254", {0.707, 0.707, 0, 0}},
  };
  g_autoptr (Audio) gains =
      measure_gains (1, "ambiencode %s ! abconvert direction=b-to-a %s",
          examples[__i__].source, examples[__i__].microphone);
  double energy = 0;

  for (int corner = 0; corner < 4; corner++)
    energy += audio_energy (gains, corner);
  for (int corner = 0; corner < 4; corner++)
    assert_near (GAIN (gains, corner, 0) / sqrt (energy),
        examples[__i__].gains[corner], 0.00051);
}
GST_END_TEST;

static const double tetrahedron[4][2] = {
    {45, CORNER}, {-45, -CORNER}, {135, -CORNER}, {-135, CORNER}};

static double
cosine_to_capsule (Vector source, int capsule)
{
  return cos (radians (vector_angle (
      source, vector_at (tetrahedron[capsule][0], tetrahedron[capsule][1]))));
}

GST_START_TEST (orientation_is_undone)
{
  /* Where a sound from the room's 30:20 lies in the microphone's own frame. */
  const Vector room = vector_at (30, 20);
  const Vector own[] = {
      room, {room.x, -room.y, -room.z}, {-room.z, room.y, room.x}};
  static const char *const names[] = {"upright", "inverted", "endfire"};
  g_autoptr (Audio) capsules = audio_new (4, 1);

  for (int capsule = 0; capsule < 4; capsule++)
    SAMPLE (capsules, 0, capsule) =
        0.5 + 0.5 * cosine_to_capsule (own[__i__], capsule);

  g_autoptr (Audio) field =
      run (capsules, "abconvert orientation=%s", names[__i__]);
  assert_wave (field, 0, room, 1, 1e-6);
}
GST_END_TEST;

/* The worst departure in dB from the diffuse-field response of coincident
 * capsules, for cardioids on an open sphere. */
static double
diffuse_field_error (const char *description, double radius)
{
  enum
  {
    DIRECTIONS = 400
  };
  Audio *responses[4];
  double worst = 0;

  for (int capsule = 0; capsule < 4; capsule++) {
    g_autoptr (Audio) impulse = audio_new (4, 2048);

    SAMPLE (impulse, 1024, capsule) = 1;
    responses[capsule] = run (impulse, "%s", description);
  }
  for (int step = 0; step < 4 * 30; step++) {
    const int acn = step % 4, band = step / 4;
    const double hertz = 250 * (band + 1);
    double complex gains[4];
    double power = 0;

    for (int capsule = 0; capsule < 4; capsule++)
      gains[capsule] = audio_spectrum (responses[capsule], acn, hertz);
    for (int point = 0; point < DIRECTIONS; point++) {
      const Vector source = vector_at (137.50776 * point,
          degrees (asin ((2.0 * point + 1) / DIRECTIONS - 1)));
      double complex sum = 0;

      for (int capsule = 0; capsule < 4; capsule++) {
        const double cosine = cosine_to_capsule (source, capsule);

        sum += gains[capsule] * (1 + cosine) / 2 *
            cexp (2 * G_PI * I * hertz * radius * cosine / SOUND_SPEED);
      }
      power += pow (cabs (sum), 2) / DIRECTIONS;
    }
    worst = fmax (worst, fabs (10 * log10 (power * (acn ? 3 : 1))));
  }
  for (int capsule = 0; capsule < 4; capsule++)
    audio_free (responses[capsule]);
  return worst;
}

GST_START_TEST (spacing_correction_flattens_the_diffuse_field)
{
  assert_below (diffuse_field_error ("abconvert radius=0.0147", 0.0147), 1);
  assert_below (diffuse_field_error ("abconvert array=tetramic", 0.020), 1);
  assert_above (diffuse_field_error ("abconvert", 0.0147), 2);
}
GST_END_TEST;

GST_START_TEST (a_late_and_quiet_capsule_is_trimmed)
{
  const Vector source = vector_at (150, 0);
  g_autoptr (Audio) capsules = audio_new (3, 1000);

  SAMPLE (capsules, 100, 0) = 0.5 + 0.5 * cos (radians (150 - 60));
  SAMPLE (capsules, 100, 1) = 0.5 + 0.5 * cos (radians (150 + 60));
  SAMPLE (capsules, 100 + RATE / 100, 2) =
      (0.5 + 0.5 * cos (radians (150 - 180))) / 10;

  g_autoptr (Audio) field = run (capsules,
      "abconvert array=triangle capsule-gains=\"0,0,20\" "
      "capsule-delays=\"0,0,-10\"");
  assert_wave (field, 100, source, 1, 1e-6);
  assert_near (audio_energy (field, 0), 1, 1e-6);
}
GST_END_TEST;

GST_START_TEST (a_trio_comes_back_from_a_file_by_its_mark)
{
  static const char *const trips[][2] = {{"array=ortf-rear", "flacenc"},
      {"array=xy-rear", "wavenc"},
      {"capsules=\"70:0:0.3,-50:0:0.4,175:0:0.6\" capsule-gains=\"1,2,-3\"",
          "matroskamux"}};
  g_autoptr (Audio) field = audio_noise (4, 5000, 30);

  for (gsize frame = 0; frame < field->frames; frame++)
    SAMPLE (field, frame, 2) = 0;
  write_wav ("field.wav", field);
  launch ("filesrc location=field.wav ! decodebin ! abconvert direction=b-to-a "
          "%s ! audioconvert ! %s ! filesink location=trio",
      trips[__i__][0], trips[__i__][1]);

  g_autoptr (Audio) back =
      launch_audio ("filesrc location=trio ! decodebin ! abconvert");
  assert_below (audio_difference (back, field), 2e-6);
}
GST_END_TEST;

GST_START_TEST (bad_arrays_say_why)
{
  assert_refused (
      "abconvert capsules=\"0:0:1,90:0:1,180:0:1\"", 3, NULL, "omnis alone");
  assert_refused ("abconvert pattern=0", 4, NULL, "no pressure");
  assert_refused ("abconvert capsules=\"45,-45\"", 2, NULL, "at least 3");
  assert_refused (
      "abconvert capsules=\"0:30,90:30,180:30,270:30\"", 4, NULL, "one cone");
  assert_refused ("abconvert capsules=\"0:0:2,90,180\"", 3, NULL, "pattern 2");
  assert_refused ("abconvert capsule-gains=\"1,2\"", 4, NULL, "2 values");
  assert_refused ("abconvert capsule-delays=\"0,0,0,nan\"", 4, NULL, "item 4");
  assert_warned ("abconvert capsules=\"45:2,-45,135,-135\"", 4, "noise rises");
  assert_warned ("abconvert direction=b-to-a ! abconvert orientation=inverted",
      4, "are ignored");
}
GST_END_TEST;

GST_START_TEST (a_virtual_pair_has_its_pattern)
{
  g_autoptr (Audio) waves = waves_around (2, 24);
  g_autoptr (Audio) pair =
      run (waves, "ambimic angle=90 pattern=0.25 azimuth=20");
  g_autoptr (Audio) above = plane_wave (1, vector_at (0, 90), 1);
  g_autoptr (Audio) mono = run (above, "ambimic mics=1 elevation=30");

  for (int frame = 0; frame < 24; frame++) {
    assert_near (SAMPLE (pair, frame, 0),
        0.25 + 0.75 * cos (radians (15 * frame - 65)), 1e-6);
    assert_near (SAMPLE (pair, frame, 1),
        0.25 + 0.75 * cos (radians (15 * frame + 25)), 1e-6);
  }
  assert_near (SAMPLE (mono, 0, 0), 0.75, 1e-6);
}
GST_END_TEST;

static Suite *
microphones_suite (void)
{
  Suite *suite;
  TCase *tests = suite_with_case ("microphones", &suite);

  use_scratch_folder (tests);
  tcase_add_test (tests, ab_module_is_gerzons_and_its_own_inverse);
  tcase_add_test (tests, ab_module_nulls);
  tcase_add_test (tests, pairwise_quad_lowers_w_and_has_no_z);
  tcase_add_test (tests, moorers_trios);
  tcase_add_loop_test (tests, gerzons_tetrahedral_pan_pot, 0, 5);
  tcase_add_loop_test (tests, orientation_is_undone, 0, 3);
  tcase_add_test (tests, spacing_correction_flattens_the_diffuse_field);
  tcase_add_test (tests, a_late_and_quiet_capsule_is_trimmed);
  tcase_add_loop_test (tests, a_trio_comes_back_from_a_file_by_its_mark, 0, 3);
  tcase_add_test (tests, bad_arrays_say_why);
  tcase_add_test (tests, a_virtual_pair_has_its_pattern);
  return suite;
}

GST_CHECK_MAIN (microphones);
