/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Encoding, converting and transforming B-format, at every order. */

#include "field.h"
#include "files.h"

#define ORDER __i__

/* Turns the part of a vector in one plane from the first axis to the second. */
static void
turn (double *from, double *towards, double angle)
{
  const double complex turned =
      (*from + I * *towards) * cexp (I * radians (angle));

  *from = creal (turned);
  *towards = cimag (turned);
}

GST_START_TEST (encode_then_rotate_is_encode_at_the_rotated_direction)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (ORDER);

  for (int trial = 0; trial < 12; trial++) {
    const Vector source = vector_at_random (random);
    const int yaw = g_rand_int_range (random, -360, 360);
    const int pitch = g_rand_int_range (random, -360, 360);
    const int roll = g_rand_int_range (random, -360, 360);
    g_autoptr (Audio) field = measure_gains (1,
        "ambiencode order=%d azimuth=%.9f elevation=%.9f ! ambirotate yaw=%d "
        "pitch=%d roll=%d",
        ORDER, vector_azimuth (source), vector_elevation (source), yaw, pitch,
        roll);
    Vector moved = source;

    turn (&moved.y, &moved.z, roll);
    turn (&moved.x, &moved.z, pitch);
    turn (&moved.x, &moved.y, yaw);
    fail_unless_equals_int (field->channels, harmonics_of (ORDER));
    assert_wave (field, 0, moved, 1, 1e-5);
  }
}
GST_END_TEST;

GST_START_TEST (quaternion_invert_and_mirror)
{
  const Vector v = vector_at (25, 40);
  const struct
  {
    const char *settings;
    Vector result;
  } cases[] = {
      {"quaternion=\"1,1,1,1\"", {v.z, v.x, v.y}},
      {"quaternion=\"1,1,1,1\" invert=true", {v.y, v.z, v.x}},
      {"yaw=90 pitch=90 invert=true", {v.z, -v.x, -v.y}},
      {"mirror=left-right", {v.x, -v.y, v.z}},
      {"mirror=front-back yaw=90", {-v.y, -v.x, v.z}},
      {"mirror=up-down", {v.x, v.y, -v.z}},
  };
  g_autoptr (Audio) wave = plane_wave (ORDER, v, 1);

  for (gsize index = 0; index < G_N_ELEMENTS (cases); index++) {
    g_autoptr (Audio) field =
        run (wave, "ambirotate %s", cases[index].settings);

    assert_wave (field, 0, cases[index].result, 1, 1e-5);
  }
}
GST_END_TEST;

GST_START_TEST (format_round_trips_are_the_identity)
{
  static const char *const formats[] = {"ambix", "n3d", "fuma", "perambio"};
  const int usable = ORDER == 1 ? 4 : ORDER <= 3 ? 3 : 2;
  g_autoptr (Audio) input = audio_noise (harmonics_of (ORDER), 50, ORDER);

  for (int pair = 0; pair < usable * usable; pair++) {
    g_autoptr (Audio) back = run (input,
        "ambiconvert output-format=%s ! ambiconvert output-format=%s ! "
        "ambiconvert output-format=ambix",
        formats[pair / usable], formats[pair % usable]);

    assert_below (audio_difference (back, input), 1e-7);
  }
}
GST_END_TEST;

GST_START_TEST (n3d_has_equal_power_in_each_harmonic)
{
  g_autoptr (Audio) field = measure_gains (1,
      "ambiencode order=%d azimuth=77 elevation=-13 output-format=n3d", ORDER);
  double power = 0;

  for (int acn = 0; acn < field->channels; acn++)
    power += audio_energy (field, acn);
  assert_near (power, field->channels, 1e-4);
}
GST_END_TEST;

GST_START_TEST (the_head_locked_pair_is_untouched)
{
  g_autoptr (Audio) input = audio_noise (harmonics_of (ORDER) + 2, 500, ORDER);
  g_autoptr (Audio) output = run (input,
      "ambirotate yaw=50 pitch=20 spin=300 ! ambidominance gain=5 ! "
      "ambiconvert output-format=n3d order=2");

  fail_unless_equals_int (output->channels, 11);
  for (gsize frame = 0; frame < input->frames; frame++)
    for (int back = 1; back <= 2; back++)
      assert_near (SAMPLE (output, frame, 11 - back),
          SAMPLE (input, frame, input->channels - back), 0);
}
GST_END_TEST;

