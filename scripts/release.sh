#!/usr/bin/env bash
# Builds dist/testbed-VERSION-OS-ARCH.tar.gz for this machine's platform, with the handset programs.
set -euo pipefail
cd "$(dirname "$0")/.."
version=${1:-$(git describe --tags --always --dirty)}
name=testbed-$version-$(go env GOOS)-$(go env GOARCH)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/$name" dist

flags=(-trimpath -ldflags "-s -w -X moccad/internal/version.release=$version")
CGO_ENABLED=1 go build "${flags[@]}" -o "$work/$name/testbed" ./cmd/testbed
for arch in arm arm64 amd64; do
  CGO_ENABLED=0 GOOS=linux GOARCH=$arch GOARM=7 go build "${flags[@]}" -o "$work/$name/handset-$arch" ./cmd/handset
done
cp -R README.md LICENSE docs "$work/$name"
tar -czf "dist/$name.tar.gz" -C "$work" "$name"
echo "dist/$name.tar.gz"
