// Package docker holds the files from which the cluster's image is built, so
// that an installed testbed needs no checkout.
package docker

import "embed"

// Files is the build context.
//
//go:embed Dockerfile start.sh conf maven
var Files embed.FS
