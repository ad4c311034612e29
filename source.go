// Package moccad holds the source of the handset's program, so that a testbed
// installed outside a checkout can still build it. The testbed's own packages
// start at moccad/scenarios and moccad/client.
package moccad

import "embed"

// HandsetSource is a module from which ./cmd/handset builds.
//
//go:embed go.mod go.sum cmd/handset client cluster/*.go cluster/profiles cluster/service
//go:embed device/handset device/internal/battery device/internal/meter device/internal/protocol
//go:embed internal/hiveql internal/profile internal/suggest internal/textfile internal/units internal/yamlfile
var HandsetSource embed.FS
