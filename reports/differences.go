package reports

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"moccad/scenarios"
)

// costingSettings returns all that can move a result's figures.
func costingSettings(r *scenarios.Result) map[string]string {
	settings := settingsOf(r.Scenario)
	settings["backend"] = r.Provenance.Backend.Name + " " + r.Provenance.Backend.Version
	for _, key := range r.Scenario.Sweep.Keys() {
		if _, known := settings[key]; known {
			settings[key] = "swept"
		}
	}
	maps.DeleteFunc(settings, func(key, _ string) bool {
		return slices.Contains([]string{"name", "description", "charts", "expect"}, key)
	})
	return settings
}

// changedKeys returns those whose values differ, in order.
func changedKeys(a, b map[string]string) []string {
	both := maps.Collect(maps.All(a))
	maps.Copy(both, b)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(both)), func(key string) bool { return a[key] == b[key] })
}

// differences says how the two scenarios differ, and what else does that they name alike.
func (c comparison) differences() (lines []string) {
	a, b := costingSettings(c.a), costingSettings(c.b)
	for _, key := range changedKeys(a, b) {
		lines = append(lines, fmt.Sprintf("%s is %s in A, and %s in B.", key, shortened(a[key]), shortened(b[key])))
	}
	if lines == nil {
		lines = []string{"The two scenarios have the same settings."}
	}
	p, q := c.a.Provenance, c.b.Provenance
	for _, key := range changedKeys(p.Files, q.Files) {
		if p.Files[key] != "" && q.Files[key] != "" {
			lines = append(lines, fmt.Sprintf("The file %s has changed.", key))
		}
	}
	for _, name := range slices.Concat(changedProfiles(p.Handsets, q.Handsets), changedProfiles(p.Clouds, q.Clouds),
		changedProfiles(p.Radios, q.Radios)) {
		lines = append(lines, fmt.Sprintf("The constants of the profile %s differ.", name))
	}
	if p.Testbed != q.Testbed {
		lines = append(lines, fmt.Sprintf("The testbed's version is %s in A, and %s in B.", p.Testbed, q.Testbed))
	}
	return lines
}

func changedProfiles[T any](a, b map[string]T) (names []string) {
	for _, name := range slices.Sorted(maps.Keys(a)) {
		if other, shared := b[name]; shared && !reflect.DeepEqual(a[name], other) {
			names = append(names, name)
		}
	}
	return names
}

func shortened(value string) string {
	const most = 60
	if letters := []rune(value); len(letters) > most {
		return string(letters[:most]) + "…"
	}
	return cmp.Or(value, "unset")
}

// queriesOf lists the measured queries of the first repeat that pass a test.
func queriesOf(r *scenarios.Result, wanted func(*scenarios.Record) bool) (queries []string) {
	for _, run := range r.Runs {
		for i := range run.Queries {
			if run.Repeat == 1 && wanted(&run.Queries[i]) {
				queries = append(queries, run.Queries[i].SQL)
			}
		}
	}
	return queries
}

func anyQuery(*scenarios.Record) bool { return true }

// Unlike says why the figures of two results may not be comparable.
func Unlike(a, b *scenarios.Result) (warnings []string) {
	c, err := compare(a, b)
	if err != nil {
		return nil
	}
	differs := func(wanted func(*scenarios.Record) bool) bool {
		return slices.ContainsFunc(c.pairs, func(p pair) bool { return !slices.Equal(queriesOf(p.a, wanted), queriesOf(p.b, wanted)) })
	}
	if differs(anyQuery) {
		warnings = append(warnings, "the workloads differ, so the figures are not of the same queries")
	} else if differs((*scenarios.Record).Answered) {
		warnings = append(warnings, "the two did not answer the same queries")
	}
	if !maps.Equal(a.Provenance.Data, b.Provenance.Data) {
		warnings = append(warnings, "the data differs")
	}
	if a.Runs[0].Basis != b.Runs[0].Basis {
		warnings = append(warnings, "what is measured in one result is modelled in the other")
	}
	if left := c.unpaired(); len(left) > 0 {
		all := len(a.Points(a.Scenario.Sweep.Keys()))
		warnings = append(warnings, fmt.Sprintf("B lacks %d of the %d points of A's sweep, such as %s", len(left), all, left[0]))
	}
	return warnings
}
