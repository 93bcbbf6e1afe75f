/* What libv4l2 does to a camera's picture when it converts it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/camera-emulation.h"

#include "ext/v4l2/debug.h"

/* libv4l2 rounds sizes down to multiples of these. */
#define WIDTH_STEP 8
#define HEIGHT_STEP 2

void
sel_camera_begin_emulation (SelCamera *camera)
{
  SelSelector *node = camera->node;
  SelSnapshot plain = sel_snapshot_take (node, &camera->queue);
  SelSize size = sel_rect_size (camera->default_crop);

  if (node->has_crop) {
    plain.crop = node->default_crop;
    if (node->has_compose)
      plain.compose = sel_rect_of_size (size);
    plain.format.width = size.w;
    plain.format.height = size.h / sel_field_row_step (plain.format.field);
    sel_snapshot_restore (&plain, node, &camera->queue);
  }
  sel_device_set_converting (camera->device, TRUE);
}

/* What libv4l2 converts from; zero if the driver does not answer. */
static struct v4l2_pix_format
drivers_format (const SelCamera *camera)
{
  struct v4l2_format format = { .type = camera->queue.type,
    .fmt.raw_data = { 0 } };

  if (sel_ioctl (camera->device->fd, VIDIOC_G_FMT, &format) != 0)
    return (struct v4l2_pix_format){ 0 };
  return format.fmt.pix;
}

/* What its rounding takes off, libv4l2 cuts from both sides. */
SelRect
sel_camera_emulated_crop (SelCamera *camera)
{
  const SelBufferLayout *layout = &camera->queue.layout;
  struct v4l2_pix_format source = drivers_format (camera);
  guint32 spare_w = source.width - layout->size.w;
  guint32 spare_h = source.height - layout->size.h;
  SelSize grid = sel_format_grid (layout->format);

  if (spare_w >= WIDTH_STEP || spare_h >= HEIGHT_STEP)
    return camera->default_crop;

  SelSize all = { (gint) source.width, (gint) source.height };
  SelRect cut = { GST_ROUND_DOWN_N ((gint) spare_w / 2, grid.w), 0,
    layout->size.w, layout->size.h };

  GST_DEBUG ("libv4l2 gives " SEL_RECT_FORMAT " of the driver's %dx%d",
      SEL_RECT_ARGS (cut), all.w, all.h);
  return sel_window_round (sel_window_map (sel_window_of_rect (cut),
      sel_window_of_rect (sel_rect_of_size (all)),
      sel_window_of_rect (camera->default_crop)));
}

/* libv4l2 repeats the driver's colorimetry, though it has only one matrix. */
void
sel_camera_label_emulated_yuv (SelCamera *camera)
{
  const SelFormat *source =
      sel_format_from_fourcc (drivers_format (camera).pixelformat);
  GstVideoColorimetry *colorimetry = &camera->queue.layout.colorimetry;

  if (!source ||
      (source->kind != SEL_FORMAT_BAYER &&
          !GST_VIDEO_FORMAT_INFO_IS_RGB (
              gst_video_format_get_info (source->video))))
    return;
  GST_DEBUG ("libv4l2 makes limited-range BT.601 of RGB");
  colorimetry->matrix = GST_VIDEO_COLOR_MATRIX_BT601;
  colorimetry->range = GST_VIDEO_COLOR_RANGE_16_235;
}
