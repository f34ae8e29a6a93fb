/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The quad chain on files from other programs, through codecs and over RTP. */

#include <gio/gio.h>

#include "files.h"
#include "gerzon.h"
#include "loopback.h"

#define FROM_MASTER "filesrc location=master.wav ! wavparse ! "
#define SET_QUAD "capssetter caps=\"audio/x-raw,channel-mask=(bitmask)0x33\" ! "
#define FFMPEG "ffmpeg -v error -i master.wav "
#define EXACT "audioconvert dithering=none ! "

static const struct
{
  const char *command;
  const char *pipeline;
} savers[] = {
    {"sox -D master.wav -b 16 -t wav saved"},
    {"sox -D master.wav -b 24 -t wav saved"},
    {"sox master.wav -e float -t wav saved"},
    {"sox -D master.wav -b 24 -t flac saved"},
    {FFMPEG "-c:a pcm_s16le -f wav saved"},
    {FFMPEG "-c:a pcm_s24le -f wav saved"},
    {FFMPEG "-c:a pcm_f32le -f wav saved"},
    {FFMPEG "-c:a pcm_s24le -rf64 always -f wav saved"},
    {FFMPEG "-f flac saved"},
    {FFMPEG "-c:a pcm_s24le -f matroska saved"},
    {FFMPEG "-c:a flac -f matroska saved"},
    {NULL, EXACT "audio/x-raw,format=S16LE ! wavenc"},
    {NULL, EXACT "audio/x-raw,format=S24LE ! wavenc"},
    {NULL, "wavenc"},
    {NULL, "wavenc ! audio/x-rf64"},
    {NULL, EXACT "flacenc"},
    {NULL, "matroskamux"},
};

GST_START_TEST (every_file_gives_the_same_result)
{
  g_autoptr (Audio) master = audio_noise (4, 12000, 2);
  g_autoptr (Audio) expected = run (master, "quad4to3");

  write_wav ("master.wav", master);
  if (savers[__i__].command)
    shell ("%s", savers[__i__].command);
  else
    launch (FROM_MASTER SET_QUAD "%s ! filesink location=saved",
        savers[__i__].pipeline);

  g_autoptr (Audio) direct =
      launch_audio ("filesrc location=saved ! decodebin ! quad4to3");
  g_autoptr (Audio) converted = launch_audio (
      "filesrc location=saved ! decodebin ! audioconvert ! quad4to3");
  assert_near (audio_difference (direct, expected), 0, 0);
  assert_near (audio_difference (converted, expected), 0, 0);
}
GST_END_TEST;

GST_START_TEST (stereo_and_surround_files_are_refused)
{
  const int channels = __i__ & 1 ? 6 : 2;
  g_autoptr (Audio) master = audio_noise (channels, 1000, 3);
  g_autofree char *cause =
      g_strdup_printf ("has %d channels, but this element takes 4", channels);

  write_wav ("master.wav", master);

  g_autofree char *error = launch_error (
      "filesrc location=master.wav ! decodebin ! %s quad4to3 ! fakesink",
      __i__ & 2 ? "audioconvert ! audioresample ! " : "");
  assert_contains (error, cause);
}
GST_END_TEST;

static const struct
{
  const char *writer;
  double tolerance;
  gboolean lossless;
} codecs[] = {
    {"wavenc", PRINTED, TRUE},
    {"audioconvert ! flacenc", PRINTED, TRUE},
    {"matroskamux", PRINTED, TRUE},
    {"audioconvert ! qtmux", PRINTED, TRUE},
    {"audioconvert ! vorbisenc quality=0.7 ! oggmux", 0.015},
    {"audioconvert ! opusenc bitrate=256000 ! oggmux", 0.015},
    {"audioconvert ! avenc_aac bitrate=256000 ! mp4mux", 0.015},
    {"tee name=t ! queue ! wavenc ! fakesink t. ! queue ! audioconvert ! "
     "flacenc",
        PRINTED, TRUE},
};

GST_START_TEST (table_3_holds_after_a_codec)
{
  g_autoptr (Audio) master = gerzon_corner_tones (RATE);

  write_wav ("master.wav", master);
  launch (FROM_MASTER "quad4to3 ! %s ! filesink location=sent",
      codecs[__i__].writer);

  g_autoptr (Audio) quad =
      launch_audio ("filesrc location=sent ! decodebin ! quad3to4");
  assert_below (gerzon_table3_error (quad), codecs[__i__].tolerance);
}
GST_END_TEST;

/* With the focus channel the decoder cannot do without the mark. */
GST_START_TEST (mark_and_comment_survive_the_file)
{
  g_autoptr (Audio) master = gerzon_corner_tones (RATE / 2);

  write_wav ("master.wav", master);
  launch (FROM_MASTER
      "taginject tags=\"comment=\\\"take\\ 2\\\"\" ! quad4to3 focus=true "
      "null-angle=112.5 %s ! %s ! filesink location=sent",
      strstr (codecs[__i__].writer, "aac") ? "carrier-mask=0x107" : "",
      codecs[__i__].writer);

  g_autoptr (Audio) quad =
      launch_audio ("filesrc location=sent ! decodebin ! quad3to4");
  for (int corner = 0; corner < 4; corner++)
    assert_near (cabs (audio_phasor (quad, corner, corner_hertz[0], 0)),
        corner == 0 ? CORNER_LEVEL : 0, codecs[__i__].lossless ? 1e-4 : 0.005);

  g_autofree char *probed = shell_output ("ffprobe sent");
  g_auto (GStrv) pieces = g_strsplit (probed, "\\", -1);
  g_autofree char *unescaped = g_strjoinv ("", pieces);
  assert_contains (
      unescaped, "take 2 [gst-ambisonics/1 quad3 channels:4 null-angle:112.5]");
}
GST_END_TEST;

