package scenarios

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Where picks runs by the values of swept keys, written as Params.Text gives them.
type Where map[string]string

// And returns w with the values of other in place of its own.
func (w Where) And(other Where) Where {
	both := Where{}
	maps.Copy(both, w)
	maps.Copy(both, other)
	return both
}

// Matches reports whether a run has the values.
func (w Where) Matches(run *Run) bool {
	for key, value := range w {
		if run.Params.Text(key) != value {
			return false
		}
	}
	return true
}

func (w Where) String() string {
	var parts []string
	for _, key := range slices.Sorted(maps.Keys(w)) {
		parts = append(parts, key+"="+w[key])
	}
	return strings.Join(parts, " ")
}

func isSeed(key string) bool { return key == "seed" || key == "dataset.seed" }

// Keys returns the swept keys, less the seeds: runs that differ only in those are samples of one point.
func (s Sweep) Keys() []string {
	var keys []string
	for _, axis := range s {
		if !isSeed(axis.Key) {
			keys = append(keys, axis.Key)
		}
	}
	return keys
}

// Texts returns the values as Params.Text gives them.
func (a Axis) Texts() []string {
	texts := make([]string, len(a.Values))
	for i, value := range a.Values {
		texts[i] = Params{a.Key: value}.Text(a.Key)
	}
	return texts
}

// Points returns the combinations of the keys that the runs have, in the order of the sweep.
func (r *Result) Points(keys []string) []Where {
	var points []Where
	seen := make(map[string]bool)
	for _, run := range r.Runs {
		point := Where{}
		for _, key := range keys {
			point[key] = run.Params.Text(key)
		}
		if id := point.String(); !seen[id] {
			seen[id] = true
			points = append(points, point)
		}
	}
	// Where runs are missing, their own order is not enough.
	for _, axis := range slices.Backward(r.Scenario.Sweep) {
		rank := make(map[string]int)
		for i, text := range axis.Texts() {
			rank[text] = i
		}
		slices.SortStableFunc(points, func(a, b Where) int { return rank[a[axis.Key]] - rank[b[axis.Key]] })
	}
	return points
}

// Sampler returns a function that does what Samples does, in less time when it
// is called for many points. Each Where that it gets must have all the keys.
func (r *Result) Sampler(keys []string) func(Metric, Where) []float64 {
	runsAt := r.runsBy(keys)
	return func(m Metric, where Where) []float64 { return runsAt(where).Samples(m, nil) }
}

// runsBy returns a function that gives the runs that match a Where, which must have all the keys.
func (r *Result) runsBy(keys []string) func(Where) *Result {
	id := func(valueOf func(key string) string) string {
		var text []byte
		for _, key := range keys {
			text = strconv.AppendQuote(text, valueOf(key))
		}
		return string(text)
	}
	byPoint := make(map[string][]Run)
	for _, run := range r.Runs {
		point := id(run.Params.Text)
		byPoint[point] = append(byPoint[point], run)
	}
	return func(where Where) *Result {
		matching := &Result{}
		for _, run := range byPoint[id(func(key string) string { return where[key] })] {
			if where.Matches(&run) {
				matching.Runs = append(matching.Runs, run)
			}
		}
		return matching
	}
}

// Samples returns a metric once for each seed and measured repeat, summed over
// the matching runs that have it. A modelled repeat is a copy, and no sample.
func (r *Result) Samples(m Metric, where Where) []float64 {
	type sample struct {
		seed, dataSeed string
		repeat         int
	}
	var values []float64
	index := make(map[sample]int)
	for i := range r.Runs {
		run := &r.Runs[i]
		isCopy := run.Repeat > 1 && !run.IsMeasured()
		if isCopy || !where.Matches(run) {
			continue
		}
		id := sample{run.Params.Text("seed"), run.Params.Text("dataset.seed"), run.Repeat}
		if _, seen := index[id]; !seen {
			index[id] = len(values)
			values = append(values, 0)
		}
		values[index[id]] += m.Of(run)
	}
	return values
}

// Mean returns the mean of samples, or NaN if there are none.
func Mean(samples []float64) float64 {
	if len(samples) > 0 && slices.Min(samples) == slices.Max(samples) {
		return samples[0] // exactly, without the rounding of a sum
	}
	total := 0.0
	for _, value := range samples {
		total += value
	}
	return total / float64(len(samples))
}
