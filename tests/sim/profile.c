/* Reads profiles: key files, and the overrides after a profile's name.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAIN_GROUP "device"

/* Text is cut up on the stack: property tests load thousands of profiles, and
 * under ASan each allocation is slow. */
#define TEXT_SIZE 1024

/* A plain camera that can do nothing. Keys not named here are 0 or empty. */
static const gchar defaults[] =
    "driver=v4l2sim,controls=1,inputs=camera,formats=YUYV,fields=none,"
    "min-size=2x2,max-size=4096x4096,size-align=1x1,stride-align=1,"
    "colorspace=8,rates=30 15,bounds=1280x720,units=1x1,aspect=1/1,"
    "crop-align=1x1,crop-min=2x2,compose-align=1x1,compose-min=2x2,"
    "max-shrink=16384,max-enlarge=16384,bus-codes=0x200f 0x3014 0x100a,"
    "has-node=1,link-error=EPIPE,io=mmap userptr dmabuf expbuf read,"
    "min-buffers=2,max-buffers=32,orphans=1,paced=1,draw=1,"
    "stall-after=-1,break-after=-1,unplug-after=-1";

typedef struct Key Key;
typedef gboolean (*Parser) (const Key *key, const gchar *text, gpointer value);

struct Key {
  const gchar *field; /* the key's name, with _ for - */
  gsize offset;
  Parser parse;
  const gchar *words; /* an enumeration's values, in order */
  gsize item_size; /* of a list */
};

static gchar *
copy_text (gchar copy[TEXT_SIZE], const gchar *text)
{
  if (g_strlcpy (copy, text, TEXT_SIZE) >= TEXT_SIZE)
    g_error ("v4l2sim: too long: %s", text);
  return copy;
}

static gboolean
parse_int (const Key *key, const gchar *text, gpointer value)
{
  gchar *end;

  *(gint *) value = (gint) g_ascii_strtoll (text, &end, 0);
  return end != text && *end == '\0';
}

static gboolean
parse_word (const Key *key, const gchar *text, gpointer value)
{
  gchar copy[TEXT_SIZE], *rest = copy_text (copy, key->words);

  for (gint i = 0; rest; i++) {
    if (g_str_equal (strsep (&rest, " "), text)) {
      *(gint *) value = i;
      return TRUE;
    }
  }
  return FALSE;
}

static gboolean
parse_switch (const Key *key, const gchar *text, gpointer value)
{
  static const Key spellings = { .words = "0 1 no yes false true" };
  gboolean known = parse_word (&spellings, text, value);

  *(gint *) value %= 2;
  return known;
}

static gboolean
parse_name (const Key *key, const gchar *text, gpointer value)
{
  return g_strlcpy (value, text, SIM_NAME_SIZE) < SIM_NAME_SIZE;
}

/* WxH or WxH+X+Y. */
static gboolean
parse_rect (const Key *key, const gchar *text, gpointer value)
{
  SimRect *rect = value;
  gchar *end;

  rect->w = (gint) strtol (text, &end, 10);
  if (*end != 'x')
    return FALSE;
  rect->h = (gint) strtol (end + 1, &end, 10);
  rect->x = (gint) strtol (end, &end, 10);
  rect->y = (gint) strtol (end, &end, 10);
  return *end == '\0' && rect->w > 0 && rect->h > 0;
}

static gboolean
parse_fraction (const Key *key, const gchar *text, gpointer value)
{
  struct v4l2_fract *fraction = value;
  gchar *end;

  fraction->numerator = strtoul (text, &end, 10);
  fraction->denominator = *end == '/' ? strtoul (end + 1, &end, 10) : 1;
  return end != text && *end == '\0';
}

static gboolean
parse_format (const Key *key, const gchar *text, gpointer value)
{
  const SimFormat *format = sim_format_by_name (text);

  *(guint32 *) value = format ? format->fourcc : 0;
  return format != NULL;
}