GST_START_TEST (mixed_orders_of_amb)
{
  static const char *const layouts[] = {"WXY", "WXYZ", "WXYUV", "WXYZUV",
      "WXYUVPQ", "WXYZUVPQ", "WXYZRSTUV", "WXYZRSTUVPQ"};
  static const char all[] = "WXYZRSTUVKLMNOPQ";
  const char *letters = layouts[__i__];
  g_autoptr (Audio) wave = plane_wave (3, vector_at (33, 21), 1);
  g_autoptr (Audio) full = run (wave, "ambiconvert output-format=fuma");
  g_autoptr (Audio) mixed =
      run (wave, "ambiconvert output-format=fuma fuma-channels=%d",
          (int) strlen (letters));
  g_autoptr (Audio) filled =
      run (mixed, "ambiconvert input-format=fuma order=3");

  for (int channel = 0; channel < 16; channel++) {
    const char *place = strchr (letters, all[channel]);

    assert_near (SAMPLE (filled, 0, channel),
        place ? SAMPLE (full, 0, channel) : 0, 1e-6);
    if (place)
      assert_near (
          SAMPLE (mixed, 0, place - letters), SAMPLE (full, 0, channel), 1e-6);
  }
}
GST_END_TEST;

GST_START_TEST (nothing_is_dropped_unasked)
{
  g_autoptr (Audio) asked =
      measure_gains (25, "ambiconvert output-format=fuma order=3");

  fail_unless_equals_int (asked->channels, 16);
  assert_refused ("ambiconvert output-format=fuma", 25, NULL, "order");
  assert_refused ("ambiconvert output-format=fuma", 6, NULL, "pair");
  assert_refused ("ambirotate", 4,
      "surround-mark=\"quad3 channels:4 null-angle:135\"", "quad3to4");
  assert_refused ("ambirotate quaternion=\"0,0,0,0\"", 4, NULL, "not all zero");
}
GST_END_TEST;

GST_START_TEST (caps_then_tag_then_count)
{
  g_autoptr (Rig) rig = rig_new ("ambiconvert output-format=ambix");
  g_autoptr (Audio) w = audio_impulse (4, 1, 0);

  rig_set_input (rig, 4, RATE, __i__ == 2 ? "ambisonic-format=n3d" : NULL);
  if (__i__ > 0)
    rig_push_comment (
        rig, "[gst-ambisonics/1 b-format channels:4 format:fuma order:1]");

  g_autoptr (Audio) output = rig_run (rig, w);
  g_autofree char *format = rig_output_field (rig, "ambisonic-format");
  g_autofree char *order = rig_output_field (rig, "ambisonic-order");
  assert_near (SAMPLE (output, 0, 0), __i__ == 1 ? G_SQRT2 : 1, 1e-6);
  fail_unless_equals_string (format, "ambix");
  fail_unless_equals_string (order, "1");
}
GST_END_TEST;

/* At first order it is exact. Above, the first order of the result still
 * follows the same map. */
GST_START_TEST (dominance_follows_gerzons_map)
{
  const double gain = pow (10, 3 / 20.0), a = (gain + 1 / gain) / 2,
               b = (gain - 1 / gain) / 2;
  g_autoptr (Audio) waves = waves_around (ORDER, 12);
  g_autoptr (Audio) warped =
      run (waves, "ambidominance gain=3 azimuth=60 ! ambiconvert order=%d",
          ORDER < 5 ? 1 : 2);

  for (int frame = 0; frame < 12; frame++) {
    const double off = radians (30 * frame - 60);

    assert_wave (warped, frame,
        vector_at (60 + degrees (atan2 (sin (off), b + a * cos (off))), 0),
        a + b * cos (off), ORDER < 5 ? 1e-5 : 2e-3);
  }
}
GST_END_TEST;

GST_START_TEST (feeds_stand_where_their_speakers_do)
{
  static const struct
  {
    const char *settings, *caps;
    int channels;
    double azimuths[5];
  } cases[] = {
      {"width=100 azimuth=10", NULL, 2, {60, -40}},
      {"", NULL, 4, {45, -45, 135, -135}},
      {"", "channel-mask=(bitmask)0xf", 4, {45, -45, 135, -135}},
      {"", "channel-mask=(bitmask)0x37", 5, {30, -30, 0, 110, -110}},
      {"input-layout=\"10,100,-70\"", NULL, 3, {10, 100, -70}},
  };
  g_autofree char *description =
      g_strconcat ("ambiencode order=3 ", cases[__i__].settings, NULL);
  g_autoptr (Rig) rig = rig_new (description);
  g_autoptr (Audio) input = audio_identity (cases[__i__].channels);

  rig_set_input (rig, input->channels, RATE, cases[__i__].caps);

  g_autoptr (Audio) field = rig_run (rig, input);
  for (int channel = 0; channel < input->channels; channel++)
    assert_wave (
        field, channel, vector_at (cases[__i__].azimuths[channel], 0), 1, 1e-6);
}
GST_END_TEST;

