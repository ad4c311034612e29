package prefetch_test

import (
	"fmt"
	"strings"
	"testing"

	"moccad/client/internal/cml"
	"moccad/client/internal/prefetch"
	"moccad/client/rows"
	"moccad/internal/testkit"
)

// after returns the guesses that follow the last of some queries.
func after(p prefetch.Predictor, answer *rows.Table, queries ...string) string {
	var texts []string
	for _, sql := range queries {
		texts = nil
		for _, g := range p.Next("SELECT * FROM "+sql, answer) {
			texts = append(texts, fmt.Sprintf("%s %.2f", strings.TrimPrefix(g.SQL, "select * from "), g.Chance))
		}
	}
	return strings.Join(texts, "; ")
}

func TestPredictors(t *testing.T) {
	history := []string{
		"c WHERE id = 7", "o WHERE c = 7 AND s = 'F'",
		"c WHERE id = 90", "o WHERE c = 90 AND s = 'F'",
		"c WHERE id = 41",
	}
	weeks := []string{
		"o WHERE d BETWEEN '1995-01-01' AND '1995-01-07'",
		"o WHERE d BETWEEN '1995-01-08' AND '1995-01-14'",
		"o WHERE d BETWEEN '1995-01-15' AND '1995-01-21'",
	}
	for name, c := range map[string]struct{ got, want string }{
		"a rule carries the customer": {after(&prefetch.Miner{}, nil, history...), "o where c = 41 and s = 'F' 1.00"},
		"once is no rule":             {after(&prefetch.Miner{}, nil, history[:3]...), ""},
		"too little support":          {after(&prefetch.Miner{MinSupport: 0.5}, nil, history...), ""},
		"too little confidence":       {after(&prefetch.Miner{MinConfidence: 0.7}, nil, append(history, "c WHERE id = 500")...), ""},
		"a rule moves dates": {
			after(&prefetch.Miner{}, nil, weeks...),
			"o where d between '1995-01-22' and '1995-01-28' 1.00",
		},
		"neighbours": {
			after(&prefetch.Neighbours{}, nil, "c WHERE id = 7", "c WHERE id = 8"),
			"c where id = 9 0.33; c where id = 7 0.17; c where id = 10 0.08; c where id = 6 0.08",
		},
		"the usual next command": {
			after(&prefetch.Successors{}, nil, append(history, history[0])...),
			"o where c = 7 and s = 'F' 1.00",
		},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %q, want %q", name, c.got, c.want)
		}
	}
}

func TestKnowledge(t *testing.T) {
	cat := testkit.Catalog("c id:int name:string", "o c:int note:string")
	program, err := cml.Parse(`
		DOMAIN Customer(k) = SELECT * FROM c WHERE id = {k};
		domain notes(k, n) = SELECT * FROM o WHERE c = {k} AND note = {n} AND c < 99;
		utility customer(x) -> customer(x + 1) = 30%;  # browsing
		utility customer(x) -> notes(x, name) = 0.8;
		operation when customer replace notes;
		operation when used > 90% replace customer`, "", cat)
	testkit.Check(t, err)
	k := prefetch.Knowledge{Program: program}
	got := after(k, testkit.Table(t, cat.Relations[0].Fields(), "5|O'Hara", "5|NULL"), "c WHERE id=5")
	if want := `c where id = 6 0.30; o where c = 5 and note = 'O\'Hara' and c < 99 0.40`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	const customer, notes = "SELECT * FROM c WHERE id = 1", "SELECT * FROM o WHERE c = 2 AND note = 'a' AND c < "
	got = fmt.Sprint(
		k.Replaces(notes+"99", customer, 0),
		k.Replaces(notes+"98", customer, 0),
		k.Replaces(customer, notes+"99", 0.5),
		k.Replaces(customer, "SELECT 1", 0.95),
	)
	if got != "true false false true" {
		t.Errorf("got %s", got)
	}
}

func TestGuessesAheadMultiplyTheirChancesAndTeachNothing(t *testing.T) {
	p := &prefetch.Successors{}
	after(p, nil, "a", "b", "c", "a", "b", "d")
	guesses := p.Next("SELECT * FROM a", nil)
	for range 2 {
		chances := map[string]float64{}
		for _, g := range prefetch.Ahead(p, guesses) {
			chances[strings.TrimPrefix(g.SQL, "select * from ")] = g.Chance
		}
		if got := fmt.Sprint(chances); got != "map[a:0.5 b:1 c:0.5 d:0.5]" {
			t.Errorf("got %s", got)
		}
	}
}
