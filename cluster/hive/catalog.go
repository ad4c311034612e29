package hive

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"moccad/client/catalog"
	"moccad/client/rows"
	"moccad/cluster"
	"moccad/internal/textfile"
)

// Table properties in which a load leaves what Hive's statistics cannot say.
// The lists hold column numbers, from 0.
const (
	fingerprintProperty = "moccad.fingerprint"
	keyProperty         = "moccad.key"
	noNaNProperty       = "moccad.no_nan"
	rowBytesProperty    = "moccad.row_bytes"
	maxRowBytesProperty = "moccad.max_row_bytes"
)

func (s *Server) tables(ctx context.Context, database string) ([]string, error) {
	listed, err := s.command(ctx, database, "SHOW TABLES")
	return tablesIn(listed), err
}

func tablesIn(listed [][]string) []string {
	names := make([]string, len(listed))
	for i, row := range listed {
		names[i] = row[0]
		if len(row) == 3 { // Spark gives the database, the table, and whether it is temporary
			names[i] = row[1]
		}
	}
	return names
}

// pairs reads rows of a name and a value.
func (s *Server) pairs(ctx context.Context, database, statement string) (map[string]string, error) {
	listed, err := s.command(ctx, database, statement)
	return pairsIn(listed), err
}

func pairsIn(listed [][]string) map[string]string {
	values := make(map[string]string)
	for _, row := range listed {
		if len(row) > 1 {
			values[row[0]] = row[1]
		}
	}
	return values
}

// readCatalog describes the tables that are picked. One that cannot be described fails only the queries that name it.
func (s *Server) readCatalog(ctx context.Context, picked Tables) (*catalog.Catalog, error) {
	own, err := s.tables(ctx, picked.Database)
	if err != nil {
		return nil, err
	}
	cat := &catalog.Catalog{Undescribed: map[string]string{}}
	for _, name := range own {
		if !picked.Wanted(name) {
			cat.Undescribed[name] = "the scenario does not name it"
			continue
		}
		relation, err := s.readRelation(ctx, picked.Database, name)
		if err := enter(ctx, cat, relation, err); err != nil {
			return nil, err
		}
	}
	if err := s.readOthers(ctx, cat, picked); err != nil {
		return nil, err
	}
	if len(cat.Relations)+len(cat.Undescribed) == 0 {
		const remedy = "name another in the address, or fill one with `testbed cluster load`"
		return nil, textfile.Place{}.Errorf("the database %q has no tables; %s", picked.Database, remedy)
	}
	return cat, nil
}

