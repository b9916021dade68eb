#!/usr/bin/env bash
# Installs the build in $1, runs the installed program from elsewhere, and builds the example in this folder
# against the library: through find_package, and through FetchContent from the repository's last commit.
set -euo pipefail
build=$(cd "$1" && pwd)
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$(cd "$here/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

consume() {
    cmake -S "$here" -B "$1" -G Ninja "${@:2}" >log 2>&1 && cmake --build "$1" >>log 2>&1 || { cat log; exit 1; }
    "$1/consumer"
    if ldd "$1/consumer" | grep -E 'libE?GL|libglfw'; then exit 1; fi
}

cmake --install "$build" --prefix prefix >/dev/null
prefix/bin/loftsman render teapot -o teapot.png --size 64x64
consume found -DCMAKE_PREFIX_PATH="$work/prefix"
consume fetched -DLOFTSMAN_URL="file://$root" -DLOFTSMAN_TAG="$(git -C "$root" rev-parse HEAD)"
