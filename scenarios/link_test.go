package scenarios_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"moccad/client"
	"moccad/client/cost"
	"moccad/internal/testkit"
	"moccad/scenarios"
)

const onSales = "dataset: {kind: tpch, scale: 0.01}\nworkload: {generate: {kind: sales, queries: 60}}\n"

func TestOnAnyLinkNoAnswerChangesAndTheAccountsAgree(t *testing.T) {
	runner := newRunner(t, scenarios.Options{Verify: true})
	patchy := testkit.File(t, "patchy.csv", "duration_s,mbps\n7,0.3\n9,0\n21,4\n40,0\n")
	choices := [][]string{
		{"link.radio", "paper", "wifi", "3g", "lte-2012", "5g"}, {"link.trace", "3g-commute", "lte-train", patchy},
		{"link.patience", "0s", "10s", "60s"}, {"link.blind", "false", "true"}, {"think", "300ms", "10s"},
		{"cache.mode", "moccad", "semantic"}, {"cache.widen", "false", "true"}, {"cache.parallel", "false", "true"},
		{"prefetch.method", "none", "semantic", "data", "command"}, {"seed", "1", "2"},
	}
	draw := rapid.Custom(func(t *rapid.T) (settings []string) {
		for _, choice := range choices {
			settings = append(settings, choice[0], rapid.SampledFrom(choice[1:]).Draw(t, choice[0]))
		}
		return settings
	})
	outages := 0
	for seed := range 24 {
		settings := draw.Example(seed)
		result, err := runner.Run(t.Context(), load(t, onSales, settings...))
		testkit.Check(t, err)
		run := result.Runs[0]
		var handset cost.MilliampHours
		var end cost.Seconds
		for _, q := range run.Queries {
			if q.Outage {
				outages++
			}
			if q.Outage && (q.Stored || q.Plan != client.Failed) || !q.Outage && (q.Verified == nil || !*q.Verified) || *q.Start < end {
				t.Fatalf("%v: %s", settings, encoded(t, q))
			}
			handset += q.Energy - q.Usage.Radio
			end = *q.Start + q.Time
		}
		a := run.Link.Account
		times := a.Idle.Time + a.Promotion.Time + a.Transfer.Time + a.Tail.Time
		energy := a.Idle.Energy + a.Promotion.Energy + a.Transfer.Energy + a.Tail.Energy + handset
		if math.Abs(float64(times-a.Span)) > 1e-6 || a.Span < end-1e-6 || math.Abs(float64(energy-run.Totals.Energy)) > 1e-6 {
			t.Errorf("%v: the run ends at %v with %v mAh, and its account is %+v", settings, end, run.Totals.Energy, a)
		}
	}
	if outages == 0 {
		t.Error("no query met an outage")
	}
}

