/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* .ambdec and IEM JSON files, in ambidecode and gst-ambi-analyze. */

#include "config.h"

#include "files.h"
#include "speakers.h"

#define PRESETS "/usr/share/ambdec/presets"

static const char small_ambdec[] =
    "/description Größe\n/version 3\n/dec/chan_mask b\n/dec/freq_bands "
    "1\n/dec/speakers 2\n/dec/coeff_scale sn3d\n"
    "/speakers/{\nadd_spkr L 2 40 0\nadd_spkr R 2 -40 0\n/}\n"
    "/matrix/{\norder_gain 1 2\nadd_row 0.5 0.25 0.1\nadd_row 0.5 -0.25 "
    "0.1\n/}\n/end\n";
static const double small_gains[] = {0.5, 0.5, 0, 0.2, 0.5, -0.5, 0, 0.2};

static char *
replaced (const char *text, const char *from, const char *to)
{
  GString *result = g_string_new (text);

  fail_unless (g_string_replace (result, from, to, 0) > 0);
  return g_string_free (result, FALSE);
}

static void
assert_damage_refused (
    const char *text, const char *from, const char *to, const char *cause)
{
  g_autofree char *damaged = replaced (text, from, to);

  write_text ("room", damaged);
  assert_refused ("ambidecode layout-file=room", 4, NULL, cause);
  assert_refused ("ambidecode layout-file=room", 4, NULL, "room: ");
}

static const char *
after (const char *text, const char *key)
{
  const char *place = strstr (text, key);

  return place ? place + strlen (key) + strspn (place + strlen (key), " \t")
               : NULL;
}

/* From SN3D, by ACN. */
static double
scale_of (const char *name, int acn)
{
  const double fuma[] = {sqrt (0.5), 1, 1, 1, 2 / sqrt (3), 2 / sqrt (3), 1,
      2 / sqrt (3), 2 / sqrt (3), sqrt (1.6), sqrt (1.8), sqrt (45 / 32.0), 1,
      sqrt (45 / 32.0), sqrt (1.8), sqrt (1.6)};

  return name[0] == 'f' ? fuma[acn]
      : name[0] == 'n'  ? sqrt (2 * floor (sqrt (acn)) + 1)
                        : 1;
}

static void
assert_band (const Audio *gains, const char *text, const char *band)
{
  const char *mask = after (text, "/dec/chan_mask");
  double expected[64 * 16] = {0}, order_gains[4];
  int acns[16] = {0, 3, 1, 2};
  int columns = mask ? 0 : 3 + (*after (text, "/dec/ver_order") == '1');
  char *at = (char *) after (after (text, band), "\norder_gain");

  for (int acn = 0; mask && acn < 16; acn++)
    if (g_ascii_strtoull (mask, NULL, 16) >> acn & 1)
      acns[columns++] = acn;
  for (int order = 0; order < 4; order++)
    order_gains[order] = g_ascii_strtod (at, &at);
  for (int row = 0; row < gains->channels; row++) {
    at = (char *) after (at, "\nadd_row");
    for (int col = 0; col < columns; col++)
      expected[16 * row + acns[col]] = g_ascii_strtod (at, &at) *
          order_gains[(int) sqrt (acns[col])] *
          scale_of (after (text, "/dec/coeff_scale"), acns[col]);
  }
  assert_gains (gains,
      (int) g_ascii_strtoll (after (text, "/dec/speakers"), NULL, 10), expected,
      1e-5);
}

GST_START_TEST (every_ambdec_preset_decodes_as_it_says)
{
  g_autoptr (GDir) folder = g_dir_open (PRESETS, 0, NULL);
  g_autoptr (Audio) identity = audio_identity (16);
  int count = 0;

  fail_unless (folder != NULL, "this test needs the ambdec package");
  for (const char *name; (name = g_dir_read_name (folder)); count++) {
    g_autofree char *path = g_build_filename (PRESETS, name, NULL);
    g_autofree char *text = NULL;
    g_autoptr (Audio) high = run (identity,
        "ambidecode layout-file=%s compensate=false dual-band=false", path);
    g_autoptr (Audio) low =
        run_held (identity, "ambidecode layout-file=%s compensate=false", path);

    fail_unless (g_file_get_contents (path, &text, NULL, NULL));
    assert_band (
        high, text, strstr (text, "/hfmatrix") ? "/hfmatrix" : "/matrix");
    assert_band (
        low, text, strstr (text, "/lfmatrix") ? "/lfmatrix" : "/matrix");
    audio_free (run (identity, "ambidecode layout-file=%s", path));
  }
  assert_above (count, 60);
}
GST_END_TEST;

