/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ambisonic/tracker.h"

#include <gio/gio.h>

#include "ambisonic/osc.h"
#include "design/common.h"

#define MAX_PACKET 8192

struct AmbiTracker
{
  GstElement *element;
  GSocket *socket;
  GCancellable *stopping;
  GThread *thread;
};

static double
wrapped (double angle, gboolean flip)
{
  return remainder (flip ? -angle : angle, 360);
}

static gpointer
listen_for_packets (gpointer data)
{
  AmbiTracker *tracker = data;
  AmbiAngles angles = {0};
  guint8 packet[MAX_PACKET];

  while (!g_cancellable_is_cancelled (tracker->stopping)) {
    const gssize size = g_socket_receive (tracker->socket, (char *) packet,
        sizeof packet, tracker->stopping, NULL);
    gboolean flip_yaw = FALSE, flip_pitch = FALSE, flip_roll = FALSE;

    if (size <= 0 || !ambi_osc_read (packet, size, &angles))
      continue;
    g_object_get (tracker->element, "osc-flip-yaw", &flip_yaw, "osc-flip-pitch",
        &flip_pitch, "osc-flip-roll", &flip_roll, NULL);
    g_object_set (tracker->element, "yaw", wrapped (angles.yaw, flip_yaw),
        "pitch", wrapped (angles.pitch, flip_pitch), "roll",
        wrapped (angles.roll, flip_roll), NULL);
  }
  return NULL;
}

AmbiTracker *
ambi_tracker_start (
    GstElement *element, const char *address, int port, GError **error)
{
  g_autoptr (GSocketAddress) local = address
      ? g_inet_socket_address_new_from_string (
            g_ascii_strcasecmp (address, "localhost") == 0 ? "127.0.0.1"
                                                           : address,
            port)
      : NULL;
  g_autoptr (GError) cause = NULL;

  if (!local) {
    ambi_set_error (error, AMBI_ERROR_SETTING,
        "osc-address \"%.60s\" is not an IP address", address ? address : "");
    return NULL;
  }

  g_autoptr (GSocket) socket =
      g_socket_new (g_socket_address_get_family (local), G_SOCKET_TYPE_DATAGRAM,
          G_SOCKET_PROTOCOL_UDP, &cause);
  if (!socket || !g_socket_bind (socket, local, FALSE, &cause)) {
    ambi_set_error (error, AMBI_ERROR_SETTING,
        "Cannot listen for OSC on %s, port %d: %s", address, port,
        cause->message);
    return NULL;
  }

  AmbiTracker *tracker = g_new (AmbiTracker, 1);
  *tracker =
      (AmbiTracker){element, g_steal_pointer (&socket), g_cancellable_new ()};
  tracker->thread = g_thread_new ("ambi-osc", listen_for_packets, tracker);
  return tracker;
}

void
ambi_tracker_stop (AmbiTracker *tracker)
{
  g_cancellable_cancel (tracker->stopping);
  g_thread_join (tracker->thread);
  g_object_unref (tracker->stopping);
  g_object_unref (tracker->socket);
  g_free (tracker);
}
