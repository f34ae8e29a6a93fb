#!/bin/bash
# Builds a Debian package of the last commit, and leaves it in the current folder.
set -euo pipefail
# shellcheck source=.ci/setup.sh
source "$(dirname "$0")/../.ci/setup.sh"

install_missing "${build_packages[@]}" build-essential debhelper git
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir "$work/source"
git -C "$source_dir" archive HEAD | tar -x -C "$work/source"
mv "$work/source/.debian" "$work/source/debian"
version=$(sed -n "s/^  version: '\(.*\)',$/\1/p" "$work/source/meson.build")
cat >"$work/source/debian/changelog" <<END
gst-ambisonics ($version) unstable; urgency=medium

  * Built from the source tree.

 -- $(sed -n 's/^Maintainer: //p' "$work/source/debian/control")  $(date -R)
END

(cd "$work/source" && quietly dpkg-buildpackage --build=binary --no-sign)
cp -v --no-clobber "$work"/gstreamer1.0-ambisonics_*.deb .
