package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"moccad/scenarios"
)

func hasSessions(r *scenarios.Result) bool {
	return slices.ContainsFunc(r.Runs, func(run scenarios.Run) bool { return len(run.Queries) > 0 && run.Queries[0].Session != "" })
}

// sessionLabel names a session, and its user where the name alone may not tell it from another's.
func sessionLabel(name, user string) string {
	if user == "" || user == name {
		return name
	}
	return name + " (" + user + ")"
}

// spread is the sessions at one point of the sweep: those of every seed, each with its mean over the repeats.
type spread struct {
	point scenarios.Where
	// times and ratios are in rising order. A ratio is a session's time over its time with no cache.
	times, ratios []float64
	// worst names the session with the greatest ratio.
	worst    string
	uncached bool
}

func spreadsOf(r *scenarios.Result) []spread {
	keys := r.Scenario.Sweep.Keys()
	runsAt := make(map[string][]*scenarios.Run)
	for i := range r.Runs {
		id := fmt.Sprintf("%q", texts(r.Runs[i].Params, keys))
		runsAt[id] = append(runsAt[id], &r.Runs[i])
	}
	against := baselinesOf(r)
	var all []spread
	for _, point := range r.Points(keys) {
		s := spreadOf(runsAt[fmt.Sprintf("%q", valuesOf(point, keys))], against)
		s.point = point
		if s.times != nil {
			all = append(all, s)
		}
	}
	if !slices.ContainsFunc(all, func(s spread) bool { return len(s.times) > 1 }) {
		return nil // one session has no spread
	}
	return all
}

func spreadOf(runs []*scenarios.Run, against baselines) spread {
	type identity struct{ seed, dataSeed, name, user string }
	type repeats struct{ times, ratios []float64 }
	var order []identity
	seen := make(map[identity]repeats)
	for _, run := range runs {
		ratioOf := against.ratios(run)
		for _, session := range run.Sessions() {
			id := identity{run.Params.Text("seed"), run.Params.Text("dataset.seed"), session.Name, session.User}
			own, known := seen[id]
			if !known {
				order = append(order, id)
			}
			own.times = append(own.times, float64(session.Totals.Time))
			if ratio, ok := ratioOf(session); ok {
				own.ratios = append(own.ratios, ratio)
			}
			seen[id] = own
		}
	}
	s := spread{uncached: isUncached(runs[0].Params)}
	highest := math.Inf(-1)
	for _, id := range order {
		s.times = append(s.times, scenarios.Mean(seen[id].times))
		if seen[id].ratios == nil {
			continue
		}
		ratio := scenarios.Mean(seen[id].ratios)
		s.ratios = append(s.ratios, ratio)
		if ratio > highest {
			highest = ratio
			s.worst = sessionLabel(id.name, id.user)
			if seed := cmp.Or(id.seed, id.dataSeed); seed != "" {
				s.worst += ", seed " + seed
			}
		}
	}
	slices.Sort(s.times)
	slices.Sort(s.ratios)
	return s
}

// quantile interpolates between the two nearest of some sorted values, as spreadsheets do.
func quantile(sorted []float64, share float64) float64 {
	whole, part := math.Modf(share * float64(len(sorted)-1))
	low := sorted[int(whole)]
	high := sorted[min(int(whole)+1, len(sorted)-1)]
	return low + float64(part*(high-low))
}

var (
	spreadShares  = []float64{0, 0.5, 0.9, 1}
	spreadColumns = []column{{"Sessions", true}, {"Min", true}, {"Median", true}, {"90%", true}, {"Max", true}}
)

func (s spread) cells(keys []string, sorted []float64, places int) []string {
	row := append(valuesOf(s.point, keys), strconv.Itoa(len(sorted)))
	for _, share := range spreadShares {
		row = append(row, strconv.FormatFloat(quantile(sorted, share), 'f', places, 64))
	}
	return row
}

