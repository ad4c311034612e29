package reports

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"moccad/scenarios"
)

// Gate is the verdict on whether a new result costs more than a base.
type Gate struct {
	comparison
	// allowed is the rise that passes, as a share.
	allowed float64
	// changes has one for each row of the comparison's table.
	changes []change
	// faults are what fails the new result whatever it costs.
	faults []string
}

type change struct {
	point       scenarios.Where
	metric      scenarios.Metric
	base, after float64
	// noise is how far the rise may be out, in the metric's unit. It is 0 for modelled runs.
	noise     float64
	regressed bool
}

// assumedNoise is the noise of a measured figure that has no repeats, as a share.
// Sets of runs on our own cluster differ by half that.
const assumedNoise = 0.3

// NewGate judges each cost at each point that two results share. allowed is the rise that passes: 0.05 for 5%.
func NewGate(base, after *scenarios.Result, allowed float64) (*Gate, error) {
	c, err := compare(base, after)
	if err != nil {
		return nil, err
	}
	c.narrow()
	g := &Gate{comparison: c, allowed: allowed}
	if after.Incomplete != "" || hasWrongAnswer(after) {
		g.faults = append(g.faults, "B did not run cleanly: "+firstFault(after))
	}
	for _, p := range c.pairs {
		if before, now := answeredShare(p.a), answeredShare(p.b); now < before {
			g.faults = append(g.faults, fmt.Sprintf("B answered %.1f%% of its queries, and A %.1f%%%s", 100*now, 100*before, at(p.point)))
		}
		for _, m := range c.metrics() {
			g.changes = append(g.changes, g.judge(p, m))
		}
	}
	return g, nil
}

func hasWrongAnswer(r *scenarios.Result) bool {
	return slices.ContainsFunc(r.Runs, func(run scenarios.Run) bool {
		return slices.ContainsFunc(run.Faults(), func(q scenarios.Record) bool { return q.Answered() })
	})
}

func answeredShare(r *scenarios.Result) float64 {
	return float64(len(queriesOf(r, (*scenarios.Record).Answered))) / float64(max(len(queriesOf(r, anyQuery)), 1))
}

func at(point scenarios.Where) string { return pick(len(point) == 0, "", " at "+point.String()) }

func (g *Gate) judge(p pair, m scenarios.Metric) change {
	a, b := repeatsOf(p.a, m), repeatsOf(p.b, m)
	c := change{point: p.point, metric: m, base: scenarios.Mean(a), after: scenarios.Mean(b)}
	c.noise = noiseOf(a, b, p.a.Runs[0].IsMeasured(), p.b.Runs[0].IsMeasured())
	const rounding = 1 + 1e-9
	c.regressed = c.after-c.noise > c.base*(1+g.allowed)*rounding
	return c
}

// repeatsOf returns a metric's mean over the seeds, for each repeat. Seeds differ by their queries, which is no noise.
func repeatsOf(r *scenarios.Result, m scenarios.Metric) (means []float64) {
	byRepeat := map[int][]float64{}
	for i := range r.Runs {
		byRepeat[r.Runs[i].Repeat] = append(byRepeat[r.Runs[i].Repeat], m.Of(&r.Runs[i]))
	}
	for _, repeat := range slices.Sorted(maps.Keys(byRepeat)) {
		means = append(means, scenarios.Mean(byRepeat[repeat]))
	}
	return means
}

// noiseOf returns half the 95% confidence interval of the difference of two means, by Welch's method.
// A measured side without repeats is taken to vary as the other does.
func noiseOf(a, b []float64, aMeasured, bMeasured bool) float64 {
	aVaries, bVaries := aMeasured && len(a) > 1, bMeasured && len(b) > 1
	switch {
	case !aMeasured && !bMeasured:
		return 0
	case !aVaries && !bVaries:
		return assumedNoise * scenarios.Mean(a)
	case !aVaries:
		a, b, bMeasured, bVaries = b, a, aMeasured, false
	}
	nA, nB := float64(len(a)), float64(len(b))
	errorA, errorB := stat.Variance(a, nil)/nA, 0.0
	freedom := nA - 1
	if bVaries {
		errorB = stat.Variance(b, nil) / nB
		freedom = (errorA + errorB) * (errorA + errorB) / (errorA*errorA/(nA-1) + errorB*errorB/(nB-1))
	} else if bMeasured {
		errorB = errorA * nA
	}
	if errorA+errorB == 0 {
		return 0
	}
	return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975) * math.Sqrt(errorA+errorB)
}

