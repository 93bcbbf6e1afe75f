# Debian packages that are unpacked into the user's cache instead of being
# installed. Needs no root, and leaves the system's apt alone. To be sourced.
# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash

cache_root=${XDG_CACHE_HOME:-$HOME/.cache}/gst-v4l2sel

# cached NAME RECIPE
# Prints the path of a cache folder. If there is none yet, the program RECIPE
# fills it: it starts in a scratch folder, and gets the folder to fill as its
# argument. A folder gets its name only when complete, and the name changes
# with the recipe.
cached() {
  local name=$1 recipe=$2 folder
  folder=$cache_root/$name-$(sha256sum <"$recipe" | cut -c 1-12)

  mkdir -p "$cache_root" || return
  [[ -d $folder ]] || (
    flock 9
    [[ -d $folder ]] && exit
    # A run that was killed may have left its scratch folder.
    rm -rf "$cache_root/$name".scratch.*
    scratch=$(mktemp -d "$cache_root/$name.scratch.XXXXXX") || exit
    trap 'rm -rf "$scratch"' EXIT
    mkdir "$scratch/result" && cd "$scratch" &&
      "$recipe" "$scratch/result" >&2 && mv "$scratch/result" "$folder"
  ) 9>"$cache_root/$name.lock" || return
  echo "$folder"
}

# use_private_apt ARCHITECTURE
# Points apt at fresh lists in the current folder, with nothing installed.
use_private_apt() {
  mkdir -p apt/lists/partial apt/cache/archives/partial
  touch apt/status
  cat >apt/config <<END
Dir::State "$PWD/apt";
Dir::State::status "$PWD/apt/status";
Dir::Cache "$PWD/apt/cache";
APT::Architecture "$1";
APT::Architectures { "$1"; };
APT::Sandbox::User "$(id -un)";
Acquire::Languages "none";
Acquire::Retries "3";
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
END
  apt_options=(-c "$PWD/apt/config")
  # One source that fails does no harm if the others have the packages.
  apt-get "${apt_options[@]}" -qq update || true
}

# Prints the named packages, and all that they depend on.
with_dependencies() {
  apt-get "${apt_options[@]}" --simulate --no-install-recommends install "$@" |
    awk '$1 == "Inst" { print $2 }'
}

# unpack_packages FOLDER PACKAGE...
unpack_packages() {
  local folder=$1 deb
  shift
  apt-get "${apt_options[@]}" -qq download "$@"
  for deb in *.deb; do
    dpkg-deb -x "$deb" "$folder"
    rm "$deb"
  done
}
