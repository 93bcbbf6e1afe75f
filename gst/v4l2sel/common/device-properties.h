/* The properties of an element that has a video node of its own.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/io/stream.h"
#include "gst/v4l2sel/common/properties.h"

G_BEGIN_DECLS

enum {
  SEL_PROP_DEVICE = SEL_PROP_FIRST_OWN,
  SEL_PROP_DEVICE_NAME,
  SEL_PROP_DEVICE_FD,
  SEL_PROP_FLAGS,
  SEL_PROP_NORM,
  SEL_PROP_IO_MODE,
  SEL_PROP_EXTRA_CONTROLS,
  /* Such an element numbers its own properties from here. */
  SEL_PROP_AFTER_DEVICE,
};

#define SEL_PARAM_READ_ONLY (G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)
#define SEL_PARAM_WRITABLE (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS)
#define SEL_PARAM_AT_START (SEL_PARAM_WRITABLE | GST_PARAM_MUTABLE_READY)
#define SEL_PARAM_LIVE (SEL_PARAM_WRITABLE | GST_PARAM_MUTABLE_PLAYING)

/* Part of an element's instance, under its object lock. */
typedef struct {
  GstElement *element;
  SelDeviceRole role;
  gchar *path;
  SelIoMode io_mode;
  gint norm;
  GstStructure *extra_controls;

  /* For the element to set, from READY on. */
  SelDevice *device;
  GArray *controls;
} SelDeviceProperties;

/* @role is SEL_DEVICE_CAPTURE or SEL_DEVICE_OUTPUT. */
void sel_device_properties_install (GObjectClass *klass, SelDeviceRole role);
void sel_device_properties_init (
    SelDeviceProperties *properties, GstElement *element, SelDeviceRole role);
void sel_device_properties_clear (SelDeviceProperties *properties);

/* These and the rest take the lock. */
void sel_device_properties_set (
    SelDeviceProperties *properties, guint id, const GValue *value);
void sel_device_properties_get (SelDeviceProperties *properties, guint id,
    GValue *value, GParamSpec *pspec);

gchar *sel_device_properties_dup_path (SelDeviceProperties *properties);

/* NULL below READY. */
SelDevice *sel_device_properties_ref_device (SelDeviceProperties *properties);

/* Sets the `extra-controls` if a device is open. */
void sel_device_properties_apply_controls (SelDeviceProperties *properties);

G_END_DECLS
