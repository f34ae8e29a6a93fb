/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/filter-private.h"

enum
{
  PROP_CARRIER_MASK = 1,
  PROP_READING,
  PROP_FIRST_SETTING
};

typedef struct
{
  GParamSpec *spec;
  gsize offset;
  gsize size;
  gboolean slow;
  gboolean is_string;
} Setting;

typedef enum
{
  FAST_SETTINGS = 1,
  SLOW_SETTINGS = 2,
  ALL_SETTINGS = 3
} Selection;

static GObjectClass *base_class;

GType
ambi_enum_type (const char *name, const GEnumValue *values)
{
  GType type = g_type_from_name (name);

  if (!type) {
    type = g_enum_register_static (name, values);
    gst_type_mark_as_plugin_api (type, 0);
  }
  return type;
}

static void
store (const Setting *setting, gpointer settings, const GValue *value)
{
  gpointer field = G_STRUCT_MEMBER_P (settings, setting->offset);

  if (setting->is_string) {
    const char *text = g_value_get_string (value);

    g_free (*(char **) field);
    *(char **) field = text && *text ? g_strdup (text) : NULL;
  } else if (G_VALUE_HOLDS_DOUBLE (value)) {
    *(double *) field = g_value_get_double (value);
  } else if (G_VALUE_HOLDS_BOOLEAN (value)) {
    *(gboolean *) field = g_value_get_boolean (value);
  } else {
    *(int *) field = G_VALUE_HOLDS_ENUM (value) ? g_value_get_enum (value)
                                                : g_value_get_int (value);
  }
}

static void
load (const Setting *setting, gpointer settings, GValue *value)
{
  gpointer field = G_STRUCT_MEMBER_P (settings, setting->offset);

  if (setting->is_string)
    g_value_set_string (value, *(char **) field);
  else if (G_VALUE_HOLDS_DOUBLE (value))
    g_value_set_double (value, *(double *) field);
  else if (G_VALUE_HOLDS_BOOLEAN (value))
    g_value_set_boolean (value, *(gboolean *) field);
  else if (G_VALUE_HOLDS_ENUM (value))
    g_value_set_enum (value, *(int *) field);
  else
    g_value_set_int (value, *(int *) field);
}

static void
copy_settings (const GstAmbiFilterClass *klass, gpointer to, gconstpointer from,
    Selection selection)
{
  for (guint index = 0; index < klass->settings->len; index++) {
    const Setting *setting = klass->settings->pdata[index];
    gpointer field = G_STRUCT_MEMBER_P (to, setting->offset);

    if (!(selection & (setting->slow ? SLOW_SETTINGS : FAST_SETTINGS)))
      continue;
    if (setting->is_string)
      g_free (*(char **) field);
    memcpy (field, G_STRUCT_MEMBER_P (from, setting->offset), setting->size);
    if (setting->is_string)
      *(char **) field = g_strdup (*(char **) field);
  }
}

static gpointer
new_settings (const GstAmbiFilterClass *klass)
{
  gpointer settings = g_malloc0 (klass->settings_size);

  for (guint index = 0; index < klass->settings->len; index++) {
    const Setting *setting = klass->settings->pdata[index];

    store (setting, settings, g_param_spec_get_default_value (setting->spec));
  }
  return settings;
}

static void
free_settings (const GstAmbiFilterClass *klass, gpointer settings)
{
  for (guint index = 0; index < klass->settings->len; index++) {
    const Setting *setting = klass->settings->pdata[index];

    if (setting->is_string)
      g_free (G_STRUCT_MEMBER (char *, settings, setting->offset));
  }
  g_free (settings);
}

static void
free_prepared (const GstAmbiFilterClass *klass, gpointer prepared)
{
  if (prepared && klass->clear_prepared)
    klass->clear_prepared (prepared);
  g_free (prepared);
}

static gpointer
new_prepared (const GstAmbiFilterClass *klass, gconstpointer settings,
    AmbiPlan *plan, GError **error)
{
  gpointer prepared = g_malloc0 (klass->prepared_size);

  if (klass->prepare (prepared, settings, plan, error))
    return prepared;
  free_prepared (klass, prepared);
  return NULL;
}

/* Does the slow work for a stream that is running, and offers the result to
 * the streaming thread. */
