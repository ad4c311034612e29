package hiveql

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"moccad/client/catalog"
	"moccad/client/rows"
	"moccad/internal/suggest"
	"moccad/internal/textfile"
)

// Compile parses one query and checks it against the catalogue.
func Compile(sql string, cat *catalog.Catalog) (*Statement, error) {
	parsed, err := Parse(sql)
	if err != nil {
		return nil, err
	}
	return parsed.Bind(cat)
}

// Bind resolves names, gives every expression its Hive type and writes
// conversions out. It also breaks the ties of every ORDER BY by the remaining
// outputs, so that an ordered query has one right answer on every backend.
func (p *Parsed) Bind(cat *catalog.Catalog) (statement *Statement, err error) {
	defer catch(&err)
	b := &binder{catalog: cat, statement: &Statement{Normal: Normalise(p.SQL)}}
	b.statement.Query = b.query(p.tree, nil)
	b.statement.Flat = flatten(b.statement.Query)
	// What an inner LIMIT picked cannot be told from the answer.
	onlyLastLimit := b.statement.Flat != b.statement.Query || b.openLimits == 0 || b.openLimits == 1 && p.tree.picksAnyRows()
	b.statement.Loose = b.statement.Volatile != "" && !b.changes && onlyLastLimit
	return b.statement, nil
}

type binder struct {
	catalog   *catalog.Catalog
	statement *Statement
	nodes     int
	// named is the first name that the query gave its database.
	named string
	// changes is set if a right answer may be wrong next time, or cannot be told to be right.
	changes bool
	// openLimits counts the LIMITs without ORDER BY.
	openLimits int
}

func (b *binder) count(at textfile.Place, nodes int) {
	b.nodes += nodes
	if b.nodes > maxNodes {
		fail(at, "the query has more than the limit of %d terms", maxNodes)
	}
}

func (b *binder) volatile(reason string) {
	if !b.changes {
		b.statement.Volatile = reason
	}
	b.changes = true
}

// loose notes that the query has several right answers.
func (b *binder) loose(reason string) {
	if b.statement.Volatile == "" {
		b.statement.Volatile = reason
	}
}

func (q *Query) picksAnyRows() bool { return q.Limit != nil && q.Order == nil && q.Limit.Count > 0 }

func (b *binder) query(q *Query, outer *scope) *Query {
	out := &Query{SetOp: q.SetOp, Limit: q.Limit, At: q.At}
	s := &scope{outer: outer}
	for _, c := range q.With {
		if s.common(c.Name) != nil || b.catalog.Relation(c.Name) != nil {
			fail(c.Query.At, "the name %q is taken; give this subquery another", c.Name)
		}
		out.With = append(out.With, Common{Name: c.Name, Query: b.derived(c.Query, s)})
		s.commons = out.With
	}
	if q.Select != nil {
		out.Select = b.block(q.Select, s)
		for _, item := range out.Select.Items {
			out.Fields = append(out.Fields, rows.Field{Name: item.Name, Type: item.Expr.Type})
		}
	} else {
		b.setOperation(q, out, s)
	}
	b.order(q, out, s)
	if out.Select != nil {
		b.checkGrouping(out)
	}
	b.statement.Offset = b.statement.Offset || q.Limit != nil && q.Limit.Offset > 0
	if q.picksAnyRows() {
		b.openLimits++
		b.loose("LIMIT without ORDER BY may pick any rows")
	}
	return out
}

// derived checks a query that serves as a table.
func (b *binder) derived(q *Query, s *scope) *Query {
	out := b.query(q, &scope{outer: s.outer, commons: s.commons})
	seen := make(map[string]bool)
	for _, f := range out.Fields {
		if seen[f.Name] {
			fail(q.At, "this subquery has two columns called %q; rename one with AS", f.Name)
		}
		seen[f.Name] = true
	}
	return out
}

func (b *binder) setOperation(q, out *Query, s *scope) {
	out.Left, out.Right = b.query(q.Left, s), b.query(q.Right, s)
	if l, r := len(out.Left.Fields), len(out.Right.Fields); l != r {
		fail(q.Right.At, "the two sides of %s have %d and %d columns", q.SetOp, l, r)
	}
	for i, f := range out.Left.Fields {
		f.Type = common([]*Expr{{Op: Column, Type: f.Type, At: q.At}, {Op: Column, Type: out.Right.Fields[i].Type, At: q.Right.At}})
		out.Fields = append(out.Fields, f)
		out.convertOutput(i, f.Type)
	}
	if q.SetOp != "UNION ALL" {
		b.statement.Shuffles++
	}
}

