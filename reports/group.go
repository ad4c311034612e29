package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"moccad/scenarios"
)

// group is the runs that differ only in their seed or repeat.
type group struct {
	params scenarios.Params
	runs   []*scenarios.Run
}

func isSeed(key string) bool { return key == "seed" || key == "dataset.seed" }

// groupKeys returns the swept keys that tell groups apart.
func groupKeys(r *scenarios.Result) []string {
	var keys []string
	for _, axis := range r.Scenario.Sweep {
		if !isSeed(axis.Key) {
			keys = append(keys, axis.Key)
		}
	}
	return keys
}

func texts(p scenarios.Params, keys []string) []string {
	values := make([]string, len(keys))
	for i, key := range keys {
		values[i] = p.Text(key)
	}
	return values
}

func groups(r *scenarios.Result) []*group {
	keys := groupKeys(r)
	var all []*group
	byValues := make(map[string]*group)
	for i := range r.Runs {
		run := &r.Runs[i]
		id := fmt.Sprintf("%q", texts(run.Params, keys))
		if byValues[id] == nil {
			byValues[id] = &group{params: run.Params}
			all = append(all, byValues[id])
		}
		// A modelled repeat is a copy, and no more evidence.
		if run.Repeat == 1 || run.Basis.Cloud == scenarios.Measured || run.Basis.Time == scenarios.Measured || byValues[id].runs == nil {
			byValues[id].runs = append(byValues[id].runs, run)
		}
	}
	return all
}

// sample is a mean, and half the width of its 95% confidence interval, which is 0 when there is none.
type sample struct{ mean, margin float64 }

func sampleOf(values []float64) sample {
	if slices.Min(values) == slices.Max(values) {
		return sample{mean: values[0]}
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	n := float64(len(values))
	return sample{mean, distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)}
}

func (g *group) sample(m scenarios.Metric) sample {
	values := make([]float64, len(g.runs))
	for i, run := range g.runs {
		values[i] = m.Of(run)
	}
	return sampleOf(values)
}

// formatColumn writes samples with the same number of places.
func formatColumn(samples []sample, counts bool) []string {
	places := 0
	for _, s := range samples {
		if counts && s.mean != math.Trunc(s.mean) {
			places = 1
		}
	}
	if !counts && len(samples) > 0 {
		places = placesFor(slices.MaxFunc(samples, func(a, b sample) int { return cmp.Compare(a.mean, b.mean) }).mean)
	}
	cells := make([]string, len(samples))
	for i, s := range samples {
		if cells[i] = strconv.FormatFloat(s.mean, 'f', places, 64); s.margin > 0 && !counts {
			cells[i] += " ± " + strconv.FormatFloat(s.margin, 'f', places, 64)
		}
	}
	return cells
}
