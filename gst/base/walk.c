/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/walk.h"

#define MAX_HOPS 200

typedef struct
{
  AmbiVisitor visit;
  gpointer data;
  int hops;
} Walk;

static gboolean
walk_from (GstPad *srcpad, gpointer data)
{
  Walk *walk = data;
  g_autoptr (GstPad) peer = gst_pad_get_peer (srcpad);
  g_autoptr (GstElement) element =
      peer ? gst_pad_get_parent_element (peer) : NULL;
  const AmbiWalkStep step = walk->visit (srcpad, element, walk->data);

  if (step != AMBI_WALK_ON)
    return step == AMBI_WALK_ENDS;
  return peer && ++walk->hops < MAX_HOPS &&
      gst_pad_forward (peer, walk_from, walk);
}

gboolean
ambi_walk_downstream (GstPad *srcpad, AmbiVisitor visit, gpointer data)
{
  return walk_from (srcpad, &(Walk){visit, data});
}

gboolean
ambi_is_made_by (GstElement *element, const char *factory_name)
{
  GstElementFactory *factory =
      element ? gst_element_get_factory (element) : NULL;

  return factory && strcmp (GST_OBJECT_NAME (factory), factory_name) == 0;
}
