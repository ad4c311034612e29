package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"moccad/scenarios"
)

// figure is a chart's data, ready to draw.
type figure struct {
	name, title, xLabel, yLabel string
	// categories are the values along x. If they are all numbers, positions holds them and lines are drawn; otherwise bars.
	categories []string
	positions  []float64
	logX       bool
	// scalesY lets the values choose the scale of y.
	scalesY bool
	// barStyles, if it is set, gives each category its style.
	barStyles []int
	// A figure has series, or else panels that have them.
	series []series
	panels []figure
}

type series struct {
	label string
	// style picks its colour, dash and mark, and variant tells apart those of one style.
	style, variant int
	// policy, if it is set, fixes the style.
	policy string
	// points has a NaN mean where no run has the category.
	points []sample
}

// mostSeries is as many as can be told apart, and mostPanels as many as fit on a page.
const mostSeries, mostPanels = 18, 8

// chartsOf returns the scenario's charts, or else one for each cost.
func chartsOf(r *scenarios.Result) []scenarios.Chart {
	if r.Scenario.Charts != nil || len(r.Scenario.Sweep) == 0 {
		return r.Scenario.Charts
	}
	var charts []scenarios.Chart
	for _, m := range costs {
		charts = append(charts, scenarios.Chart{Name: shortName(m), X: mainKey(r), Y: []scenarios.Metric{m}})
	}
	return charts
}

// mainKey is the numeric key with the most values, or else the first that is not the policy. A sweep of seeds alone has those.
func mainKey(r *scenarios.Result) string {
	keys := r.Scenario.Sweep.Keys()
	if keys == nil {
		return r.Scenario.Sweep[0].Key
	}
	rank := func(key string) int {
		return pick(key == policyKey, -1, len(numbers(key, axisValues(r, key))))
	}
	return slices.MaxFunc(keys, func(a, b string) int { return rank(a) - rank(b) })
}

func axisValues(r *scenarios.Result, key string) []string {
	var values []string
	for _, point := range r.Points([]string{key}) {
		values = append(values, point[key])
	}
	return values
}

// numbers returns a key's values as numbers, or nil unless there are several and all are. A seed only names a run.
func numbers(key string, values []string) []float64 {
	var all []float64
	for _, value := range values {
		var size scenarios.Size
		var seconds scenarios.Duration
		switch {
		case size.UnmarshalText([]byte(value)) == nil && !isNumber(value):
			all = append(all, float64(size))
		case seconds.UnmarshalText([]byte(value)) == nil:
			all = append(all, float64(seconds))
		}
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(all)))
	if len(distinct) < 3 || len(all) < len(values) || strings.HasSuffix(key, "seed") {
		return nil
	}
	return all
}

func figures(r *scenarios.Result) []figure {
	var all []figure
	styles := make(map[string]int)
	for _, c := range chartsOf(r) {
		if f, ok := figureOf(r, c); ok {
			for _, part := range append(f.panels, f) {
				part.keepStyles(styles)
			}
			all = append(all, f)
		}
	}
	return all
}

// keepStyles gives each series its policy's style, or that which its label had in an earlier figure, or the first that is free.
func (f figure) keepStyles(styles map[string]int) {
	taken := make(map[int]int)
	var fresh []*series
	for i := range f.series {
		s := &f.series[i]
		style, known := styles[s.label]
		switch {
		case s.policy != "":
			s.style = policyStyle(s.policy)
			s.variant = taken[s.style]
			taken[s.style]++
		case known && taken[style] == 0:
			s.style = style
			taken[style]++
		default:
			fresh = append(fresh, s)
		}
	}
	for _, s := range fresh {
		for taken[s.style] > 0 {
			s.style++
		}
		taken[s.style]++
		styles[s.label] = s.style
	}
}