GST_START_TEST (mark_survives_ffmpeg)
{
  g_autoptr (Audio) master = audio_noise (4, 6000, 4);

  write_wav ("master.wav", master);
  launch (FROM_MASTER
      "quad4to3 focus=true null-angle=150 ! %s ! filesink location=sent",
      __i__ ? "matroskamux" : "wavenc");
  shell ("ffmpeg -v error -i sent -map_metadata %s sent.flac",
      __i__ ? "0:s:0" : "0");

  g_autoptr (Audio) quad =
      launch_audio ("filesrc location=sent.flac ! decodebin ! quad3to4");
  assert_below (audio_difference (quad, master), 1e-6);
}
GST_END_TEST;

GST_START_TEST (missing_carrier_is_named)
{
  g_autofree char *error = launch_error (
      "audiotestsrc num-buffers=1 ! audio/x-raw,channels=4 ! quadheight "
      "mode=tetrahedron ! audioconvert ! flacenc ! fakesink");

  assert_contains (error, "carrier-mask=0x33");
}
GST_END_TEST;

typedef struct
{
  GSocket *socket;
  int to_port;
  GCancellable *stop;
  int lost;
} Relay;

/* For the first 400 ms it loses every third packet, and a burst. */
static gpointer
relay_packets (gpointer data)
{
  Relay *relay = data;
  guint8 packet[2048];
  guint32 start = 0;
  gssize size;

  for (int count = 0; (size = g_socket_receive (relay->socket, (char *) packet,
                           sizeof packet, relay->stop, NULL)) > 0;
       count++) {
    if (count == 0)
      start = GST_READ_UINT32_BE (packet + 4);

    const guint32 milliseconds = (GST_READ_UINT32_BE (packet + 4) - start) / 48;
    if (milliseconds < 400 && (count % 3 == 2 || milliseconds / 100 == 2))
      relay->lost++;
    else
      send_to_loopback (relay->to_port, packet, size);
  }
  return NULL;
}

static void
send_with_losses (const char *codec, int port)
{
  g_autoptr (GCancellable) stop = g_cancellable_new ();
  int own_port = 0;
  g_autoptr (GSocket) socket = open_loopback_socket (&own_port);
  Relay relay = {socket, port, stop};
  GThread *thread = g_thread_new ("relay", relay_packets, &relay);

  shell ("'%s/rtp-send.sh' %s %d master.wav", EXAMPLES, codec, own_port);
  g_cancellable_cancel (stop);
  g_thread_join (thread);
  assert_above (relay.lost, 8);
}

GST_START_TEST (table_3_holds_over_rtp)
{
  const gboolean opus = __i__ % 2, lossy = __i__ / 2;
  const char *codec = opus ? "opus" : "l24";
  const int port_number = free_loopback_port ();
  g_autofree char *port = g_strdup_printf ("%d", port_number);
  g_autoptr (Audio) master = gerzon_corner_tones (3 * RATE / 2);
  g_autoptr (GSubprocess) receiver =
      g_subprocess_new (G_SUBPROCESS_FLAGS_STDOUT_PIPE, NULL,
          EXAMPLES "/rtp-receive.sh", codec, port, "heard.wav", NULL);
  g_autoptr (GDataInputStream) progress =
      g_data_input_stream_new (g_subprocess_get_stdout_pipe (receiver));

  for (gboolean listening = FALSE; !listening;) {
    g_autofree char *line =
        g_data_input_stream_read_line (progress, NULL, NULL, NULL);

    fail_unless (line != NULL);
    listening = strstr (line, "New clock") != NULL;
  }

  write_wav ("master.wav", master);
  if (lossy)
    send_with_losses (codec, port_number);
  else
    shell ("'%s/rtp-send.sh' %s %s master.wav", EXAMPLES, codec, port);
  g_subprocess_send_signal (receiver, SIGINT);
  fail_unless (g_subprocess_wait_check (receiver, NULL, NULL));

  g_autoptr (Audio) quad = read_with_ffmpeg ("heard.wav", 4);
  const gsize skipped = lossy ? RATE / 2 : 0;
  assert_below (gerzon_table3_error (&(Audio){4, RATE, quad->frames - skipped,
                    &SAMPLE (quad, skipped, 0)}),
      opus ? 0.015 : PRINTED);
}
GST_END_TEST;

static Suite *
quad_files_suite (void)
{
  Suite *suite;
  TCase *tests = suite_with_case ("quad-files", &suite);

  use_scratch_folder (tests);
  tcase_add_loop_test (
      tests, every_file_gives_the_same_result, 0, G_N_ELEMENTS (savers));
  tcase_add_loop_test (tests, stereo_and_surround_files_are_refused, 0, 4);
  tcase_add_loop_test (
      tests, table_3_holds_after_a_codec, 0, G_N_ELEMENTS (codecs));
  tcase_add_loop_test (
      tests, mark_and_comment_survive_the_file, 0, G_N_ELEMENTS (codecs));
  tcase_add_loop_test (tests, mark_survives_ffmpeg, 0, 2);
  tcase_add_test (tests, missing_carrier_is_named);
  tcase_add_loop_test (tests, table_3_holds_over_rtp, 0, 4);
  return suite;
}

GST_CHECK_MAIN (quad_files);
