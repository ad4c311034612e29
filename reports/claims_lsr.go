package reports

import (
	"fmt"
	"math"

	"moccad/scenarios"
)

func policy(name, label string) runs { return runs{label, scenarios.Where{"cache.policy": name}} }

var lru, lfu, lsr = policy("lru", "LRU"), policy("lfu", "LFU"), policy("lsr", "LSR")

const (
	lsrSource   = "LSR paper, section 5.4"
	whyNotTwice = "With one return, LRU pays for the costly context twice and LSR once, and both pay for the switch: " +
		"(2C + S) ÷ (C + S) is below 2 whatever C and S are. " +
		"More returns, each after a switch, raise it only towards (C + S) ÷ S; see lsr-returns."
	whyLFUKeepsUp = "Semantic hits count as uses under LFU, so the costly segments outrank the switch's queries, which are used once, " +
		"and LFU keeps them just as LSR does. LFU loses them only if they get no hit before the switch; see lsr-context-length."
)

// The paper's figures are not printed as numbers, so its words are what was published.
var lsrClaims = []claim{
	{
		"lsr-beats-lru", lsrSource, "lsr-paper", "LSR significantly outperforms LRU", "significantly",
		"The gain is one refetch of the costly context, against the rest of the workload, which both policies pay for.",
		exceeds(lru, lsr, marked, costs...),
	},
	{"lsr-beats-lfu", lsrSource, "lsr-paper", "LSR significantly outperforms LFU", "significantly", whyLFUKeepsUp, exceeds(lfu, lsr, marked, costs...)},
	{"lsr-twice-as-fast", lsrSource, "lsr-paper", "LSR is over twice as fast as LRU", "above 2", whyNotTwice, exceeds(lru, lsr, 2, scenarios.Time)},
	{"lsr-twice-as-cheap", lsrSource, "lsr-paper", "LSR is over twice as cheap as LRU", "above 2", whyNotTwice, exceeds(lru, lsr, 2, scenarios.Money)},
	{"lsr-twice-as-frugal", lsrSource, "lsr-paper", "LSR is over twice as energy efficient as LRU", "above 2", whyNotTwice, exceeds(lru, lsr, 2, scenarios.Energy)},
	{
		"lfu-competitive-in-money", lsrSource, "lsr-paper", "LFU is somewhat competitive in money", "somewhat competitive",
		"LFU evicted the costly context.",
		byRatio(fmt.Sprintf("Holds if the ratio is at most %v.", 1+slight), lfu, lsr, costs[2:], func(ratio float64, _ []float64) Verdict {
			return verdictOf(ratio <= 1+slight, false)
		}),
	},
	{"lfu-eclipsed", lsrSource, "lsr-paper", "LSR eclipses LFU in speed and energy", "eclipsed", whyLFUKeepsUp, exceeds(lfu, lsr, marked, costs[:2]...)},
	{
		"lsr-best-in-all", lsrSource, "lsr-paper", "LSR is the best of the three in every cost", "clearly best", whyLFUKeepsUp,
		both(exceeds(lru, lsr, 1+noise, costs...), exceeds(lfu, lsr, 1+noise, costs...)),
	},
	{
		"handful-of-queries", lsrSource, "lsr-paper", "LRU and LFU send only a handful more queries to the cloud", "a handful", whyLFUKeepsUp,
		test{"Holds if each sends 1 to 5 more than LSR; direction only if either sends more.", func(e *evidence) (string, Verdict) {
			more := func(r runs) float64 { return e.mean("cloud_queries", r.where) - e.mean("cloud_queries", lsr.where) }
			a, b := more(lru), more(lfu)
			return fmt.Sprintf("LRU %+.0f, LFU %+.0f", a, b), verdictOf(min(a, b) >= 1 && max(a, b) <= 5, max(a, b) >= 1)
		}},
	},
	{
		"lsr-retains", lsrSource, "lsr-paper", "LSR keeps the valuable data on the handset", "retained",
		"The costly query's score was among the lowest in the cache.",
		test{"Holds if, under LSR, no repeat of the workload's first query goes to the cloud.", retains},
	},
	{
		"context-exacerbates", lsrSource, "lsr-link", "The device's context can greatly worsen the cost of refetching", "greatly",
		"The costly answers are a few thousand dates, so their cost is the cloud's scan, which the link does not change.",
		test{"Holds if LRU's extra time over LSR at least doubles from the best link to the worst; direction only if it grows.", func(e *evidence) (string, Verdict) {
			gap := func(quality string) float64 {
				link := scenarios.Where{"environment.link_quality": quality}
				return e.mean(scenarios.Time, lru.where.And(link)) - e.mean(scenarios.Time, lsr.where.And(link))
			}
			best, poorest := gap("1"), gap("0.01")
			return fmt.Sprintf("%.1f s at full quality, %.1f s at 1%%", best, poorest), verdictOf(poorest > 0 && poorest >= 2*best, poorest > math.Max(best, 0)*(1+noise))
		}},
	},
}

func retains(e *evidence) (string, Verdict) {
	repeats, local := 0, 0
	for i := range e.Runs {
		run := &e.Runs[i]
		for n, q := range run.Queries {
			if n > 0 && q.SQL == run.Queries[0].SQL && lsr.where.Matches(run) {
				repeats, local = repeats+1, local+pick(q.Plan == "mobile", 1, 0)
			}
		}
	}
	e.missing = repeats == 0
	return fmt.Sprintf("%d of %d returns answered on the handset", local, repeats), verdictOf(local == repeats, local > 0)
}
