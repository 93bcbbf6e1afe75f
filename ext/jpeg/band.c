/* Decodes the rows of a JPEG that one thread needs, as it needs them.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/jpeg/band.h"

#include <jerror.h>
#ifdef HAVE_JPEGINT_H
#include <jpegint.h>
#endif

#if JPEG_LIB_VERSION >= 70
#define BLOCK_SIZE(component) ((component)->DCT_v_scaled_size)
#define MIN_BLOCK_SIZE(cinfo) ((cinfo)->min_DCT_v_scaled_size)
#else
#define BLOCK_SIZE(component) ((component)->DCT_scaled_size)
#define MIN_BLOCK_SIZE(cinfo) ((cinfo)->min_DCT_scaled_size)
#endif

/* jpeg_crop_scanline() sets up an upsampler for anything narrower. */
#define MIN_COLUMNS 64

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

#ifdef HAVE_JPEGINT_H

/* jpeg_crop_scanline() spares the other columns their inverse DCT. That works
 * for raw data too, but it asks for the state of scanlines. Returns the first
 * column. */
static guint
crop_columns (struct jpeg_decompress_struct *cinfo, const SelJpegFrame *frame)
{
  gint width = MAX (frame->right - frame->left, MIN_COLUMNS);
  JDIMENSION left = MIN (frame->left, (gint) cinfo->output_width - width),
             count = width;

  if (width >= (gint) cinfo->output_width)
    return 0;
  cinfo->global_state = DSTATE_SCANNING;
  jpeg_crop_scanline (cinfo, &left, &count);
  cinfo->global_state = DSTATE_RAW_OK;
  return left;
}

static boolean
supply_mcu (j_decompress_ptr cinfo, JBLOCKROW *blocks)
{
  SelJpegBand *band = cinfo->client_data;
  guint column = band->mcu_column++,
        mcu = band->mcu_row * cinfo->MCUs_per_row + column;

  if (band->mcu_column == cinfo->MCUs_per_row) {
    band->mcu_column = 0;
    band->mcu_row++;
  }
  if (column >= band->first_column && column < band->end_column &&
      mcu < band->entropy.total &&
      !sel_entropy_decode (&band->entropy, mcu, blocks))
    ERREXIT (cinfo, JWRN_HUFF_BAD_CODE);
  return TRUE;
}

/* libjpeg takes the iMCU row @first for the top one, and gets its MCUs from us.
 */
static void
take_over_entropy (SelJpegBand *band, gint first)
{
  struct jpeg_decompress_struct *cinfo = &band->decompressor.cinfo;
  gboolean is_grey = cinfo->num_components == 1;
  guint width =
      MIN_BLOCK_SIZE (cinfo) * (is_grey ? 1 : cinfo->max_h_samp_factor);

  sel_entropy_start (&band->entropy, cinfo, &band->frame->markers);
  band->next = first;
  band->mcu_row = first * (is_grey ? cinfo->max_v_samp_factor : 1);
  band->mcu_column = 0;
  band->first_column = band->frame->left / width;
  band->end_column = (band->frame->right - 1) / width + 1;
  cinfo->client_data = band;
  cinfo->entropy->decode_mcu = supply_mcu;
}

#else
#define crop_columns(cinfo, frame) 0
#define take_over_entropy(band, first) g_assert_not_reached ()
#endif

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

  if (band->frame->can_skip)
    take_over_entropy (band, first);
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
  SelEntropy *entropy = &band->entropy;

  if (!frame)
    return NULL;
  /* Without EOI, only the last MCU tells whether the frame was cut off. */
  if (!has_failed (band) && is_last &&
      (!frame->markers.has_eoi || band->next == band->total)) {
    if (!frame->can_skip)
      decode_up_to (band, band->total, FALSE);
    else if (!sel_entropy_decode (entropy, entropy->total - 1, NULL))
      return "It ends too early or too late";
  }
  return has_failed (band) ? band->decompressor.failure : NULL;
}

void
sel_jpeg_band_clear (SelJpegBand *band)
{
  sel_decompressor_close (&band->decompressor);
  g_free (band->memory);
}
