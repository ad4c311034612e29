package reports

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"moccad/scenarios"
)

// Write prints a result: in JSON all of it, in CSV a row for each run, and
// otherwise a row for each point of the sweep, and then how any sessions differ. LaTeX is as a paper would have it.
func Write(w io.Writer, r *scenarios.Result, format Format) error {
	switch format {
	case JSON:
		return r.WriteJSON(w)
	case CSV:
		return runsTable(r).write(w, format)
	}
	return writeTables(w, format, tablesOf(r, format))
}

func tablesOf(r *scenarios.Result, format Format) []*table {
	tables := []*table{summary(r)}
	switch pivoted := pivot(r); {
	case format == LaTeX && pivoted != nil:
		tables[0] = pivoted
	case format == LaTeX:
		tables[0] = forPaper(r, tables[0])
	case format == Markdown && pivoted != nil:
		pivoted.notes = nil
		tables = append(tables, pivoted)
	}
	for i, t := range furtherTables(r) {
		if format == LaTeX {
			t = forPaper(r, t)
			t.label += fmt.Sprint("-", i+2)
		}
		tables = append(tables, t)
	}
	return tables
}

func writeTables(w io.Writer, format Format, tables []*table) error {
	for i, t := range tables {
		if i > 0 {
			if _, err := io.WriteString(w, "\n"); err != nil {
				return err
			}
		}
		if err := t.write(w, format); err != nil {
			return err
		}
	}
	return nil
}

var costs = []scenarios.Metric{scenarios.Time, scenarios.Energy, scenarios.Money}

// shown returns the metrics that are worth a column for this result.
func shown(r *scenarios.Result) []scenarios.Metric {
	metrics := slices.Clone(costs)
	if r.Provenance.Backend.Measured {
		metrics = append(metrics, "backend_s")
	}
	if slices.ContainsFunc(r.Runs, func(run scenarios.Run) bool { return run.Phone != nil && run.Phone.Gauge != "" }) {
		metrics = append(metrics, "net_energy_mah")
	}
	if r.Provenance.Phone != "" {
		metrics = append(metrics, "model_time_s", "model_energy_mah")
	}
	if slices.ContainsFunc(r.Runs, func(run scenarios.Run) bool { return run.Prefetch != nil }) {
		metrics = append(metrics, "waiting_s", "hit_percent", "prefetch_accuracy_percent", "wasted_bytes")
	}
	metrics = append(metrics, "exact", "extended", "partial", "miss")
	for _, m := range []scenarios.Metric{"rejected", "over_limit", "failed"} {
		if slices.ContainsFunc(r.Runs, func(run scenarios.Run) bool { return m.Of(&run) > 0 }) {
			metrics = append(metrics, m)
		}
	}
	return metrics
}

func summary(r *scenarios.Result) *table {
	all := r.Points(r.Scenario.Sweep.Keys())
	t := tableOf(r, r.Scenario.Name+", on the "+backendName(r), shown(r))
	t.notes, t.remarks = notes(r, all), remarks(r)
	addYardstick(t, r, all)
	return t
}

// tableOf has a row for each point of the sweep, and a column for each metric.
func tableOf(r *scenarios.Result, title string, metrics []scenarios.Metric) *table {
	keys := r.Scenario.Sweep.Keys()
	all := r.Points(keys)
	samplesOf := r.Sampler(keys)
	t := &table{title: title, columns: textColumns(keys...)}
	for _, point := range all {
		t.add(valuesOf(point, keys)...)
	}
	for _, m := range metrics {
		t.columns = append(t.columns, column{m.Label(), true})
		samples := make([]sample, len(all))
		for i, point := range all {
			samples[i] = sampleOf(samplesOf(m, point))
		}
		counts := len(all) > 0 && m.Basis(&r.Runs[0]) == ""
		for i, cell := range formatColumn(samples, counts) {
			t.rows[i] = append(t.rows[i], cell)
		}
	}
	return t
}

func backendName(r *scenarios.Result) string { return r.Provenance.Backend.Name + " backend" }

// basisNote says of every figure whether it was measured or modelled.
func basisNote(b scenarios.Bases) string {
	handsetModelled := b.Time == scenarios.Modelled && b.Energy == scenarios.Modelled
	switch {
	case handsetModelled && b.Money == scenarios.Modelled && b.Cloud == scenarios.Modelled:
		return "Time, energy and money are modelled."
	case handsetModelled:
		return "Backend time is measured. Time, energy and money are modelled from it: " +
			"it is shared among the instances, and the link and handset are added."
	}
	return fmt.Sprintf("Time is %s, energy %s and money %s; the time that the cloud kept the phone waiting is %s.",
		b.Time, b.Energy, b.Money, b.Cloud)
}

func notes(r *scenarios.Result, all []scenarios.Where) []string {
	var lines []string
	samplesOf := r.Sampler(r.Scenario.Sweep.Keys())
	samples := 0
	varies := false
	for _, point := range all {
		samples = max(samples, len(samplesOf(scenarios.Time, point)))
		varies = varies || slices.ContainsFunc(costs, func(m scenarios.Metric) bool { return sampleOf(samplesOf(m, point)).margin > 0 })
	}
	for _, run := range r.Runs {
		if note := basisNote(run.Basis); !slices.Contains(lines, note) {
			lines = append(lines, note)
		}
		if note := phoneNote(run.Phone); note != "" && !slices.Contains(lines, note) {
			lines = append(lines, note)
		}
	}
	if hasLink(r) {
		lines = append(lines, "The radio and the link are modelled, and no total was checked against a power meter.")
	}
	lines = append(lines, resolutionNotes(r)...)
	if varies {
		lines = append(lines, fmt.Sprintf("Figures are means of %d runs, ± half their 95%% confidence interval.", samples))
	} else if len(r.Runs) > len(all) {
		lines = append(lines, "The repeated runs gave identical figures, so there is no interval.")
	}
	if r.Incomplete != "" {
		lines = append(lines, "Incomplete: "+r.Incomplete)
	}
	return lines
}

