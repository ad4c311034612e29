package prefetch

import (
	"cmp"
	"slices"

	"moccad/client/rows"
)

// mostRemembered bounds a baseline's memory: past it, it starts afresh.
const mostRemembered = 50_000

// Neighbours is the data-driven baseline. It guesses the same query on
// neighbouring data: the next and previous range of the same width, or key.
// It learns, for each template, how often each step is taken.
type Neighbours struct {
	last  map[string]instance
	count map[string]int
	taken map[step]int
}

type step struct {
	template string
	by       int
}

var steps = []int{1, -1, 2, -2}

// neighbour moves all of a query's numbers and dates by some widths of its first range, or else its first by some keys.
func neighbour(q instance, widths int) (instance, bool) {
	first := slices.IndexFunc(q.constants, func(c string) bool {
		_, ok := position(c)
		return ok
	})
	if first < 0 {
		return q, false
	}
	width, count := int64(1), 1
	if first+1 < len(q.constants) {
		if span, ok := distance(q.constants[first], q.constants[first+1]); ok && span > 0 {
			width = span + 1
			count = 2
		}
	}
	q.constants = slices.Clone(q.constants)
	for i := first; i < first+count; i++ {
		q.constants[i], _ = moved(q.constants[i], width*int64(widths))
	}
	return q, true
}

// Next is part of Predictor.
func (n *Neighbours) Next(sql string, _ *rows.Table) []Guess {
	if n.last == nil || len(n.last) > mostRemembered {
		*n = Neighbours{last: map[string]instance{}, count: map[string]int{}, taken: map[step]int{}}
	}
	q := instanceOf(sql)
	for _, by := range steps {
		if earlier, ok := neighbour(n.last[q.template], by); ok && slices.Equal(earlier.constants, q.constants) {
			n.taken[step{q.template, by}]++
		}
	}
	guesses := n.After(sql)
	n.last[q.template] = q
	n.count[q.template]++
	return guesses
}

// After is part of Predictor.
func (n *Neighbours) After(sql string) (guesses []Guess) {
	q := instanceOf(sql)
	for _, by := range steps {
		// Each step starts as if it had been taken once in five, the nearer ones a little more.
		prior := 1 / float64(max(by, -by))
		chance := (float64(n.taken[step{q.template, by}]) + prior) / float64(n.count[q.template]+len(steps)+1)
		if next, ok := neighbour(q, by); ok {
			guesses = append(guesses, Guess{SQL: next.sql(), Chance: chance})
		}
	}
	return guesses
}

// Successors is the command-driven baseline. It guesses the queries that have
// usually come next: after this very query, or if that is new, after any of its template.
type Successors struct {
	last  instance
	after map[string]*tally
}

type tally struct {
	total int
	next  []Guess // Chance holds the count
}

func (s *Successors) count(earlier, later string) {
	t := cmp.Or(s.after[earlier], &tally{})
	i := slices.IndexFunc(t.next, func(g Guess) bool { return g.SQL == later })
	if i < 0 {
		const mostSuccessors = 200
		i = min(len(t.next), mostSuccessors)
		t.next = append(t.next[:i], Guess{SQL: later})
	}
	t.next[i].Chance++
	t.total++
	s.after[earlier] = t
	slices.SortStableFunc(t.next, func(a, b Guess) int { return cmp.Compare(b.Chance, a.Chance) })
}

// Next is part of Predictor.
func (s *Successors) Next(sql string, _ *rows.Table) []Guess {
	if s.after == nil || len(s.after) > mostRemembered {
		s.after = make(map[string]*tally)
	}
	q := instanceOf(sql)
	if s.last.template != "" {
		s.count(s.last.sql(), q.sql())
		s.count(hole+s.last.template, q.sql())
	}
	s.last = q
	return s.After(sql)
}

// After is part of Predictor.
func (s *Successors) After(sql string) []Guess {
	const mostGuesses = 4
	q := instanceOf(sql)
	t := cmp.Or(s.after[q.sql()], s.after[hole+q.template], &tally{})
	guesses := slices.Clone(t.next[:min(len(t.next), mostGuesses)])
	for i := range guesses {
		guesses[i].Chance /= float64(t.total)
	}
	return guesses
}