func (q *Query) convertOutput(i int, t rows.Type) {
	q.Fields[i].Type = t
	if q.Select != nil {
		q.Select.Items[i].Expr = convert(q.Select.Items[i].Expr, t)
		return
	}
	q.Left.convertOutput(i, t)
	q.Right.convertOutput(i, t)
}

func (b *binder) block(in *Select, s *scope) *Select {
	out := &Select{Distinct: in.Distinct}
	for _, source := range in.From {
		out.From = append(out.From, b.source(source, s))
	}
	for _, item := range in.Items {
		if item.Expr.Op == Star {
			b.checkDatabase(item.Expr, s)
			for _, e := range s.star(item.Expr) {
				b.count(e.At, 1)
				out.Items = append(out.Items, Item{Expr: e, Name: e.Name})
			}
			continue
		}
		bound := b.item(item, s)
		if bound.Name == "" {
			bound.Name = fmt.Sprintf("_c%d", len(out.Items))
		}
		out.Items = append(out.Items, bound)
	}
	if in.Where != nil {
		out.Where = perRow(condition(b.expr(in.Where, s)), "WHERE")
	}
	s.outputs = out.Items
	b.groupBy(in, out, s)
	if in.Having != nil {
		out.Having = condition(b.expr(in.Having, s))
	}
	return out
}

func (b *binder) item(item Item, s *scope) Item {
	switch {
	case item.orName != "":
		before := b.nodes
		item = b.endingInUnit(item, s)
		item.Expr.weight = b.nodes - before
		return item
	case item.Name == "" && item.Expr.Op == Column:
		item.Name = item.Expr.Name
	}
	return Item{Expr: b.expr(item.Expr, s), Name: item.Name}
}

// isOwn reports whether a name before a table's, which may be "", means the catalogue's own database.
func (b *binder) isOwn(database string, at textfile.Place) bool {
	switch {
	case database == "":
		return true
	case b.catalog.Database != "":
		return database == b.catalog.Database
	case b.named != "" && database != b.named:
		fail(at, "the dataset is one database, and this query names both %q and %q", b.named, database)
	}
	b.named = database
	return true
}

// checkDatabase checks the first name of database.table.column against the table that is meant.
func (b *binder) checkDatabase(e *Expr, s *scope) {
	if e.database == "" {
		return
	}
	named := ""
	if !b.isOwn(e.database, e.At) {
		named = e.database
	}
	if r := s.relation(e.Table); r != nil {
		if actual, _ := splitTable(r.Name); actual != named {
			fail(e.At, "the table %q here is not of the database %q", e.Table, e.database)
		}
	}
}

func perRow(e *Expr, clause string) *Expr {
	if call := e.Find(func(e *Expr) bool { return e.IsAggregate() || e.IsGrouping() || e.Over != nil }); call != nil {
		fail(call.At, "%s cannot hold %s; use HAVING or a subquery", clause, call.Name)
	}
	return e
}

func (b *binder) source(source Source, s *scope) Source {
	t := table{alias: source.Alias}
	if !b.isOwn(source.Database, source.At) {
		source.Table = source.Database + "." + source.Table
	}
	if source.Query != nil {
		source.Query = b.derived(source.Query, s)
		t.fields = source.Query.Fields
	} else if common := s.common(source.Table); common != nil && source.Database == "" {
		t.fields = common.Fields
	} else if source.Relation = b.catalog.Relation(source.Table); source.Relation != nil {
		t.fields, t.relation = source.Relation.Fields(), source.Relation
		b.statement.Scans = append(b.statement.Scans, source.Relation)
		if source.Relation.Changes != "" {
			b.volatile(source.Relation.Changes)
		}
	} else if reason, listed := b.catalog.Undescribed[source.Table]; listed {
		fail(source.At, "the table %q was not described: %s", source.Table, reason)
	} else if !b.isOwn(source.Database, source.At) {
		fail(source.At, "unknown table %q; it does not exist, or is outside the database %q and named in no query of a scenario",
			source.Table, b.catalog.Database)
	} else {
		known := slices.Concat(b.catalog.Names(), slices.Sorted(maps.Keys(b.catalog.Undescribed)))
		fail(source.At, "unknown table %q%s", source.Table, suggest.Hint(source.Table, known))
	}
	if slices.ContainsFunc(s.tables, func(other table) bool { return other.alias == t.alias }) {
		fail(source.At, "two tables are called %q; give one an alias", t.alias)
	}
	s.tables = append(s.tables, t)
	if source.On != nil {
		source.On = perRow(condition(b.expr(source.On, s)), "ON")
	}
	if source.Join == SemiJoin {
		s.tables = s.tables[:len(s.tables)-1]
	}
	if source.Join != "" {
		b.statement.Shuffles++
	}
	return source
}