GST_START_TEST (radius_and_distance)
{
  static const double centre[] = {1, 0, 0, 0}, half_way[] = {1, 0.5, 0, 0};
  g_autoptr (Audio) inside = measure_gains (1, "ambiencode radius=0");
  g_autoptr (Audio) between =
      measure_gains (1, "ambiencode radius=0.5 azimuth=90");
  g_autoptr (Audio) distant =
      measure_gains (1, "ambiencode distance=7 distance-offset=1");

  assert_gains (inside, 4, centre, 1e-7);
  assert_gains (between, 4, half_way, 1e-7);
  assert_wave (distant, 0, vector_at (0, 0), 0.25, 1e-7);
}
GST_END_TEST;

/* audiomixer would force its inputs into a preferred channel count. */
GST_START_TEST (audiomixer_adds_fields_of_any_order)
{
  g_autoptr (Audio) half = audio_tone (1, 100, 0, (double[]){0.5});

  write_wav ("half.wav", half);

  g_autoptr (Audio) mix =
      launch_audio ("filesrc location=half.wav ! decodebin ! ambiencode "
                    "order=3 azimuth=20 ! mix. "
                    "filesrc location=half.wav ! decodebin ! ambiencode "
                    "order=3 azimuth=20 ! mix. "
                    "audiomixer name=mix ! queue ! ambirotate yaw=30");
  fail_unless_equals_int (mix->channels, 16);
  assert_wave (mix, 50, vector_at (50, 0), 1, 1e-6);
}
GST_END_TEST;

/* amb-plugins work in FuMa, and count azimuth clockwise. */
GST_START_TEST (amb_plugins_agree)
{
  static const char *const panners[] = {NULL, "11-mono", "22", "33"};
  g_autoptr (GRand) random = g_rand_new_with_seed (ORDER);
  g_autoptr (Audio) steady = audio_tone (1, 3 * 4096, 0, (double[]){1});

  for (int trial = 0; trial < 6; trial++) {
    const int azimuth = g_rand_int_range (random, -180, 180);
    const int elevation = g_rand_int_range (random, -90, 90);
    const int yaw = g_rand_int_range (random, -180, 180);
    g_autoptr (Audio) ours = run (steady,
        "ambiencode order=%d azimuth=%d elevation=%d output-format=fuma ! "
        "ambirotate yaw=%d",
        ORDER, azimuth, elevation, yaw);
    g_autofree char *filters = g_strdup_printf (
        "ladspa=ambisonic%d:Ambisonics-%s-panner:c=c0=%d|c1=%d,ladspa="
        "ambisonic%d:Ambisonics-%d-rotator:c=c0=%d",
        ORDER, panners[ORDER], elevation, -azimuth, ORDER, 11 * ORDER, -yaw);
    g_autoptr (Audio) theirs =
        filter_with_ffmpeg (steady, filters, ours->channels);

    for (int channel = 0; channel < ours->channels; channel++)
      assert_near (
          SAMPLE (ours, 10000, channel), SAMPLE (theirs, 10000, channel), 2e-4);
  }
}
GST_END_TEST;

static Suite *
bformat_suite (void)
{
  Suite *suite;
  TCase *tests = suite_with_case ("bformat", &suite);

  tcase_add_loop_test (
      tests, encode_then_rotate_is_encode_at_the_rotated_direction, 1, 8);
  tcase_add_loop_test (tests, quaternion_invert_and_mirror, 1, 8);
  tcase_add_loop_test (tests, format_round_trips_are_the_identity, 1, 8);
  tcase_add_loop_test (tests, n3d_has_equal_power_in_each_harmonic, 1, 8);
  tcase_add_loop_test (tests, the_head_locked_pair_is_untouched, 1, 7);
  tcase_add_loop_test (tests, mixed_orders_of_amb, 0, 8);
  tcase_add_test (tests, nothing_is_dropped_unasked);
  tcase_add_loop_test (tests, caps_then_tag_then_count, 0, 3);
  tcase_add_loop_test (tests, dominance_follows_gerzons_map, 1, 8);
  tcase_add_loop_test (tests, feeds_stand_where_their_speakers_do, 0, 5);
  tcase_add_test (tests, radius_and_distance);
  use_scratch_folder (tests);
  tcase_add_test (tests, audiomixer_adds_fields_of_any_order);
  tcase_add_loop_test (tests, amb_plugins_agree, 1, 4);
  return suite;
}

GST_CHECK_MAIN (bformat);