static gboolean
parse_target (const Key *key, const gchar *text, gpointer value)
{
  static const Key targets = {
    .words = "CROP CROP_DEFAULT CROP_BOUNDS NATIVE_SIZE "
             "COMPOSE COMPOSE_DEFAULT COMPOSE_BOUNDS COMPOSE_PADDED"
  };
  gint index = 0;
  gboolean known = parse_word (&targets, text, &index);

  *(gint *) value = index / 4 * V4L2_SEL_TGT_COMPOSE + index % 4;
  return known;
}

static gboolean
parse_errno (const Key *key, const gchar *text, gpointer value)
{
  for (gint error = 1; error <= EHWPOISON; error++) {
    if (g_strcmp0 (strerrorname_np (error), text) == 0) {
      *(gint *) value = error;
      return TRUE;
    }
  }
  return FALSE;
}

/* IOCTL, IOCTL:ERRNO or IOCTL:ERRNO@N. */
static gboolean
parse_failure (const Key *key, const gchar *text, gpointer value)
{
  g_auto (GStrv) parts = g_strsplit_set (text, ":@", 3);
  guint n = g_strv_length (parts);
  SimFailure *failure = value;

  *failure = (SimFailure){ sim_ioctl_by_name (parts[0]), ENOTTY, 0 };
  return failure->request != 0 &&
      (n < 2 || parse_errno (key, parts[1], &failure->error)) &&
      (n < 3 || parse_int (key, parts[2], &failure->countdown));
}

#define KEY(field, type) \
  { \
#field, offsetof(SimProfile, field), parse_##type \
  }
#define ENUM(field, words) \
  { \
#field, offsetof(SimProfile, field), parse_word, words \
  }
#define LIST(field, type, words) \
  { \
#field, offsetof(SimProfile, field), parse_##type, words, \
        sizeof(((SimProfile *) NULL)->field.v[0]) \
  }

