package reports

import (
	"fmt"
	"slices"

	"moccad/scenarios"
)

// addYardstick adds each policy's distance from the clairvoyant one, if that was run, and from its bound.
func addYardstick(t *table, r *scenarios.Result, all []scenarios.Where) {
	yardstick := scenarios.Where{policyKey: "clairvoyant"}
	if r.Samples("score", yardstick) == nil {
		return
	}
	samplesOf := r.Sampler(r.Scenario.Sweep.Keys())
	addColumn := func(heading string, m scenarios.Metric) {
		t.columns = append(t.columns, column{heading, true})
		for i, point := range all {
			own, yardsticks := samplesOf("score", point), samplesOf(m, point.And(yardstick))
			above := ""
			if least := scenarios.Mean(yardsticks); least > 0 && len(yardsticks) == len(own) {
				above = fmt.Sprintf("%.1f", 100*(scenarios.Mean(own)/least-1))
			}
			if above == "-0.0" {
				above = "0.0"
			}
			t.rows[i] = append(t.rows[i], above)
		}
	}
	addColumn("Above yardstick (%)", "score")
	heuristic := slices.ContainsFunc(r.Runs, func(run scenarios.Run) bool { return run.Yardstick == scenarios.Heuristic })
	t.notes = append(t.notes, "The yardstick is the weighted cost of the clairvoyant policy, "+
		pick(heuristic, "which in some or all of these runs is a heuristic and no bound.", "whose choices were found by exact search."))
	if slices.ContainsFunc(r.Runs, func(run scenarios.Run) bool { return run.Bound != nil }) {
		addColumn("Above bound (%)", "score_bound")
		t.notes = append(t.notes, "No policy can get below the bound, which is FOO with costs. It is given where all hits are exact.")
	} else if heuristic {
		t.notes = append(t.notes,
			"A bound needs queries that share no rows, the warm-up's included, and no link, limits or prefetching.")
	}
}
