package workload

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"moccad/client/catalog"
	"moccad/client/rows"
	"moccad/internal/hiveql"
)

// span is a query for a range of one column, from and to a share of the way through its values.
type span struct {
	relation *catalog.Relation
	column   *catalog.Column
	outputs  string
	from, to float64
}

func (s span) bound(share float64) string {
	t, r := s.column.Type, s.column.Range
	value := r.Min + float64(min(max(share, 0), 1)*(r.Max-r.Min))
	switch t.Kind {
	case rows.Double:
		return t.Format(rows.DoubleCode(value))
	case rows.Date:
		return "'" + t.Format(int64(math.Round(value))) + "'"
	}
	return fmt.Sprintf("%.*f", t.Scale, value)
}

func (s span) sql() string {
	return fmt.Sprintf("SELECT %s FROM %s WHERE %s >= %s AND %[3]s <= %[5]s",
		s.outputs, hiveql.QuoteTable(s.relation.Name), hiveql.QuoteName(s.column.Name), s.bound(s.from), s.bound(s.to))
}

// narrowed returns a part of the span: an extended hit on it.
func (s span) narrowed(random *rand.Rand) span {
	width := s.to - s.from
	a, b := random.Float64(), random.Float64()
	s.from, s.to = s.from+float64(width*min(a, b)), s.from+float64(width*max(a, b))
	return s
}

// shifted returns the span moved by a part of its width: a partial hit on it.
func (s span) shifted(random *rand.Rand) span {
	by := float64((s.to - s.from) * (0.2 + float64(0.6*random.Float64())))
	if s.to+by > 1 {
		by = -by
	}
	s.from, s.to = s.from+by, s.to+by
	return s
}

// rangedColumns returns the columns with enough values that ranges of them are selective.
func rangedColumns(r *catalog.Relation) (columns []*catalog.Column) {
	const enoughValues = 1000
	for i := range r.Columns {
		c := &r.Columns[i]
		if c.Range != nil && c.Range.Max > c.Range.Min && c.Type.Coded() && c.Distinct >= min(enoughValues, r.Rows/2) {
			columns = append(columns, c)
		}
	}
	return columns
}

// tables returns the relations that ranges can be drawn on, the largest first.
// Tiny ones are left out if there are others, for they have too few different ranges.
func (g *generator) tables() ([]*catalog.Relation, error) {
	const tinyRows = 100
	var all []*catalog.Relation
	for i := range g.catalog.Relations {
		if r := &g.catalog.Relations[i]; rangedColumns(r) != nil {
			all = append(all, r)
		}
	}
	if all == nil {
		return nil, errors.New("no table has a column of numbers or dates, with statistics, to draw ranges on")
	}
	slices.SortStableFunc(all, func(a, b *catalog.Relation) int { return cmp.Compare(b.Bytes(), a.Bytes()) })
	large := slices.DeleteFunc(slices.Clone(all), func(r *catalog.Relation) bool { return r.Rows < tinyRows })
	if len(large) > 0 {
		return large, nil
	}
	return all, nil
}

func choose[T any](random *rand.Rand, options []T) T { return options[random.IntN(len(options))] }

// draw returns a range on one of the tables. Its size is log-uniform from a
// hundredth of MaxRows to all of it, and it selects its column and one to three others.
func (g *generator) draw(random *rand.Rand, tables []*catalog.Relation) span {
	r := choose(random, tables)
	return g.drawOn(random, r, choose(random, rangedColumns(r)))
}

func (g *generator) drawOn(random *rand.Rand, r *catalog.Relation, column *catalog.Column) span {
	s := span{relation: r, column: column}
	size := float64(g.MaxRows) * math.Pow(100, -random.Float64())
	width := min(size/float64(max(r.Rows, 1)), 0.5)
	s.from = float64(random.Float64() * (1 - width))
	s.to = s.from + width
	names := []string{hiveql.QuoteName(s.column.Name)}
	for range 1 + random.IntN(3) {
		if name := hiveql.QuoteName(choose(random, r.Columns).Name); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	s.outputs = strings.Join(names, ", ")
	return s
}

// disjointDraws returns a way to draw the ranges of a pool, and the one-off ones, so that no two share a row.
// Each lies in a slot of its own, on the column of its table that has the most values.
func (g *generator) disjointDraws(tables []*catalog.Relation, pool int) (func(*rand.Rand) span, error) {
	slots := pool
	if *g.Scans > 0 {
		slots += g.Queries
	}
	finest := func(r *catalog.Relation) *catalog.Column {
		return slices.MaxFunc(rangedColumns(r), func(a, b *catalog.Column) int { return cmp.Compare(a.Distinct, b.Distinct) })
	}
	const valuesInSlot = 4
	tables = slices.DeleteFunc(tables, func(r *catalog.Relation) bool { return finest(r).Distinct < int64(valuesInSlot*slots) })
	if len(tables) == 0 {
		return nil, fmt.Errorf("no column has values enough for %d disjoint ranges", slots)
	}
	taken := 0
	return func(random *rand.Rand) span {
		r := choose(random, tables)
		s := g.drawOn(random, r, finest(r))
		width := min(s.to-s.from, 0.5/float64(slots))
		s.from = float64(taken) / float64(slots)
		s.to = s.from + width
		taken++
		return s
	}, nil
}
