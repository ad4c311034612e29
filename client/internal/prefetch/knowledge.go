package prefetch

import (
	"slices"
	"strings"

	"moccad/client/internal/cml"
	"moccad/client/rows"
	"moccad/internal/hiveql"
)

// Knowledge interprets a CML program.
type Knowledge struct{ *cml.Program }

// mostRows is how many rows of an answer a utility follows up.
const mostRows = 20

// match returns the parameters of a query, if it is of the domain.
func match(d *cml.Domain, q instance) (params []string, ok bool) {
	if q.template != strings.Join(d.Pieces, hole) {
		return nil, false
	}
	params = make([]string, len(d.Params))
	for i, constant := range q.constants {
		want := d.Constants[i]
		if param := d.Holes[i]; param >= 0 {
			if params[param] == "" {
				params[param] = constant
			}
			want = params[param]
		}
		if constant != want {
			return nil, false
		}
	}
	return params, true
}

// Next is part of Predictor. A utility that names a column shares its chance among the answer's rows.
func (k Knowledge) Next(sql string, answer *rows.Table) []Guess {
	q := instanceOf(sql)
	var guesses []Guess
	for _, u := range k.Utilities {
		params, ok := match(u.From, q)
		if !ok {
			continue
		}
		count := followUps(u, answer)
		for row := range count {
			if next, ok := follow(u, params, answer, row); ok {
				chance := u.Chance / float64(count)
				guesses = append(guesses, Guess{SQL: next.sql(), Chance: chance, Support: chance})
			}
		}
	}
	return guesses
}

// After is part of Predictor.
func (k Knowledge) After(sql string) []Guess { return k.Next(sql, nil) }

// followUps returns how many queries a utility expects after an answer: one, or one for each row if it names a column.
func followUps(u cml.Utility, answer *rows.Table) int {
	namesColumn := slices.ContainsFunc(u.Args, func(a cml.Arg) bool { return a.Column != "" })
	switch {
	case !namesColumn:
		return 1
	case answer == nil:
		return 0
	}
	return min(answer.Len(), mostRows)
}

func follow(u cml.Utility, params []string, answer *rows.Table, row int) (instance, bool) {
	next := instance{strings.Join(u.To.Pieces, hole), slices.Clone(u.To.Constants)}
	for i, param := range u.To.Holes {
		if param < 0 {
			continue
		}
		a := u.Args[param]
		value, ok := valueOf(a, params, answer, row)
		if !ok {
			return next, false
		}
		if next.constants[i], ok = moved(value, a.Steps); !ok {
			return next, false
		}
	}
	return next, true
}

// valueOf returns the constant that an argument stands for, before its steps.
func valueOf(a cml.Arg, params []string, answer *rows.Table, row int) (string, bool) {
	switch {
	case a.Param >= 0:
		return params[a.Param], true
	case a.Column != "":
		return constantIn(answer, a.Column, row)
	}
	return a.Constant, true
}

// constantIn writes a value of an answer as SQL.
func constantIn(answer *rows.Table, column string, row int) (string, bool) {
	i := slices.IndexFunc(answer.Fields(), func(f rows.Field) bool { return f.Name == column })
	switch {
	case i < 0 || answer.Column(i).Null(row):
		return "", false
	case answer.Fields()[i].Type.Exact():
		return answer.Column(i).Text(row), true
	}
	return hiveql.QuoteString(answer.Column(i).Text(row)), true
}

// Replaces reports whether an operation drops a prefetched query, after the
// query sql and with that share of the room used.
func (k Knowledge) Replaces(prefetched, sql string, used float64) bool {
	of := func(d *cml.Domain, sql string) bool {
		_, ok := match(d, instanceOf(sql))
		return ok
	}
	return slices.ContainsFunc(k.Operations, func(o cml.Operation) bool {
		fires := o.Trigger == nil && used > o.Used || o.Trigger != nil && of(o.Trigger, sql)
		return fires && slices.ContainsFunc(o.Replace, func(d *cml.Domain) bool { return of(d, prefetched) })
	})
}

// Semantic is the paper's method: what the user knows, and what the rules have found.
type Semantic struct {
	Knowledge Knowledge
	Miner     *Miner
}

// Next is part of Predictor.
func (s Semantic) Next(sql string, answer *rows.Table) []Guess {
	mined := s.Miner.Next(sql, answer)
	known := s.Knowledge.Next(sql, answer)
	s.Miner.Expect(known)
	return bestOf(append(known, mined...))
}

// After is part of Predictor.
func (s Semantic) After(sql string) []Guess {
	return bestOf(append(s.Knowledge.After(sql), s.Miner.After(sql)...))
}
