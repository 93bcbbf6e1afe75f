/* One buffer type of a device: its format and frame rate.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/device.h"
#include "ext/v4l2/layout.h"

G_BEGIN_DECLS

/* Frames a second. 0/1: unknown. */
typedef struct {
  gint n, d;
} SelRate;

#define SEL_RATE_UNKNOWN ((SelRate){ 0, 1 })

typedef struct {
  /* Not owned. */
  SelDevice *device;
  guint32 type;

  /* What every sel_port_set_size() asks for. Zero leaves it to the driver. */
  const SelFormat *format;
  guint32 field;
  GstVideoColorimetry colorimetry;
  gint stride;

  /* What the driver last answered. */
  SelBufferLayout layout;
  /* With EPROTO: the value in that answer that cannot be true. */
  const gchar *nonsense;
} SelPort;

/* Both update the layout. EPROTO if it is impossible, EMEDIUMTYPE if the driver
 * chose another pixel format. */
gint sel_port_set_size (SelPort *port, SelSize size);
gint sel_port_read (SelPort *port);

/* Sets @error for a @failure of the two above. Returns FALSE. */
gboolean sel_port_fail (const SelPort *port, gint failure, GError **error);

/* Sends @request (G_FMT, TRY_FMT or S_FMT), in the multi-planar form whatever
 * the port's type. */
gint sel_port_exchange (
    SelPort *port, gulong request, struct v4l2_pix_format_mplane *pix);

/* Whether the driver lists @fourcc for the media bus format @bus_code. */
gboolean sel_port_takes_bus_code (
    SelPort *port, guint32 fourcc, guint32 bus_code);

gboolean sel_port_lists_compressed (SelPort *port);

/* The frame rate, and whether it can be set. */
SelRate sel_port_get_rate (SelPort *port, gboolean *is_settable);

/* Returns the rate that results. */
SelRate sel_port_set_rate (SelPort *port, SelRate rate);

SelRate sel_rate_from_interval (struct v4l2_fract interval);

G_END_DECLS
