/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ambiopole and perambioplay. */

#include "config.h"

#include "kemar.h"
#include "speakers.h"

#ifdef HAVE_MYSOFA
GST_START_TEST (kemar_hears_the_channels_apart)
{
  g_autoptr (Audio) left = audio_impulse (2, 4000, 0);
  double whole[2] = {0};

  left->rate = KEMAR_RATE;

  g_autoptr (Audio) feeds = run (left, "ambiopole speaker-angle=20");
  for (int third = 0; third < 9; third++) {
    double ears[2] = {0};

    for (int step = 0; step < 16; step++) {
      const int ear = step % 2, point = step / 2;
      const double hertz = 500 * pow (2, (third + point / 7.0) / 3);
      const double power =
          pow (cabs (audio_spectrum (feeds, 0, hertz) *
                       audio_spectrum (kemar_at (10, 0), ear, hertz) +
                   audio_spectrum (feeds, 1, hertz) *
                       audio_spectrum (kemar_at (-10, 0), ear, hertz)),
              2);

      ears[ear] += power;
      whole[ear] += power;
    }
    assert_above (decibels (ears[0] / ears[1]) / 2, 10);
  }
  assert_above (decibels (whole[0] / whole[1]) / 2, 15);
}
GST_END_TEST;
#endif

GST_START_TEST (the_bass_is_left_alone)
{
  g_autoptr (Audio) impulse = audio_impulse (2, RATE / 2, 0);

  SAMPLE (impulse, 0, 1) = __i__ - 1;

  g_autoptr (Audio) feeds = run (impulse, "ambiopole speaker-angle=20");
  for (int hertz = 20; hertz <= 100; hertz += 20)
    assert_near (decibels (cabs (audio_spectrum (feeds, 0, hertz))), 0, 1);
}
GST_END_TEST;

/* L' = L - g R'(t - d) and its mirror give R' / L' = -g exp (-j w d). */
GST_START_TEST (the_delay_is_fractional)
{
  const double milliseconds = 0.013 + 0.037 * __i__;
  g_autoptr (Audio) left = audio_impulse (4, RATE / 2, 2);
  g_autoptr (Audio) feeds = run (left,
      "ambiopole delay=%.3f attenuation=3 low-edge=20 high-edge=20000",
      milliseconds);

  assert_below (
      cabs (audio_spectrum (feeds, 3, 1500) / audio_spectrum (feeds, 2, 1500) +
          pow (10, -3 / 20.0) * cexp (-2 * G_PI * I * 1.5 * milliseconds)),
      0.002);
  assert_near (audio_energy (feeds, 0) + audio_energy (feeds, 1), 0, 0);
}
GST_END_TEST;

GST_START_TEST (every_setting_is_stable)
{
  static const int rates[] = {8000, 44100, 192000};
  g_autoptr (Audio) impulse = audio_impulse (2, rates[__i__], 0);

  impulse->rate = rates[__i__];
  for (int corner = 0; corner < 8; corner++) {
    g_autoptr (Audio) feeds = run (impulse,
        "ambiopole attenuation=0.5 delay=%s low-edge=%d high-edge=%d",
        corner & 1 ? "1" : "0.0001", corner & 2 ? 20 : 999,
        corner & 4 ? 1000 : 20000);

    assert_below (
        audio_energy (
            &(Audio){2, RATE, 100, &SAMPLE (feeds, feeds->frames - 100, 0)}, 0),
        1e-12);
  }
}
GST_END_TEST;

GST_START_TEST (the_player_is_made_of_its_parts)
{
  g_autoptr (Audio) master = audio_noise (6, 3000, 52);
  g_autoptr (Audio) pair = audio_new (2, master->frames);

  for (gsize frame = 0; frame < master->frames; frame++)
    memcpy (&SAMPLE (pair, frame, 0), &SAMPLE (master, frame, 0),
        2 * sizeof (float));

  g_autoptr (Audio) room = run (master, "%s perambioplay stage-gain=-20",
      __i__ ? "triplay mode=k !" : "");
  g_autoptr (Audio) stage = run (pair, "ambiopole");
  g_autoptr (Audio) ambience = run (master,
      "ambiconvert input-format=perambio drop-pair=true ! ambidecode "
      "layout=bi-square");
  fail_unless_equals_int (room->channels, 10);
  for (gsize frame = 0; frame < master->frames; frame++)
    for (int channel = 0; channel < 10; channel++)
      assert_near (SAMPLE (room, frame, channel),
          channel < 2 ? SAMPLE (stage, frame, channel) / 10
                      : SAMPLE (ambience, frame, channel - 2),
          1e-5);
}
GST_END_TEST;

