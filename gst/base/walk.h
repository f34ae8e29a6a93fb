/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Visiting the elements behind a pad, through bins and along every branch. */

#pragma once

#include <gst/gst.h>

typedef enum
{
  AMBI_WALK_ON,
  AMBI_WALK_ENDS_BRANCH,
  AMBI_WALK_ENDS
} AmbiWalkStep;

/* @element is the one that @srcpad feeds. It is NULL if there is no link, and
 * for the inner pad of a bin. */
typedef AmbiWalkStep (*AmbiVisitor) (
    GstPad *srcpad, GstElement *element, gpointer data);

/* Returns whether @visit ended the walk. */
gboolean ambi_walk_downstream (
    GstPad *srcpad, AmbiVisitor visit, gpointer data);

/* @element may be NULL. */
gboolean ambi_is_made_by (GstElement *element, const char *factory_name);