static const Key keys[] = {
  KEY (name, name),
  KEY (driver, name),
  ENUM (kind, "capture m2m output metadata sensor subdev"),
  KEY (mplane, switch),
  KEY (controls, switch),
  LIST (inputs, word, "camera tv hdmi"),
  LIST (formats, format, NULL),
  LIST (output_formats, format, NULL),
  LIST (fields, word,
      "- none top bottom interlaced seq-tb seq-bt alternate "
      "interlaced-tb interlaced-bt"),
  LIST (sizes, rect, NULL),
  LIST (mode_crops, rect, NULL),
  KEY (size, rect),
  KEY (min_size, rect),
  KEY (max_size, rect),
  KEY (size_align, rect),
  KEY (stride_align, int),
  KEY (free_stride, switch),
  KEY (data_offset, int),
  KEY (colorspace, int),
  KEY (ycbcr_encoding, int),
  KEY (quantization, int),
  KEY (transfer, int),
  LIST (rates, fraction, NULL),
  ENUM (rate_range, "discrete stepwise continuous"),
  KEY (bandwidth, int),
  KEY (fragile_try, switch),
  KEY (crop, switch),
  KEY (compose, switch),
  KEY (scaler, switch),
  KEY (bounds, rect),
  KEY (default_crop, rect),
  KEY (native, rect),
  KEY (units, rect),
  KEY (aspect, fraction),
  KEY (crop_align, rect),
  KEY (crop_min, rect),
  KEY (compose_align, rect),
  KEY (compose_min, rect),
  KEY (padded_align, rect),
  LIST (factors, int, NULL),
  LIST (extra_targets, target, NULL),
  LIST (missing_targets, target, NULL),
  KEY (max_shrink, int),
  KEY (max_enlarge, int),
  ENUM (rounding, "nearest down up outward inward"),
  ENUM (flags, "honour ignore erange einval"),
  ENUM (refuses, "nothing ratio any"),
  ENUM (ignores, "nothing origin set all"),
  ENUM (on_format, "adjust keep reset"),
  ENUM (on_crop, "adjust keep reset"),
  KEY (stale_compose, switch),
  KEY (shrink_only, switch),
  KEY (bounds_follow_format, switch),
  ENUM (selection_types, "both plain mplane"),
  ENUM (live, "ebusy ebusy-buffers yes deferred"),
  KEY (live_delay, int),
  ENUM (habit,
      "none cuts-centre copies crops-in-mode format-is-window "
      "checks-source stride-in-words pads-width takes-pad-size "
      "bins-uncropped sets-source crops-from-sink keeps-shape bypassed"),
  LIST (format_codes, int, NULL),
  LIST (source_sizes, rect, NULL),
  KEY (shows_io_mc, switch),
  KEY (clips, switch),
  KEY (starts_plain, switch),
  KEY (planar_align, int),
  KEY (sink_keeps, switch),
  KEY (forgets_range, switch),
  KEY (hides_io_mc, switch),
  KEY (lacks_trial, switch),
  KEY (lacks_streams, switch),
  KEY (from, name),
  KEY (disabled_from, name),
  KEY (sink_size, rect),
  LIST (bus_codes, int, NULL),
  KEY (sink_compose, switch),
  KEY (source_crop, switch),
  KEY (read_only, switch),
  KEY (has_node, switch),
  KEY (source_code, int),
  KEY (stream, int),
  KEY (link_error, errno),
  LIST (io, word, "read mmap userptr expbuf dmabuf"),
  KEY (min_buffers, int),
  KEY (max_buffers, int),
  KEY (orphans, switch),
  KEY (needs_parm, switch),
  KEY (needs_read, switch),
  ENUM (pattern, "hash smooth card"),
  KEY (paced, switch),
  KEY (draw, switch),
  KEY (untouchable, switch),
  LIST (missing, failure, NULL),
  LIST (fail, failure, NULL),
  KEY (busy, switch),
  KEY (forbidden, switch),
  KEY (interrupt, int),
  ENUM (nonsense,
      "none index stride sizeimage bytesused offset size "
      "denominator rectangle empty-rectangle"),
  ENUM (timestamps, "monotonic realtime zero backwards future wrap"),
  KEY (first_sequence, int),
  KEY (error_frames, int),
  KEY (short_frames, int),
  KEY (gaps, int),
  KEY (stall_after, int),
  KEY (break_after, int),
  KEY (unplug_after, int),
  KEY (hang_ratio, int),
};

static gboolean
parse_list (const Key *key, const gchar *text, gpointer list)
{
  gchar copy[TEXT_SIZE], *rest = copy_text (copy, text);
  guint8 *values = (guint8 *) list + offsetof (SimInts, v);
  guint *n = list;

  for (*n = 0; rest && *rest; (*n)++) {
    if (*n == SIM_LIST_MAX ||
        !key->parse (key, strsep (&rest, " "), values + *n * key->item_size))
      return FALSE;
  }
  return TRUE;
}

static void
set_key (SimProfile *profile, const gchar *name, const gchar *text)
{
  gchar field[TEXT_SIZE];

  g_strdelimit (copy_text (field, name), "-", '_');

  for (const Key *key = keys; key < keys + G_N_ELEMENTS (keys); key++) {
    Parser parse = key->item_size ? parse_list : key->parse;

    if (!g_str_equal (key->field, field))
      continue;
    if (!text || !parse (key, text, (guint8 *) profile + key->offset))
      g_error ("v4l2sim: bad value \"%s\" for %s", text ? text : "", name);
    return;
  }
  g_error ("v4l2sim: no such key: %s", name);
}

void
sim_profile_override (SimProfile *profile, const gchar *settings)
{
  gchar copy[TEXT_SIZE], *rest = copy_text (copy, settings);

  while (rest) {
    gchar *value = strsep (&rest, ",");
    const gchar *name = strsep (&value, "=");

    if (*name)
      set_key (profile, name, value);
  }
}

