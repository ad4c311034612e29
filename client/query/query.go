// Package query owns what a handset understands of a query: its normal form,
// the size of its answer, and how a cached answer can serve it.
package query

import (
	"slices"
	"strings"

	"moccad/client/catalog"
	"moccad/client/internal/predicate"
	"moccad/client/rows"
	"moccad/internal/hiveql"
)

// Query is a checked HiveQL query. It is immutable.
type Query struct {
	sql       string
	statement *hiveql.Statement
	// selection is nil for a query outside the subset that is reused by meaning.
	selection *selection
}

// selection is a query for some columns of the rows of one relation.
type selection struct {
	relation *catalog.Relation
	columns  []int
	distinct bool
	where    predicate.Predicate
	// named lists the columns in the text of WHERE, even those that it does not constrain.
	named []int
	// inequalities counts the comparisons in the text of WHERE.
	inequalities int
}

// Parse checks one query against the catalogue. An error names the line and column at fault.
func Parse(sql string, cat *catalog.Catalog) (*Query, error) {
	statement, err := hiveql.Compile(sql, cat)
	if err != nil {
		return nil, err
	}
	return &Query{sql: sql, statement: statement, selection: selectionOf(statement.Query)}, nil
}

// SQL returns the query as it was written.
func (q *Query) SQL() string { return q.sql }

// Normal returns the text that exact hits share: the query without its spacing, comments and letter case.
func (q *Query) Normal() string { return q.statement.Normal }

// Fields returns the columns of the answer.
func (q *Query) Fields() []rows.Field { return q.statement.Query.Fields }

// Ordered reports whether the order of the rows is part of the answer.
func (q *Query) Ordered() bool { return q.statement.Query.Order != nil }

// Volatile says why the query may have another answer next time, or returns
// "" if it cannot. A volatile query is never cached.
func (q *Query) Volatile() string { return q.statement.Volatile }

// Relation returns the relation that a selection reads, and nil for any other query.
func (q *Query) Relation() *catalog.Relation {
	if q.selection == nil {
		return nil
	}
	return q.selection.relation
}

// Inequalities returns the size of the query for the cost of the cache
// analysis. Even a query without any has its relation compared.
func (q *Query) Inequalities() int {
	if q.selection == nil {
		return 1
	}
	return max(1, q.selection.inequalities)
}

func columnIndex(relation *catalog.Relation) func(*hiveql.Expr) int {
	return func(e *hiveql.Expr) int {
		return slices.IndexFunc(relation.Columns, func(c catalog.Column) bool { return c.Name == e.Name })
	}
}

func selectionOf(q *hiveql.Query) *selection {
	block := q.Select
	if block == nil || q.With != nil || q.Order != nil || q.Limit != nil || block.Aggregates ||
		len(block.From) != 1 || block.From[0].Relation == nil {
		return nil
	}
	s := &selection{relation: block.From[0].Relation, distinct: block.Distinct}
	index := columnIndex(s.relation)
	for _, item := range block.Items {
		// Hive may find two values of a type unknown here equal though their texts differ.
		if item.Expr.Op != hiveql.Column || s.distinct && item.Expr.Type.Kind == rows.Other {
			return nil
		}
		s.columns = append(s.columns, index(item.Expr))
	}
	if s.where = predicate.True(s.relation); block.Where == nil {
		return s
	}
	var understood bool
	if s.where, understood = predicate.Build(block.Where, s.relation, index); !understood {
		return nil
	}
	block.Where.Walk(func(e *hiveql.Expr) bool {
		switch e.Op {
		case hiveql.Column:
			if !slices.Contains(s.named, index(e)) {
				s.named = append(s.named, index(e))
			}
		case hiveql.Compare, hiveql.Between, hiveql.In, hiveql.IsNull:
			s.inequalities += max(1, len(e.Args)-1)
		}
		return true
	})
	return s
}

// narrowed writes the selection with another predicate.
func (s *selection) narrowed(where predicate.Predicate) string {
	name := func(column int) string { return hiveql.QuoteName(s.relation.Columns[column].Name) }
	names := make([]string, len(s.columns))
	all := len(s.columns) == len(s.relation.Columns)
	for i, column := range s.columns {
		names[i], all = name(column), all && column == i
	}
	list := strings.Join(names, ", ")
	if all {
		list = "*"
	}
	if s.distinct {
		list = "DISTINCT " + list
	}
	return "SELECT " + list + " FROM " + hiveql.QuoteName(s.relation.Name) + " WHERE " + where.SQL(name)
}
