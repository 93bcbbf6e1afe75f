# Counts what passes, fails and is skipped. To be sourced.
# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash

# shellcheck source=scripts/lib/skip.sh
. "$(dirname "${BASH_SOURCE[0]}")/skip.sh"

passed=0
failed=()
skipped=()

heading() {
  printf '\n== %s (at %d s)\n' "$1" "$SECONDS"
}

# tally NAME EXIT_STATUS
tally() {
  if (($2 == 0)); then
    passed=$((passed + 1))
  elif (($2 == skip_status)) && [[ ${CI:-} != true ]]; then
    skipped+=("$1")
  else
    failed+=("$1")
  fi
}

# check NAME COMMAND...
# A function that is checked does not stop at an error: join its steps with &&.
check() {
  local name=$1 status=0
  shift
  heading "$name"
  "$@" || status=$?
  tally "$name" "$status"
}

# Prints the totals. Succeeds unless something failed.
summarise() {
  echo
  ((${#skipped[@]} == 0)) || printf 'Skipped: %s\n' "${skipped[@]}"
  ((${#failed[@]} == 0)) || printf 'Failed: %s\n' "${failed[@]}"
  echo "$passed passed, ${#failed[@]} failed, ${#skipped[@]} skipped"
  ((${#failed[@]} == 0))
}