func remarks(r *scenarios.Result) []string {
	lines := skippedNotes(r)
	if e := r.Evictions(); e.ForEntries+e.ForSize > 0 {
		lines = append(lines, fmt.Sprintf("Evictions in all: %d for cache.entries, and %d for cache.size.", e.ForEntries, e.ForSize))
	}
	if r.Provenance.Verify {
		lines = append(lines, verifyNote(r))
	}
	for _, check := range r.Checks() {
		lines = append(lines, fmt.Sprintf("Expected %s: %s (%s).", check.Expect, pick(check.Holds, "holds", "FAILS"), check.Detail))
	}
	return lines
}

func phoneNote(p *scenarios.Phone) string {
	if p == nil {
		return ""
	}
	note := fmt.Sprintf("On %s (Android %s), over %s. ", p.Model, p.Android, p.Link)
	if p.Link != "wifi" {
		note += "The radio is not measured. "
	}
	if p.Gauge == "" {
		return note + "Energy is the profile's, because " + p.Refusal
	}
	return note + fmt.Sprintf("Energy is the whole phone's, from %s; net energy leaves out the idle %.0f mA.", p.Gauge, p.Idle)
}

// resolutionNotes gives the widest interval that a phone's gauge left round any run's energy.
func resolutionNotes(r *scenarios.Result) []string {
	var share, amount float64
	for _, run := range r.Runs {
		if p := run.Phone; p != nil && p.High > 0 {
			share = max(share, float64((p.High-p.Low)/(p.High+p.Low)))
			amount = max(amount, float64(p.High-p.Low)/2)
		}
	}
	if share == 0 {
		return nil
	}
	const note = "The gauge's resolution leaves a run's energy uncertain by up to ±%.1f%%, or ±%s mAh, " +
		"and its net energy by as many mAh or more."
	return []string{fmt.Sprintf(note, 100*share, rounded(amount))}
}

func verifyNote(r *scenarios.Result) string {
	var right, wrong, unchecked int
	for _, run := range r.Runs {
		for _, q := range slices.Concat(run.Warmup, run.Queries) {
			switch {
			case q.Verified == nil:
				unchecked++
			case *q.Verified:
				right++
			default:
				wrong++
			}
		}
	}
	note := fmt.Sprintf("Verified: %d answers equal the cloud's, and %d do not.", right, wrong)
	if unchecked > 0 {
		note += fmt.Sprintf(" %d queries had no answer, or no single right one.", unchecked)
	}
	return note
}

// runColumns starts a CSV table with the columns that name a run.
func runColumns(r *scenarios.Result, more ...string) (t *table, cells func(*scenarios.Run) []string) {
	var keys []string
	for _, axis := range r.Scenario.Sweep {
		keys = append(keys, axis.Key)
	}
	bases := []string{"time_basis", "energy_basis", "money_basis", "backend_basis"}
	headings := slices.Concat([]string{"scenario"}, keys, []string{"repeat"}, more, bases)
	t = &table{columns: textColumns(headings...)}
	return t, func(run *scenarios.Run) []string {
		return slices.Concat([]string{r.Scenario.Name}, texts(run.Params, keys), []string{strconv.Itoa(run.Repeat)})
	}
}

func basisCells(b scenarios.Bases) []string {
	return []string{string(b.Time), string(b.Energy), string(b.Money), string(b.Cloud)}
}

func runsTable(r *scenarios.Result) *table {
	var names []string
	for _, m := range scenarios.Metrics() {
		names = append(names, string(m))
	}
	t, nameOf := runColumns(r, names...)
	for i := range r.Runs {
		row := nameOf(&r.Runs[i])
		for _, m := range scenarios.Metrics() {
			value := m.Of(&r.Runs[i])
			row = append(row, pick(math.IsNaN(value), "", exact(value)))
		}
		t.add(append(row, basisCells(r.Runs[i].Basis)...)...)
	}
	return t
}

func queriesTable(r *scenarios.Result) *table {
	headings := []string{"query", "sql", "event", "plan", "rows", "verified", "time_s", "energy_mah", "money_usd"}
	inSessions := hasSessions(r)
	if inSessions {
		headings = append(headings, "session", "user")
	}
	t, nameOf := runColumns(r, headings...)
	for i := range r.Runs {
		run := &r.Runs[i]
		for n, q := range run.Queries {
			verified := ""
			if q.Verified != nil {
				verified = strconv.FormatBool(*q.Verified)
			}
			t.add(slices.Concat(nameOf(run), []string{
				strconv.Itoa(n + 1), q.SQL, string(q.Event), string(q.Plan), strconv.Itoa(q.Rows), verified,
				exact(q.Time), exact(q.Energy), exact(q.Money),
			}, pick(inSessions, []string{q.Session, q.User}, nil), basisCells(run.Basis))...)
		}
	}
	return t
}
