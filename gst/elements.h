/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every element of the plugin. */

#pragma once

#include <gst/gst.h>

GST_ELEMENT_REGISTER_DECLARE (quad3to4);
GST_ELEMENT_REGISTER_DECLARE (quad4to3);
GST_ELEMENT_REGISTER_DECLARE (quadheight);
GST_ELEMENT_REGISTER_DECLARE (abconvert);
GST_ELEMENT_REGISTER_DECLARE (ambiconvert);
GST_ELEMENT_REGISTER_DECLARE (ambidominance);
GST_ELEMENT_REGISTER_DECLARE (ambiencode);
GST_ELEMENT_REGISTER_DECLARE (ambimic);
GST_ELEMENT_REGISTER_DECLARE (ambirotate);
GST_ELEMENT_REGISTER_DECLARE (ambidecode);
GST_ELEMENT_REGISTER_DECLARE (speakerremap);
GST_ELEMENT_REGISTER_DECLARE (speakertestsrc);
GST_ELEMENT_REGISTER_DECLARE (surroundpan);
