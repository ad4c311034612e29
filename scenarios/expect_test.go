package scenarios_test

import (
	"strconv"
	"strings"
	"testing"

	"moccad/client"
	"moccad/client/cost"
	"moccad/internal/testkit"
	"moccad/scenarios"
)

// twoRuns has the runs a, of 3 s and half hits, and b, of 4 s. Both answer the same queries.
func twoRuns(line string) *scenarios.Result {
	r := &scenarios.Result{Scenario: &scenarios.Scenario{Expect: []string{line}}}
	_ = r.Scenario.Sweep.UnmarshalJSON([]byte(`{"name": ["a", "b"]}`)) // it is well formed
	for i, value := range r.Scenario.Sweep[0].Values {
		run := scenarios.Run{Params: scenarios.Params{"name": value}, Repeat: 1, Events: scenarios.Events{Exact: 1}}
		run.Totals.Cost = cost.Cost{Time: cost.Seconds(3 + i), Energy: 0.002, Money: 0.01}
		run.Totals.Usage.Downloaded = 1500
		run.Queries = []scenarios.Record{{SQL: "x", Plan: client.Mobile}, {SQL: "y", Plan: client.InCloud}}
		r.Runs = append(r.Runs, run)
	}
	return r
}

func TestArithmeticAndUnits(t *testing.T) {
	for line, want := range map[string]string{
		"time[a] / time[b] < 0.9":                   "true 0.75 against 0.9",
		"(time[b] - time[a]) / time[b] >= 25%":      "true 0.25 against 0.25",
		"time[b] - time[a] - 1 = -2 * -0":           "true 0 against 0",
		"time[a] + 2 * 3 < 1 + 24 / 2 / 2":          "false 9 against 7",
		"time[a] < 0.5 time[b] + 1e-1":              "false 3 against 2.1",
		"time < 3500ms":                             "false 4 against 3.5 at name=b",
		"time <= 0.1 min":                           "true 4 against 6",
		"time > 1":                                  "true 3 against 1",
		"time[a] * 0.1 * 3 = time[a] * 0.3":         "true",
		"energy < 3uAh":                             "true 0.002 against 0.003",
		"money < $0.02":                             "true 0.01 against 0.02",
		"downloaded_bytes / time[a] < 1kB / 1s":     "true 500 against 1000",
		"hit_percent >= 50%":                        "true 50 against 50",
		"hit_percent[a] > hit_percent[b] - 7%":      "true 50 against 43",
		"hit_percent[a] > 110% * hit_percent[b]":    "false 50 against 55",
		"time / rejected > 1":                       "by a division by 0",
		"energy_j < 5":                              "false no figure for energy_j",
		"prefetch_accuracy_percent < 5":             "false no figure",
		"time < 2mAh":                               "units do not agree",
		"time[a] / time[b] < 2s":                    "units do not agree",
		"time[a] < time[b] + 5%":                    "units do not agree",
		"time < 2 parsecs":                          "the units are",
		"1 < time < 2":                              `from "< 2" on`,
		"(time < 2":                                 "not closed",
		strings.Repeat("(", 3000) + "time < energy": "longer than the limit",
	} {
		if got := verdict(twoRuns(line)); !strings.Contains(got, want) {
			t.Errorf("%.60s: got %s, want %s", line, got, want)
		}
	}
}

func verdict(r *scenarios.Result) string {
	check := r.Checks()[0]
	return strconv.FormatBool(check.Holds) + " " + check.Detail
}

func TestRunsThatAnsweredDifferentQueriesAreNotCompared(t *testing.T) {
	for line, want := range map[string]string{
		"time[a] < time[b]":         "false 3 against 4, but time[a] and time[b] are of runs that answered different queries, 1 and 2",
		"rejected[a] > rejected[b]": "true",
		"time < 5":                  "true",
	} {
		r := twoRuns(line)
		r.Runs[0].Queries[1].Plan, r.Runs[0].Plans.Rejected = client.Rejected, 1
		if got := verdict(r); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s", line, got)
		}
		r.Scenario.AllowDifferentQueries = true
		if got := verdict(r); !strings.HasPrefix(got, "true") {
			t.Errorf("%s, allowed: got %s", line, got)
		}
	}
	r := mustRun(t, newRunner(t, scenarios.Options{}), load(t, small+"limits: {time: 1ms}\nexpect: [time < 2s]"))
	if got := verdict(r); !strings.Contains(got, "false") || !strings.Contains(got, "no query was answered") {
		t.Errorf("with every query rejected, got %s", got)
	}
	_, err := newRunner(t, scenarios.Options{}).Run(t.Context(), load(t, small+"expect: [energy_j < 1]"))
	testkit.WantError(t, err, "only a run on a phone has energy_j")
}

func FuzzExpect(f *testing.F) {
	f.Add("(time[a] - 1ms) / -time[name=b] <= 5% + $1")
	f.Fuzz(func(t *testing.T, line string) {
		if check := twoRuns(line).Checks()[0]; check.Detail == "" {
			t.Errorf("%q has no verdict", line)
		}
	})
}
