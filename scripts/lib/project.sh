# What all scripts start with: moves to the root of the checkout, and gives
# them packages and builds. To be sourced.
# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit
# shellcheck source=scripts/lib/packages.sh
. scripts/lib/packages.sh

# Prints the calling script's opening comment, and exits.
usage() {
  sed -n '/SPDX/d; 2,/^[^#]/s/^# \?//p' "scripts/${0##*/}" >&2
  exit 2
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output status=0
  output=$("$@" 2>&1) || status=$?
  ((status == 0)) || echo "$output" >&2
  return "$status"
}

# configure FOLDER [MESON_OPTION...]
configure() {
  local folder=$1
  shift
  if [[ -f $folder/build.ninja ]]; then
    quietly meson setup --reconfigure "$folder" "$@"
  else
    quietly meson setup "$folder" "$@"
  fi
}

# build FOLDER [MESON_OPTION...]
build() {
  echo "Building in $1/" >&2
  configure "$@" && ninja -C "$1" --quiet -k 0 >&2
}