func (b *binder) order(q, out *Query, s *scope) {
	if q.Order == nil {
		return
	}
	b.statement.Shuffles++
	used := make([]bool, len(out.Fields))
	for _, key := range q.Order {
		key = b.orderKey(key, out, s)
		if key.Position == 0 {
			out.Order = append(out.Order, key)
		} else if !used[key.Position-1] {
			out.Order = append(out.Order, key)
			used[key.Position-1] = true
		}
	}
	for i, f := range out.Fields {
		if f.Type.Kind == rows.Other {
			b.volatile("rows that tie under ORDER BY may come in any order")
		} else if !used[i] && f.Type.Kind != rows.Void {
			out.Order = append(out.Order, OrderKey{Position: i + 1})
		}
	}
}

func (b *binder) orderKey(key OrderKey, out *Query, s *scope) OrderKey {
	e := key.Expr
	key.Expr = nil
	if e.Op == Literal {
		if n := e.Value.Exact.IntPart(); !e.Type.Integer() || n < 1 || n > int64(len(out.Fields)) {
			fail(e.At, "ORDER BY %s is not a position from 1 to %d", e, len(out.Fields))
		}
		key.Position = int(e.Value.Exact.IntPart())
		return key
	}
	if out.Select == nil {
		key.Position = 1 + slices.IndexFunc(out.Fields, func(f rows.Field) bool { return e.Op == Column && f.Name == e.Name })
		if key.Position == 0 {
			fail(e.At, "after %s, ORDER BY takes the name or position of an output", out.SetOp)
		}
		return key
	}
	s.outputsFirst = true
	e = b.expr(e, s)
	text := e.Key()
	same := func(item Item) bool { return item.Expr.Op == e.Op && item.Expr.Key() == text }
	key.Position = 1 + slices.IndexFunc(out.Select.Items, same)
	if key.Position == 0 {
		key.Expr = e
		if out.Select.Distinct {
			fail(e.At, "with DISTINCT, ORDER BY takes only what is selected")
		}
	}
	return key
}

// checkGrouping refuses a column that is neither grouped nor aggregated.
func (b *binder) checkGrouping(q *Query) {
	s := q.Select
	uses := []*Expr{s.Having}
	for _, item := range s.Items {
		uses = append(uses, item.Expr)
	}
	for _, key := range q.Order {
		uses = append(uses, key.Expr)
	}
	s.Aggregates = s.GroupBy != nil || s.Having != nil ||
		slices.ContainsFunc(uses, func(e *Expr) bool { return e.Find((*Expr).IsAggregate) != nil })
	if s.Aggregates || s.Distinct {
		b.statement.Shuffles++
	}
	for _, use := range uses {
		use.Walk(func(e *Expr) bool {
			if e.IsGrouping() {
				checkGroupingCall(e, s)
			}
			return true
		})
	}
	if !s.Aggregates || b.statement.Unknown != nil { // an unknown function may be an aggregate
		return
	}
	grouped := make(map[string]bool)
	for _, key := range s.GroupBy {
		grouped[key.Key()] = true
	}
	for _, use := range uses {
		use.Walk(func(e *Expr) bool {
			if e.IsAggregate() || grouped[e.Key()] {
				return false
			}
			if e.Op == Column && slices.ContainsFunc(s.From, func(from Source) bool { return from.Alias == e.Table }) {
				fail(e.At, "%s must be in GROUP BY or inside an aggregate", strings.Trim(e.String(), "`"))
			}
			return true
		})
	}
}
