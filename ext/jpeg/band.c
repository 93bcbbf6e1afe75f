/* Decodes the rows of a JPEG that one thread needs, as it needs them.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/jpeg/band.h"

#include <jerror.h>

#if JPEG_LIB_VERSION >= 70
#define BLOCK_SIZE(component) ((component)->DCT_v_scaled_size)
#define MIN_BLOCK_SIZE(cinfo) ((cinfo)->min_DCT_v_scaled_size)
#else
#define BLOCK_SIZE(component) ((component)->DCT_scaled_size)
#define MIN_BLOCK_SIZE(cinfo) ((cinfo)->min_DCT_scaled_size)
#endif

/* libjpeg's states for reading scanlines and raw data, unchanged since 6b. */
#define STATE_SCANNING 205
#define STATE_RAW_OK 206

/* jpeg_crop_scanline() sets up an upsampler for anything narrower. */
#define MIN_COLUMNS 64

/* More than libjpeg reads ahead, and than cameras pad with before EOI. */
#define MAX_UNUSED_BYTES 64

static const guint8 blank_row[SEL_MAX_SIDE];

static gboolean
has_failed (const SelJpegBand *band)
{
  return band->decompressor.failure[0] != '\0';
}

static gint
imcu_height (const struct jpeg_decompress_struct *cinfo)
{
  return cinfo->max_v_samp_factor * MIN_BLOCK_SIZE (cinfo);
}

/* jpeg_crop_scanline() spares the other columns their inverse DCT. That works
 * for raw data too, but it asks for the state of scanlines. Returns the first
 * column. */
static guint
crop_columns (struct jpeg_decompress_struct *cinfo, const SelJpegFrame *frame)
{
  gint width = MAX (frame->right - frame->left, MIN_COLUMNS);
  JDIMENSION left = MIN (frame->left, (gint) cinfo->output_width - width),
             count = width;

  if (width >= (gint) cinfo->output_width ||
      cinfo->global_state != STATE_RAW_OK)
    return 0;
  cinfo->global_state = STATE_SCANNING;
  jpeg_crop_scanline (cinfo, &left, &count);
  cinfo->global_state = STATE_RAW_OK;
  return left;
}

static void
make_ring (SelJpegBand *band, guint left, gint n_kept)
{
  struct jpeg_decompress_struct *cinfo = &band->decompressor.cinfo;
  gsize offsets[SEL_JPEG_MAX_PLANES + 1] = { 0 };

  band->n_slots = MIN (n_kept / imcu_height (cinfo) + 3, band->total);
  for (gint p = 0; p < cinfo->num_components; p++) {
    const jpeg_component_info *component = &cinfo->comp_info[p];
    gint size = BLOCK_SIZE (component);

    band->planes[p].stride =
        (((gsize) (component->width_in_blocks + MAX_SAMP_FACTOR) * size + 63) &
            ~(gsize) 63) |
        64;
    band->planes[p].indent = (gsize) left * component->h_samp_factor * size /
        ((gsize) cinfo->max_h_samp_factor * MIN_BLOCK_SIZE (cinfo));
    band->planes[p].rows_a_slot = component->v_samp_factor * size;
    offsets[p + 1] = offsets[p] +
        band->planes[p].stride * band->planes[p].rows_a_slot * band->n_slots;
  }
  if (band->size < offsets[cinfo->num_components]) {
    g_free (band->memory);
    band->memory = g_try_malloc0 (offsets[cinfo->num_components]);
    band->size = band->memory ? offsets[cinfo->num_components] : 0;
  }
  if (!band->memory)
    ERREXIT1 (cinfo, JERR_OUT_OF_MEMORY, 0);
  for (gint p = 0; p < cinfo->num_components; p++)
    band->planes[p].rows = band->memory + offsets[p];
}

static guint8 *
row_in_ring (const SelJpegBand *band, gint plane, gint row)
{
  return band->planes[plane].rows +
      row % (band->planes[plane].rows_a_slot * band->n_slots) *
      band->planes[plane].stride;
}

