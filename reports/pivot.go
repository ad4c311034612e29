package reports

import (
	"fmt"
	"slices"
	"strings"

	"moccad/scenarios"
)

// forPaper returns a table whose first columns are the swept keys, with the names that a paper would use.
func forPaper(r *scenarios.Result, t *table) *table {
	named := t.named(r.Scenario.Sweep.Keys())
	named.label = r.Scenario.Name
	return named
}

func (t *table) named(keys []string) *table {
	named := *t
	named.columns, named.rows = slices.Clone(t.columns), nil
	for _, row := range t.rows {
		named.add(slices.Clone(row)...)
	}
	for i, c := range t.columns {
		if !slices.Contains(keys, c.heading) {
			continue
		}
		named.columns[i].heading = keyName(c.heading)
		for _, row := range named.rows {
			row[i] = valueName(c.heading, row[i])
		}
	}
	return &named
}

// mostColumns is as many values as fit across a page.
const mostColumns = 7

// acrossKey is the key whose values head the columns: the policy if it fits, and else that with the fewest.
func acrossKey(r *scenarios.Result) string {
	rank := func(key string) int {
		count := len(axisValues(r, key))
		return pick(key == policyKey && count <= mostColumns, 0, pick(count == 1, mostColumns+1, count))
	}
	keys := r.Scenario.Sweep.Keys()
	slices.Reverse(keys)
	return slices.MinFunc(keys, func(a, b string) int { return rank(a) - rank(b) })
}

// pivot has a block of rows for each cost, with one swept key across and the others down. It is nil for fewer than two keys.
func pivot(r *scenarios.Result) *table {
	keys := r.Scenario.Sweep.Keys()
	if len(keys) < 2 || len(r.Runs) == 0 {
		return nil
	}
	across := acrossKey(r)
	down := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return key == across })
	t := &table{
		label: r.Scenario.Name, over: keyName(across), overFrom: 1 + len(down), rules: map[int]bool{},
		columns: textColumns(""), notes: notes(r, r.Points(keys)),
	}
	var by []string
	for _, key := range append(slices.Clone(down), across) {
		what, _, _ := strings.Cut(keyName(key), " (")
		by = append(by, strings.ToLower(what[:1])+what[1:])
	}
	t.title = fmt.Sprintf("Costs of %s by %s and %s, on the %s",
		r.Scenario.Name, strings.Join(by[:len(down)], ", "), by[len(down)], backendName(r))
	for _, key := range down {
		t.columns = append(t.columns, column{heading: keyName(key)})
	}
	values := axisValues(r, across)
	for _, value := range values {
		t.columns = append(t.columns, column{seriesName(across, value), true})
	}
	samplesOf, points := r.Sampler(keys), r.Points(down)
	for _, m := range pivoted(r) {
		var samples []sample
		for _, point := range points {
			for _, value := range values {
				samples = append(samples, sampleOf(samplesOf(m, point.And(scenarios.Where{across: value}))))
			}
		}
		cells := formatColumn(samples, m.Basis(&r.Runs[0]) == "")
		t.rules[len(t.rows)] = true
		for i, point := range points {
			row := append([]string{pick(i == 0, m.Label(), "")}, namesOf(point, down, valueName)...)
			t.add(append(row, cells[i*len(values):][:len(values)]...)...)
		}
	}
	return t
}

// pivoted returns the costs, and with them the queries that went unanswered, without which they would mislead.
func pivoted(r *scenarios.Result) []scenarios.Metric {
	return slices.DeleteFunc(shown(r), func(m scenarios.Metric) bool {
		return !slices.Contains(costs, m) && m != "rejected" && m != "failed"
	})
}
