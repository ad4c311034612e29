package reports

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"moccad/client"
	"moccad/client/cost"
	"moccad/scenarios"
)

// estimated is what a chosen plan was expected to cost, and what it did.
type estimated struct {
	plan             client.Plan
	expected, actual cost.Cost
}

// estimatesOf returns each different pair once, for the runs of a sweep share many queries.
func estimatesOf(r *scenarios.Result) []estimated {
	var all []estimated
	seen := make(map[estimated]bool)
	for _, run := range r.Runs {
		for _, q := range run.Queries {
			i := slices.IndexFunc(q.Options, func(o client.Option) bool { return o.Plan == q.Plan })
			if i < 0 || q.Time <= 0 || q.Options[i].Estimate.Time <= 0 {
				continue
			}
			e := estimated{q.Plan, q.Options[i].Estimate, q.Cost}
			if !seen[e] {
				seen[e] = true
				all = append(all, e)
			}
		}
	}
	return all
}

// partOf returns the time, the energy or the money of a cost.
func partOf(c cost.Cost, m scenarios.Metric) float64 {
	switch m {
	case scenarios.Time:
		return float64(c.Time)
	case scenarios.Energy:
		return float64(c.Energy)
	}
	return float64(c.Money)
}

func accuracyTable(all []estimated, basis scenarios.Bases) *table {
	t := &table{
		title:   "Error of the estimate for the chosen plan",
		columns: []column{{heading: "Cost"}, {"Median (%)", true}, {"90th percentile (%)", true}, {"Total (%)", true}},
		notes:   []string{fmt.Sprintf("Over %d different queries, against the actual cost. %s", len(all), basisNote(basis))},
	}
	for _, m := range costs {
		of := func(c cost.Cost) float64 { return partOf(c, m) }
		var sizes []float64
		var expected, actual float64
		for _, e := range all {
			if of(e.actual) > 0 {
				sizes = append(sizes, 100*math.Abs(of(e.expected)/of(e.actual)-1))
				expected += of(e.expected)
				actual += of(e.actual)
			}
		}
		if sizes == nil {
			continue
		}
		slices.Sort(sizes)
		quantile := func(p float64) string { return fmt.Sprintf("%.1f", stat.Quantile(p, stat.Empirical, sizes, nil)) }
		t.add(m.Label(), quantile(0.5), quantile(0.9), fmt.Sprintf("%+.1f", 100*(expected/actual-1)))
	}
	return t
}

// sizeErrorNotes says how many times too large or too small the estimates of the answers' rows were, where they were recorded.
func sizeErrorNotes(r *scenarios.Result) []string {
	type sized struct {
		sql              string
		expected, actual float64
	}
	seen := make(map[sized]bool)
	var factors []float64
	for _, run := range r.Runs {
		for _, q := range run.Queries {
			s := sized{q.SQL, q.EstimatedRows, float64(max(q.Rows, 1))}
			if s.expected > 0 && !seen[s] {
				seen[s] = true
				factors = append(factors, max(s.expected/s.actual, s.actual/s.expected))
			}
		}
	}
	if factors == nil {
		return nil
	}
	slices.Sort(factors)
	const note = "The estimated rows of %s were out by a factor of %.2f at the median, %.2f at the 90th percentile " +
		"and %.2f at worst (counted)."
	answers := counted(len(factors), "fetched answer", "fetched answers")
	return []string{fmt.Sprintf(note, answers, quantile(factors, 0.5), quantile(factors, 0.9), quantile(factors, 1))}
}

func accuracyDrawing(all []estimated, basis scenarios.Basis) (*drawing, error) {
	const mostPoints = 400
	xLabel := "Actual time (s), " + string(basis) + " (log scale)"
	d := newDrawing("Estimated against actual time of a query", xLabel, "Estimated time (s) (log scale)")
	shapes := []draw.GlyphDrawer{draw.RingGlyph{}, draw.SquareGlyph{}, draw.CrossGlyph{}}
	low, high := math.Inf(1), 0.0
	for i, plan := range []client.Plan{client.InCloud, client.Split, client.Mobile} {
		var points plotter.XYs
		for n, e := range all {
			if e.plan == plan && n%(1+len(all)/mostPoints) == 0 {
				at := plotter.XY{X: float64(e.actual.Time), Y: float64(e.expected.Time)}
				points = append(points, at)
				low = min(low, at.X, at.Y)
				high = max(high, at.X, at.Y)
			}
		}
		dots, err := plotter.NewScatter(points)
		if err != nil {
			return nil, err
		}
		dots.GlyphStyle = draw.GlyphStyle{Color: colours[i], Radius: 2, Shape: shapes[i]}
		if points != nil {
			d.Add(dots)
			d.legend = append(d.legend, legendEntry{"plan " + string(plan), []plot.Thumbnailer{dots}})
		}
	}
	ticks := decades(low, high)
	low, high = ticks[0].Value, ticks[len(ticks)-1].Value
	diagonal, err := plotter.NewLine(plotter.XYs{{X: low, Y: low}, {X: high, Y: high}})
	if err != nil {
		return nil, err
	}
	diagonal.Width = 0.4
	d.Add(diagonal)
	d.legend = append(d.legend, legendEntry{"no error", []plot.Thumbnailer{diagonal}})
	for _, axis := range []*plot.Axis{&d.X, &d.Y} {
		axis.Scale = plot.LogScale{}
		axis.Tick.Marker = ticks
		axis.Min, axis.Max = low, high
	}
	return d, nil
}
