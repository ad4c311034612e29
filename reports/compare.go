package reports

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"moccad/scenarios"
)

// comparison is two results side by side, at the points of the keys that both sweep.
type comparison struct {
	a, b  *scenarios.Result
	keys  []string
	pairs []pair
}

// pair is the runs of both results at one point.
type pair struct {
	point scenarios.Where
	a, b  *scenarios.Result
}

func compare(a, b *scenarios.Result) (comparison, error) {
	keysA, keysB := a.Scenario.Sweep.Keys(), b.Scenario.Sweep.Keys()
	onlyB := slices.DeleteFunc(slices.Clone(keysB), func(key string) bool { return slices.Contains(keysA, key) })
	shared := slices.DeleteFunc(slices.Clone(keysA), func(key string) bool { return !slices.Contains(keysB, key) })
	c := comparison{a: a, b: b, keys: slices.Concat(keysA, onlyB)}
	id := func(point scenarios.Where) string { return fmt.Sprintf("%q", valuesOf(point, shared)) }
	runsA, runsB := runsByPoint(a), runsByPoint(b)
	pointsB := make(map[string][]scenarios.Where)
	for _, point := range b.Points(keysB) {
		pointsB[id(point)] = append(pointsB[id(point)], point)
	}
	for _, pointA := range a.Points(keysA) {
		for _, pointB := range pointsB[id(pointA)] {
			c.pairs = append(c.pairs, pair{pointA.And(pointB), runsA(pointA), runsB(pointB)})
		}
	}
	if c.pairs == nil {
		return c, errors.New("the two results have no point of their sweeps in common")
	}
	return c, nil
}

func runsByPoint(r *scenarios.Result) func(scenarios.Where) *scenarios.Result {
	keys := r.Scenario.Sweep.Keys()
	runs := map[string][]scenarios.Run{}
	for _, run := range r.Runs {
		id := fmt.Sprintf("%q", texts(run.Params, keys))
		runs[id] = append(runs[id], run)
	}
	return func(point scenarios.Where) *scenarios.Result {
		return &scenarios.Result{Runs: runs[fmt.Sprintf("%q", valuesOf(point, keys))]}
	}
}

func (c comparison) metrics() []scenarios.Metric {
	if c.a.Provenance.Backend.Measured || c.b.Provenance.Backend.Measured {
		return append(slices.Clone(costs), "backend_s")
	}
	return costs
}

// table has a row for each metric of each pair.
func (c comparison) table() *table {
	a, b := c.a, c.b
	t := &table{
		title: fmt.Sprintf("A: %s, on the %s. B: %s, on the %s", a.Scenario.Name, backendName(a), b.Scenario.Name, backendName(b)),
		columns: append(textColumns(c.keys...),
			column{heading: "Figure"}, column{"A", true}, column{"B", true}, column{"B against A (%)", true}, column{heading: "Basis"}),
		remarks: c.differences(),
	}
	for _, p := range c.pairs {
		for _, m := range c.metrics() {
			x, y := sampleOf(p.a.Samples(m, nil)), sampleOf(p.b.Samples(m, nil))
			change := pick(x.mean == 0, "", fmt.Sprintf("%+.1f", 100*(y.mean/x.mean-1)))
			basis := comparedBasis(m.Basis(&a.Runs[0]), m.Basis(&b.Runs[0]))
			means := formatColumn([]sample{x, y}, false)
			t.add(append(valuesOf(p.point, c.keys), m.Label(), means[0], means[1], change, basis)...)
		}
	}
	if a.Incomplete != "" {
		t.notes = append(t.notes, "A is incomplete: "+a.Incomplete)
	}
	if b.Incomplete != "" {
		t.notes = append(t.notes, "B is incomplete: "+b.Incomplete)
	}
	return t
}

// Compare prints two results side by side, at the points of the keys that both sweep, and says how their scenarios differ.
func Compare(w io.Writer, a, b *scenarios.Result, format Format) error {
	c, err := compare(a, b)
	if err != nil {
		return err
	}
	return c.table().write(w, format)
}

func comparedBasis(a, b scenarios.Basis) string {
	if a == b {
		return string(a)
	}
	return "A " + string(a) + ", B " + string(b)
}

// CompareClaims prints the verdicts that two reproductions both reached, side by side.
func CompareClaims(w io.Writer, a, b []Claim, format Format) error {
	t := &table{columns: textColumns("Claim", "A", "Verdict of A", "B", "Verdict of B")}
	agreed := 0
	for _, x := range a {
		if i := slices.IndexFunc(b, func(y Claim) bool { return y.ID == x.ID }); i >= 0 {
			t.add(x.ID, x.Measured+" ("+x.Basis+")", x.Standing(), b[i].Measured+" ("+b[i].Basis+")", b[i].Standing())
			if x.Verdict == b[i].Verdict {
				agreed++
			}
		}
	}
	t.notes = []string{fmt.Sprintf("The verdicts agree on %d of %d claims, at the nominal values.", agreed, len(t.rows))}
	return t.write(w, format)
}
