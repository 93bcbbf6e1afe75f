#!/bin/bash
# Runs check.py with the distribution's Python, which has its bindings.
# SPDX-License-Identifier: LGPL-2.1-or-later
set -euo pipefail
here=$(dirname "$0")
# shellcheck source=scripts/lib/skip.sh
. "$here/../../scripts/lib/skip.sh"

skip_without gst-launch-1.0 /usr/bin/python3
/usr/bin/python3 -c 'import gi; gi.require_version("Gst", "1.0")' ||
  skip "Python has no GStreamer bindings."
exec /usr/bin/python3 "$here/check.py"