// percent returns an amount as a percentage of the base, or nil if that is 0.
func (c change) percent(amount float64) *float64 {
	if c.base == 0 {
		return nil
	}
	return new(100 * amount / c.base)
}

func (c change) name() string { return string(c.metric) + at(c.point) }

func (c change) String() string {
	text := fmt.Sprintf("%s went from %s to %s", c.name(), rounded(c.base), rounded(c.after))
	if rise := c.percent(c.after - c.base); rise != nil {
		text += fmt.Sprintf(", or %+.1f%%", *rise)
	}
	return text
}

// Failures says why the gate is shut. It is empty if the new result passes.
func (g *Gate) Failures() []string {
	failures := slices.Clone(g.faults)
	for _, c := range g.changes {
		if c.regressed {
			failures = append(failures, c.String())
		}
	}
	return failures
}

func (g *Gate) table() *table {
	t := g.comparison.table()
	measured := g.a.Runs[0].IsMeasured() || g.b.Runs[0].IsMeasured()
	if measured {
		t.columns = append(t.columns, column{"Noise (%)", true})
	}
	t.columns = append(t.columns, column{heading: "Verdict"})
	for i, c := range g.changes {
		if measured {
			t.rows[i] = append(t.rows[i], pick(c.base == 0, "", fmt.Sprintf("±%.1f", 100*c.noise/c.base)))
		}
		within := pick(c.after > c.base*(1+g.allowed) && c.noise > 0, "within the noise", "passes")
		t.rows[i] = append(t.rows[i], pick(c.regressed, "FAILS", within))
	}
	rule := fmt.Sprintf("A cost fails if it rises by more than %s%%", tickLabel(100*g.allowed))
	repeated := func(r *scenarios.Result) bool { return r.Runs[0].IsMeasured() && r.Scenario.Runs > 1 }
	switch {
	case !measured:
		rule += "."
	case repeated(g.a) || repeated(g.b):
		rule += " plus the noise, which is half the 95% confidence interval of the difference."
	default:
		rule += fmt.Sprintf(" plus the noise, which without repeats is assumed to be %.0f%%; set runs: 3 to measure it.",
			100*assumedNoise)
	}
	t.notes = append(t.notes, rule)
	if left := g.unpaired(); len(left) > 0 {
		t.notes = append(t.notes, fmt.Sprintf("Not judged, for B lacks them: %d of A's points, such as %s.", len(left), left[0]))
	}
	return t
}

// Notes returns the rule, and how the scenarios differ. Write prints them too, except in CSV and JSON.
func (g *Gate) Notes() []string { return g.table().allNotes() }

// Write prints what Compare does, with the verdicts. In JSON each row also has its figures as numbers.
func (g *Gate) Write(w io.Writer, format Format) error {
	t := g.table()
	if format != JSON {
		return g.write(w, t, format)
	}
	rows := make([]map[string]json.RawMessage, len(t.rows))
	for i, c := range g.changes {
		cells := map[string]string{}
		for n, heading := range t.headings() {
			cells[heading] = t.rows[i][n]
		}
		figures := struct {
			Metric    scenarios.Metric `json:"metric"`
			Base      float64          `json:"base"`
			New       float64          `json:"new"`
			Change    *float64         `json:"change_percent"`
			Noise     *float64         `json:"noise_percent"`
			Allowed   float64          `json:"allowed_percent"`
			Regressed bool             `json:"regressed"`
		}{c.metric, c.base, c.after, c.percent(c.after - c.base), c.percent(c.noise), 100 * g.allowed, c.regressed}
		if err := errors.Join(addFields(&rows[i], cells), addFields(&rows[i], figures)); err != nil {
			return err
		}
	}
	return json.NewEncoder(w).Encode(rows)
}

func addFields[T any](object *map[string]json.RawMessage, fields T) error {
	text, err := json.Marshal(fields)
	if err != nil {
		return err
	}
	return json.Unmarshal(text, object)
}

// WriteJUnit writes a test case for each cost at each point, and one for the answers.
func (g *Gate) WriteJUnit(w io.Writer) error {
	suite := junitSuite{Name: g.b.Scenario.Name}
	suite.add("as many queries are answered, and none wrongly", g.faults == nil, strings.Join(g.faults, "; "))
	for _, c := range g.changes {
		suite.add(c.name(), !c.regressed, c.String())
	}
	for _, point := range g.unpaired() {
		suite.skip("the costs"+at(point), "B lacks this point")
	}
	return suite.write(w)
}
