/* Property values from untrusted text.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

/* GStreamer's parsers trust their text. They wrap numbers around, recurse as
 * deep as brackets nest, and meet some values with a critical or a crash. So
 * they get only what has been checked here. */

#include "gst/v4l2sel/common/parse.h"

#include <errno.h>
#include <string.h>

#include "gst/v4l2sel/common/values.h"

#define MAX_STRUCTURE_LENGTH 4096

/* The grammar of the caps and structures that are taken: fields that hold a
 * plain value, a list of them, or a range. */
#define CAST \
  "(?:\\((?:int|i|uint|u|gint|guint|int64|gint64|uint64|guint64|boolean|bool|" \
  "b|string|str|s|double|d|float|f|fraction)\\)\\s*+)?+"
#define PLAIN CAST "(?:[\\w.:/+-]++|\"[^\"\\\\]*+\")\\s*+"
#define PLAINS PLAIN "(?:,\\s*+" PLAIN ")*+"
#define VALUE \
  "(?:" PLAIN "|" CAST "(?:\\{\\s*+" PLAINS "\\}|\\[\\s*+" PLAINS "\\])\\s*+)"
#define STRUCTURE \
  "\\s*+[a-zA-Z][\\w.:/" \
  "+-]*+(?:\\([a-zA-Z]++:[a-zA-Z]\\w*+\\))?+\\s*+(?:,\\s*+[\\w.:/" \
  "+-]++\\s*+=\\s*+" VALUE ")*+"

/* Decimal, octal or hexadecimal, as in a launch line. */
static gboolean
parse_integer (const gchar *text, gint64 least, gint64 most, gint64 *number)
{
  gchar *end;

  errno = 0;
  *number = g_ascii_strtoll (text, &end, 0);
  return errno == 0 && end != text && end[strspn (end, " ")] == '\0' &&
      *number >= least && *number <= most;
}

gboolean
sel_parse_aspect (const gchar *text, SelAspect *aspect)
{
  g_auto (GStrv) terms = g_strsplit (text, "/", 2);
  gint64 n, d = 1;

  if (!terms[0] || !parse_integer (terms[0], 1, G_MAXINT, &n) ||
      (terms[1] && !parse_integer (terms[1], 1, G_MAXINT, &d)))
    return FALSE;
  *aspect = sel_aspect_new (n, d);
  return TRUE;
}

/* The brackets are optional. */
static gboolean
parse_rect (GValue *value, const gchar *text)
{
  gsize length = strlen (text);
  g_autofree gchar *inside = *text == '<' && text[length - 1] == '>'
      ? g_strndup (text + 1, length - 2)
      : g_strdup (text);
  g_auto (GStrv) words = g_strsplit (g_strstrip (inside), ",", 5);
  gint64 numbers[4];

  if (g_strv_length (words) != G_N_ELEMENTS (numbers))
    return words[0] == NULL;
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++) {
    const gchar *word = g_strchug (words[i]);

    if (!parse_integer (
            g_str_has_prefix (word, "(int)") ? word + strlen ("(int)") : word,
            i < 2 ? G_MININT : 1, G_MAXINT, &numbers[i]))
      return FALSE;
  }
  sel_value_set_rect (value,
      (SelRect){ (gint) numbers[0], (gint) numbers[1], (gint) numbers[2],
          (gint) numbers[3] });
  return TRUE;
}

/* A number or a fraction that is not negative, after any cast. */
static gboolean
parse_bound (const gchar *text, gboolean is_fraction, gdouble *bound)
{
  g_auto (GStrv) terms =
      g_strsplit (strchr (text, ')') ? strchr (text, ')') + 1 : text, "/", 2);
  gint64 n, d = 1;

  if (!terms[0] || (terms[1] != NULL) != is_fraction ||
      !parse_integer (terms[0], 0, G_MAXINT, &n) ||
      (terms[1] && !parse_integer (terms[1], 1, G_MAXINT, &d)))
    return FALSE;
  *bound = (gdouble) n / (gdouble) d;
  return TRUE;
}

/* @text is what stands between square brackets: two ascending numbers or
 * fractions, and maybe a step of which both are multiples. */
