package clairvoyant_test

import (
	"math"
	"math/bits"
	"testing"

	"pgregory.net/rapid"

	"moccad/client/internal/clairvoyant"
	"moccad/client/policy"
)

// exhaustive tries every set of answers that the cache could hold after each request.
func exhaustive(requests, answers []policy.Entry, bounds policy.Config) float64 {
	fits := func(set uint) bool {
		var bytes int64
		for _, a := range answers {
			bytes += a.Bytes * int64(set>>a.Key&1)
		}
		return (bounds.Bytes == 0 || bytes <= bounds.Bytes) && (bounds.Entries == 0 || bits.OnesCount(set) <= bounds.Entries)
	}
	costs := map[uint]float64{0: 0}
	for _, r := range requests {
		next := map[uint]float64{}
		for held, cost := range costs {
			if held>>r.Key&1 == 0 {
				cost += r.Score
			}
			for kept := range uint(1) << len(answers) {
				if known, seen := next[kept]; kept&^(held|1<<r.Key) == 0 && fits(kept) && (!seen || cost < known) {
					next[kept] = cost
				}
			}
		}
		costs = next
	}
	return costs[0]
}

func TestFOOIsExactForEntriesAndABoundForBytes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		answers := make([]policy.Entry, 6)
		for i := range answers {
			answers[i] = policy.Entry{
				Key: policy.Key(i), Bytes: rapid.Int64Range(0, 12).Draw(t, "bytes"), Score: rapid.Float64Range(0, 9).Draw(t, "cost"),
			}
		}
		requests := rapid.SliceOfN(rapid.SampledFrom(answers), 0, 40).Draw(t, "requests")
		entries, bytes := rapid.IntRange(1, 4).Draw(t, "entries"), rapid.Int64Range(1, 25).Draw(t, "size")
		for _, bounds := range []policy.Config{{}, {Entries: entries}, {Bytes: bytes}, {Entries: entries, Bytes: bytes}} {
			bound, best := clairvoyant.LeastCost(requests, bounds), exhaustive(requests, answers, bounds)
			if bound > best+1e-9 || bounds.Bytes == 0 && bound < best-1e-9 {
				t.Fatalf("in %d entries and %d bytes the bound is %v, and the best %v", bounds.Entries, bounds.Bytes, bound, best)
			}
		}
	})
}

// Of 10 bytes, 6 keep all of the costlier answer, and the other 4 keep half of the cheaper.
func TestFOOKeepsPartOfAnAnswer(t *testing.T) {
	a, b := policy.Entry{Key: 1, Bytes: 6, Score: 9}, policy.Entry{Key: 2, Bytes: 8, Score: 4}
	if got := clairvoyant.LeastCost([]policy.Entry{a, b, a, b}, policy.Config{Bytes: 10}); math.Abs(got-15) > 1e-9 {
		t.Errorf("got %v, want 15", got)
	}
}
