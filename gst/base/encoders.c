/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/encoders.h"

#include "base/gstambifilter.h"

#define MAX_HOPS 200
#define MASK_5_0 0x37
#define MASK_7_1 0xc3f

typedef struct
{
  const char *factory;
  int hops;
  gboolean found;
} Search;

/* Stops at this plugin's next filter, which has an output of its own. */
static gboolean
search_from (GstPad *srcpad, gpointer data)
{
  Search *search = data;
  g_autoptr (GstPad) peer = gst_pad_get_peer (srcpad);
  g_autoptr (GstElement) element =
      peer ? gst_pad_get_parent_element (peer) : NULL;
  GstElementFactory *factory =
      element ? gst_element_get_factory (element) : NULL;

  search->found |=
      factory && strcmp (GST_OBJECT_NAME (factory), search->factory) == 0;
  return search->found ||
      (peer && !GST_IS_AMBI_FILTER (element) && ++search->hops < MAX_HOPS &&
          gst_pad_forward (peer, search_from, search));
}

static gboolean
leads_to (GstPad *srcpad, const char *factory)
{
  Search search = {factory};

  search_from (srcpad, &search);
  return search.found;
}

gboolean
ambi_encoders_check (GstPad *srcpad, const AmbiStream *output,
    const char **warning, GError **error)
{
  if ((output->mask == MASK_7_1 && leads_to (srcpad, "flacenc")) ||
      ((output->mask == MASK_5_0 || output->mask == AMBI_6_1_MASK ||
           output->mask == MASK_7_1) &&
          leads_to (srcpad, "opusenc")))
    *warning = "In GStreamer 1.22, this encoder stores these speakers in the "
               "wrong order. vorbisenc and ambiwavenc store them rightly";
  if (output->mask == 0 && output->channels > 2 &&
      leads_to (srcpad, "avenc_aac"))
    return AMBI_FAIL (error, STREAM,
        "avenc_aac takes only speaker positions. To store the channels "
        "untouched, set carrier-mask: 0x7 for three, or 0x107 for four");
  return TRUE;
}
