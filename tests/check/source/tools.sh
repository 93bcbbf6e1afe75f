#!/bin/bash
# gst-play-1.0 plays a v4l2sel:// URI, and says what is wrong with a bad one.
# ximagesink takes frames in its own shared memory, from the driver and from
# software.
# SPDX-License-Identifier: LGPL-2.1-or-later
set -euo pipefail
# shellcheck source=scripts/lib/skip.sh
. "$(dirname "$0")/../../../scripts/lib/skip.sh"

skip_without gst-play-1.0 xvfb-run

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
export V4L2SIM=good,formats=RGB24 LC_ALL=C

simulated() {
  LD_PRELOAD="${LD_PRELOAD:-} $V4L2SIM_LIBRARY" timeout 60 "$@"
}

play() {
  simulated gst-play-1.0 --no-interactive --flags=video+native-video \
    --videosink "filesink location=$folder/played" "$@"
}

simulated gst-launch-1.0 -q v4l2selsrc num-buffers=1 crop='<101,51,333,201>' \
  zoom=2 ! filesink "location=$folder/launched"
play 'v4l2sel:///dev/video0?crop=101,51,333,201&zoom=2&num-buffers=1'
[[ $(stat -c %s "$folder/played") == $((1000 * 201)) ]]
# The first row, without its padding.
cmp -n 999 "$folder/played" "$folder/launched"

said=$(play 'v4l2sel:///dev/video0?crop=1,2' 2>&1 || true)
[[ $said == *'bad value in "crop=1,2"'* ]]

for camera in good no-crop; do
  V4L2SIM=$camera,formats=XBGR32 \
    xvfb-run -a -s '-screen 0 640x480x24 -noreset' \
    env "LD_PRELOAD=${LD_PRELOAD:-} $V4L2SIM_LIBRARY" timeout 60 \
    gst-launch-1.0 -q v4l2selsrc num-buffers=8 io-mode=userptr \
    crop='<101,51,333,201>' ! ximagesink
done
