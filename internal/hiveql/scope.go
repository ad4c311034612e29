package hiveql

import (
	"slices"

	"moccad/client/catalog"
	"moccad/client/rows"
	"moccad/internal/suggest"
)

// scope is what a name can mean at one place in a query.
type scope struct {
	outer   *scope
	commons []Common
	tables  []table
	// outputs are the aliases that HAVING and ORDER BY may use. ORDER BY prefers them to columns.
	outputs      []Item
	outputsFirst bool
}

type table struct {
	alias    string
	fields   []rows.Field
	relation *catalog.Relation
}

func (s *scope) withoutOutputs() *scope {
	if s.outputs == nil {
		return s
	}
	return &scope{outer: s.outer, commons: s.commons, tables: s.tables}
}

func (s *scope) common(name string) *Query {
	for ; s != nil; s = s.outer {
		if i := slices.IndexFunc(s.commons, func(c Common) bool { return c.Name == name }); i >= 0 {
			return s.commons[i].Query
		}
	}
	return nil
}

// relation returns that of the nearest table with an alias, or nil.
func (s *scope) relation(alias string) *catalog.Relation {
	for ; s != nil; s = s.outer {
		if i := slices.IndexFunc(s.tables, func(t table) bool { return t.alias == alias }); i >= 0 {
			return s.tables[i].relation
		}
	}
	return nil
}

func (t table) column(i int, from *Expr) *Expr {
	e := &Expr{Op: Column, Table: t.alias, Name: t.fields[i].Name, Type: t.fields[i].Type, At: from.At}
	if t.relation != nil {
		e.Origin = &t.relation.Columns[i]
	}
	return e
}

func (b *binder) column(e *Expr, s *scope) *Expr {
	var output *Expr
	if i := slices.IndexFunc(s.outputs, func(item Item) bool { return item.Name == e.Name }); i >= 0 && e.Table == "" {
		output = s.outputs[i].Expr
		b.count(e.At, output.weight)
	}
	for level := s; level != nil && (output == nil || level == s && !s.outputsFirst); level = level.outer {
		var found *Expr
		for _, t := range level.tables {
			i := slices.IndexFunc(t.fields, func(f rows.Field) bool { return f.Name == e.Name })
			if i < 0 || e.Table != "" && e.Table != t.alias {
				continue
			}
			if found != nil {
				fail(e.At, "both %s and %s have a column %q; say which is meant", found.Table, t.alias, e.Name)
			}
			found = t.column(i, e)
		}
		if found != nil {
			return found
		}
	}
	if output == nil {
		s.unknownColumn(e)
	}
	return output
}

func (s *scope) unknownColumn(e *Expr) {
	var aliases, columns []string
	for ; s != nil; s = s.outer {
		for _, t := range s.tables {
			aliases = append(aliases, t.alias)
			for _, f := range t.fields {
				if e.Table == "" || e.Table == t.alias {
					columns = append(columns, f.Name)
				}
			}
		}
	}
	if e.Table != "" && !slices.Contains(aliases, e.Table) {
		fail(e.At, "no table here is called %q%s", e.Table, suggest.Hint(e.Table, aliases))
	}
	fail(e.At, "unknown column %q%s", e.Name, suggest.Hint(e.Name, columns))
}

// star returns the columns that * or table.* stands for.
func (s *scope) star(e *Expr) []*Expr {
	var all []*Expr
	for _, t := range s.tables {
		for i := range t.fields {
			if e.Table == "" || e.Table == t.alias {
				all = append(all, t.column(i, e))
			}
		}
	}
	if all == nil {
		fail(e.At, "this * matches no table in FROM")
	}
	return all
}
