package prefetch

import (
	"fmt"
	"maps"
	"slices"

	"moccad/client/rows"
)

const (
	// window is how many queries after one count as following it.
	window = 3
	// mostRules bounds memory: past it, every count is halved and those that reach 0 go.
	mostRules = 20_000
)

// Miner keeps association rules X ⇒ Y between query templates, where Y's
// constants are those of X, or lie at a fixed distance from them, or are fixed.
// A rule's support is the share of all queries at which it held, and its
// confidence the share of X's.
type Miner struct {
	MinSupport, MinConfidence float64

	total  int
	seen   map[string]*antecedent
	rules  int
	recent []asked
	// support holds, for each of the last few queries, the strongest rule for each query that it predicted.
	support []map[string]float64
}

type antecedent struct {
	count int
	rules []*rule
	byKey map[string]*rule
}

type rule struct {
	template string
	sources  []source
	count    int
	// after and at are the queries between which it last held: neither counts twice.
	after, at int
}

type asked struct {
	instance
	number int
}

// explanations returns the ways to get later's constants from earlier's: those
// that are not the same are either all fixed, or each at a distance from the nearest.
func explanations(earlier, later instance) [][]source {
	fixed := make([]source, len(later.constants))
	near := make([]source, len(later.constants))
	for i, constant := range later.constants {
		fixed[i] = source{from: slices.Index(earlier.constants, constant)}
		if fixed[i].from < 0 {
			fixed[i].fixed = constant
		}
		near[i] = fixed[i]
		for j, other := range earlier.constants {
			by, ok := distance(other, constant)
			if ok && (near[i].from < 0 || max(by, -by) < max(near[i].by, -near[i].by)) {
				near[i] = source{from: j, by: by}
			}
		}
	}
	if slices.Equal(fixed, near) {
		return [][]source{fixed}
	}
	return [][]source{fixed, near}
}

func (m *Miner) learn(q instance) {
	if m.seen == nil {
		m.seen = make(map[string]*antecedent)
	}
	number := 1
	if len(m.recent) > 0 {
		number += m.recent[len(m.recent)-1].number
	}
	for _, earlier := range m.recent {
		a := m.seen[earlier.template]
		if a == nil {
			continue
		}
		for _, sources := range explanations(earlier.instance, q) {
			key := fmt.Sprint(q.template, sources)
			r := a.byKey[key]
			if r == nil {
				r = &rule{template: q.template, sources: sources}
				a.byKey[key] = r
				a.rules = append(a.rules, r)
				m.rules++
			}
			if r.after < earlier.number && r.at < number {
				r.count++
				r.after, r.at = earlier.number, number
			}
		}
	}
	if m.rules > mostRules {
		m.halve()
	}
	m.total++
	if m.seen[q.template] == nil {
		m.seen[q.template] = &antecedent{byKey: map[string]*rule{}}
	}
	m.seen[q.template].count++
	m.recent = append(m.recent[max(len(m.recent)-window+1, 0):], asked{q, number})
}

func (m *Miner) halve() {
	m.total /= 2
	m.rules = 0
	for template, a := range m.seen {
		a.count /= 2
		for _, r := range a.rules {
			r.count /= 2
		}
		a.rules = slices.DeleteFunc(a.rules, func(r *rule) bool { return r.count == 0 })
		maps.DeleteFunc(a.byKey, func(_ string, r *rule) bool { return r.count == 0 })
		m.rules += len(a.rules)
		if a.count == 0 && len(a.rules) == 0 {
			delete(m.seen, template)
		}
	}
}

// Next is part of Predictor.
func (m *Miner) Next(sql string, _ *rows.Table) []Guess {
	q := instanceOf(sql)
	m.learn(q)
	guesses := m.guess(q)
	m.support = append(m.support[max(len(m.support)-window+1, 0):], map[string]float64{})
	m.Expect(guesses)
	return guesses
}

// After is part of Predictor.
func (m *Miner) After(sql string) []Guess { return m.guess(instanceOf(sql)) }

func (m *Miner) guess(q instance) (guesses []Guess) {
	a := m.seen[q.template]
	if a == nil {
		return nil
	}
	for _, r := range a.rules {
		support := float64(r.count) / float64(m.total)
		// This query has had no chance to be followed yet, so it is left out of the count. Once is no rule.
		confidence := float64(r.count) / float64(max(a.count-1, r.count))
		if r.count < 2 || support < m.MinSupport || confidence < m.MinConfidence {
			continue
		}
		if next, ok := r.apply(q); ok {
			guesses = append(guesses, Guess{next.sql(), confidence, support})
		}
	}
	return bestOf(guesses)
}

func (r *rule) apply(q instance) (instance, bool) {
	next := instance{r.template, make([]string, len(r.sources))}
	for i, s := range r.sources {
		constant, ok := s.of(q.constants)
		if !ok {
			return instance{}, false
		}
		next.constants[i] = constant
	}
	return next, true
}

// Expect adds to what is expected after the last query, for Support.
func (m *Miner) Expect(guesses []Guess) {
	latest := m.support[len(m.support)-1]
	for _, g := range guesses {
		latest[g.SQL] = max(latest[g.SQL], g.Support)
	}
}

// Support returns the support of the strongest rule that the last few queries have set off for a query, or 0.
func (m *Miner) Support(sql string) float64 {
	text := instanceOf(sql).sql()
	strongest := 0.0
	for _, expected := range m.support {
		strongest = max(strongest, expected[text])
	}
	return strongest
}
