/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* triplay, against Miller's figures and through real files. */

#include "field.h"
#include "files.h"
#include "gerzon.h"

static const char *const modes[] = {"mode=i", "mode=j", "mode=k",
    "mode=i-tilted", "mode=j-tilted tilt=17.5", "mode=k-tilted",
    "directions=\"0:10,180:70,100:-20,-100:-20\""};

/* The part that is not the pair. */
static void
assert_corner (
    const Audio *gains, const double expected[4][4], double pair_gain)
{
  for (int output = 0; output < 6; output++)
    for (int input = 0; input < 6; input++)
      assert_near (GAIN (gains, output, input),
          output >= 2 && input >= 2 ? expected[output - 2][input - 2]
                                    : (output == input) * pair_gain,
          PRINTED);
}

GST_START_TEST (figures_9_and_11)
{
  static const double figure9[3][4][4] = {
      {{.601, .736, 0, .425}, {.601, -.736, 0, .425},
          {.601, -.368, .638, -.425}, {.601, -.368, -.638, -.425}},
      {{.601, .736, 0, -.425}, {.601, -.736, 0, -.425},
          {.601, -.368, .638, .425}, {.601, -.368, -.638, .425}},
      {{.601, .736, 0, .425}, {.601, -.425, 0, .736}, {.601, -.425, .736, 0},
          {.601, -.425, -.736, 0}}};
  static const double figure11[3][4][4] = {
      {{.624, .208, .416, .416}, {.679, -.679, 0, 0}, {0, 0, .784, -.784},
          {.294, .882, -.588, -.588}},
      {{.624, .208, .416, .416}, {.679, -.679, 0, 0}, {0, 0, .784, -.784},
          {-.294, -.882, .588, .588}},
      {{.609, -.352, .703, .703}, {.861, -.497, -.182, -.182},
          {0, 0, .679, -.679}, {0, 1.358, -.679, -.679}}};
  g_autoptr (Audio) encoder = measure_gains (6, "triplay %s", modes[__i__]);
  g_autoptr (Audio) decoder =
      measure_gains (6, "triplay direction=decode %s", modes[__i__]);
  g_autoptr (GstElement) element = gst_element_factory_make ("triplay", NULL);
  double noise = 0;

  assert_corner (encoder, figure9[__i__], 0.850);
  assert_corner (decoder, figure11[__i__], 1.176);
  gst_util_set_object_arg (
      G_OBJECT (element), "mode", modes[__i__] + strlen ("mode="));
  g_object_get (element, "noise-cost", &noise, NULL);
  assert_near (noise, __i__ < 2 ? 1.41 : 2.66, 0.0051);
}
GST_END_TEST;

GST_START_TEST (figure_13)
{
  static const double printed[8][4] = {{.707, .707, .707, 0},
      {.707, .707, -.707, 0}, {.707, 0, .707, .707}, {.707, 0, -.707, .707},
      {.707, -.707, .707, 0}, {.707, -.707, -.707, 0}, {.707, 0, .707, -.707},
      {.707, 0, -.707, -.707}};
  g_autoptr (Audio) decoder = measure_gains (4,
      "ambidecode input-format=fuma layout=bi-square method=virtual-mic "
      "pattern=0.3333333 normalise=false ! volume volume=1.5");
  g_autoptr (Audio) player = measure_gains (6,
      "perambioplay method=virtual-mic normalise=false ambience-gain=3.5218");

  assert_gains (decoder, 8, printed[0], PRINTED);
  for (int entry = 0; entry < 32; entry++)
    assert_near (GAIN (player, 2 + entry / 4, 2 + entry % 4),
        printed[entry / 4][entry % 4], PRINTED);
}
GST_END_TEST;

GST_START_TEST (tilted_k_has_sc_overhead)
{
  g_autoptr (Audio) gains = measure_gains (6, "triplay mode=k-tilted");

  assert_near (GAIN (gains, 3, 5), 0.85, 1e-6);
  assert_near (GAIN (gains, 2, 3), 0.85, 1e-6);
}
GST_END_TEST;

static Audio *
write_master (void)
{
  Audio *master = audio_noise (6, 9600, 50);

  write_wav ("master.wav", master);
  return master;
}

#define FROM_MASTER "filesrc location=master.wav ! decodebin ! "
#define TO_FLAC " ! audioconvert ! flacenc ! filesink location=release.flac"

GST_START_TEST (every_mode_comes_back_from_flac_by_its_mark)
{
  g_autoptr (Audio) master = write_master ();

  launch (FROM_MASTER "triplay %s carrier-mask=0x3f" TO_FLAC, modes[__i__]);

  g_autoptr (Audio) back = launch_audio (
      "filesrc location=release.flac ! decodebin ! triplay direction=decode");
  assert_below (decibels (audio_difference (back, master)), -120);
}
GST_END_TEST;

GST_START_TEST (decode_then_encode_changes_the_mode)
{
  g_autoptr (Audio) master = audio_noise (6, 100, 51);
  g_autoptr (Audio) changed = run (
      master, "triplay mode=j ! triplay direction=decode ! triplay mode=k");
  g_autoptr (Audio) direct = run (master, "triplay mode=k");

  assert_below (audio_difference (changed, direct), 1e-6);
}
GST_END_TEST;

