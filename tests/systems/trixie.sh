#!/usr/bin/env bash
# Makes a Debian 13 root in build/trixie, and runs ./run in it with these arguments. Needs root.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
system=$root/build/trixie

if [[ ! -e $system/ready ]]; then
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1)
    echo "run: making a Debian 13 root in $system" >&2
    rm -rf --one-file-system "$system"
    mkdir -p "$system"
    # Without a Debian source on this machine, debootstrap takes its own default.
    debootstrap --variant=minbase --include=ca-certificates trixie "$system" ${mirror:+"$mirror"} >&2
    touch "$system/ready"
fi
cp -L /etc/resolv.conf /etc/hosts "$system/etc/"
apt-config dump | { grep -i '^Acquire::.*proxy' || true; } >"$system/etc/apt/apt.conf.d/90proxy"

# Only the sources that differ are copied, so the root keeps a build of its own between runs.
mkdir -p "$system/src/loftsman" "$system/src/shared"
rsync -rlp --checksum --delete --exclude=/build --exclude=/.git "$root/" "$system/src/loftsman/"
[[ ! -d $root/../shared/corpus ]] || rsync -a --delete "$root/../shared/corpus" "$system/src/shared/"

# The mounts belong to a namespace of their own, and end with it.
# shellcheck disable=SC2016
exec unshare --mount bash -ec '
    mount --rbind /proc "$0/proc" && mount --rbind /dev "$0/dev"
    exec chroot "$0" env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin \
        ${http_proxy:+http_proxy="$http_proxy"} /src/loftsman/run "$@"' "$system" "$@"
