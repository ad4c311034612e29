// Package query owns what a handset understands of a query: its normal form,
// the size of its answer, and how a cached answer can serve it.
package query

import (
	"moccad/client/catalog"
	"moccad/client/rows"
	"moccad/internal/hiveql"
)

// Query is a checked HiveQL query. It is immutable.
type Query struct {
	sql       string
	statement *hiveql.Statement
	catalog   *catalog.Catalog
	// shape is nil for a query outside the subset that is reused by meaning.
	shape *shape
}

// Parse checks one query against the catalogue. An error names the line and column at fault.
func Parse(sql string, cat *catalog.Catalog) (*Query, error) {
	statement, err := hiveql.Compile(sql, cat)
	if err != nil {
		return nil, err
	}
	return &Query{sql: sql, statement: statement, catalog: cat, shape: shapeOf(statement.Query)}, nil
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
	if q.shape == nil || !q.shape.plain {
		return nil
	}
	return q.shape.relation
}

// Inequalities returns the size of the query for the cost of the cache
// analysis. Even a query without any has its relation compared.
func (q *Query) Inequalities() int {
	if q.shape == nil {
		return 1
	}
	return max(1, q.shape.inequalities)
}
