package reports_test

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"moccad/client"
	"moccad/client/cost"
	"moccad/internal/testkit"
	"moccad/reports"
	"moccad/scenarios"
)

// timed is a result of one query, with a repeat for each time.
func timed(basis scenarios.Basis, seconds ...cost.Seconds) *scenarios.Result {
	r := &scenarios.Result{Scenario: &scenarios.Scenario{Name: "s", Runs: len(seconds)}}
	for i, time := range seconds {
		run := scenarios.Run{Repeat: i + 1, Basis: scenarios.Bases{Time: basis}, Queries: []scenarios.Record{{Plan: client.InCloud}}}
		run.Totals.Time = time
		r.Runs = append(r.Runs, run)
	}
	return r
}

func TestTheGateFailsOnlyBeyondTheNoise(t *testing.T) {
	const modelled, measured = scenarios.Modelled, scenarios.Measured
	rejecting, stopped := timed(modelled, 0), timed(modelled, 10)
	rejecting.Runs[0].Queries[0].Plan = client.Rejected
	stopped.Incomplete = "it was interrupted"
	for name, c := range map[string]struct {
		base, after *scenarios.Result
		want        string
	}{
		"at the threshold":    {timed(modelled, 10), timed(modelled, 10.5), ""},
		"past it":             {timed(modelled, 10), timed(modelled, 10.6), "time_s went from 10.00 to 10.60, or +6.0%"},
		"up from nothing":     {timed(modelled, 0), timed(modelled, 1), "time_s went from 0 to 1.000"},
		"noisy":               {timed(measured, 8, 10, 12), timed(measured, 11, 13, 15), ""},
		"steady":              {timed(measured, 9.9, 10, 10.1), timed(measured, 10.9, 11, 11.1), "+10.0%"},
		"once against three":  {timed(measured, 10), timed(measured, 10, 13, 16), ""},
		"once each":           {timed(measured, 10), timed(measured, 13), ""},
		"once each, far more": {timed(measured, 10), timed(measured, 23.7), "+137.0%"},
		"cheap by rejecting":  {timed(modelled, 10), rejecting, "B answered 0.0% of its queries, and A 100.0%"},
		"cut short":           {timed(modelled, 10), stopped, "it was interrupted"},
	} {
		gate, err := reports.NewGate(c.base, c.after, 0.05)
		testkit.Check(t, err)
		if got := strings.Join(gate.Failures(), "; "); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestTheGatesJSONHasNumbers(t *testing.T) {
	// Each mean has a variance of 4/3, and t is 2.776 for four degrees of freedom.
	gate, err := reports.NewGate(timed(scenarios.Measured, 8, 10, 12), timed(scenarios.Measured, 18, 20, 22), 0.05)
	testkit.Check(t, err)
	var out strings.Builder
	testkit.Check(t, gate.Write(&out, reports.JSON))
	var rows []struct {
		Metric    string
		Base, New float64
		Noise     float64 `json:"noise_percent"`
		Regressed bool
	}
	testkit.Check(t, json.Unmarshal([]byte(out.String()), &rows))
	if r := rows[0]; r.Metric != "time_s" || r.Base != 10 || r.New != 20 || !r.Regressed || r.Noise < 45.3 || r.Noise > 45.4 {
		t.Errorf("got %s", &out)
	}
}

// sized is a result with a time for each size of cache. One size alone is not swept.
func sized(t *testing.T, times map[string]cost.Seconds) *scenarios.Result {
	r := &scenarios.Result{Scenario: &scenarios.Scenario{Name: "s", Runs: 1}}
	axis := scenarios.Axis{Key: "cache.size"}
	for _, size := range slices.Sorted(maps.Keys(times)) {
		run := timed(scenarios.Modelled, times[size]).Runs[0]
		if len(times) == 1 {
			testkit.Check(t, r.Scenario.Set(axis.Key, size))
		} else {
			run.Params = scenarios.Params{axis.Key: json.RawMessage(strconv.Quote(size))}
			axis.Values = append(axis.Values, run.Params[axis.Key])
			r.Scenario.Sweep = scenarios.Sweep{axis}
		}
		r.Runs = append(r.Runs, run)
	}
	return r
}

func TestTheGateMatchesPointsByTheirValues(t *testing.T) {
	type times = map[string]cost.Seconds
	for name, c := range map[string]struct {
		base, after       times
		failures, skipped int
	}{
		"spelt otherwise": {times{"100kB": 10, "1MB": 5}, times{"0.1MB": 20, "1000000": 5}, 1, 0},
		"only B sweeps":   {times{"1MB": 5}, times{"100kB": 10, "1MB": 5}, 0, 0},
		"only A sweeps":   {times{"100kB": 10, "1MB": 5}, times{"100kB": 10}, 0, 1},
	} {
		gate, err := reports.NewGate(sized(t, c.base), sized(t, c.after), 0.05)
		testkit.Check(t, err)
		var junit strings.Builder
		testkit.Check(t, gate.WriteJUnit(&junit))
		if len(gate.Failures()) != c.failures || strings.Count(junit.String(), "<skipped") != c.skipped {
			t.Errorf("%s: got %q and\n%s", name, gate.Failures(), &junit)
		}
	}
}
