package reports

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"moccad/scenarios"
)

func pick[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

func valuesOf(point scenarios.Where, keys []string) []string {
	values := make([]string, len(keys))
	for i, key := range keys {
		values[i] = point[key]
	}
	return values
}

func texts(p scenarios.Params, keys []string) []string {
	values := make([]string, len(keys))
	for i, key := range keys {
		values[i] = p.Text(key)
	}
	return values
}

// sample is a mean, and half the width of its 95% confidence interval, which is 0 when there is none.
type sample struct{ mean, margin float64 }

func sampleOf(values []float64) sample {
	if len(values) == 0 || slices.ContainsFunc(values, math.IsNaN) || slices.Min(values) == slices.Max(values) {
		return sample{mean: scenarios.Mean(values)}
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	n := float64(len(values))
	return sample{mean, distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)}
}

// formatColumn writes samples with the same number of places.
func formatColumn(samples []sample, counts bool) []string {
	places := 0
	for _, s := range samples {
		if counts && s.mean > math.Floor(s.mean) {
			places = 1
		}
	}
	if !counts && len(samples) > 0 {
		largest := slices.MaxFunc(samples, func(a, b sample) int { return cmp.Compare(a.mean, b.mean) })
		places = placesFor(largest.mean)
	}
	cells := make([]string, len(samples))
	for i, s := range samples {
		cells[i] = strconv.FormatFloat(s.mean, 'f', places, 64)
		if math.IsNaN(s.mean) {
			cells[i] = ""
		}
		if s.margin > 0 && !counts {
			cells[i] += " ± " + strconv.FormatFloat(s.margin, 'f', places, 64)
		}
	}
	return cells
}