static void
prepare_while_playing (GstElement *element, gpointer unused)
{
  GstAmbiFilterClass *klass = GST_AMBI_FILTER_GET_CLASS (element);
  GstAmbiFilterPrivate *priv = ambi_filter_private (GST_AMBI_FILTER (element));
  AmbiShared *shared = &priv->shared;
  g_autoptr (GError) error = NULL;
  AmbiPlan plan = {0};

  g_mutex_lock (&priv->prepare_lock);
  GST_OBJECT_LOCK (element);
  shared->prepare_queued = FALSE;
  if (shared->needs_prepare && shared->downstream) {
    g_autoptr (GstCaps) downstream = gst_caps_ref (shared->downstream);
    plan = (AmbiPlan){.input = shared->input,
        .downstream = downstream,
        .carrier_mask = shared->carrier_mask};
    const guint generation = shared->generation;
    gpointer settings = new_settings (klass);

    copy_settings (klass, settings, shared->settings, ALL_SETTINGS);
    shared->needs_prepare = FALSE;
    GST_OBJECT_UNLOCK (element);

    gpointer prepared = new_prepared (klass, settings, &plan, &error);

    plan.prepared = prepared;
    if (prepared &&
        !ambi_plan_try (GST_AMBI_FILTER (element), settings, &plan, &error))
      free_prepared (klass, g_steal_pointer (&prepared));

    GST_OBJECT_LOCK (element);
    if (generation == shared->generation && prepared) {
      shared->follows_downstream |= plan.follows_downstream;
      free_prepared (klass, shared->offered);
      shared->offered = g_steal_pointer (&prepared);
      copy_settings (klass, shared->good_settings, settings, SLOW_SETTINGS);
      g_atomic_int_set (&priv->settings_changed, TRUE);
    } else if (generation == shared->generation && !shared->needs_prepare) {
      copy_settings (
          klass, shared->settings, shared->good_settings, SLOW_SETTINGS);
    }
    free_prepared (klass, prepared);
    free_settings (klass, settings);
  }
  GST_OBJECT_UNLOCK (element);
  g_mutex_unlock (&priv->prepare_lock);

  if (error)
    ambi_post_error (element, error);
  else if (*plan.warning)
    ambi_post_warning (element, plan.warning);
}

static gboolean
is_slow (const GParamSpec *spec)
{
  return (spec->flags & AMBI_SLOW) || G_IS_PARAM_SPEC_STRING (spec);
}

/* Runs once for each g_object_set(), so that properties which are only valid
 * together can be changed together. */
static void
dispatch_properties_changed (GObject *object, guint count, GParamSpec **specs)
{
  GstAmbiFilterPrivate *priv = ambi_filter_private (GST_AMBI_FILTER (object));
  gboolean slow = FALSE;

  for (guint index = 0; index < count; index++)
    slow |= is_slow (specs[index]);
  if (slow &&
      g_atomic_pointer_get (&priv->controlling_thread) != g_thread_self ())
    prepare_while_playing (GST_ELEMENT (object), NULL);
  g_atomic_int_set (&priv->settings_changed, TRUE);
  base_class->dispatch_properties_changed (object, count, specs);
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  GstAmbiFilterClass *klass = GST_AMBI_FILTER_GET_CLASS (object);
  AmbiShared *shared = &ambi_filter_private (GST_AMBI_FILTER (object))->shared;

  GST_OBJECT_LOCK (object);
  if (id == PROP_CARRIER_MASK) {
    shared->carrier_mask = g_value_get_uint64 (value);
  } else {
    const Setting *setting = klass->settings->pdata[id - PROP_FIRST_SETTING];

    store (setting, shared->settings, value);
    shared->needs_prepare |= setting->slow && klass->prepare;
  }
  GST_OBJECT_UNLOCK (object);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  GstAmbiFilterClass *klass = GST_AMBI_FILTER_GET_CLASS (object);
  AmbiShared *shared = &ambi_filter_private (GST_AMBI_FILTER (object))->shared;

  GST_OBJECT_LOCK (object);
  if (id == PROP_CARRIER_MASK)
    g_value_set_uint64 (value, shared->carrier_mask);
  else if (id == PROP_READING)
    g_value_set_double (
        value, klass->reading (shared->settings, &shared->input));
  else
    load (klass->settings->pdata[id - PROP_FIRST_SETTING], shared->settings,
        value);
  GST_OBJECT_UNLOCK (object);
}