/* Finds the group, or adds it. The main one is always the first. */
static SimProfile *
group_named (GArray *profiles, const gchar *name)
{
  SimProfile fresh = { 0 };

  for (guint i = 0; i < profiles->len; i++) {
    SimProfile *profile = &g_array_index (profiles, SimProfile, i);

    if (g_str_equal (name, MAIN_GROUP) || g_str_equal (name, profile->name))
      return profile;
  }
  sim_profile_override (&fresh, defaults);
  set_key (&fresh, "name", profiles->len ? name : "Simulated camera");
  g_array_append_val (profiles, fresh);
  return &g_array_index (profiles, SimProfile, profiles->len - 1);
}

static GArray *
read_profiles (const gchar *path)
{
  g_autoptr (GError) error = NULL;
  g_autofree gchar *text = NULL;

  if (!g_file_get_contents (path, &text, NULL, &error))
    g_error ("v4l2sim: no such profile: %s", error->message);
  return sim_profiles_from_text (text);
}

/* The profiles that come with the simulator are read once. */
static GArray *
profiles_from_file (const gchar *name)
{
  static GHashTable *known;
  GArray *profiles;

  if (strchr (name, '/'))
    return read_profiles (name);
  sim_lock ();
  if (!known)
    known = g_hash_table_new (g_str_hash, g_str_equal);
  profiles = g_hash_table_lookup (known, name);
  if (!profiles) {
    g_autofree gchar *path =
        g_strdup_printf ("%s/%s.ini", SIM_PROFILE_DIR, name);

    profiles = read_profiles (path);
    g_hash_table_insert (known, g_strdup (name), profiles);
  }
  sim_unlock ();
  return g_array_copy (profiles);
}

static GArray *
profiles_from_base (const gchar *base)
{
  GArray *profiles;

  if (base)
    return profiles_from_file (base);
  profiles = g_array_new (FALSE, FALSE, sizeof (SimProfile));
  group_named (profiles, MAIN_GROUP);
  return profiles;
}

GArray *
sim_profiles_from_text (const gchar *key_file)
{
  g_autoptr (GKeyFile) file = g_key_file_new ();
  g_autoptr (GError) error = NULL;
  g_autofree gchar *base = NULL;
  g_auto (GStrv) groups = NULL;
  GArray *profiles;

  if (!g_key_file_load_from_data (file, key_file, -1, G_KEY_FILE_NONE, &error))
    g_error ("v4l2sim: %s", error->message);
  base = g_key_file_get_value (file, MAIN_GROUP, "base", NULL);
  g_key_file_remove_key (file, MAIN_GROUP, "base", NULL);
  profiles = profiles_from_base (base);

  groups = g_key_file_get_groups (file, NULL);
  for (gchar **group = groups; *group; group++) {
    g_auto (GStrv) names = g_key_file_get_keys (file, *group, NULL, NULL);

    for (gchar **name = names; *name; name++) {
      g_autofree gchar *text = g_key_file_get_value (file, *group, *name, NULL);

      set_key (group_named (profiles, *group), *name, text);
    }
  }
  return profiles;
}

GArray *
sim_profiles_from_spec (const gchar *spec)
{
  gchar copy[TEXT_SIZE], *rest = copy_text (copy, spec);
  gsize first = strcspn (spec, ",=");
  gboolean named = first > 0 && spec[first] != '=';
  GArray *profiles = profiles_from_base (named ? strsep (&rest, ",") : NULL);

  while (rest) {
    gchar *setting = strsep (&rest, ",");
    gboolean grouped = setting[strcspn (setting, ".=")] == '.';
    const gchar *group = grouped ? strsep (&setting, ".") : MAIN_GROUP;

    sim_profile_override (group_named (profiles, group), setting);
  }
  return profiles;
}

gboolean
sim_ints_contain (const SimInts *list, gint value)
{
  for (guint i = 0; i < list->n; i++) {
    if (list->v[i] == value)
      return TRUE;
  }
  return FALSE;
}