// figureOf reports false for a chart that these runs cannot fill, as after --set took its key out of the sweep.
func figureOf(r *scenarios.Result, c scenarios.Chart) (figure, bool) {
	swept := slices.ContainsFunc(r.Scenario.Sweep, func(a scenarios.Axis) bool { return a.Key == c.X })
	if len(r.Runs) == 0 || len(c.Y) == 0 || !swept || !safeName(c.Name) {
		return figure{}, false
	}
	open := slices.DeleteFunc(r.Scenario.Sweep.Keys(), func(key string) bool {
		_, fixed := c.Where[key]
		return key == c.X || fixed || slices.Contains(c.Sum, key)
	})
	f := figure{name: c.Name, title: c.Title, xLabel: cmp.Or(c.XLabel, keyName(c.X)), yLabel: axisLabel(c.Y, &r.Runs[0])}
	f.scalesY = true
	values := axisValues(r, c.X)
	for _, value := range values {
		f.categories = append(f.categories, valueName(c.X, value))
	}
	if f.positions = numbers(c.X, values); f.positions != nil {
		f.logX = c.LogX && slices.Min(f.positions) > 0 || !c.LinearX && wantsLog(f.positions)
	}
	inSeries, inPanels := divide(r, open)
	if inPanels == nil {
		f.fill(r, c, open)
		return f, f.series != nil
	}
	for _, point := range r.Points(inPanels) {
		panel, within := f, c
		panel.title, panel.panels = strings.Join(namesOf(point, inPanels, seriesName), ", "), nil
		within.Where = c.Where.And(point)
		if panel.fill(r, within, inSeries); panel.series != nil {
			f.panels = append(f.panels, panel)
		}
	}
	return f, f.panels != nil
}

// divide leaves one key to the series, the policy if it can, and gives the others a panel for each of their values.
func divide(r *scenarios.Result, open []string) (inSeries, inPanels []string) {
	if len(open) < 2 {
		return open, nil
	}
	count := func(key string) int {
		values := axisValues(r, key)
		if slices.ContainsFunc(values, func(value string) bool { return policyAt(scenarios.Where{key: value}) != "" }) {
			return math.MaxInt32
		}
		return len(values)
	}
	key := slices.MaxFunc(open, func(a, b string) int { return count(a) - count(b) })
	inPanels = slices.DeleteFunc(slices.Clone(open), func(other string) bool { return other == key })
	if panels := len(r.Points(inPanels)); panels < 2 || panels > mostPanels {
		return open, nil
	}
	return []string{key}, inPanels
}

// fill gives the figure a series for each metric at each point of the open keys.
func (f *figure) fill(r *scenarios.Result, c scenarios.Chart, open []string) {
	samplesOf := r.Sampler(append(slices.Clone(open), c.X))
	values := axisValues(r, c.X)
	for _, point := range r.Points(open) {
		where := point.And(c.Where)
		for _, m := range c.Y {
			label := namesOf(point, open, seriesName)
			if len(c.Y) > 1 {
				label = append(label, m.Label())
			}
			s := series{label: strings.Join(label, ", "), policy: policyAt(point)}
			for _, x := range values {
				s.points = append(s.points, sampleOf(samplesOf(m, where.And(scenarios.Where{c.X: x}))))
			}
			if slices.ContainsFunc(s.points, func(p sample) bool { return !math.IsNaN(p.mean) }) {
				f.series = append(f.series, s)
			}
		}
	}
	if len(f.series) > mostSeries {
		f.title = fmt.Sprintf("%s (the first %d of %d series)", f.title, mostSeries, len(f.series))
		f.series = f.series[:mostSeries]
	}
	mixesPolicies := c.X == "cache.mode" || c.X == "cache" || slices.Contains(c.Sum, policyKey)
	if len(f.series) == 1 && f.series[0].policy == "" && !mixesPolicies {
		f.series[0].policy = cmp.Or(c.Where[policyKey], r.Scenario.Cache.Policy)
	}
	if c.X == policyKey && len(f.series) == 1 {
		f.series[0].label = ""
		for _, name := range values {
			f.barStyles = append(f.barStyles, policyStyle(name))
		}
	}
}

// safeName keeps a stored result from naming a file outside its folder.
func safeName(name string) bool { return name != "" && !strings.ContainsAny(name, `/\.:`) }

// axisLabel gives the unit, and whether the figures were measured or modelled.
func axisLabel(metrics []scenarios.Metric, run *scenarios.Run) string {
	label := metrics[0].Label()
	if len(metrics) > 1 {
		if _, unit, ok := strings.Cut(label, "("); ok {
			label = "Total (" + unit
		} else {
			label, _, _ = strings.Cut(label, " ")
		}
	}
	basis := metrics[0].Basis(run)
	if slices.ContainsFunc(metrics, func(m scenarios.Metric) bool { return m.Basis(run) != basis }) {
		return label + ", partly modelled"
	}
	if basis == "" {
		return label + ", counted"
	}
	return label + ", " + string(basis)
}