void
gst_ambi_filter_class_add_setting (
    GstAmbiFilterClass *klass, gsize offset, GParamSpec *spec)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  Setting *setting = g_new (Setting, 1);

  *setting = (Setting){spec, offset, sizeof (int), is_slow (spec),
      G_IS_PARAM_SPEC_STRING (spec)};
  if (G_IS_PARAM_SPEC_DOUBLE (spec))
    setting->size = sizeof (double);
  else if (setting->is_string)
    setting->size = sizeof (char *);

  spec->flags |= G_PARAM_READWRITE;
  if (!(spec->flags & GST_PARAM_MUTABLE_READY))
    spec->flags |= GST_PARAM_MUTABLE_PLAYING;
  if ((G_IS_PARAM_SPEC_DOUBLE (spec) || G_IS_PARAM_SPEC_INT (spec)) &&
      !(spec->flags & (AMBI_STRUCTURAL | GST_PARAM_MUTABLE_READY)))
    spec->flags |= GST_PARAM_CONTROLLABLE;

  object_class->set_property = set_property;
  object_class->get_property = get_property;
  g_object_class_install_property (
      object_class, PROP_FIRST_SETTING + klass->settings->len, spec);
  g_ptr_array_add (klass->settings, setting);
}

void
gst_ambi_filter_class_add_reading (GstAmbiFilterClass *klass,
    double (*reading) (gconstpointer settings, const AmbiStream *input),
    GParamSpec *spec)
{
  klass->reading = reading;
  G_OBJECT_CLASS (klass)->get_property = get_property;
  g_object_class_install_property (G_OBJECT_CLASS (klass), PROP_READING, spec);
}

void
ambi_settings_class_init (
    GObjectClass *object_class, GObjectClass *parent_class)
{
  base_class = parent_class;
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->dispatch_properties_changed = dispatch_properties_changed;

  g_object_class_install_property (object_class, PROP_CARRIER_MASK,
      g_param_spec_uint64 ("carrier-mask", "Carrier mask",
          "Channel mask to label the untouched output with, for codecs that "
          "demand speaker positions (0 = none)",
          0, G_MAXUINT64, 0,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
              GST_PARAM_MUTABLE_PLAYING));
}

void
ambi_settings_init (GstAmbiFilter *self)
{
  GstAmbiFilterClass *klass = GST_AMBI_FILTER_GET_CLASS (self);
  GstAmbiFilterPrivate *priv = ambi_filter_private (self);

  g_mutex_init (&priv->prepare_lock);
  priv->shared.settings = new_settings (klass);
  priv->shared.good_settings = new_settings (klass);
  priv->settings = new_settings (klass);
}

void
ambi_settings_finalize (GstAmbiFilter *self)
{
  GstAmbiFilterClass *klass = GST_AMBI_FILTER_GET_CLASS (self);
  GstAmbiFilterPrivate *priv = ambi_filter_private (self);

  g_mutex_clear (&priv->prepare_lock);
  free_settings (klass, priv->shared.settings);
  free_settings (klass, priv->shared.good_settings);
  free_settings (klass, priv->settings);
}

void
ambi_settings_end_stream (GstAmbiFilter *self)
{
  GstAmbiFilterClass *klass = GST_AMBI_FILTER_GET_CLASS (self);
  GstAmbiFilterPrivate *priv = ambi_filter_private (self);

  GST_OBJECT_LOCK (self);
  priv->shared.generation++;
  gst_clear_caps (&priv->shared.downstream);
  free_prepared (klass, g_steal_pointer (&priv->shared.offered));
  GST_OBJECT_UNLOCK (self);
  free_prepared (klass, g_steal_pointer (&priv->prepared));
}

gboolean
ambi_settings_begin_stream (GstAmbiFilter *self, GError **error)
{
  GstAmbiFilterClass *klass = GST_AMBI_FILTER_GET_CLASS (self);
  GstAmbiFilterPrivate *priv = ambi_filter_private (self);
  AmbiShared *shared = &priv->shared;

  ambi_settings_end_stream (self);

  GST_OBJECT_LOCK (self);
  shared->input = priv->plan.input;
  shared->downstream = gst_caps_ref (priv->downstream);
  shared->needs_prepare = shared->follows_downstream = FALSE;
  priv->settings_untried = TRUE;
  copy_settings (klass, priv->settings, shared->settings, ALL_SETTINGS);
  copy_settings (klass, shared->good_settings, shared->settings, SLOW_SETTINGS);
  priv->carrier_mask = shared->carrier_mask;
  g_atomic_int_set (&priv->settings_changed, FALSE);
  GST_OBJECT_UNLOCK (self);

  if (!klass->prepare)
    return TRUE;
  priv->plan.follows_downstream = FALSE;
  priv->prepared = new_prepared (klass, priv->settings, &priv->plan, error);

  GST_OBJECT_LOCK (self);
  shared->follows_downstream |= priv->plan.follows_downstream;
  GST_OBJECT_UNLOCK (self);
  return priv->prepared != NULL;
}

