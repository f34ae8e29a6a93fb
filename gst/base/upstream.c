/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/upstream.h"

#include <gst/audio/gstaudioaggregator.h>

#define MAX_HOPS 32

/* The source pad that really feeds @sinkpad, inside or outside of bins. */
static GstPad *
feeding_pad (GstPad *sinkpad)
{
  GstPad *pad = gst_pad_get_peer (sinkpad);

  while (pad && GST_IS_PROXY_PAD (pad)) {
    g_autoptr (GstPad) other_side =
        GST_PAD (gst_proxy_pad_get_internal (GST_PROXY_PAD (pad)));

    gst_object_unref (pad);
    pad = other_side ? gst_pad_get_peer (other_side) : NULL;
  }
  return pad;
}

gboolean
ambi_upstream_is_mixer (GstPad *sinkpad)
{
  g_autoptr (GstPad) pad = gst_object_ref (sinkpad);

  for (int hop = 0; pad && hop < MAX_HOPS; hop++) {
    g_autoptr (GstPad) source = feeding_pad (pad);
    g_autoptr (GstElement) element =
        source ? gst_pad_get_parent_element (source) : NULL;

    if (!element || GST_IS_AUDIO_AGGREGATOR (element))
      return element != NULL;
    gst_object_unref (pad);
    pad = gst_element_get_static_pad (element, "sink");
  }
  return FALSE;
}
