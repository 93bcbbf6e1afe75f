#!/bin/sh
# Programs that know nothing of the simulator run on it.
# SPDX-License-Identifier: LGPL-2.1-or-later
set -eu

for tool in v4l2-compliance v4l2-ctl gst-launch-1.0; do
  command -v "$tool" >/dev/null && continue
  echo "$tool is not installed"
  [ "${CI:-}" = true ] || exit 77
  exit 1
done

on() {
  spec=$1
  shift
  # Without the plugin, which may be a sanitized one, and without the leaks
  # tracer: v4l2src 1.22 leaks its pool.
  V4L2SIM=$spec LD_PRELOAD=$V4L2SIM_LIBRARY GST_PLUGIN_PATH='' GST_TRACERS='' \
    GST_REGISTRY=$GST_REGISTRY.stock "$@"
}

# The simulator has no priorities or control events, so other sections fail.
for spec in good good,mplane=1; do
  formats=$(on $spec v4l2-compliance -d0 | sed -n '/^Format ioctls/,/^$/p')
  echo "$formats"
  if echo "$formats" | grep -qi fail; then exit 1; fi
  for name in VIDIOC_TRY_FMT VIDIOC_S_FMT Cropping Composing; do
    echo "$formats" | grep -q "test $name: OK$"
  done
done

for file in "$(dirname "$0")"/../profiles/*.ini; do
  on "$file" v4l2-ctl --info | grep -q platform:v4l2sim
done
on good,paced=0 v4l2-ctl --stream-mmap --stream-poll --stream-count=3

for mode in rw mmap dmabuf; do
  on no-crop,bounds=320x240 gst-launch-1.0 -q v4l2src io-mode=$mode num-buffers=2 ! fakesink
done
on uvcvideo,sizes=320x240 gst-launch-1.0 -q v4l2src num-buffers=2 ! jpegdec ! fakesink
