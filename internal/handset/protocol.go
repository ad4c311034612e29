// Package handset is what runs on a phone, and the messages between it and the testbed.
package handset

import (
	"moccad/client"
	"moccad/client/cost"
	"moccad/cluster"
	"moccad/internal/battery"
	"moccad/internal/meter"
)

// Marker starts the line that holds the reply. Old versions of Android lose
// exit codes and mix in other output, so only that line counts.
const Marker = "moccad-reply "

// FolderPrefix starts the name of the folder that holds all that the testbed puts on a phone.
const FolderPrefix = "moccad-"

// Task says what a request asks for.
type Task string

// The tasks.
const (
	// Reach tries the service.
	Reach Task = "reach"
	// Probe finds a gauge.
	Probe     Task = "probe"
	Play      Task = "play"
	Calibrate Task = "calibrate"
)

// Request is one task.
type Request struct {
	Task       Task
	URL, Token string
	Meter      meter.Settings
	// Gauge is nil when energy is not to be measured.
	Gauge *meter.Gauge

	// The rest is for Play. Cloud has no backend: that is the service.
	Config           client.Config
	Cloud            cluster.Cloud
	Warmup, Workload []string
	// Pauses are the think times. They bound the prefetcher, and are not waited out.
	Pauses        []cost.Seconds
	Frozen        bool
	WarmEstimates bool
	// KeepRows asks for the answers of the first pass.
	KeepRows bool
}

// Reply is the outcome of a task.
type Reply struct {
	Error string
	// Refusal says why the energy was not measured, though all else went well.
	Refusal string
	State   *battery.State
	Gauge   *meter.Gauge

	// Answers has the warm-up and then the workload, from the first pass.
	Answers []Answer
	// Config has the defaults filled in.
	Config client.Config
	// Passes counts how often the workload was played, and Reading is the mean current meanwhile.
	Passes  int
	Reading *meter.Reading

	Constants *Constants
}

// Answer is what the client made of one query.
type Answer struct {
	// Outcome lacks its Query and Rows, and has the model's costs.
	Outcome client.Outcome
	Error   string
	// RowCount and Bytes describe the answer, and Rows holds it if it was asked for.
	RowCount int
	Bytes    int64
	Rows     []byte
	// Elapsed is the mean measured time over the passes.
	Elapsed cost.Seconds
	// Idle is what the prefetcher did afterwards, in the mean measured time Thinking.
	Idle     client.Idle
	Thinking cost.Seconds
}

// Constants are a handset's measured constants. Its currents are above the idle one, and 0 without a gauge.
type Constants struct {
	PerTuple, PerInequality, RoundTrip cost.Seconds
	Bandwidth                          cost.Mbps
	Active, Waiting, Receiving         cost.Milliamps
}