// spreadTables shows how the sessions differ: in their times, and against no cache if that was run.
func spreadTables(r *scenarios.Result) []*table {
	all := spreadsOf(r)
	if all == nil {
		return nil
	}
	keys := r.Scenario.Sweep.Keys()
	basis := string(r.Runs[0].Basis.Time)
	times := &table{title: "Time of a session (s), " + basis, columns: slices.Concat(textColumns(keys...), spreadColumns)}
	ratios := &table{
		title:   "Time of a session as a ratio to no cache, " + basis,
		columns: slices.Concat(textColumns(keys...), spreadColumns, textColumns("Worst session")),
		notes:   []string{"Each session is set against itself under cache.mode none; below 1 the cache saved time."},
	}
	longest := 0.0
	for _, s := range all {
		longest = max(longest, slices.Max(s.times))
	}
	for _, s := range all {
		times.add(s.cells(keys, s.times, placesFor(longest))...)
		if s.ratios != nil && !s.uncached {
			ratios.add(append(s.cells(keys, s.ratios, 2), s.worst)...)
		}
	}
	if len(r.Runs) > len(r.Points(keys)) {
		times.notes = []string{"A row has the sessions of all its seeds, each with its mean over the repeats."}
	}
	if ratios.rows == nil {
		return []*table{times}
	}
	return []*table{times, ratios}
}

// spreadFigures draws the same. The dot in their names keeps them from those of a scenario's own charts.
func spreadFigures(r *scenarios.Result) []figure {
	all := spreadsOf(r)
	if all == nil {
		return nil
	}
	keys := r.Scenario.Sweep.Keys()
	basis := string(r.Runs[0].Basis.Time)
	times := percentileFigure("sessions.time", "How the sessions differ", "Time of a session (s), "+basis)
	ratios := percentileFigure("sessions.ratio", "Each session against no cache", "Ratio of its time to no cache, "+basis)
	if len(all) > mostSeries {
		cut := fmt.Sprintf(" (the first %d of %d series)", mostSeries, len(all))
		times.title += cut
		ratios.title += cut
		all = all[:mostSeries]
	}
	for _, s := range all {
		named := series{label: strings.Join(namesOf(s.point, keys, seriesName), ", "), policy: s.point[policyKey]}
		times.addPercentiles(named, s.times)
		if s.ratios != nil {
			ratios.addPercentiles(named, s.ratios)
		}
	}
	styles := map[string]int{}
	times.keepStyles(styles)
	ratios.keepStyles(styles)
	if !slices.ContainsFunc(all, func(s spread) bool { return s.ratios != nil && !s.uncached }) {
		return []figure{times}
	}
	return []figure{times, ratios}
}

func percentileFigure(name, title, yLabel string) figure {
	f := figure{name: name, title: title, xLabel: "Percentile of the sessions", yLabel: yLabel}
	for percent := 0; percent <= 100; percent += 10 {
		f.categories = append(f.categories, strconv.Itoa(percent))
		f.positions = append(f.positions, float64(percent))
	}
	return f
}

func (f *figure) addPercentiles(s series, sorted []float64) {
	for _, percent := range f.positions {
		s.points = append(s.points, sample{mean: quantile(sorted, percent/100)})
	}
	f.series = append(f.series, s)
}

// sessionsTable has a row for each session of each run.
func sessionsTable(r *scenarios.Result) *table {
	t, nameOf := runColumns(r, "session", "user", "queries", "time_s", "waiting_s", "energy_mah", "money_usd",
		"time_ratio_to_none", "exact", "extended", "partial", "miss", "rejected", "failed")
	against := baselinesOf(r)
	for i := range r.Runs {
		run := &r.Runs[i]
		ratioOf := against.ratios(run)
		for _, s := range run.Sessions() {
			ratio, hasRatio := ratioOf(s)
			row := append(nameOf(run), s.Name, s.User, strconv.Itoa(len(s.Queries)))
			row = append(row, exact(s.Totals.Time), exact(s.Waiting), exact(s.Totals.Energy), exact(s.Totals.Money))
			row = append(row, pick(hasRatio, exact(ratio), ""))
			for _, n := range []int{s.Events.Exact, s.Events.Extended, s.Events.Partial, s.Events.Miss, s.Plans.Rejected, s.Plans.Failed} {
				row = append(row, strconv.Itoa(n))
			}
			t.add(append(row, basisCells(run.Basis)...)...)
		}
	}
	return t
}

// skippedNotes say what each log held beside the queries that were played.
func skippedNotes(r *scenarios.Result) (lines []string) {
	for _, run := range r.Runs {
		s := run.Skipped
		if s == nil || *s == (scenarios.Skipped{}) {
			continue
		}
		note := fmt.Sprintf("The log's statements: %d played; skipped: %d that are not queries, and %d invalid.",
			len(run.Queries), s.NotQueries, s.Invalid)
		if !slices.Contains(lines, note) {
			lines = append(lines, note)
		}
	}
	return lines
}
