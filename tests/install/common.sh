# What the tests of each way to install share. Each starts in an empty folder,
# writes nothing outside it, and needs the simulator in build/. To be sourced.
# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash

# shellcheck source=scripts/lib/project.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../scripts/lib/project.sh"
# shellcheck source=scripts/lib/skip.sh
. scripts/lib/skip.sh

checkout=$PWD
simulator=$checkout/build/tests/sim/libv4l2sim.so
[[ -f $simulator ]] || skip "build/ has no simulator. Run scripts/test install."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit
unset GST_PLUGIN_PATH GST_PLUGIN_PATH_1_0 DESTDIR
export GST_REGISTRY=$scratch/registry.bin G_DEBUG=fatal-criticals

fail() {
  echo "$*" >&2
  exit 1
}

# Makes $1 a git repository of the sources as they are now, committed or not.
copy_sources() {
  git -C "$checkout" rev-parse &>/dev/null || skip "this is no git checkout."
  git init -q -b main "$1"
  git -C "$checkout" ls-files -z --cached --others --exclude-standard |
    tar -c -C "$checkout" --null -T - --ignore-failed-read | tar -x -C "$1"
  git -C "$1" add -A
  git -C "$1" -c user.name=test -c user.email=test@localhost \
    -c commit.gpgsign=false commit -q -m Sources
}

# capture FILE PIPELINE...
capture() {
  local file=$1
  shift
  V4L2SIM=rounding LD_PRELOAD=$simulator \
    timeout 60 gst-launch-1.0 -q "$@" ! filesink location="$file"
  [[ -s $file ]] || fail "No frame came from: $*"
}

# Both elements load from the folder $1, and give the pixels of videocrop.
check_elements() {
  local camera=(device=/dev/video0 num-buffers=1) rect='crop=<102,51,334,201>'
  local pattern=(videotestsrc num-buffers=1 pattern=zone-plate kx2=20 ky2=10
    ! 'video/x-raw,format=YUY2,width=640,height=480')
  local videocrop=(videocrop left=102 top=51 right=-1 bottom=-1
    ! 'video/x-raw,format=YUY2,width=334,height=201')
  export GST_PLUGIN_PATH=$1

  [[ $(gst-inspect-1.0 v4l2sel) == *"$1/libgstv4l2sel.so"* ]] ||
    fail "The plugin does not load from $1."
  [[ $(ldd "$1/libgstv4l2sel.so") != *"$checkout"* ]] ||
    fail "The plugin needs a library in the checkout."

  capture expected "${pattern[@]}" ! "${videocrop[@]}"
  capture actual "${pattern[@]}" ! v4l2selcrop "$rect"
  cmp expected actual

  capture expected v4l2src "${camera[@]}" ! video/x-raw,format=YUY2 \
    ! "${videocrop[@]}"
  capture actual v4l2selsrc "${camera[@]}" "$rect" ! video/x-raw,format=YUY2
  cmp expected actual

  gst-inspect-1.0 v4l2selsink >/dev/null || fail "The sink is missing."
  echo "The elements run from ${1#"$scratch"/}."
}

# The prefix $1 has the plugin and its translations, and nothing else but
# Debian's documents. The plugin works.
check_prefix() {
  local plugin language
  plugin=$(find "$1" -path '*/lib*/gstreamer-1.0/libgstv4l2sel.so')
  [[ -n $plugin ]] || fail "$1 has no plugin."

  diff <(find "$1" ! -type d ! -path '*/share/doc/*' | sort) <({
    echo "$plugin"
    while read -r language; do
      echo "$1/share/locale/$language/LC_MESSAGES/gst-v4l2sel.mo"
    done <"$checkout/po/LINGUAS"
  } | sort) || fail "$1 does not have the files that it should."
  check_elements "${plugin%/*}"
}
