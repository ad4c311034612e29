package reports

import (
	"fmt"
	"slices"
	"strings"

	"moccad/scenarios"
)

const ourDrawing = "under our drawing of the choices that section 5.3 leaves open"

// percent never rounds a share to 0% or 100% that is not quite so.
func (s Share) percent() string {
	switch {
	case s.Holds > 0 && s.Percent < 1:
		return "<1%"
	case s.Holds < s.Of && s.Percent > 99:
		return ">99%"
	}
	return fmt.Sprintf("%.0f%%", s.Percent)
}

func (s Share) text() string { return fmt.Sprintf("%d of %d (%s)", s.Holds, s.Of, s.percent()) }

func (c Choice) shares() string {
	parts := make([]string, len(c.Values))
	for i, v := range c.Values {
		parts[i] = v.Value + ": " + v.percent()
	}
	return strings.Join(parts, ", ")
}

// decision is "" where the claim fares alike on every reading.
func (r *Readings) decision() string {
	switch {
	case r.DecidedBy != nil:
		return r.DecidedBy.Name + " (" + r.DecidedBy.shares() + ")"
	case r.Holds > 0 && r.Holds < r.Of:
		return "no single choice"
	}
	return ""
}

func (r *Readings) sentences() string {
	text := fmt.Sprintf("Holds on %d of %d readings (%s), %s.", r.Holds, r.Of, r.percent(), ourDrawing)
	if r.DecidedBy != nil {
		text += " Decided most by: " + r.decision() + "."
	}
	if r.Example != "" {
		text += " `testbed run " + r.Example + "` runs a reading that was picked to show it."
	}
	return text
}

// readingsTable is nil if no claim has readings.
func readingsTable(claims []Claim) *table {
	t := &table{
		title: "The LSR paper's claims, on every reading of its experiment",
		columns: []column{
			{heading: "Claim"}, {heading: "Holds on", numeric: true}, {heading: "Basis"},
			{heading: "Decided most by (share under each value)"},
		},
		notes: []string{"Each share is " + ourDrawing + "; other odds would give other shares."},
	}
	for _, c := range claims {
		r := c.Readings
		if r == nil {
			continue
		}
		t.add(c.ID, r.text(), c.Basis, r.decision())
		if r.Example != "" {
			const pointer = "LSR beats both LRU and LFU in every cost on %s of the readings. To see one, picked for that: testbed run %s"
			t.notes = append(t.notes, fmt.Sprintf(pointer, r.percent(), r.Example))
		}
	}
	return pick(t.rows == nil, nil, t)
}

// slowerShare counts the readings on which LSR takes longer than LRU or LFU does.
func slowerShare(r *scenarios.Result) (slower Share) {
	own := r.Samples(scenarios.Time, lsr.where)
	byLRU, byLFU := r.Samples(scenarios.Time, lru.where), r.Samples(scenarios.Time, lfu.where)
	for i := range min(len(own), len(byLRU), len(byLFU)) {
		slower.count(own[i] > (1+noise)*min(byLRU[i], byLFU[i]))
	}
	return slower
}

func choicesTable(over overReadings, slower Share) *table {
	t := &table{
		title:   "How often LSR beats both LRU and LFU in every cost, by each choice",
		columns: textColumns("Choice", "Share under each value"),
		notes: []string{
			fmt.Sprintf("LSR beats both on %s, and is slower than one of them on %s.", over.Readings.text(), slower.text()),
			fmt.Sprintf("The costs are %s, and the shares are %s.", over.Basis, ourDrawing),
		},
	}
	for _, c := range splits(over.trials) {
		t.add(c.Name, c.shares())
	}
	return t
}

func withoutNil(tables ...*table) []*table {
	return slices.DeleteFunc(tables, func(t *table) bool { return t == nil })
}

// furtherTables are those that follow a result's summary.
func furtherTables(r *scenarios.Result) []*table {
	var claims []Claim
	var byChoice *table
	for _, over := range judgeReadings(r) {
		claims = append(claims, over.Claim)
		if over.ID == beatsBoth {
			byChoice = choicesTable(over, slowerShare(r))
		}
	}
	return append(spreadTables(r), withoutNil(linkTable(r), readingsTable(claims), byChoice, ownVerdictsTable(r))...)
}

// otherWorkloadTables are those that follow the verdicts. A CSV file has room for one table only.
func otherWorkloadTables(claims []Claim, format Format) []*table {
	if format == CSV {
		return nil
	}
	return withoutNil(readingsTable(claims), authorsTable(claims))
}
