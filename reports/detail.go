package reports

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"moccad/client"
	"moccad/client/cost"
	"moccad/client/rows"
	"moccad/internal/units"
	"moccad/scenarios"
)

func costText(c cost.Cost) string {
	return fmt.Sprintf("%s s, %s mAh, $%s", rounded(c.Time), rounded(c.Energy), rounded(c.Money))
}

// WriteQueries prints every query of every run: its event, plans, costs and victims.
func WriteQueries(w io.Writer, r *scenarios.Result) error {
	var out strings.Builder
	for _, run := range r.Runs {
		label := strings.TrimSpace(oneLine(r.Scenario.Sweep.Label(run.Params)) + " repeat " + strconv.Itoa(run.Repeat))
		fmt.Fprintf(&out, "== %s. %s\n", label, basisNote(run.Basis))
		for i, q := range run.Queries {
			if q.Session != "" && (i == 0 || q.Session != run.Queries[i-1].Session || q.User != run.Queries[i-1].User) {
				fmt.Fprintf(&out, "-- session %s%s\n", oneLine(sessionLabel(q.Session, q.User)), pick(q.Reset, ", after a reset", ""))
			}
			fmt.Fprintf(&out, "%3d  %s\n%s", i+1, oneLine(q.SQL), Explain(q, "     "))
		}
		out.WriteByte('\n')
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// Explain says what became of one query, in lines that start with indent.
func Explain(q scenarios.Record, indent string) string {
	var out strings.Builder
	line := func(format string, args ...any) {
		out.WriteString(indent + oneLine(fmt.Sprintf(format, args...)) + "\n")
	}
	each := func(label string, texts []string) {
		for _, text := range texts {
			line("%-10s %s", label, text)
		}
	}
	line("event %s, plan %s, %d rows: %s", q.Event, q.Plan, q.Rows, costText(q.Cost))
	if q.Start != nil {
		line("%-10s at %s s, with %s s of promotion and %s s of outage", "link", rounded(*q.Start), rounded(q.Usage.Promotion),
			rounded(q.Usage.Outage))
	}
	for _, o := range q.Options {
		verdict := ""
		if !o.Allowed {
			verdict = ", over a limit"
		}
		line("%-10s %s: %s, score %s%s", "weighed", o.Plan, costText(o.Estimate), rounded(o.Score), verdict)
	}
	each("segment", q.Used)
	each(pick(q.Widened, "widened", "remainder"), q.Remainders)
	each("covered", q.Covered)
	each("evicted", q.Evicted)
	if p := q.Prefetch; p != nil {
		line("%-10s %s, %d declined", "thinking", costText(p.Cost), p.Declined)
		each("prefetched", p.Fetched)
		if p.Interrupted != "" {
			line("%-10s %s", "cut short", p.Interrupted)
		}
	}
	if q.OverLimit {
		line("the actual cost was over a limit")
	}
	if q.Error != "" {
		line("%-10s %s", "error", q.Error)
	}
	return out.String()
}

// WriteCounts prints a table whose first column names the rows and whose others are numbers.
func WriteCounts(w io.Writer, format Format, headings []string, cells [][]string) error {
	t := &table{rows: cells, notes: []string{"These are counts; no cost is modelled or measured."}}
	for i, heading := range headings {
		t.columns = append(t.columns, column{heading, i > 0})
	}
	return t.write(w, format)
}

// WriteRows prints the first rows of an answer.
func WriteRows(w io.Writer, answer *rows.Table, most int) error {
	t := &table{}
	for _, f := range answer.Fields() {
		t.columns = append(t.columns, column{f.Name, f.Type.Numeric()})
	}
	for i := range min(most, answer.Len()) {
		cells := make([]string, len(t.columns))
		for n, value := range answer.Row(i) {
			cells[n] = "NULL"
			if value != nil {
				cells[n] = *value
			}
		}
		t.add(cells...)
	}
	if answer.Len() > most {
		t.notes = []string{fmt.Sprintf("The first %d of %d rows.", most, answer.Len())}
	}
	return t.write(w, Text)
}

// WriteCaches prints what a client's three caches hold.
func WriteCaches(w io.Writer, c client.Contents) error {
	segments := &table{title: "Query cache", columns: []column{{"Segment", false}, {"Rows", true}, {"Size", true}}}
	for _, s := range c.Segments {
		segments.add(s.SQL, strconv.Itoa(s.Rows), units.RoughSize(int64(s.Bytes)))
	}
	for _, t := range []*table{segments, estimates("Mobile", c.MobileEstimates), estimates("Cloud", c.CloudEstimates)} {
		var err error
		if t.rows == nil {
			_, err = fmt.Fprintln(w, t.title+": empty")
		} else {
			err = t.write(w, Text)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func estimates(kind string, all []client.Estimate) *table {
	t := &table{title: kind + " estimation cache (modelled)", columns: []column{{heading: "Query"}}}
	for _, m := range costs {
		t.columns = append(t.columns, column{m.Label(), true})
	}
	for _, e := range all {
		t.add(e.SQL, rounded(e.Cost.Time), rounded(e.Cost.Energy), rounded(e.Cost.Money))
	}
	return t
}
