package reports

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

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
	id := func(point scenarios.Where) string { return meaningOf(point, shared) }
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

// meaningOf is the same for points whose values differ only in spelling, as 100kB and 0.1MB do.
func meaningOf(point scenarios.Where, keys []string) string {
	var meanings []string
	for _, key := range keys {
		settings := partsOf(key, point[key])
		if settings == nil {
			settings = []setting{{key, point[key]}}
		}
		for _, s := range settings {
			meanings = append(meanings, s.key+"="+s.meaning())
		}
	}
	slices.Sort(meanings)
	return fmt.Sprintf("%q", meanings)
}

func (s setting) meaning() string {
	var size scenarios.Size
	var seconds scenarios.Duration
	number, err := strconv.ParseFloat(s.value, 64)
	switch {
	case isSizeKey(s.key) && size.UnmarshalText([]byte(s.value)) == nil:
		return exact(float64(size))
	case isTimeKey(s.key) && seconds.UnmarshalText([]byte(s.value)) == nil:
		return exact(seconds)
	case err == nil:
		return exact(number)
	case s.key == policyKey || valueNames[s.key][strings.ToLower(s.value)] != "":
		return strings.ToLower(s.value)
	}
	return s.value
}

// narrow keeps, of a key that only one result sweeps, the value at which the other ran, if that is among them.
func (c *comparison) narrow() {
	for _, r := range []*scenarios.Result{c.a, c.b} {
		settings := settingsOf(r.Scenario)
		for _, key := range c.keys {
			if slices.Contains(r.Scenario.Sweep.Keys(), key) {
				continue
			}
			own := meaningOf(settings, []string{key})
			differs := func(p pair) bool { return meaningOf(p.point, []string{key}) != own }
			if kept := slices.DeleteFunc(slices.Clone(c.pairs), differs); len(kept) > 0 {
				c.pairs = kept
			}
		}
	}
}

// unpaired returns the points of A that are set against none of B.
func (c comparison) unpaired() []scenarios.Where {
	keys := c.a.Scenario.Sweep.Keys()
	paired := map[string]bool{}
	for _, p := range c.pairs {
		paired[meaningOf(p.point, keys)] = true
	}
	return slices.DeleteFunc(c.a.Points(keys), func(point scenarios.Where) bool { return paired[meaningOf(point, keys)] })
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
		label: a.Scenario.Name + "-compared", remarks: c.differences(),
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
	return c.write(w, c.table(), format)
}

func (c comparison) write(w io.Writer, t *table, format Format) error {
	if format == LaTeX {
		t = t.named(c.keys)
	}
	return t.write(w, format)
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
