#!/bin/bash
# Where upstream prefers GL memory, v4l2selcrop gets frames that it can read.
# SPDX-License-Identifier: LGPL-2.1-or-later
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
pattern=(gltestsrc num-buffers=2 ! 'video/x-raw(ANY),width=320,height=240' ! gldownload)

for work in zoom=2 left=20 'compose=<8,8,100,80>' '! video/x-raw(ANY),width=100'; do
  read -ra words <<<"$work"
  gst-launch-1.0 -q "${pattern[@]}" ! v4l2selcrop "${words[@]}" ! glimagesink
  gst-launch-1.0 -q "${pattern[@]}" ! v4l2selcrop "${words[@]}" ! glupload \
    ! gldownload ! video/x-raw ! filesink location="$scratch/actual"
  gst-launch-1.0 -q "${pattern[@]}" ! video/x-raw ! v4l2selcrop "${words[@]}" \
    ! filesink location="$scratch/expected"
  [[ -s $scratch/expected ]]
  cmp "$scratch/expected" "$scratch/actual"
done

# With nothing to do, the texture passes.
gst-launch-1.0 -v "${pattern[@]}" ! v4l2selcrop ! glimagesink |
  grep 'v4l2selcrop0.GstPad:src.*memory:GLMemory' >/dev/null
