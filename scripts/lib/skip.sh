# How a test says that it cannot run here. To be sourced.
# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash

skip_status=77

# skip REASON...
# Exits with a skip; with CI=true, where everything must run, with a failure.
skip() {
  echo "${0##*/} cannot run: $*" >&2
  [[ ${CI:-} == true ]] && exit 1
  exit "$skip_status"
}

skip_without() {
  local program
  for program; do
    command -v "$program" >/dev/null || skip "$program is not installed."
  done
}
