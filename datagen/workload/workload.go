// Package workload owns lists of queries: it generates seeded ones over any catalogue, and reads recorded ones from logs.
package workload

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"moccad/client/catalog"
	"moccad/client/query"
	"moccad/internal/suggest"
)

// Spec describes a workload. docs/workloads.md says which keys each kind uses, and their defaults.
type Spec struct {
	Kind    string `json:"kind"`
	Queries int    `json:"queries,omitempty"`

	// Event and Percent are for hits. From names a folder of ready-made sets to use instead.
	Event   query.Event `json:"event,omitempty"`
	Percent *float64    `json:"percent,omitempty"`
	From    string      `json:"from,omitempty"`

	// Length, Switch and Returns are for contexts.
	Length  int  `json:"length,omitempty"`
	Switch  *int `json:"switch,omitempty"`
	Returns *int `json:"returns,omitempty"`

	// Pool, Skew, Phases, Scans and Vary are for the kinds that draw from a pool of queries.
	Pool   int      `json:"pool,omitempty"`
	Skew   *float64 `json:"skew,omitempty"`
	Phases int      `json:"phases,omitempty"`
	Scans  *float64 `json:"scans,omitempty"`
	Vary   *float64 `json:"vary,omitempty"`
	// Disjoint is for those too. No two of their queries then share a row, so every hit is exact.
	Disjoint bool `json:"disjoint,omitempty"`
	// Predictability is for sales.
	Predictability *float64 `json:"predictability,omitempty"`
	// MaxRows bounds the estimated size of an answer.
	MaxRows int `json:"max_rows,omitempty"`

	// Table, Columns, Bins and Sessions are for brush. Columns is a pointer so that specs can be compared.
	Table    string    `json:"table,omitempty"`
	Columns  *[]string `json:"columns,omitempty"`
	Bins     int       `json:"bins,omitempty"`
	Sessions int       `json:"sessions,omitempty"`
}

const (
	mostQueries = 1_000_000
	mostPool    = 100_000
)

var kinds = map[string]func(*generator) ([]string, error){
	"hits": (*generator).hits, "contexts": (*generator).contexts,
	"zipf": (*generator).zipf, "loop": (*generator).loop, "drift": (*generator).drift, "sales": (*generator).sales,
	"scan":  (*generator).zipf, // with another default for Scans
	"brush": (*generator).brushQueries,

	"reading": (*generator).reading, "reading-warmup": (*generator).readingWarmup,
}

func (s Spec) withDefaults() Spec {
	if s.Kind == "hits" {
		s.Queries = cmp.Or(s.Queries, 50)
	}
	if s.Kind == "scan" {
		s.Scans = cmp.Or(s.Scans, new(0.5))
	}
	if s.HasSessions() && s.Queries != 0 {
		s.Sessions = cmp.Or(s.Sessions, mostQueries)
	} else if s.HasSessions() {
		s.Queries = mostQueries
	}
	s.Sessions = cmp.Or(s.Sessions, 10)
	s.Bins = cmp.Or(s.Bins, 20)
	s.Queries = cmp.Or(s.Queries, 200)
	s.Event = cmp.Or(s.Event, query.Exact)
	s.Percent = cmp.Or(s.Percent, new(50.0))
	s.Length = cmp.Or(s.Length, 4)
	s.Switch = cmp.Or(s.Switch, new(12))
	s.Returns = cmp.Or(s.Returns, new(1))
	s.Pool = cmp.Or(s.Pool, 40)
	s.Skew = cmp.Or(s.Skew, new(1.0))
	s.Phases = cmp.Or(s.Phases, 4)
	s.Scans = cmp.Or(s.Scans, new(0.0))
	s.Vary = cmp.Or(s.Vary, new(0.0))
	s.MaxRows = cmp.Or(s.MaxRows, 2000)
	s.Predictability = cmp.Or(s.Predictability, new(0.8))
	return s
}

// Check returns the key at fault and what is wrong with it, or a nil error.
func (s Spec) Check() (key string, err error) {
	s = s.withDefaults()
	if kinds[s.Kind] == nil {
		return "kind", fmt.Errorf("unknown kind %q%s", s.Kind, suggest.Hint(s.Kind, slices.Sorted(maps.Keys(kinds))))
	}
	if s.Event != query.Exact && s.Event != query.Extended && s.Event != query.Partial {
		hint := suggest.Hint(string(s.Event), []string{"exact", "extended", "partial"})
		return "event", fmt.Errorf("unknown event %q%s", s.Event, hint)
	}
	for _, r := range []struct {
		key              string
		value, low, high float64
	}{
		{"queries", float64(s.Queries), 1, mostQueries}, {"percent", *s.Percent, 0, 100},
		{"length", float64(s.Length), 1, 1000}, {"switch", float64(*s.Switch), 0, 1000}, {"returns", float64(*s.Returns), 0, 500},
		{"pool", float64(s.Pool), 1, mostPool}, {"skew", *s.Skew, 0, 10}, {"phases", float64(s.Phases), 1, 100},
		{"scans", *s.Scans, 0, 1}, {"vary", *s.Vary, 0, 1}, {"predictability", *s.Predictability, 0, 1},
		{"max_rows", float64(s.MaxRows), 1, 1e9},
		{"sessions", float64(s.Sessions), 1, mostQueries}, {"bins", float64(s.Bins), 1, 10_000},
	} {
		if r.value < r.low || r.value > r.high {
			return r.key, fmt.Errorf("must be from %v to %.0f", r.low, r.high)
		}
	}
	if s.Disjoint && (*s.Vary > 0 || !slices.Contains([]string{"zipf", "scan", "loop", "drift"}, s.Kind)) {
		return "disjoint", errors.New("this key is for zipf, scan, loop and drift, without vary")
	}
	if s.From != "" && s.Kind != "hits" {
		return "from", fmt.Errorf("this key is for hits, not for %s", s.Kind)
	}
	return "", nil
}

// HasSessions reports whether the kind gives sessions and times, which GenerateLog returns.
func (s Spec) HasSessions() bool { return s.Kind == "brush" }

// SetFile returns the name of the ready-made set, in the folder From, that stands for the spec.
func (s Spec) SetFile() string {
	s = s.withDefaults()
	return fmt.Sprintf("queries_exp_%s_hit_%v.txt", s.Event, *s.Percent)
}

type generator struct {
	Spec
	catalog *catalog.Catalog
	warmup  []string
	seed    uint64
}

// stream returns one of several independent random sequences, so that a change
// to one part of a workload leaves the other parts as they were.
func (g *generator) stream(n uint64) *rand.Rand { return rand.New(rand.NewPCG(g.seed, n)) }

// Generate returns the queries of a workload. It reads statistics from the
// catalogue, and for the kind hits the warm-up's queries, but never any rows.
func Generate(spec Spec, cat *catalog.Catalog, warmup []string, seed uint64) ([]string, error) {
	if key, err := spec.Check(); err != nil {
		return nil, fmt.Errorf("%s: %w", key, err)
	}
	return kinds[spec.Kind](&generator{spec.withDefaults(), cat, warmup, seed})
}

// GenerateLog is Generate for a kind that HasSessions, with the sessions and the times.
func GenerateLog(spec Spec, cat *catalog.Catalog, seed uint64) (Log, error) {
	if key, err := spec.Check(); err != nil {
		return Log{}, fmt.Errorf("%s: %w", key, err)
	}
	if !spec.HasSessions() {
		return Log{}, fmt.Errorf("the kind %s has no sessions; use Generate", spec.Kind)
	}
	g := &generator{Spec: spec.withDefaults(), catalog: cat, seed: seed}
	return g.brush()
}