GST_START_TEST (a_file_reads_the_same_however_it_was_saved)
{
  static const char *const encodings[] = {
      "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "CP1252"};
  const int encoding = __i__ / 2, marked = __i__ % 2;
  g_autofree char *lines =
      replaced (small_ambdec, "\n", marked ? " \r\n" : "\r");
  g_autofree char *commas = replaced (lines, ".", ",");
  g_autofree char *upper = g_ascii_strup (commas, -1);
  g_autofree char *text = g_strconcat (
      (marked && encoding < 4) || encoding == 3 ? "\ufeff" : "", upper, NULL);
  gsize size = 0;
  g_autofree char *bytes =
      g_convert (text, -1, encodings[encoding], "UTF-8", NULL, &size, NULL);

  write_bytes ("room", bytes, size);

  g_autoptr (Audio) gains = measure_gains (4, "ambidecode layout-file=room");
  assert_gains (gains, 2, small_gains, 1e-7);
}
GST_END_TEST;

GST_START_TEST (damaged_ambdec_files_name_the_cause)
{
  g_autofree char *huge = g_strnfill (1024 * 1024 + 1, '#');

  assert_damage_refused (small_ambdec, "/end\n", "", "truncated");
  assert_damage_refused (
      small_ambdec, " 0.1\n/}\n/end\n", "", "truncated in line 14");
  assert_damage_refused (
      small_ambdec, "-40", "nan", "line 9: \"nan\" is not a finite number");
  assert_damage_refused (
      small_ambdec, "speakers 2", "speakers 65", "limit of 64");
  assert_damage_refused (
      small_ambdec, "speakers 2", "speakers 3", "2 are listed");
  assert_damage_refused (small_ambdec, "version 3", "version 4", "line 2");
  assert_damage_refused (
      small_ambdec, "gain 1 2", "gain 1", "order_gain with 2 values");
  assert_damage_refused (small_ambdec, "/end", huge, "limit of 1 MiB");
  assert_refused (
      "ambidecode layout-file=absent", 4, NULL, "absent: No such file");
  assert_refused ("ambidecode layout-file=.", 4, NULL, "not a regular file");
  assert_refused (
      "ambidecode layout=\"30,-30,330\"", 4, NULL, "2 and 3 are coincident");
  assert_refused ("ambidecode layout=\"30,nan\"", 4, NULL, "finite");
}
GST_END_TEST;

GST_START_TEST (a_bad_file_while_playing_leaves_the_last_good_one)
{
  g_autoptr (Audio) identity = audio_identity (4);

  write_text ("room", small_ambdec);

  g_autoptr (Rig) rig = rig_new ("ambidecode layout-file=room");
  rig_push (rig, identity, 4);
  audio_free (rig_pull (rig));
  rig_set (rig, "layout-file", "absent");

  g_autofree char *error = rig_message (rig, GST_MESSAGE_ERROR);
  g_autoptr (Audio) gains = rig_run (rig, identity);
  assert_contains (error, "absent");
  assert_gains (gains, 2, small_gains, 1e-7);
}
GST_END_TEST;

static void
assert_export_decodes_alike (const char *file, const char *settings)
{
  g_autoptr (Audio) noise = audio_noise (9, 2000, 44);
  static const char layout[] =
      "0:0:2,50:0:2.2,-50:0:2.1,120:0:3,-120:0:2,0:70:1.5";

  shell ("gst-ambi-analyze --layout %s --order 2 --export %s", layout, file);

  g_autoptr (Audio) own =
      run (noise, "ambidecode layout=\"%s\" %s", layout, settings);
  g_autoptr (Audio) loaded = run (noise, "ambidecode layout-file=%s", file);
  assert_below (audio_difference (own, loaded), 1e-6);
}

GST_START_TEST (an_exported_ambdec_decodes_alike)
{
  assert_export_decodes_alike ("room.ambdec", "");
}
GST_END_TEST;

GST_START_TEST (the_command_prints_the_known_figures)
{
  g_autofree char *preset =
      shell_output ("gst-ambi-analyze -f " PRESETS "/itu5.1-ord2-optim.ambdec");
  g_autofree char *law =
      shell_output ("gst-ambi-analyze -l 0,60,-60,135,-135 --law harmonic");

  assert_contains (preset, "mean length 0.649, angle error mean 0.6");
  assert_contains (preset, "max over min: 2.65 dB");
  assert_contains (law, "worst 5.76");
  assert_contains (law, "0.41421");
}
GST_END_TEST;

GST_START_TEST (the_command_keeps_files_and_names_bad_options)
{
  write_text ("mine.svg", "mine");

  g_autofree char *refusals =
      shell_output ("sh -c 'for option in --svg=mine.svg --gamma=nan "
                    "--method=best --export=a.txt; do gst-ambi-analyze -l quad "
                    "$option && exit 1; done; cat mine.svg'");
  assert_contains (refusals, "mine.svg exists");
  assert_contains (refusals, "--gamma is \"nan\"");
  assert_contains (refusals, "one of: auto");
  assert_contains (refusals, "end in .ambdec or .json");
  assert_contains (refusals, "\nminegst");
}
GST_END_TEST;

#ifdef HAVE_JSON
static const char json_decoder[] =
    "{\"Decoder\": {\"ExpectedInputNormalization\": \"n3d\", \"Weights\": "
    "\"maxrE\",\n\"WeightsAlreadyApplied\": false,"
    "\"Matrix\": [[0.5, 0.1, 0.2, 0.3], [0.4, -0.1, 0, 0.3]], \"Routing\": [4, "
    "1], \"SubwooferChannel\": 2}}";

static const char json_layout[] =
    "{\"LoudspeakerLayout\": {\"Loudspeakers\": [\n"
    "{\"Azimuth\": -135, \"Elevation\": 0, \"Radius\": 1, \"Channel\": 4, "
    "\"Gain\": 0.5},\n"
    "{\"Azimuth\": 0, \"Elevation\": -90, \"IsImaginary\": true, \"Channel\": "
    "1, \"Gain\": 0},\n"
    "{\"Azimuth\": 45, \"Elevation\": 0, \"Radius\": 1, \"Channel\": 1},\n"
    "{\"Azimuth\": 135, \"Elevation\": 0, \"Radius\": 1, \"Channel\": 3},\n"
    "{\"Azimuth\": -45.0, \"Elevation\": 0, \"Radius\": 1, \"Channel\": 2}]}}";

/* At first order, max-rE's 1 / sqrt 3 cancels N3D's sqrt 3. */
GST_START_TEST (a_json_decoder_is_routed_and_weighted)
{
  static const double expected[4][4] = {
      {0.4, -0.1, 0, 0.3}, {0}, {0}, {0.5, 0.1, 0.2, 0.3}};

  write_text ("room", json_decoder);

  g_autoptr (Audio) gains = measure_gains (4, "ambidecode layout-file=room");
  assert_gains (gains, 4, expected[0], 1e-7);
  assert_refused ("ambidecode layout-file=room method=allrad", 4, NULL,
      "no speaker positions");
}
GST_END_TEST;

GST_START_TEST (a_json_layout_gets_a_decoder)
{
  write_text ("room", json_layout);

  g_autoptr (Audio) gains = measure_gains (4, "ambidecode layout-file=room");
  g_autoptr (Audio) quad = measure_gains (4, "ambidecode layout=quad");
  for (int input = 0; input < 4; input++)
    GAIN (quad, 3, input) *= 0.5f;
  assert_below (audio_difference (gains, quad), 1e-7);
  assert_export_decodes_alike ("room.json", "dual-band=false compensate=false");
}
GST_END_TEST;

GST_START_TEST (damaged_json_names_the_cause)
{
  g_autofree char *deep = g_strnfill (100000, '[');

  assert_damage_refused (json_layout, "}]}}", "", "truncated");
  assert_damage_refused (json_layout, "}]}}", "}]}}\n{}",
      "line 7 has a comment, a single quote, or text after the end");
  assert_damage_refused (json_layout, "-45.0", "NaN", "line 6");
  assert_damage_refused (json_layout, "-45.0", "1e999", "not a finite number");
  assert_damage_refused (json_layout, "-45.0", "45", "coincident");
  assert_damage_refused (json_layout, "\"Channel\": 2", "\"Channel\": 3",
      "Channel 3 is used twice");
  assert_damage_refused (
      json_layout, "\"Channel\": 2", "\"Channel\": 65", "limit of 64");
  assert_damage_refused (json_layout, "true", deep, "nested deeper");
  assert_damage_refused (json_decoder, "0, 0.3]", "0]", "differ in length");
  assert_damage_refused (json_decoder, "n3d", "fuma", "n3d or sn3d");
}
GST_END_TEST;
#endif

static Suite *
layout_files_suite (void)
{
  Suite *suite;
  TCase *tests = suite_with_case ("layout-files", &suite);

  use_scratch_folder (tests);
  tcase_add_test (tests, every_ambdec_preset_decodes_as_it_says);
  tcase_add_loop_test (
      tests, a_file_reads_the_same_however_it_was_saved, 0, 10);
  tcase_add_test (tests, damaged_ambdec_files_name_the_cause);
  tcase_add_test (tests, a_bad_file_while_playing_leaves_the_last_good_one);
  tcase_add_test (tests, an_exported_ambdec_decodes_alike);
  tcase_add_test (tests, the_command_prints_the_known_figures);
  tcase_add_test (tests, the_command_keeps_files_and_names_bad_options);
#ifdef HAVE_JSON
  tcase_add_test (tests, a_json_decoder_is_routed_and_weighted);
  tcase_add_test (tests, a_json_layout_gets_a_decoder);
  tcase_add_test (tests, damaged_json_names_the_cause);
#endif
  return suite;
}

GST_CHECK_MAIN (layout_files);
