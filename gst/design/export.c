/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "design/export.h"

#include "design/text.h"

#define AMBDEC_MAX_ORDER 3
/* AmbDec needs a distance, though nothing is compensated without a real one. */
#define NOMINAL_DISTANCE 2.0
#define DESCRIPTION "Made by gst-ambi-analyze"

static gboolean
is_main (const AmbiSetup *setup, int channel)
{
  return setup->layout.speakers[channel].role == AMBI_SPEAKER_MAIN;
}

static double
entry (const AmbiMatrix *matrix, int row, int col)
{
  return round (AMBI_AT (matrix, row, col) * 1e9) / 1e9;
}

static void
append_ambdec_band (GString *text, const char *name, const AmbiSetup *setup,
    const AmbiMatrix *band, guint mask)
{
  g_string_append_printf (text, "\n/%s/{\norder_gain 1 1 1 1\n", name);
  for (int row = 0; row < band->rows; row++) {
    if (!is_main (setup, row))
      continue;
    g_string_append (text, "add_row");
    for (int acn = 0; acn < band->cols; acn++)
      if (mask & (1 << acn))
        ambi_append_number (text, " ", entry (band, row, acn));
    g_string_append (text, "\n");
  }
  g_string_append (text, "/}\n");
}

char *
ambi_export_ambdec (const AmbiSetup *setup, double crossover, GError **error)
{
  const AmbiDecoder *decoder = &setup->decoder;
  const gboolean measured = ambi_layout_farthest (&setup->layout) > 0;
  g_autoptr (GString) speakers = g_string_new (NULL);
  guint mask = 0;
  int count = 0;

  if (decoder->order > AMBDEC_MAX_ORDER) {
    ambi_set_error (error, AMBI_ERROR_SETTING,
        "An .ambdec file holds orders up to %d, not %d", AMBDEC_MAX_ORDER,
        decoder->order);
    return NULL;
  }
  for (int acn = 0; acn < decoder->high->cols; acn++)
    if (ambi_matrix_column_energy (decoder->high, acn) > 0 ||
        (decoder->low && ambi_matrix_column_energy (decoder->low, acn) > 0))
      mask |= 1 << acn;
  for (int channel = 0; channel < setup->layout.channels; channel++) {
    const AmbiSpeaker *speaker = &setup->layout.speakers[channel];

    if (!is_main (setup, channel))
      continue;
    count++;
    g_string_append_printf (speakers, "add_spkr S%d", channel + 1);
    ambi_append_number (
        speakers, " ", measured ? speaker->distance : NOMINAL_DISTANCE);
    ambi_append_number (speakers, " ", speaker->azimuth);
    ambi_append_number (speakers, " ", speaker->elevation);
    g_string_append_printf (speakers, " system:playback_%d\n", channel + 1);
  }

  GString *text = g_string_new (NULL);
  g_string_append_printf (text,
      "/description " DESCRIPTION "\n/version 3\n\n"
      "/dec/chan_mask %x\n/dec/freq_bands %d\n/dec/speakers "
      "%d\n/dec/coeff_scale sn3d\n\n"
      "/opt/input_scale sn3d\n/opt/nfeff_comp %s\n/opt/delay_comp "
      "%s\n/opt/level_comp %s\n",
      mask, decoder->low ? 2 : 1, count,
      measured && !setup->no_near_field ? "input" : "none",
      measured && !setup->no_delays ? "on" : "off",
      measured && !setup->no_levels ? "on" : "off");
  ambi_append_number (text, "/opt/xover_freq ",
      setup->crossover > 0 ? setup->crossover : crossover);
  g_string_append_printf (
      text, "\n/opt/xover_ratio 0\n\n/speakers/{\n%s/}\n", speakers->str);
  if (decoder->low)
    append_ambdec_band (text, "lfmatrix", setup, decoder->low, mask);
  append_ambdec_band (
      text, decoder->low ? "hfmatrix" : "matrix", setup, decoder->high, mask);
  g_string_append (text, "\n/end\n");
  return g_string_free (text, FALSE);
}

char *
ambi_export_iem (const AmbiSetup *setup)
{
  const AmbiMatrix *matrix = setup->decoder.high;
  g_autoptr (GString) rows = g_string_new (NULL);
  g_autoptr (GString) routing = g_string_new (NULL);
  g_autoptr (GString) speakers = g_string_new (NULL);
  g_autofree char *subwoofer = NULL;

  for (int channel = 0; channel < matrix->rows; channel++) {
    const AmbiSpeaker *speaker = &setup->layout.speakers[channel];
    const char *comma = rows->len > 0 ? "," : "";

    if (speaker->role == AMBI_SPEAKER_LFE && !subwoofer)
      subwoofer =
          g_strdup_printf ("    \"SubwooferChannel\": %d,\n", channel + 1);
    if (!is_main (setup, channel))
      continue;
    g_string_append_printf (routing, "%s %d", comma, channel + 1);
    g_string_append_printf (rows, "%s\n      [", comma);
    for (int acn = 0; acn < matrix->cols; acn++)
      ambi_append_number (
          rows, acn > 0 ? ", " : "", entry (matrix, channel, acn));
    g_string_append (rows, "]");

    g_string_append_printf (
        speakers, "%s\n      {\"Channel\": %d", comma, channel + 1);
    ambi_append_number (speakers, ", \"Azimuth\": ", speaker->azimuth);
    ambi_append_number (speakers, ", \"Elevation\": ", speaker->elevation);
    ambi_append_number (speakers,
        ", \"Radius\": ", speaker->distance > 0 ? speaker->distance : 1);
    g_string_append (speakers, ", \"IsImaginary\": false, \"Gain\": 1}");
  }
  return g_strdup_printf (
      "{\n  \"Name\": \"Decoder and layout\",\n  \"Description\": "
      "\"" DESCRIPTION "\",\n"
      "  \"Decoder\": {\n    \"Name\": \"Decoder\",\n    \"Description\": "
      "\"" DESCRIPTION "\",\n"
      "    \"ExpectedInputNormalization\": \"sn3d\",\n    \"Weights\": "
      "\"none\",\n    \"WeightsAlreadyApplied\": false,\n"
      "%s    \"Matrix\": [%s\n    ],\n    \"Routing\": [%s ]\n  },\n"
      "  \"LoudspeakerLayout\": {\n    \"Name\": \"Layout\",\n    "
      "\"Loudspeakers\": [%s\n    ]\n  }\n}\n",
      subwoofer ? subwoofer : "", rows->str, routing->str, speakers->str);
}
