package query

import (
	"slices"

	"moccad/client/catalog"
	"moccad/client/internal/predicate"
	"moccad/client/rows"
)

// Event is what the analysis of the cache found (thesis, section 2.1).
type Event string

// The events, from best to worst.
const (
	Exact    Event = "exact"
	Extended Event = "extended"
	Partial  Event = "partial"
	Miss     Event = "miss"
)

// Probe says how the answer of a cached query serves another.
type Probe struct {
	// Event is Extended or Partial.
	Event Event

	asked   *Query
	segment *selection
	// whole is set when every cached row belongs to the answer; otherwise test picks them.
	whole bool
	test  predicate.Predicate
	// rest is what a partial hit lacks.
	rest predicate.Predicate
}

// Trim compares a query with a cached one as the papers do, less their
// unsound cases, and returns nil if the cached answer is of no use.
func Trim(asked, cached *Query) *Probe {
	q, s := asked.selection, cached.selection
	if q == nil || s == nil || q.relation != s.relation || !subset(q.named, s.named) {
		return nil
	}
	if q.where.Satisfiable() && q.where.Apart(s.where) {
		return nil
	}
	// A DISTINCT answer has lost how often each row occurs.
	if s.distinct && !q.distinct || !subset(q.columns, s.columns) {
		return nil
	}
	p := &Probe{Event: Extended, asked: asked, segment: s, whole: s.where.Implies(q.where)}
	var ok bool
	if !p.whole {
		if p.test, ok = q.where.Residual(s.where, s.holds); !ok {
			return nil
		}
	}
	if q.where.Implies(s.where) {
		return p
	}
	if overlap, ok := q.where.And(s.where); !ok || !overlap.Satisfiable() {
		return nil
	}
	if p.rest, ok = q.where.Minus(s.where); !ok {
		return nil
	}
	p.Event = Partial
	return p
}

func subset(some, all []int) bool {
	for _, column := range some {
		if !slices.Contains(all, column) {
			return false
		}
	}
	return true
}

func (s *selection) holds(column int) bool { return slices.Contains(s.columns, column) }

// Scans reports whether the probe must go through the cached rows. It need
// not when the two predicates are equivalent and no duplicates are to be dropped.
func (p *Probe) Scans() bool { return p.Event == Partial || !p.whole || p.dropsDuplicates() }

func (p *Probe) dropsDuplicates() bool {
	q := p.asked.selection
	return q.distinct && (p.Event == Partial || !p.segment.distinct || !subset(p.segment.columns, q.columns))
}

// Lacks estimates the share of the relation that the remainder of a partial hit must fetch.
func (p *Probe) Lacks() float64 { return p.rest.Selectivity() }

// Remainder returns the query for what a partial hit lacks. It fails if that
// query would be past the limits on a query's size.
func (p *Probe) Remainder(cat *catalog.Catalog) (*Query, error) {
	return Parse(p.asked.selection.narrowed(p.rest), cat)
}

// Answer builds the answer from the cached rows and, for a partial hit, the remainder's.
func (p *Probe) Answer(cached, remainder *rows.Table) *rows.Table {
	position := func(column int) int { return slices.Index(p.segment.columns, column) }
	columns := make([]int, len(p.asked.selection.columns))
	for i, column := range p.asked.selection.columns {
		columns[i] = position(column)
	}
	answer := cached.Project(columns, p.asked.Fields())
	if !p.whole {
		answer = answer.Take(p.test.Filter(cached.Len(), func(column int) *rows.Column { return cached.Column(position(column)) }))
	}
	if p.Event == Partial {
		answer = answer.Append(remainder)
	}
	if p.dropsDuplicates() {
		answer = answer.Distinct()
	}
	return answer
}