func TestInAnOutageTheCacheAnswersWhatItCan(t *testing.T) {
	const text = `
dataset: {kind: tpch, scale: 0.01}
link: {radio: lte, patience: 30s}
warmup: {queries: [SELECT * FROM nation WHERE n_nationkey < 10]}
workload:
  queries: [SELECT * FROM nation WHERE n_nationkey < 10, SELECT n_name FROM nation WHERE n_nationkey = 3, SELECT * FROM region]`
	s := load(t, text, "link.trace", testkit.File(t, "dead.csv", "0,0\n"))
	result, err := newRunner(t, scenarios.Options{}).Run(t.Context(), s)
	testkit.Check(t, err)
	var got string
	for _, m := range []scenarios.Metric{"answered_percent", "wait_median_s", "wait_p95_s", "wakings"} {
		got += fmt.Sprintf("%.1f ", m.Of(&result.Runs[0]))
	}
	if want := "66.7 0.0 30.0 0.0 "; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestATimeLimitEndsTheWaitInAnOutage(t *testing.T) {
	const text = "dataset: {kind: tpch, scale: 0.01}\nlimits: {time: 2s}\nworkload: {queries: [SELECT * FROM region]}\n"
	s := load(t, text, "link.radio", "lte", "link.trace", testkit.File(t, "late.csv", "0,0\n5,10\n"))
	result, err := newRunner(t, scenarios.Options{}).Run(t.Context(), s)
	testkit.Check(t, err)
	if run := result.Runs[0]; !run.Queries[0].Outage || run.Queries[0].Time != 2 || run.Link.Wakings != 0 {
		t.Errorf("got %s, and %d wakings", encoded(t, run.Queries[0]), run.Link.Wakings)
	}
}

func TestAClientThatKnowsItsRadioSpendsLess(t *testing.T) {
	s := load(t, "radio-aware", "dataset.scale", "0.01", "seed", "1", "think", "12s", "cache.mode", "semantic")
	runs := mustRun(t, newRunner(t, scenarios.Options{}), s).Runs
	blind, aware := runs[0], runs[1]
	if aware.Totals.Energy >= blind.Totals.Energy || aware.Link.Wakings >= blind.Link.Wakings {
		t.Errorf("blind: %+v; aware: %+v", blind.Link.Account, aware.Link.Account)
	}
}

// The second query can be had from the first's answer by a scan of 0.7 s, or from the cloud in less.
func TestTheRadiosStateDecidesAPlan(t *testing.T) {
	const text = `
dataset: {kind: tpch, scale: 0.01}
link: {radio: lte-2012}
weights: {time: 0, money: 0}
device: {profile: lg-v10, cpu_active_ma: 800}
workload: {queries: [SELECT o_orderkey FROM orders, SELECT o_orderkey FROM orders WHERE o_orderkey < 5]}
sweep: {think: [0s, 1h]}`
	runs := mustRun(t, newRunner(t, scenarios.Options{}), load(t, text)).Runs
	if inTail, fromIdle := runs[0].Queries[1].Plan, runs[1].Queries[1].Plan; inTail != client.InCloud || fromIdle != client.Mobile {
		t.Errorf("the plan is %s in the tail, and %s from idle", inTail, fromIdle)
	}
}

func TestTheBatteryDrainsAndEnergyThenWeighsMore(t *testing.T) {
	s := load(t, onSales+"link: {radio: lte-2012}\nsweep: {device.battery_mah: [3000000, 40]}")
	runs := mustRun(t, newRunner(t, scenarios.Options{}), s).Runs
	if want := 1 - float64(runs[1].Totals.Energy)/40; math.Abs(*runs[1].Link.BatteryLeft-want) > 1e-9 {
		t.Errorf("%v of the battery is left, want %v", *runs[1].Link.BatteryLeft, want)
	}
	last := len(runs[0].Queries) - 1
	for runs[0].Queries[last].Plan != client.InCloud {
		last--
	}
	score := func(run, query int) float64 { return runs[run].Queries[query].Options[0].Score }
	if score(0, 0) != score(1, 0) || math.Abs(score(0, last)/score(1, last)-1) < 0.01 {
		t.Errorf("the scores go from %v to %v on a large battery, and from %v to %v on a small one",
			score(0, 0), score(0, last), score(1, 0), score(1, last))
	}
}

func TestThePapersRadioOnASteadyTraceCostsWhatTheFormulasSay(t *testing.T) {
	runner := newRunner(t, scenarios.Options{})
	settings := []string{"cloud.uplink_mbps", "2", "cache.mode", "semantic"}
	plain := mustRun(t, runner, load(t, onSales, settings...)).Runs[0]
	named := mustRun(t, runner, load(t, onSales+"link: {radio: paper}", settings...)).Runs[0]
	if encoded(t, named) != encoded(t, plain) {
		t.Error("naming the default radio changed a run")
	}
	settings = append(settings, "link.trace", testkit.File(t, "steady.csv", "0,2\n"))
	difference := mustRun(t, runner, load(t, onSales, settings...)).Runs[0].Totals.Minus(plain.Totals.Cost)
	if math.Abs(float64(difference.Time)) > 1e-6 || math.Abs(float64(difference.Energy)) > 1e-9 || difference.Money != 0 {
		t.Errorf("the simulator and the formulas differ by %+v", difference)
	}
}
