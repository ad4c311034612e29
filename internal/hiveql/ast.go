// Package hiveql owns the testbed's language: it parses one read-only HiveQL
// query, checks it against a catalogue under Hive's typing rules, and prints
// it back. Every backend runs what is printed from the checked tree, never the
// user's text, so what it does not parse cannot reach a database.
package hiveql

import (
	"moccad/client/catalog"
	"moccad/client/rows"
	"moccad/internal/textfile"
)

// Limits on a query, well above real use.
const (
	// MaxBytes is the longest text of one query.
	MaxBytes = 1 << 20
	// MaxDepth is the deepest nesting of expressions and subqueries.
	MaxDepth = 200
	// MaxInList is the most values in one IN list.
	MaxInList = 10_000
	// maxNodes bounds the checked tree, which aliases and stars can make larger than the text.
	maxNodes = 200_000
	// maxSets is the most groupings of one GROUP BY, and the most keys in them. Hive takes no more keys.
	maxSets = 64
)

// Op says what an Expr does with its Args.
type Op uint8

// The operations.
const (
	Literal  Op = iota // Value
	Column             // Table and Name
	Star               // * or Table.*; only count(*) keeps one after Bind
	Compare            // Name is = <> < <= > >= or <=>
	Between            // value, low, high
	In                 // value, then the list
	InQuery            // value, and Query
	Exists             // Query
	Subquery           // Query, of one value
	And
	Or
	Not
	IsNull
	Like
	Arithmetic // Name is + - * / % or div
	Negate
	Case     // condition, result, …, and the ELSE
	Cast     // to Type
	Call     // the function Name
	Interval // a number of Name (second, minute, hour, day, month or year); none is left after Bind
)

// Expr is a node of an expression. Type is set by Bind, and by the parser on literals and casts.
type Expr struct {
	Op       Op
	Args     []*Expr
	Name     string
	Table    string
	Value    Value
	Type     rows.Type
	Distinct bool
	Query    *Query
	Over     *Window
	// Single marks a double that is a FLOAT to Hive, so that arithmetic on it rounds to single precision.
	Single bool
	// Origin is the catalogue's column that a Column reads directly, if it does.
	Origin *catalog.Column
	At     textfile.Place
	// database is the name before Table, if one was written.
	database string
	// written marks a Cast that the query spells out.
	written bool
	// weight is the size of the checked tree from here, to be counted again wherever it is repeated.
	weight int
}

// Window is an OVER clause.
type Window struct {
	Partition []*Expr
	Order     []OrderKey
	Frame     string // as both Hive and standard SQL write it, or ""
}

// OrderKey is a key of ORDER BY. After Bind, a key of a Query that is one of
// its outputs has a Position, from 1, and no Expr.
type OrderKey struct {
	Expr       *Expr
	Position   int
	Descending bool
	NullsFirst bool
}

// Query is a SELECT or a set operation, with what may follow either.
type Query struct {
	With []Common
	// Either Select is set, or SetOp, Left and Right.
	Select      *Select
	SetOp       string // such as UNION ALL
	Left, Right *Query
	Order       []OrderKey
	Limit       *Limit
	// Fields are the outputs; set by Bind.
	Fields []rows.Field
	At     textfile.Place
}

// Common is a common table expression.
type Common struct {
	Name  string
	Query *Query
}

// Limit is a LIMIT clause.
type Limit struct{ Offset, Count int64 }

// Select is one SELECT block.
type Select struct {
	Distinct bool
	Items    []Item
	From     []Source
	Where    *Expr
	GroupBy  []*Expr
	// Sets holds the groupings of ROLLUP, CUBE or GROUPING SETS, each as indexes into GroupBy. It is nil without those.
	Sets   [][]int
	Having *Expr
	// Aggregates reports whether the block groups its rows; set by Bind.
	Aggregates bool
}

// Item is an output. After Bind it always has a Name.
type Item struct {
	Expr *Expr
	Name string
	// orName is the word after a number that ends the item, as in "a + 14 days". It is a unit if a is a date, and else the name.
	orName string
}

// Join says how a Source joins those before it.
type Join string

// The joins. Hive gives a comma the same precedence as the others.
const (
	Comma     Join = ","
	CrossJoin Join = "CROSS JOIN"
	InnerJoin Join = "JOIN"
	LeftJoin  Join = "LEFT JOIN"
	RightJoin Join = "RIGHT JOIN"
	FullJoin  Join = "FULL JOIN"
	SemiJoin  Join = "LEFT SEMI JOIN"
)

// Source is a table, common table expression or subquery in FROM.
type Source struct {
	Join Join // "" for the first
	On   *Expr
	// Database is the name before the table's, if one was written.
	Database string
	Table    string
	Query    *Query
	Alias    string
	// Relation is set by Bind when Table is in the catalogue.
	Relation *catalog.Relation
	At       textfile.Place
}

// Parsed is a query whose syntax is right.
type Parsed struct {
	// SQL is the text as it was written, without the semicolon.
	SQL  string
	tree *Query
}

// Statement is a query checked against a catalogue.
type Statement struct {
	Query *Query
	// Flat is Query without the subqueries and WITH that only wrap, or Query itself if it has none.
	Flat *Query
	// Normal is the text without its spacing, comments and letter case.
	Normal string
	// Volatile says why two executions may give different answers, or is "".
	Volatile string
	// Loose is set for a volatile statement whose answers differ only as SQL allows, and stay right:
	// in the rows that its last LIMIT picks, or in the rounding of a sum of doubles.
	Loose bool
	// Unknown lists the calls of functions that only Hive can run.
	Unknown []*Expr
	// Scans lists each reading of a relation.
	Scans []*catalog.Relation
	// Shuffles counts joins, groupings, sorts and windows.
	Shuffles int
	// Regroupings counts the groupings of each ROLLUP, CUBE and GROUPING SETS beyond its first.
	Regroupings int
	// Offset reports whether any LIMIT skips rows.
	Offset bool
}

// Walk calls visit on e and, where visit returns true, on all that e holds, but not inside subqueries.
func (e *Expr) Walk(visit func(*Expr) bool) {
	if e == nil || !visit(e) {
		return
	}
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
	if e.Over != nil {
		for _, key := range e.Over.Partition {
			key.Walk(visit)
		}
		for _, key := range e.Over.Order {
			key.Expr.Walk(visit)
		}
	}
}

// Find returns the first node of e, outside subqueries, that matches, or nil.
func (e *Expr) Find(matches func(*Expr) bool) *Expr {
	var found *Expr
	e.Walk(func(node *Expr) bool {
		if found == nil && matches(node) {
			found = node
		}
		return found == nil
	})
	return found
}

// fault carries an input error from the depth of the parser or binder to catch.
type fault struct{ err error }

func fail(at textfile.Place, format string, args ...any) {
	panic(fault{at.Errorf(format, args...)})
}

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case fault:
		*err = r.err
	default:
		panic(r)
	}
}
