#!/bin/bash
# Runs the tests of the examples: run.sh VIEWER Display|Curve
# SPDX-License-Identifier: LGPL-2.1-or-later
set -euo pipefail
here=$(dirname "$0")
# shellcheck source=scripts/lib/skip.sh
. "$here/../../scripts/lib/skip.sh"

# The distribution's Python is the one that has its bindings.
python=/usr/bin/python3
skip_without gst-launch-1.0 "$python"

if [[ $2 == Curve ]]; then
  "$python" -c 'import gi; gi.require_version("GstController", "1.0")' ||
    skip "Python has no GStreamer bindings."
  exec "$python" "$here/check.py" "$@"
fi

skip_without xvfb-run xdotool
for element in ximagesink ximagesrc; do
  gst-inspect-1.0 --exists "$element" || skip "$element is not installed."
done
exec xvfb-run --auto-servernum --server-args='-screen 0 640x480x24 -noreset' \
  "$python" "$here/check.py" "$@"
