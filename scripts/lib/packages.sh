# The Debian packages that the scripts need, in groups. To be sourced.
# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash

# Prints the packages of one group, with those of the groups that it builds on.
packages_of() {
  case $1 in
    build)
      echo build-essential meson ninja-build pkgconf gettext python3 \
        libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev \
        liborc-0.4-dev liborc-0.4-dev-bin libv4l-dev libjpeg-dev
      ;;
    demo)
      packages_of build
      echo gstreamer1.0-tools gstreamer1.0-plugins-base \
        gstreamer1.0-plugins-good v4l-utils
      ;;
    test)
      packages_of demo
      echo gstreamer1.0-plugins-base-apps gstreamer1.0-x locales \
        xvfb xdotool xauth libx11-dev python3-gi python3-gst-1.0 \
        gir1.2-gstreamer-1.0 gir1.2-gst-plugins-base-1.0
      ;;
    slow)
      packages_of test
      echo gstreamer1.0-plugins-bad gstreamer1.0-plugins-ugly \
        gstreamer1.0-libav gstreamer1.0-gl libgl1-mesa-dri
      ;;
    kernel) # What boots a kernel and builds modules for it, but no kernel.
      packages_of demo
      echo qemu-system-x86 busybox-static cpio kmod libelf1 xz-utils
      ;;
    neon)
      packages_of build
      echo gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
      ;;
    32bit)
      packages_of build
      echo gcc-i686-linux-gnu libc6-dev-i386-cross
      ;;
    install)
      packages_of demo
      echo git debhelper dpkg-dev fakeroot lintian
      ;;
    debian13) # What installs and enters that system.
      echo mmdebstrap debian-archive-keyring uidmap bubblewrap
      ;;
    all)
      packages_of debian13
      packages_of slow
      packages_of kernel
      packages_of neon
      packages_of install
      ;;
    bench)
      packages_of demo
      echo libyuv-dev libswscale-dev libzimg-dev gstreamer1.0-libav
      ;;
    lint)
      packages_of test
      packages_of bench
      packages_of neon
      packages_of 32bit
      echo git clang clang-format clang-tidy shellcheck mypy flake8
      ;;
    coverage)
      packages_of slow
      packages_of kernel
      echo gcovr
      ;;
    *)
      echo "There is no package group \"$1\"." >&2
      return 1
      ;;
  esac
}

# Debian, and what derives from it, such as Ubuntu and Raspberry Pi OS.
has_debian_packages() {
  grep -Eqs '^ID(_LIKE)?=.*\b(debian|ubuntu)\b' /etc/os-release
}

# Prints those of the named packages that are not installed.
missing_packages() {
  comm -23 <(printf '%s\n' "$@" | sort -u) \
    <(dpkg-query -W -f '${db:Status-Status} ${Package}\n' |
      sed -n 's/^installed //p' | sort -u)
}

install_packages() {
  local apt=(env DEBIAN_FRONTEND=noninteractive
    apt-get -qq -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3)

  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo here. As root, run: apt-get install $*" >&2
      return 1
    fi
    apt=(sudo "${apt[@]}")
  fi
  # Old lists name files that the mirrors no longer have. An update that fails
  # for some unrelated source is no reason to give up.
  "${apt[@]}" update || true
  "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

# need_packages GROUP...
# On Debian and its kin, installs what is missing. Elsewhere, lists what is needed.
need_packages() {
  local group names='' packages

  for group; do
    names+=" $(packages_of "$group")" || return
  done
  mapfile -t packages < <(xargs -n 1 <<<"$names" | sort -u)

  if ! has_debian_packages; then
    echo "This system is not based on Debian, so nothing is installed." \
      "You need the equivalents of: ${packages[*]}" | fold -s >&2
    return
  fi

  mapfile -t packages < <(missing_packages "${packages[@]}")
  if ((${#packages[@]} > 0)); then
    echo "Installing: ${packages[*]}" | fold -s >&2
    install_packages "${packages[@]}" >&2
  fi
}