gboolean
ambi_settings_redirect (GstAmbiFilter *self)
{
  GstAmbiFilterPrivate *priv = ambi_filter_private (self);

  GST_OBJECT_LOCK (self);
  const gboolean holds =
      priv->shared.downstream && !priv->shared.follows_downstream;
  if (holds)
    gst_caps_replace (&priv->shared.downstream, priv->downstream);
  GST_OBJECT_UNLOCK (self);
  return holds;
}

gboolean
ambi_settings_take_changes (GstAmbiFilter *self)
{
  GstAmbiFilterPrivate *priv = ambi_filter_private (self);
  AmbiShared *shared = &priv->shared;

  if (!g_atomic_int_get (&priv->settings_changed))
    return FALSE;

  GstAmbiFilterClass *klass = GST_AMBI_FILTER_GET_CLASS (self);
  GST_OBJECT_LOCK (self);
  g_atomic_int_set (&priv->settings_changed, FALSE);
  copy_settings (klass, priv->settings, shared->settings,
      klass->prepare ? FAST_SETTINGS : ALL_SETTINGS);
  priv->carrier_mask = shared->carrier_mask;
  priv->settings_untried = TRUE;
  gpointer offered = g_steal_pointer (&shared->offered);
  const gboolean delegate =
      shared->needs_prepare && shared->downstream && !shared->prepare_queued;
  shared->prepare_queued |= delegate;
  GST_OBJECT_UNLOCK (self);

  if (offered) {
    free_prepared (klass, priv->prepared);
    priv->prepared = offered;
  }
  /* A controller has changed a slow setting on this very thread. */
  if (delegate)
    gst_element_call_async (
        GST_ELEMENT (self), prepare_while_playing, NULL, NULL);
  return TRUE;
}

void
ambi_settings_accept (GstAmbiFilter *self)
{
  GstAmbiFilterClass *klass = GST_AMBI_FILTER_GET_CLASS (self);
  GstAmbiFilterPrivate *priv = ambi_filter_private (self);

  if (!priv->settings_untried)
    return;
  priv->settings_untried = FALSE;

  GST_OBJECT_LOCK (self);
  copy_settings (klass, priv->shared.good_settings, priv->settings,
      klass->prepare ? FAST_SETTINGS : ALL_SETTINGS);
  priv->shared.good_carrier_mask = priv->carrier_mask;
  GST_OBJECT_UNLOCK (self);
}

void
ambi_settings_reject (GstAmbiFilter *self)
{
  GstAmbiFilterClass *klass = GST_AMBI_FILTER_GET_CLASS (self);
  GstAmbiFilterPrivate *priv = ambi_filter_private (self);
  AmbiShared *shared = &priv->shared;
  const Selection selection = klass->prepare ? FAST_SETTINGS : ALL_SETTINGS;

  GST_OBJECT_LOCK (self);
  copy_settings (klass, priv->settings, shared->good_settings, selection);
  priv->carrier_mask = shared->good_carrier_mask;
  /* A newer value deserves its own try. */
  if (!g_atomic_int_get (&priv->settings_changed)) {
    copy_settings (klass, shared->settings, shared->good_settings, selection);
    shared->carrier_mask = shared->good_carrier_mask;
  }
  GST_OBJECT_UNLOCK (self);
}

void
ambi_settings_sync_controllers (GstAmbiFilter *self, GstClockTime stream_time)
{
  GstAmbiFilterPrivate *priv = ambi_filter_private (self);

  if (!GST_CLOCK_TIME_IS_VALID (stream_time) || !priv->has_controllers)
    return;

  g_atomic_pointer_set (&priv->controlling_thread, g_thread_self ());
  gst_object_sync_values (GST_OBJECT (self), stream_time);
  g_atomic_pointer_set (&priv->controlling_thread, NULL);
}
