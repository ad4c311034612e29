package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"moccad/client"
)

// Evictions returns the run's, those of prefetching included. It is zero for a result that did not record them.
func (r *Run) Evictions() (total client.Evictions) {
	for i := range r.Queries {
		total = total.Plus(r.Queries[i].Evictions)
		if idle := r.Queries[i].Prefetch; idle != nil {
			total = total.Plus(idle.Evictions)
		}
	}
	return total
}

// Evictions returns those of all the runs.
func (r *Result) Evictions() (total client.Evictions) {
	for i := range r.Runs {
		total = total.Plus(r.Runs[i].Evictions())
	}
	return total
}

// Warnings says where a sweep may not show what it seems to.
func (r *Result) Warnings() (warnings []string) {
	if r.Incomplete != "" {
		return nil
	}
	evictions := r.Evictions()
	for _, bound := range []struct {
		swept, other string
		forOther     int
	}{{"cache.size", "cache.entries", evictions.ForEntries}, {"cache.entries", "cache.size", evictions.ForSize}} {
		keys := r.Scenario.Sweep.Keys()
		if bound.forOther > 0 && slices.Contains(keys, bound.swept) && !slices.Contains(keys, bound.other) {
			const capped = "%s is swept, but %s caused %d of the %d evictions; set %[2]s: null to lift that bound"
			warnings = append(warnings, fmt.Sprintf(capped,
				bound.swept, bound.other, bound.forOther, evictions.ForEntries+evictions.ForSize))
		}
	}
	if slices.ContainsFunc(r.Runs, func(run Run) bool { return run.Link != nil && valueOr(run.Link.BatteryLeft, 0) < 0 }) {
		warnings = append(warnings, "a run drew more than the battery had, and was played to its end all the same")
	}
	for _, axis := range r.Scenario.Sweep {
		if r.changedNothing(axis.Key) {
			warnings = append(warnings, fmt.Sprintf("sweeping %s changed nothing: its values gave the same figures", axis.Key))
		}
	}
	return warnings
}

// changedNothing reports whether some runs differ only in a key, and all such have the same outcome.
func (r *Result) changedNothing(key string) bool {
	type outcome struct {
		totals Spent
		events Events
		plans  Plans
	}
	first := map[string]outcome{}
	compared := false
	for i := range r.Runs {
		run := &r.Runs[i]
		got := outcome{totals: run.Totals, events: run.Events, plans: run.Plans}
		if run.IsMeasured() {
			if !strings.HasPrefix(key, "cache.") {
				return false
			}
			got.totals = Spent{} // noise, beside what the cache did
			got.totals.Usage.Downloaded = run.Totals.Usage.Downloaded
		}
		others := Where{"": fmt.Sprint(run.Repeat)}
		for other := range run.Params {
			if other != key {
				others[other] = run.Params.Text(other)
			}
		}
		earlier, seen := first[others.String()]
		if seen && earlier != got {
			return false
		}
		first[others.String()] = got
		compared = compared || seen
	}
	return compared
}

// IsMeasured reports whether any of the run's figures rests on a measurement, and so has noise.
func (r *Run) IsMeasured() bool { return r.Basis.Cloud == Measured || r.Basis.Time == Measured }