/* A row that is not @wanted costs only its entropy decoding. */
static void
decode_next (SelJpegBand *band, gboolean is_wanted)
{
  struct jpeg_decompress_struct *cinfo = &band->decompressor.cinfo;
  JSAMPROW rows[SEL_JPEG_MAX_PLANES][2 * MAX_SAMP_FACTOR * DCTSIZE];
  JSAMPARRAY planes[] = { rows[0], rows[1], rows[2] };

  for (gint p = 0; p < cinfo->num_components; p++) {
    gint count = band->planes[p].rows_a_slot;
    guint8 *first =
        row_in_ring (band, p, band->next * count) + band->planes[p].indent;

    cinfo->comp_info[p].component_needed = is_wanted;
    for (gint y = 0; y < count; y++)
      rows[p][y] = first + y * band->planes[p].stride;
  }
  jpeg_read_raw_data (cinfo, planes, imcu_height (cinfo));
  band->next++;
}

/* To the last iMCU row up to @row that begins with a restart marker. libjpeg
 * takes it for the first. */
static void
jump (SelJpegBand *band, gint row)
{
  SelDecompressor *decompressor = &band->decompressor;
  const SelJpegFrame *frame = band->frame;
  guint interval = decompressor->cinfo.restart_interval;

  while (row > 0 && row * frame->mcus_a_row % interval != 0)
    row--;
  if (row == 0)
    return;
  decompressor->n_skipped = row * frame->mcus_a_row / interval;

  gsize at = g_array_index (
      frame->markers.restarts, gsize, decompressor->n_skipped - 1);

  decompressor->source.next_input_byte = frame->data + at;
  decompressor->source.bytes_in_buffer =
      frame->markers.end - MIN (at, frame->markers.end);
  band->next = row;
}

static void
go_to (SelJpegBand *band, gint top, gint n_kept)
{
  struct jpeg_decompress_struct *cinfo = &band->decompressor.cinfo;

  cinfo->scale_denom = band->frame->reduction * cinfo->scale_num;
  jpeg_start_decompress (cinfo);
  band->next = 0;
  band->total = (gint) cinfo->total_iMCU_rows;
  make_ring (band, crop_columns (cinfo, band->frame), n_kept);

  gint first = MIN (top / imcu_height (cinfo), band->total - 1);

  if (band->frame->mcus_a_row > 0)
    jump (band, first);
  while (band->next < first)
    decode_next (band, FALSE);
}

void
sel_jpeg_band_start (
    SelJpegBand *band, const SelJpegFrame *frame, gint top, gint n_kept)
{
  band->frame = frame;
  if (!sel_decompressor_open (
          &band->decompressor, frame->data, frame->markers.end))
    return;
  if (!setjmp (band->decompressor.escape))
    go_to (band, top, n_kept);
}

static void
decode_up_to (SelJpegBand *band, gint end, gboolean is_wanted)
{
  if (setjmp (band->decompressor.escape))
    return;
  while (band->next < MIN (end, band->total))
    decode_next (band, is_wanted);
}

const guint8 *
sel_jpeg_band_get_row (SelJpegBand *band, gint plane, gint row)
{
  if (!has_failed (band) && row >= band->next * band->planes[plane].rows_a_slot)
    decode_up_to (band, row / band->planes[plane].rows_a_slot + 1, TRUE);
  return has_failed (band) ? blank_row : row_in_ring (band, plane, row);
}

const gchar *
sel_jpeg_band_finish (SelJpegBand *band, gboolean is_last)
{
  const SelJpegFrame *frame = g_steal_pointer (&band->frame);
  const struct jpeg_source_mgr *source = &band->decompressor.source;
  gsize unused = 0;

  if (!frame)
    return NULL;
  /* Without EOI, only decoding tells whether the frame was cut off. */
  if (is_last && !frame->markers.has_eoi && !has_failed (band))
    decode_up_to (band, band->total, FALSE);
  if (has_failed (band))
    return band->decompressor.failure;
  for (gsize i = 0; band->next == band->total && i < source->bytes_in_buffer;
       i++)
    unused +=
        source->next_input_byte[i] != 0 && source->next_input_byte[i] != 0xff;
  return unused > MAX_UNUSED_BYTES ? "Data is left over after the last row"
                                   : NULL;
}

void
sel_jpeg_band_clear (SelJpegBand *band)
{
  sel_decompressor_close (&band->decompressor);
  g_free (band->memory);
}