GST_START_TEST (an_encoder_gets_a_fold_and_never_mono)
{
  static const char *const encoders[] = {
      "flacenc", "vorbisenc ! oggmux", "opusenc ! oggmux"};
  audio_free (write_master ());

  g_autofree char *printed =
      shell_output ("gst-launch-1.0 " FROM_MASTER
                    "triplay ! audioconvert ! %s ! filesink location=out",
          encoders[__i__]);
  g_autofree char *layout = shell_output (
      "ffprobe -v error -show_entries stream=channel_layout -of csv=p=0 out");
  g_autofree char *error = launch_error (FROM_MASTER
      "triplay speakers=6.0 ! audioconvert ! %s ! fakesink",
      encoders[__i__]);

  assert_contains (printed, "height is lost");
  assert_contains (printed, "carrier-mask");
  assert_contains (layout, "5.1");
  assert_contains (error, "carrier-mask");
}
GST_END_TEST;

GST_START_TEST (the_fold_is_millers)
{
  g_autoptr (Audio) whole = measure_gains (6, "triplay");
  g_autoptr (Audio) folded = measure_gains (6, "triplay speakers=5.1");

  for (int input = 0; input < 6; input++) {
    assert_near (GAIN (folded, 3, input), 0, 0);
    for (int side = 4; side < 6; side++)
      assert_near (GAIN (folded, side, input),
          GAIN (whole, side, input) + 0.707107 * GAIN (whole, 3, input), 1e-6);
  }
}
GST_END_TEST;

/* A player mixes down by its own rules, but must keep each sound on its side.
 */
GST_START_TEST (stock_players_play_a_release)
{
  static const char *const releases[] = {
      "carrier-mask=0x3f ! audioconvert ! flacenc",
      "speakers=6.1 ! audioconvert ! vorbisenc ! oggmux"};
  static const double front_left[6] = {0.2}, behind[6] = {0, 0, 0.1414, -0.2};
  const gboolean stereo = __i__ & 1, ffmpeg = __i__ & 2;
  const char *sink = stereo
      ? "audio/x-raw,format=F32LE,channels=2"
      : "audio/x-raw,format=F32LE,channels=6,channel-mask=(bitmask)0x3f";

  for (int source = 0; source < 2; source++) {
    g_autoptr (Audio) master =
        audio_tone (6, 9600, 500, source ? behind : front_left);

    write_wav ("master.wav", master);
    launch (FROM_MASTER "triplay %s ! filesink location=release",
        releases[__i__ / 4]);

    g_autoptr (Audio) heard = ffmpeg
        ? read_with_ffmpeg (
              stereo ? "release -ac 2" : "release -af aresample=ochl=5.1",
              stereo ? 2 : 6)
        : play_with ("playbin", "release", NULL, sink);
    const int left = source && !stereo ? 4 : 0;
    assert_above (audio_energy (heard, left), 1);
    assert_near (audio_energy (heard, left + 1) / audio_energy (heard, left),
        source, 0.05);
  }
}
GST_END_TEST;

GST_START_TEST (plain_b_format_gets_a_virtual_pair)
{
  g_autoptr (Audio) wave = plane_wave (1, vector_at (55, 0), 1);
  g_autoptr (Audio) back =
      run (wave, "triplay ! triplay direction=decode output-format=ambix");

  assert_wave (back, 0, vector_at (55, 0), 1, 1e-6);
  assert_near (SAMPLE (back, 0, 4), 1, 1e-6);
  assert_near (SAMPLE (back, 0, 5), 0.5 + 0.5 * cos (radians (110)), 1e-6);
}
GST_END_TEST;

GST_START_TEST (refusals_name_the_cause)
{
  assert_refused ("triplay direction=decode", 6, NULL, "set mode");
  assert_refused ("triplay direction=decode mode=i", 4, NULL, "has 6");
  assert_refused ("triplay directions=\"0,180,90,-90\"", 6, NULL, "one circle");
  assert_refused ("triplay directions=\"0,180,90\"", 6, NULL, "needs four");
  assert_refused ("triplay ! triplay", 6, NULL, "marked as a Tri-play release");
}
GST_END_TEST;

static Suite *
triplay_suite (void)
{
  Suite *suite;
  TCase *tests = suite_with_case ("triplay", &suite);

  use_scratch_folder (tests);
  tcase_add_loop_test (tests, figures_9_and_11, 0, 3);
  tcase_add_test (tests, figure_13);
  tcase_add_test (tests, tilted_k_has_sc_overhead);
  tcase_add_loop_test (tests, every_mode_comes_back_from_flac_by_its_mark, 0,
      G_N_ELEMENTS (modes));
  tcase_add_test (tests, decode_then_encode_changes_the_mode);
  tcase_add_loop_test (tests, an_encoder_gets_a_fold_and_never_mono, 0, 3);
  tcase_add_test (tests, the_fold_is_millers);
  tcase_add_loop_test (tests, stock_players_play_a_release, 0, 8);
  tcase_add_test (tests, plain_b_format_gets_a_virtual_pair);
  tcase_add_test (tests, refusals_name_the_cause);
  return suite;
}

GST_CHECK_MAIN (triplay);
