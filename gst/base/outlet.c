/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/outlet.h"

#include "base/carrier.h"

#define MAX_HOPS 200
#define MASK_5_0 0x37
#define MASK_7_1 0xc3f

typedef struct
{
  const AmbiStream *output;
  const char **warning;
  GError **error;
  int hops;
  gboolean failed;
} Walk;

static gboolean
is_made_by (GstElement *element, const char *name)
{
  GstElementFactory *factory =
      element ? gst_element_get_factory (element) : NULL;

  return factory && strcmp (GST_OBJECT_NAME (factory), name) == 0;
}

static gboolean
keeps_channels (GstElement *element)
{
  static const char *const names[] = {"audiorate", "audioresample",
      "capsfilter", "identity", "level", "multiqueue", "progressreport",
      "queue", "queue2", "taginject", "tee", "valve", "volume"};
  g_auto (GValue) matrix = G_VALUE_INIT;

  /* The pads of a bin only pass things on. */
  if (!element || GST_IS_BIN (element))
    return TRUE;
  for (gsize index = 0; index < G_N_ELEMENTS (names); index++)
    if (is_made_by (element, names[index]))
      return TRUE;
  if (!is_made_by (element, "audioconvert"))
    return FALSE;
  g_object_get_property (G_OBJECT (element), "mix-matrix", &matrix);
  return gst_value_array_get_size (&matrix) == 0;
}

static void
check_encoder (Walk *walk, GstElement *element)
{
  const guint64 mask = walk->output->mask;

  if ((mask == MASK_7_1 && is_made_by (element, "flacenc")) ||
      ((mask == MASK_5_0 || mask == AMBI_6_1_MASK || mask == MASK_7_1) &&
          is_made_by (element, "opusenc")))
    *walk->warning =
        "In GStreamer 1.22, this encoder stores these speakers in the "
        "wrong order. vorbisenc and ambiwavenc store them rightly";
  if (mask == 0 && is_made_by (element, "avenc_aac"))
    walk->failed = !AMBI_FAIL (walk->error, STREAM,
        "avenc_aac takes only speaker positions. To store the channels "
        "untouched, set carrier-mask: 0x7 for three, or 0x107 for four");
}

static gboolean follow_branch (GstPad *srcpad, gpointer data);

/* Like the others for gst_pad_forward(), it returns TRUE to end the walk. */
static gboolean
follow (GstPad *srcpad, gpointer data)
{
  Walk *walk = data;
  g_autoptr (GstPad) peer = gst_pad_get_peer (srcpad);
  g_autoptr (GstElement) element =
      peer ? gst_pad_get_parent_element (peer) : NULL;

  check_encoder (walk, element);
  if (peer && keeps_channels (element) && ++walk->hops < MAX_HOPS)
    gst_pad_forward (
        peer, is_made_by (element, "tee") ? follow_branch : follow, walk);
  return walk->failed;
}

static void
check_branch (Walk *walk, GstPad *srcpad, const GstCaps *downstream)
{
  const AmbiStream *output = walk->output;

  walk->failed = !ambi_carrier_check (srcpad, output, downstream, walk->error);
  if (walk->failed || output->channels <= 2)
    return;
  if (ambi_downstream_takes (downstream, output->channels, output->mask))
    follow (srcpad, walk);
  else if (output->mark.kind == AMBI_MARK_NONE)
    *walk->warning = "Downstream does not list these speakers, so a converter "
                     "will remix them";
  else
    *walk->warning =
        "Downstream does not list these channels. If a converter remixes "
        "them, they cannot be decoded any more. To listen, add an ambirender";
}

static gboolean
follow_branch (GstPad *srcpad, gpointer data)
{
  Walk *walk = data;
  g_autoptr (GstCaps) downstream = gst_pad_peer_query_caps (srcpad, NULL);

  check_branch (walk, srcpad, downstream);
  return walk->failed;
}

gboolean
ambi_outlet_check (GstPad *srcpad, const AmbiStream *output,
    const GstCaps *downstream, const char **warning, GError **error)
{
  Walk walk = {output, warning, error};

  check_branch (&walk, srcpad, downstream);
  return !walk.failed;
}