GST_START_TEST (ambience_plays_on_speakers_placed_anywhere)
{
  g_autoptr (GString) layout = g_string_new (NULL);
  g_autoptr (Audio) waves = waves_around (1, 12);
  Speakers room = {NULL, 12 * __i__};

  for (int speaker = 0; speaker < room.count; speaker++) {
    room.azimuths[speaker] = (speaker * 137 + speaker % 3 * 9) % 360;
    room.elevations[speaker] =
        round (degrees (asin ((2.0 * speaker + 1) / room.count - 1)));
    g_string_append_printf (
        layout, "%.0f:%.0f,", room.azimuths[speaker], room.elevations[speaker]);
  }

  g_autoptr (Audio) feeds =
      run_held (waves, "perambioplay layout=\"%s\"", layout->str);
  fail_unless_equals_int (feeds->channels, 2 + room.count);
  for (int frame = 0; frame < 12; frame++)
    assert_below (
        vector_angle (
            localise (&room,
                &(Audio){room.count, RATE, 1, &SAMPLE (feeds, frame, 2)}, 0, 2),
            vector_at (30 * frame, 0)),
        10);
}
GST_END_TEST;

static double
distance_from_seat (double azimuth)
{
  return 2 * hypot (0.52 + cos (radians (azimuth)), sin (radians (azimuth)));
}

GST_START_TEST (legacy_feeds_arrive_together_at_the_seat)
{
  /* For FL FR FC LFE RL RR: the speaker, and where it stands. */
  static const int speakers[6][2] = {
      {2, 45}, {3, 45}, {0, 0}, {-1}, {6, 135}, {7, 135}};

  for (int input = 0; input < 6; input++) {
    g_autoptr (Audio) impulse = audio_impulse (6, 10, input);
    g_autoptr (Audio) room = run (impulse, "perambioplay input-layout=5.1");
    const double distance = distance_from_seat (speakers[input][1]),
                 farthest = distance_from_seat (0);
    double energy = 0;

    if (input == 3)
      continue;
    for (int channel = 0; channel < 10; channel++)
      energy += audio_energy (room, channel);
    assert_near (SAMPLE (room, lround ((farthest - distance) / 343 * RATE),
                     speakers[input][0]),
        distance / farthest * (input == 2 ? sqrt (0.5) : 1), 1e-6);
    assert_near (sqrt (energy), distance / farthest, 1e-6);
  }
}
GST_END_TEST;

GST_START_TEST (the_subwoofer_comes_last)
{
  g_autoptr (Audio) pair = audio_identity (2);
  g_autoptr (Audio) room =
      run_held (pair, "perambioplay subwoofer-crossover=400");

  fail_unless_equals_int (room->channels, 11);
  assert_near (SAMPLE (room, 0, 10),
      distance_from_seat (45) / distance_from_seat (0), 1e-4);
  assert_near (SAMPLE (room, 0, 2), 0, 1e-4);
}
GST_END_TEST;

static Suite *
perambio_suite (void)
{
  Suite *suite;
  TCase *tests = suite_with_case ("perambio", &suite);

#ifdef HAVE_MYSOFA
  tcase_add_test (tests, kemar_hears_the_channels_apart);
#endif
  tcase_add_loop_test (tests, the_bass_is_left_alone, 0, 3);
  tcase_add_loop_test (tests, the_delay_is_fractional, 0, 5);
  tcase_add_loop_test (tests, every_setting_is_stable, 0, 3);
  tcase_add_loop_test (tests, the_player_is_made_of_its_parts, 0, 2);
  tcase_add_loop_test (tests, ambience_plays_on_speakers_placed_anywhere, 1, 3);
  tcase_add_test (tests, legacy_feeds_arrive_together_at_the_seat);
  tcase_add_test (tests, the_subwoofer_comes_last);
  return suite;
}

GST_CHECK_MAIN (perambio);
