#!/bin/bash
# Runs a program that needs a display and the stock plugins: run.sh PROGRAM
# SPDX-License-Identifier: LGPL-2.1-or-later
set -euo pipefail
# shellcheck source=scripts/lib/skip.sh
. "$(dirname "$0")/../../../scripts/lib/skip.sh"

skip_without xvfb-run
for element in ximagesink glupload x264enc x265enc avenc_mpeg4; do
  gst-inspect-1.0 --exists "$element" || skip "$element is not installed."
done
# Two that start at once would else race for the same display.
exec xvfb-run --server-num=$((100 + $$ % 5000)) --auto-servernum \
  --server-args='-screen 0 320x240x24 -noreset' "$@"
