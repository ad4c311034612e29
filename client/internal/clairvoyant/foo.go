package clairvoyant

import (
	"math"

	"moccad/client/policy"
)

// LeastCost returns a cost that no policy can get below on requests that have only exact hits, and cost their Score
// on a miss. Under one bound on entries it is the best policy's own cost. With both bounds it is the greater of the two.
//
// It is FOO (Berger, Beckmann and Harchol-Balter, SIGMETRICS 2018), with each miss at its own cost.
func LeastCost(requests []policy.Entry, bounds policy.Config) float64 {
	var total, saved float64
	var byEntries, byBytes []gap
	latest := map[policy.Key]int{}
	for i, r := range requests {
		total += r.Score
		if before, seen := latest[r.Key]; seen && (bounds.Bytes == 0 || r.Bytes <= bounds.Bytes) {
			saved += r.Score
			byEntries = append(byEntries, gap{before, i, 1, r.Score})
			byBytes = append(byBytes, gap{before, i, r.Bytes, r.Score})
		}
		latest[r.Key] = i
	}
	if bounds.Entries > 0 {
		saved = min(saved, mostSaved(byEntries, len(requests), int64(bounds.Entries)))
	}
	if bounds.Bytes > 0 {
		saved = min(saved, mostSaved(byBytes, len(requests), bounds.Bytes))
	}
	return total - saved
}

// gap is the time between two requests for one answer. To keep a part of the answer through it saves that part of its cost.
type gap struct {
	from, to int
	size     int64
	saving   float64
}

// mostSaved sends the cache's capacity from the first request to the last as a flow. Each unit is either free, on the
// chain of requests, or holds a unit of an answer across a gap.
func mostSaved(gaps []gap, requests int, capacity int64) (saved float64) {
	if gaps == nil {
		return 0
	}
	n := newNetwork(requests)
	for i := range requests - 1 {
		n.join(i, i+1, math.MaxInt64/2, 0)
	}
	for _, g := range gaps {
		if g.size == 0 {
			saved += g.saving
		} else {
			n.join(g.from, g.to, g.size, -g.saving/float64(g.size))
		}
	}
	return saved - n.cheapestFlow(capacity)
}
