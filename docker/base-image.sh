#!/usr/bin/env bash
# Makes a Debian 12 base image without a container registry, from the mirror
# that apt already uses. It needs root and debootstrap. The image trusts the
# certificates that were added to this machine, as one behind a proxy must.
#
#   docker/base-image.sh my-debian && export TESTBED_BASE_IMAGE=my-debian
set -euo pipefail
name=${1:?usage: base-image.sh IMAGE}
docker image inspect "$name" >/dev/null 2>&1 && exit 0

root=$(mktemp -d)
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"
apt-get update -qq
# shellcheck disable=SC2016 # apt expands this one
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Codename: bookworm' | sed -n 1p)
debootstrap --variant=minbase bookworm "$root" ${mirror:+"$mirror"} >/dev/null
if [ -d /usr/local/share/ca-certificates ]; then
  cp -rL /usr/local/share/ca-certificates "$root/usr/local/share/"
fi
tar -C "$root" -c . | docker import - "$name"
