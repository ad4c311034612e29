package query

import (
	"slices"
	"strings"

	"moccad/client/catalog"
	"moccad/internal/hiveql"
)

// source is what a query reads: one relation, or the product of several. An
// inner join is a selection on that product, so it needs no logic of its own.
type source struct {
	// from lists the relations in alphabetical order, as FROM does. Two sources are the same if it is.
	from     string
	relation *catalog.Relation
	joined   bool
	// names gives each column as SQL, and first the first column of each of the query's aliases.
	names []string
	first map[string]int
}

// sourceOf returns nil for outer joins, subqueries and a relation joined to itself or to a namesake.
func sourceOf(from []hiveql.Source) *source {
	if len(from) == 0 || slices.ContainsFunc(from, func(s hiveql.Source) bool {
		return s.Relation == nil || !s.IsInner()
	}) {
		return nil
	}
	from = slices.SortedFunc(slices.Values(from), func(a, b hiveql.Source) int { return strings.Compare(a.Table, b.Table) })
	s := &source{relation: from[0].Relation, joined: len(from) > 1, first: map[string]int{}}
	if s.joined {
		s.relation = &catalog.Relation{}
	}
	var tables []string
	seen := map[string]bool{}
	for _, each := range from {
		withoutDatabase := each.Table[strings.IndexByte(each.Table, '.')+1:]
		if seen[withoutDatabase] {
			return nil
		}
		seen[withoutDatabase] = true
		table, prefix := hiveql.QuoteTable(each.Table), ""
		tables = append(tables, table)
		s.first[each.Alias] = len(s.names)
		if s.joined {
			prefix = table + "."
			s.relation.Columns = append(s.relation.Columns, each.Relation.Columns...)
			s.relation.Rows = max(s.relation.Rows, each.Relation.Rows)
		}
		for _, c := range each.Relation.Columns {
			s.names = append(s.names, prefix+hiveql.QuoteName(c.Name))
		}
	}
	s.from = strings.Join(tables, ", ")
	return s
}

func columnIndex(relation *catalog.Relation) func(*hiveql.Expr) int {
	return func(e *hiveql.Expr) int {
		return slices.IndexFunc(relation.Columns, func(c catalog.Column) bool { return c.Name == e.Name })
	}
}

// index returns the column that e is, or -1 if it is anything else.
func (s *source) index(e *hiveql.Expr) int {
	if e.Op != hiveql.Column {
		return -1
	}
	first := s.first[e.Table]
	return first + slices.IndexFunc(s.relation.Columns[first:], func(c catalog.Column) bool { return c.Name == e.Name })
}

func (s *source) name(column int) string { return s.names[column] }

// text writes an expression without the query's aliases, so that it compares between queries and can be sent in another.
func (s *source) text(e *hiveql.Expr) string {
	printer := hiveql.Printer{Override: func(e *hiveql.Expr) string {
		if e.Op == hiveql.Column {
			return s.names[s.index(e)]
		}
		return ""
	}}
	return printer.Expr(e)
}

// columnsOf adds the columns that the expressions name to a list, each once.
func (s *source) columnsOf(columns []int, all ...*hiveql.Expr) []int {
	for _, e := range all {
		e.Walk(func(e *hiveql.Expr) bool {
			if column := s.index(e); column >= 0 && !slices.Contains(columns, column) {
				columns = append(columns, column)
			}
			return true
		})
	}
	return columns
}

// key returns the columns that identify a row, or nil.
func (s *source) key() []int {
	var columns []int
	for _, name := range s.relation.Key {
		columns = append(columns, columnIndex(s.relation)(&hiveql.Expr{Name: name}))
	}
	if slices.Contains(columns, -1) {
		return nil
	}
	return columns
}