// readOthers adds the tables of other databases.
func (s *Server) readOthers(ctx context.Context, cat *catalog.Catalog, picked Tables) error {
	if len(picked.Others) == 0 {
		return nil
	}
	databases, _ := s.Databases(ctx) // a user who may not list them can still query their own
	for _, name := range picked.Others {
		database, table, _ := strings.Cut(name, ".")
		if strings.EqualFold(database, picked.Database) || !slices.Contains(databases, database) {
			continue
		}
		relation, err := s.readRelation(ctx, database, table)
		relation.Name = name
		if err := enter(ctx, cat, relation, err); err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}

// enter adds a relation to a catalogue, or the fault in describing it. It fails only if no other could be described either.
func enter(ctx context.Context, cat *catalog.Catalog, r catalog.Relation, fault error) error {
	switch {
	case fault == nil:
		cat.Relations = append(cat.Relations, r)
	case ctx.Err() != nil || errors.Is(fault, cluster.ErrUnavailable):
		return fmt.Errorf("describing %s: %w", r.Name, fault)
	default:
		cat.Undescribed[r.Name] = fault.Error()
	}
	return nil
}

// number reads a statistic, and gives 0 for one that was never gathered.
func number(text string) float64 {
	n, err := strconv.ParseFloat(text, 64)
	if err != nil || n < 0 || math.IsInf(n, 0) || math.IsNaN(n) {
		return 0
	}
	return n
}

// details has what DESCRIBE FORMATTED says of a table, by its label or its property's name.
type details map[string]string

func detailsIn(described [][]string) details {
	d := details{}
	for _, row := range described {
		switch {
		case len(row) < 3:
		case row[0] == "":
			d[row[1]] = row[2]
		case strings.HasSuffix(row[0], ":"):
			d[row[0]] = row[1]
		}
	}
	return d
}

func (d details) isView() bool { return d["Table Type:"] == "VIRTUAL_VIEW" }

func (d details) lists(property string, column int) bool {
	return slices.Contains(strings.Fields(d[property]), strconv.Itoa(column))
}

// statisticsIn reads a column's. Hive 3 and later give a row for each, and Hive 2 a row of headings and one of values.
func statisticsIn(described [][]string) map[string]string {
	hasHeadings := len(described) > 1 && len(described[0]) > 3 && strings.HasPrefix(described[0][0], "#")
	if !hasHeadings {
		return pairsIn(described)
	}
	values := map[string]string{}
	row := described[len(described)-1]
	for i, heading := range described[0][:min(len(described[0]), len(row))] {
		values[heading] = row[i]
	}
	return values
}

func (s *Server) readRelation(ctx context.Context, database, name string) (catalog.Relation, error) {
	r := catalog.Relation{Name: name}
	columns, err := s.command(ctx, database, "DESCRIBE "+quote(name))
	if err != nil {
		return r, err
	}
	described, err := s.command(ctx, database, "DESCRIBE FORMATTED "+quote(name))
	if err != nil {
		return r, err
	}
	d := detailsIn(described)
	r.Rows = int64(number(d["numRows"]))
	analysed := false
	for i, column := range columns {
		if len(column) < 2 || column[0] == "" || column[0][0] == '#' { // partition columns follow again, under a heading
			break
		}
		var statistics map[string]string
		if !d.isView() {
			// A server that refuses this has none to give, and one that has gone shows at the next statement.
			listed, _ := s.command(ctx, database, "DESCRIBE FORMATTED "+quote(name)+" "+quote(column[0]))
			statistics = statisticsIn(listed)
		}
		c := readColumn(rows.Field{Name: column[0], Type: rows.ParseType(column[1])}, statistics)
		analysed = analysed || number(statistics["distinct_count"]) > 0
		c.NoNaN = d.lists(noNaNProperty, i)
		if d.lists(keyProperty, i) {
			r.Key = append(r.Key, c.Name)
		}
		r.Columns = append(r.Columns, c)
		r.MaxRowBytes += int64(max(number(statistics["max_col_len"]), math.Ceil(c.TextBytes))) + 1
	}
	if d.isView() {
		if r.Changes, err = s.whyViewChanges(ctx, database, quote(name), map[string]bool{}); err != nil {
			return r, err
		}
	}
	if d[fingerprintProperty] == "" && (r.Rows == 0 || !analysed) {
		s.gather(ctx, database, &r, number(d["totalSize"]))
	}
	d.setRowBytes(&r)
	return r, context.Cause(ctx)
}

// setRowBytes takes the files' size only where they are plain text. Compressed ones are far smaller than their rows.
func (d details) setRowBytes(r *catalog.Relation) {
	for _, c := range r.Columns {
		r.RowBytes += c.TextBytes + 1
	}
	inFiles := number(d["totalSize"]) / float64(max(r.Rows, 1))
	isText := strings.HasSuffix(d["InputFormat:"], ".TextInputFormat")
	isPlain := inFiles >= r.RowBytes/2 || d[fingerprintProperty] != ""
	switch {
	case r.Rows > 0 && inFiles > 0 && isText && isPlain:
		r.RowBytes = inFiles
	case d[rowBytesProperty] != "":
		r.RowBytes = number(d[rowBytesProperty])
	}
	r.MaxRowBytes = cmp.Or(int64(number(d[maxRowBytesProperty])), r.MaxRowBytes)
}

func readColumn(f rows.Field, statistics map[string]string) catalog.Column {
	const unknownBytes = 8
	c := catalog.Column{
		Field: f, Distinct: int64(number(statistics["distinct_count"])), Nulls: int64(number(statistics["num_nulls"])),
		TextBytes: number(statistics["avg_col_len"]),
	}
	if f.Type.Kind == rows.Boolean {
		c.Distinct = 2
	}
	bound := func(text string) (float64, bool) {
		if f.Type.Kind == rows.Date {
			day, err := f.Type.Parse(text)
			return float64(day), err == nil
		}
		n, err := strconv.ParseFloat(text, 64)
		return n, err == nil && f.Type.Numeric() && !math.IsInf(n, 0) && !math.IsNaN(n)
	}
	low, hasLow := bound(statistics["min"])
	high, hasHigh := bound(statistics["max"])
	if hasLow && hasHigh {
		c.Range = &catalog.Range{Min: low, Max: high}
		// Hive keeps no mean length for these; most values are as long as the greatest.
		c.TextBytes = float64(len(statistics["max"]))
	}
	if c.TextBytes == 0 {
		c.TextBytes = unknownBytes
	}
	return c
}
