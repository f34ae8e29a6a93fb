/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A player for the terminal: playbin, with ambirender as its audio filter. */

#include <glib-unix.h>
#include <gst/gst.h>
#include <locale.h>
#include <math.h>
#include <termios.h>

#define TURN_DEGREES 15
#define SEEK_SECONDS 10

typedef struct
{
  GMainLoop *loop;
  GstElement *playbin;
  GstElement *renderer;
  char **next_file;
  double yaw;
  gboolean headphones;
  gboolean paused;
  gboolean failed;
} Player;

static gboolean
show_position (gpointer data)
{
  const Player *player = data;
  gint64 position = 0, duration = 0;

  gst_element_query_position (player->playbin, GST_FORMAT_TIME, &position);
  gst_element_query_duration (player->playbin, GST_FORMAT_TIME, &duration);
  position = MAX (position, 0) / GST_SECOND;
  duration = MAX (duration, 0) / GST_SECOND;
  g_print ("\r%d:%02d / %d:%02d  facing %4.0f  %-10s", (int) (position / 60),
      (int) (position % 60), (int) (duration / 60), (int) (duration % 60),
      0 - player->yaw, player->headphones ? "headphones" : "speakers");
  return G_SOURCE_CONTINUE;
}

static void
play_next (Player *player)
{
  const char *file = *player->next_file;

  gst_element_set_state (player->playbin, GST_STATE_READY);
  if (!file) {
    g_main_loop_quit (player->loop);
    return;
  }

  g_autofree char *uri = gst_uri_is_valid (file)
      ? g_strdup (file)
      : gst_filename_to_uri (file, NULL);
  g_autofree char *name = g_filename_display_name (file);
  g_print ("\n%s\n", name);
  player->next_file++;
  player->paused = FALSE;
  g_object_set (player->playbin, "uri", uri, NULL);
  gst_element_set_state (player->playbin, GST_STATE_PLAYING);
}

static gboolean
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Player *player = data;
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_LATENCY)
    gst_bin_recalculate_latency (GST_BIN (player->playbin));
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING)
    gst_message_parse_warning (message, &error, NULL);
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (message, &error, NULL);
    player->failed = TRUE;
    /* One fault brings several errors, which must not skip several files. */
    gst_element_set_state (player->playbin, GST_STATE_NULL);
  }
  if (error)
    g_printerr ("\n%s\n", error->message);
  if (GST_MESSAGE_TYPE (message) & (GST_MESSAGE_EOS | GST_MESSAGE_ERROR))
    play_next (player);
  return G_SOURCE_CONTINUE;
}

static void
seek_by (const Player *player, int seconds)
{
  gint64 position = 0;

  if (gst_element_query_position (player->playbin, GST_FORMAT_TIME, &position))
    gst_element_seek_simple (player->playbin, GST_FORMAT_TIME,
        GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE,
        MAX (position + seconds * GST_SECOND, 0));
}

static gboolean
on_key (int input, GIOCondition condition, gpointer data)
{
  Player *player = data;
  char key;

  if (read (input, &key, 1) != 1)
    return G_SOURCE_REMOVE;

  if (key == 'a' || key == 'd') {
    /* The field turns against the listener. */
    player->yaw = remainder (
        player->yaw + (key == 'a' ? -TURN_DEGREES : TURN_DEGREES), 360);
    g_object_set (player->renderer, "yaw", player->yaw, NULL);
  } else if (key == 'h') {
    player->headphones = !player->headphones;
    gst_util_set_object_arg (G_OBJECT (player->renderer), "output",
        player->headphones ? "headphones" : "speakers");
  } else if (key == ',' || key == '.') {
    seek_by (player, key == ',' ? -SEEK_SECONDS : SEEK_SECONDS);
  } else if (key == ' ') {
    player->paused = !player->paused;
    gst_element_set_state (
        player->playbin, player->paused ? GST_STATE_PAUSED : GST_STATE_PLAYING);
  } else if (key == 'n') {
    play_next (player);
  } else if (key == 'q') {
    g_main_loop_quit (player->loop);
  }
  return show_position (player);
}

static gboolean
on_signal (gpointer loop)
{
  g_main_loop_quit (loop);
  return G_SOURCE_CONTINUE;
}

static void
run (Player *player)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (player->playbin);
  struct termios before, raw;
  const gboolean is_terminal = tcgetattr (STDIN_FILENO, &before) == 0;

  if (is_terminal) {
    raw = before;
    raw.c_lflag &= ~(ICANON | ECHO);
    tcsetattr (STDIN_FILENO, TCSANOW, &raw);
  }
  gst_bus_add_watch (bus, on_message, player);
  g_unix_fd_add (STDIN_FILENO, G_IO_IN | G_IO_HUP, on_key, player);
  g_unix_signal_add (SIGINT, on_signal, player->loop);
  g_unix_signal_add (SIGTERM, on_signal, player->loop);
  g_timeout_add (200, show_position, player);

  g_print ("a d: turn   h: headphones   , .: seek   space: pause   n: next   "
           "q: quit\n");
  play_next (player);
  g_main_loop_run (player->loop);
  g_print ("\n");

  gst_bus_remove_watch (bus);
  if (is_terminal)
    tcsetattr (STDIN_FILENO, TCSANOW, &before);
}

int
main (int argc, char **argv)
{
  setlocale (LC_ALL, "");
  gst_init (&argc, &argv);
  if (argc < 2) {
    g_printerr ("Usage: ambiplayer FILE...\n");
    return 2;
  }

  Player player = {NULL, gst_element_factory_make ("playbin", NULL),
      gst_element_factory_make ("ambirender", NULL), argv + 1};
  if (!player.playbin || !player.renderer) {
    g_printerr ("playbin or ambirender is missing. Is GST_PLUGIN_PATH set?\n");
    return 1;
  }

  player.loop = g_main_loop_new (NULL, FALSE);
  g_object_set (player.playbin, "audio-filter", player.renderer, NULL);
  run (&player);
  gst_element_set_state (player.playbin, GST_STATE_NULL);
  gst_object_unref (player.playbin);
  g_main_loop_unref (player.loop);
  return player.failed;
}
