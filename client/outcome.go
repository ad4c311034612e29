package client

import (
	"moccad/client/cost"
	"moccad/client/internal/cache"
	"moccad/client/query"
	"moccad/client/rows"
)

// Plan says where a query was answered, or why it was not.
type Plan string

// The plans.
const (
	Mobile   Plan = "mobile"
	InCloud  Plan = "cloud"
	Split    Plan = "split"
	Rejected Plan = "rejected"
	Failed   Plan = "failed"
)

// Outcome is an answer and the account of how it was reached. Segments are named by their queries.
type Outcome struct {
	// Query is nil if the text was refused.
	Query *query.Query
	// Rows is nil if the query was rejected or failed.
	Rows  *rows.Table
	Event query.Event
	Plan  Plan
	Cost  cost.Cost
	Usage cost.Usage
	// EstimatedRows is the rows that the answer was expected to have, and at least 1. It is set
	// under trimming Full, for a query that needed the cloud.
	EstimatedRows float64
	// OverLimit reports that the query was answered at more than a limit.
	OverLimit bool
	// Options are the plans that were weighed, in mode MOCCAD.
	Options []Option
	// Used lists the segments that matched, and Remainders what a split sent to the cloud.
	Used, Remainders []string
	// Prefetched counts the prefetched segments that this query was the first to use, and PrefetchedBytes their download.
	Prefetched      int
	PrefetchedBytes cost.Bytes
	// Widened reports that more was fetched than the query needs, for later queries.
	Widened bool
	// Stored reports whether the answer became a segment. Covered segments left
	// because it holds all that they did, and Evicted ones to make room.
	Stored           bool
	Covered, Evicted []string
	// Evictions says for which bound they were.
	Evictions Evictions
}

// Evictions counts evicted segments by the bound that called for it: the bytes, or else the number of entries.
type Evictions struct {
	ForEntries int `json:"for_entries"`
	ForSize    int `json:"for_size"`
}

// Plus returns the sum of two counts.
func (e Evictions) Plus(f Evictions) Evictions {
	return Evictions{e.ForEntries + f.ForEntries, e.ForSize + f.ForSize}
}

func evictionsOf(a cache.Admission) Evictions {
	return Evictions{ForEntries: a.ForEntries, ForSize: len(a.Evicted) - a.ForEntries}
}

// Option is a plan and what it was expected to cost.
type Option struct {
	Plan     Plan      `json:"plan"`
	Estimate cost.Cost `json:"estimate"`
	Score    float64   `json:"score"`
	// Allowed reports whether the estimate is within the limits.
	Allowed bool `json:"allowed"`
}

// Contents is what the three caches hold, oldest first.
type Contents struct {
	Segments                        []Segment
	MobileEstimates, CloudEstimates []Estimate
}

// Segment describes a cached answer.
type Segment struct {
	SQL   string
	Rows  int
	Bytes cost.Bytes
}

// Estimate is the expected cost of a query, named by its normalised text.
type Estimate struct {
	SQL  string
	Cost cost.Cost
}

// Contents returns what the caches hold.
func (c *Client) Contents() Contents {
	list := func(estimates *cache.Estimates) (all []Estimate) {
		for _, e := range estimates.All() {
			all = append(all, Estimate{e.Text, e.Cost})
		}
		return all
	}
	contents := Contents{MobileEstimates: list(c.mobileEstimates), CloudEstimates: list(c.cloudEstimates)}
	for _, s := range c.segments.All() {
		contents.Segments = append(contents.Segments, Segment{s.Query.SQL(), s.Rows.Len(), cost.Bytes(s.Bytes)})
	}
	return contents
}