static gboolean
is_range (const gchar *text)
{
  g_auto (GStrv) words = g_strsplit (text, ",", 3);
  gboolean is_fraction = strchr (text, '/') != NULL;
  gdouble least, most, step = 1;

  return words[0] && words[1] && parse_bound (words[0], is_fraction, &least) &&
      parse_bound (words[1], is_fraction, &most) && least < most &&
      (!words[2] ||
          (!is_fraction && parse_bound (words[2], FALSE, &step) && step > 0 &&
              (gint) least % (gint) step == 0 &&
              (gint) most % (gint) step == 0));
}

static gboolean
is_sane_fraction (const gchar *text)
{
  gdouble value;

  return parse_bound (text, TRUE, &value);
}

/* A whole number must not wrap around. */
static gboolean
has_only_fractions (const gchar *text)
{
  return g_regex_match_simple ("^[[{]?(?:\\s*(?:\\(fraction\\))?\\s*(?:\\d+/"
                               "\\d+|\\d{1,9})\\s*(?:,|$))++$",
      text, 0, 0);
}

/* Whether @check agrees to the first group of each match of @pattern. */
static gboolean
check_each (
    const gchar *text, const gchar *pattern, gboolean (*check) (const gchar *))
{
  g_autoptr (GRegex) regex = g_regex_new (pattern, 0, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;

  for (g_regex_match (regex, text, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL)) {
    g_autofree gchar *group = g_match_info_fetch (match, 1);

    if (!check (group))
      return FALSE;
  }
  return TRUE;
}

/* The numbers in caps are sizes. */
static gboolean
is_sane_size (const gchar *text)
{
  gint64 number;

  return parse_integer (text, 0, G_MAXINT, &number);
}

static gboolean
is_plain_structure (const gchar *text, gboolean is_caps)
{
  return strlen (text) <= MAX_STRUCTURE_LENGTH &&
      g_regex_match_simple (is_caps ? "^" STRUCTURE "(?:;" STRUCTURE
                                      ")*+;?\\s*+$"
                                    : "^" STRUCTURE ";?$",
          text, G_REGEX_RAW, 0) &&
      check_each (text, "\\[([^\\]]*)\\]", is_range) &&
      check_each (
          text, "(?<![\\w.:/+-])([-+]?\\d++/[\\w.:/+-]*)", is_sane_fraction) &&
      check_each (text, "\\(fraction\\)\\s*([[{][^\\]}]*|[^,;\\]}]*)",
          has_only_fractions) &&
      (!is_caps ||
          check_each (text,
              "[=,{)]\\s*([-+]?(?:0x[[:xdigit:]]+|\\d+))\\s*(?=[,;}]|$)",
              is_sane_size));
}

/* GStreamer 1.22 warns of a quoted string that has no cast. */
static gboolean
parse_structure (GValue *value, const gchar *text)
{
  if (!is_plain_structure (text, GST_VALUE_HOLDS_CAPS (value)))
    return FALSE;

  g_autoptr (GRegex) uncast =
      g_regex_new ("\\)\\s*\"[^\"]*\"(*SKIP)(*FAIL)|\"[^\"]*\"", 0, 0, NULL);
  g_autofree gchar *cast =
      g_regex_replace (uncast, text, -1, 0, "(string)\\0", 0, NULL);

  return gst_value_deserialize (value, cast);
}

gboolean
sel_parse_value (GValue *value, const gchar *text, GParamSpec *pspec)
{
  gboolean is_unsigned = G_VALUE_HOLDS_UINT (value);
  gint64 number;

  if (!g_utf8_validate (text, -1, NULL))
    return FALSE;
  if (G_VALUE_HOLDS_STRING (value)) {
    g_value_set_string (value, text);
    return TRUE;
  }
  if (GST_VALUE_HOLDS_ARRAY (value))
    return parse_rect (value, text);
  if (G_VALUE_HOLDS_BOXED (value))
    return parse_structure (value, text);
  /* Words such as "max" are left to GStreamer. */
  if ((is_unsigned || G_VALUE_HOLDS_INT (value) ||
          G_VALUE_HOLDS_ENUM (value)) &&
      !g_ascii_isalpha (*text) &&
      !(G_VALUE_HOLDS_ENUM (value) &&
          g_enum_get_value_by_nick (
              G_PARAM_SPEC_ENUM (pspec)->enum_class, text)) &&
      !parse_integer (text, is_unsigned ? 0 : G_MININT,
          is_unsigned ? G_MAXUINT : G_MAXINT, &number))
    return FALSE;
  return *text && gst_value_deserialize (value, text) &&
      !g_param_value_validate (pspec, value);
}
