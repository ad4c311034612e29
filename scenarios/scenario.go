// Package scenarios owns experiments: the scenario format and the built-in
// scenarios, the runner, and the results that it stores.
package scenarios

import (
	"strconv"

	"moccad/client"
	"moccad/client/cost"
	"moccad/client/query"
	"moccad/datagen"
	"moccad/datagen/workload"
	"moccad/internal/units"
	"moccad/internal/yamlfile"
)

// Scenario is one experiment. docs/scenarios.md describes every key. Get one
// from Load and change it with Set, which keeps track of where values came from.
type Scenario struct {
	Name        string           `json:"name"`
	Description string           `json:"description,omitempty"`
	Base        string           `json:"base,omitempty"`
	Dataset     datagen.Spec     `json:"dataset"`
	Device      string           `json:"device"`
	Cloud       Cloud            `json:"cloud"`
	Link        Link             `json:"link,omitzero"`
	Cache       Cache            `json:"cache"`
	Weights     cost.Weights     `json:"weights"`
	Environment cost.Environment `json:"environment"`
	Limits      Costs            `json:"limits"`
	Reference   Costs            `json:"reference"`
	Prefetch    Prefetch         `json:"prefetch"`
	Think       Duration         `json:"think"`
	Warmup      Queries          `json:"warmup"`
	Workload    Queries          `json:"workload"`
	Sweep       Sweep            `json:"sweep"`
	Runs        int              `json:"runs"`
	Seed        uint64           `json:"seed"`
	Expect      []string         `json:"expect,omitempty"`
	Charts      []Chart          `json:"charts,omitempty"`
	// AllowDifferentQueries lets Expect compare runs that answered different queries.
	AllowDifferentQueries bool `json:"allow_different_queries,omitempty"`
	// ChartedOnly leaves out the points of the sweep that no chart draws.
	ChartedOnly bool `json:"charted_only,omitempty"`
	// OmitOptions leaves the plans that were weighed out of each query's record, of which they are about a third.
	OmitOptions bool `json:"omit_options,omitempty"`
	// Constants take the place of the profiles' own, by keys such as device.round_trip_s, cloud.startup_s and link.tail_s.
	Constants map[string]float64 `json:"constants,omitempty"`

	places yamlfile.Places
	// inputs collects what was read from files; stored holds it from an earlier run, if the scenario is that run's.
	inputs, stored *Provenance
	// ownData is set for a run on a backend that brings its own tables, and so needs no dataset.
	ownData bool
}

// Cloud is how the cloud is modelled and priced.
type Cloud struct {
	Profile      string       `json:"profile"`
	Instances    int          `json:"instances"`
	PricePerHour cost.Dollars `json:"price_per_hour"`
	// Uplink, if set, takes the place of the profile's.
	Uplink *cost.Mbps `json:"uplink_mbps,omitempty"`
	// Timeout is the real time after which a query is cancelled.
	Timeout Duration `json:"timeout"`
}

// Cache is the client's configuration. A nil bound is none.
type Cache struct {
	Mode        client.Mode    `json:"mode"`
	Policy      string         `json:"policy"`
	Entries     *int           `json:"entries"`
	Size        *Size          `json:"size"`
	Trimming    query.Trimming `json:"trimming"`
	Widen       bool           `json:"widen"`
	Parallel    bool           `json:"parallel"`
	Frozen      bool           `json:"frozen"`
	ScaleFactor *float64       `json:"scale_factor,omitempty"`
	Estimates   Estimates      `json:"estimates"`
}

// Estimates bounds each of the two estimation caches.
type Estimates struct {
	Entries *int  `json:"entries"`
	Size    *Size `json:"size"`
	// Warm fills them for the workload before it starts, as the thesis did.
	Warm bool `json:"warm"`
}

// Costs gives any of the three costs of one query.
type Costs struct {
	Time   *Duration           `json:"time,omitempty"`
	Energy *cost.MilliampHours `json:"energy,omitempty"`
	Money  *cost.Dollars       `json:"money,omitempty"`
}

// Queries is a list of queries, given in one of its ways.
type Queries struct {
	Queries  []string       `json:"queries,omitempty"`
	File     string         `json:"file,omitempty"`
	Generate *workload.Spec `json:"generate,omitempty"`
	// Log is the path of a query log. Users, if set, keeps only their sessions.
	Log   string   `json:"log,omitempty"`
	Users []string `json:"users,omitempty"`
	// Reset is for a log, or a generator with sessions.
	Reset Reset `json:"reset,omitempty"`
	// Encoding names the code page of a file or log that is not Unicode.
	Encoding string `json:"encoding,omitempty"`
	// SkipInvalid passes over what is not a valid query, with a warning, instead of refusing to start.
	SkipInvalid bool `json:"skip_invalid,omitempty"`
}

// Size is a number of bytes, written as 100MB.
type Size cost.Bytes

// MarshalText writes the size exactly.
func (s Size) MarshalText() ([]byte, error) { return []byte(units.FormatSize(int64(s))), nil }

// UnmarshalText reads a size.
func (s *Size) UnmarshalText(text []byte) error {
	bytes, err := units.ParseSize(string(text))
	*s = Size(bytes)
	return err
}

// Duration is a time, written as 60s.
type Duration cost.Seconds

// MarshalText writes the time exactly.
func (d Duration) MarshalText() ([]byte, error) {
	return []byte(strconv.FormatFloat(float64(d), 'f', -1, 64) + "s"), nil
}

// UnmarshalText reads a time.
func (d *Duration) UnmarshalText(text []byte) error {
	seconds, err := units.ParseSeconds(string(text))
	*d = Duration(seconds)
	return err
}

// defaults are the papers' settings, and the prototype's prices.
func defaults() *Scenario {
	return &Scenario{
		Device: "lg-v10",
		Cloud:  Cloud{Profile: "hive", Instances: 5, PricePerHour: 0.053, Timeout: 1800},
		Cache: Cache{
			Mode: client.MOCCAD, Policy: "lsr", Entries: new(10), Size: new(Size(100e6)), Trimming: query.Full,
			Estimates: Estimates{Size: new(Size(10e6))},
		},
		Prefetch:    Prefetch{Method: client.NoPrefetch, Share: 0.5, MinSupport: 0.01, MinConfidence: 0.3},
		Think:       10,
		Weights:     cost.Weights{Time: 1, Energy: 1, Money: 1},
		Environment: cost.Environment{Battery: 1, LinkQuality: 1},
		Runs:        1,
		Seed:        1,
		inputs:      newInputs(),
	}
}

func newInputs() *Provenance {
	return &Provenance{Files: map[string]string{}, Paths: map[string]string{}}
}
