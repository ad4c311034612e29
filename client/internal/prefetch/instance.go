// Package prefetch predicts the queries that are to come: by association
// rules and CML, as in the paper on semantic-driven prefetching, or by one of
// that paper's two baselines. It only ever sees queries that have been asked.
package prefetch

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"moccad/client/rows"
	"moccad/internal/hiveql"
)

// Guess is a query that may come soon.
type Guess struct {
	SQL    string
	Chance float64
	// Support is that of the rule behind it.
	Support float64
}

// Predictor learns from each query, and guesses at those that follow it.
type Predictor interface {
	// Next takes a query and its answer, which is nil if it had none.
	Next(sql string, answer *rows.Table) []Guess
	// After guesses at what would follow a query that has not been asked. It learns nothing.
	After(sql string) []Guess
}

// Ahead adds to some guesses those that would follow them in turn, with the product of the chances.
func Ahead(p Predictor, guesses []Guess) []Guess {
	const steps, leastChance, mostFollowed = 3, 0.05, 16
	all, latest := slices.Clone(guesses), guesses
	for range steps {
		var further []Guess
		for _, g := range latest[:min(len(latest), mostFollowed)] {
			for _, next := range p.After(g.SQL) {
				if next.Chance *= g.Chance; next.Chance >= leastChance {
					further = append(further, next)
				}
			}
		}
		latest = bestOf(further)
		all = append(all, latest...)
	}
	return bestOf(all)
}

// instance is a query as a template and its constants.
type instance struct {
	template  string
	constants []string
}

// hole stands for a constant in a template. No query outside a string can hold it.
const hole = "\x00"

func instanceOf(sql string) instance {
	pieces, constants := hiveql.Template(sql)
	return instance{strings.Join(pieces, hole), constants}
}

func (q instance) sql() string {
	var out strings.Builder
	for i, piece := range strings.Split(q.template, hole) {
		out.WriteString(piece)
		if i < len(q.constants) {
			out.WriteString(q.constants[i])
		}
	}
	return strings.TrimSpace(out.String())
}

var date = rows.Type{Kind: rows.Date}

// position returns where a constant lies on its scale, if it is a whole number or a date.
func position(constant string) (int64, bool) {
	if text, quoted := strings.CutPrefix(constant, "'"); quoted {
		day, err := date.Parse(strings.TrimSuffix(text, "'"))
		return day, err == nil
	}
	n, err := strconv.ParseInt(constant, 10, 64)
	return n, err == nil && n < math.MaxInt64/4 && n > math.MinInt64/4
}

// moved returns a constant some steps further on its scale, if it has one.
func moved(constant string, by int64) (string, bool) {
	n, ok := position(constant)
	switch {
	case by == 0:
		return constant, true
	case !ok:
		return constant, false
	case constant[0] == '\'':
		return "'" + date.Format(n+by) + "'", true
	}
	return strconv.FormatInt(n+by, 10), true
}

// distance returns the steps from one constant to another on the same scale.
func distance(from, to string) (int64, bool) {
	a, okA := position(from)
	b, okB := position(to)
	return b - a, okA && okB && (from[0] == '\'') == (to[0] == '\'')
}

// source says where a constant of a predicted query comes from.
type source struct {
	// from is the index of a constant of the earlier query, which is moved by some steps; or it is -1, and the constant is fixed.
	from  int
	by    int64
	fixed string
}

func (s source) of(constants []string) (string, bool) {
	if s.from < 0 {
		return s.fixed, true
	}
	return moved(constants[s.from], s.by)
}

// bestOf keeps each query once, with its greatest chance, in the order in which they first appear.
func bestOf(guesses []Guess) []Guess {
	var best []Guess
	index := make(map[string]int)
	for _, g := range guesses {
		i, seen := index[g.SQL]
		if !seen {
			index[g.SQL] = len(best)
			best = append(best, g)
			continue
		}
		best[i].Chance = max(best[i].Chance, g.Chance)
		best[i].Support = max(best[i].Support, g.Support)
	}
	return best
}
