/* An error reaches the bus in the user's language.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include <glib/gstdio.h>
#include <libintl.h>
#include <locale.h>
#include <unistd.h>

#include "tests/support/run.h"
#include "tests/support/suite.h"

static const struct {
  const gchar *locale, *words;
} languages[] = {
  { "de_DE.UTF-8", "Das Gerät /dev/no-camera existiert nicht" },
  { "zh_CN.UTF-8", "设备 /dev/no-camera 不存在" },
  { "fi_FI.UTF-8", "Device /dev/no-camera does not exist" },
};

/* gettext goes by a locale's name alone, so the one that every glibc has can
 * stand in for those that are not installed. */
static void
enter_locale (const gchar *locale)
{
  g_autofree gchar *folder = g_dir_make_tmp (NULL, NULL);
  g_autofree gchar *link = g_build_filename (folder, locale, NULL);

  fail_unless (symlink ("/usr/lib/locale/C.utf8", link) == 0);
  g_setenv ("LOCPATH", folder, TRUE);
  g_unsetenv ("LANGUAGE");
  fail_unless (setlocale (LC_MESSAGES, locale) != NULL);
  g_unlink (link);
  g_rmdir (folder);
}

GST_START_TEST (error_is_translated)
{
  g_autoptr (Run) run = run_new ("v4l2selsrc device=/dev/no-camera");

  /* The plugin looks where they will be installed. */
  fail_unless_equals_string (bindtextdomain (GETTEXT_PACKAGE, NULL), LOCALEDIR);
  bindtextdomain (GETTEXT_PACKAGE, BUILT_CATALOGUES);
  enter_locale (languages[__i__].locale);
  run_assert_fails (run, languages[__i__].words);
}
GST_END_TEST

CHECK_MAIN (translations)
{
  add_table_test (tests, error_is_translated, languages);
}
