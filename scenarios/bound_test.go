package scenarios_test

import (
	"slices"
	"testing"

	"moccad/scenarios"
)

func TestNoPolicyGetsBelowTheBoundAndTheExactSearchMeetsIt(t *testing.T) {
	runner := newRunner(t, scenarios.Options{})
	small := []string{"dataset.scale", "0.01", "sweep.seed", "[1, 2]"}
	for runs := range slices.Chunk(mustRun(t, runner, load(t, "policies-bound", small...)).Runs, 7) {
		bound := runs[6].Bound
		for _, run := range runs {
			if bound == nil || run.Score < *bound-1e-9 || run.Events.Extended+run.Events.Partial > 0 {
				t.Fatalf("%s scores %v with %+v, and the bound is %s", run.Params, run.Score, run.Events, encoded(t, bound))
			}
		}
	}
	short := append(slices.Clone(small), "cache.policy", "clairvoyant", "cache", "{entries: 2, mode: semantic}",
		"workload.generate", "{kind: zipf, pool: 5, queries: 16, disjoint: true}", "device.analysis_per_inequality_s", "0")
	for _, warmup := range []string{"{}", "{generate: {kind: loop, pool: 5, queries: 3, disjoint: true}}"} {
		for _, run := range mustRun(t, runner, load(t, "policies-bound", append(short, "warmup", warmup)...)).Runs {
			if run.Yardstick != scenarios.ExactSearch || run.Bound == nil || run.Score > *run.Bound+1e-9 || run.Score < *run.Bound-1e-9 {
				t.Errorf("the %s yardstick scores %v, and the bound is %s", run.Yardstick, run.Score, encoded(t, run.Bound))
			}
		}
	}
	for _, setting := range [][]string{
		{"workload.generate", "{kind: contexts, switch: 2}"}, {"link.radio", "lte"}, {"limits.time", "1h"}, {"cache.widen", "true"},
	} {
		if run := mustRun(t, runner, load(t, "policies-bound", slices.Concat(short, setting)...)).Runs[0]; run.Bound != nil {
			t.Errorf("there is a bound with %v", setting)
		}
	}
}
