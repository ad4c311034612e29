package workload

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
)

// contexts is the LSR paper's worker. A context is a range on the largest
// table and narrower ranges within it; between visits come queries on the
// other tables that are never repeated.
func (g *generator) contexts() ([]string, error) {
	tables, err := g.tables()
	if err != nil {
		return nil, err
	}
	random := g.stream(1)
	costly := g.draw(random, tables[:1])
	context := []string{costly.sql()}
	for range g.Length - 1 {
		context = append(context, costly.narrowed(random).sql())
	}
	others := tables[min(1, len(tables)-1):]
	queries := slices.Clone(context)
	random = g.stream(2)
	for visit := range max(*g.Returns, 1) {
		for range *g.Switch {
			queries = append(queries, g.draw(random, others).sql())
		}
		if visit < *g.Returns {
			queries = append(queries, context...)
		}
	}
	return queries, nil
}

// fromPool asks next for the index of each query in a pool of the given size,
// and applies the keys that all such kinds share: scans and vary.
func (g *generator) fromPool(size int, next func(random *rand.Rand, position int) int) ([]string, error) {
	tables, err := g.tables()
	if err != nil {
		return nil, err
	}
	draw := func(random *rand.Rand) span { return g.draw(random, tables) }
	if g.Disjoint {
		if draw, err = g.disjointDraws(tables, size); err != nil {
			return nil, err
		}
	}
	forPool, random := g.stream(1), g.stream(2)
	pool := make([]span, size)
	for i := range pool {
		pool[i] = draw(forPool)
	}
	// One-off queries come in bursts, as when someone pages through a report.
	const burst = 20
	queries := make([]string, g.Queries)
	for i := range queries {
		s := pool[next(random, i)]
		u := random.Float64()
		switch {
		case g.isScan(i, burst):
			s = draw(random)
		case u < *g.Vary/2:
			s = s.narrowed(random)
		case u < *g.Vary:
			s = s.shifted(random)
		}
		queries[i] = s.sql()
	}
	return queries, nil
}

func (g *generator) isScan(position, burst int) bool {
	if *g.Scans == 0 {
		return false
	}
	period := int(math.Round(float64(burst) / *g.Scans))
	return position%period >= period-burst
}

// ranks returns a way to draw from 0 to n-1, where k has the weight 1/(k+1)^skew.
func ranks(n int, skew float64) func(*rand.Rand) int {
	cumulative := make([]float64, n)
	total := 0.0
	for k := range cumulative {
		total += math.Pow(float64(k+1), -skew)
		cumulative[k] = total
	}
	return func(random *rand.Rand) int { return sort.SearchFloat64s(cumulative, random.Float64()*total) }
}

func (g *generator) zipf() ([]string, error) {
	rank := ranks(g.Pool, *g.Skew)
	return g.fromPool(g.Pool, func(random *rand.Rand, _ int) int { return rank(random) })
}

func (g *generator) loop() ([]string, error) {
	return g.fromPool(g.Pool, func(_ *rand.Rand, position int) int { return position % g.Pool })
}

// drift is zipf over a new pool in each phase; nothing of an earlier phase comes back.
func (g *generator) drift() ([]string, error) {
	rank := ranks(g.Pool, *g.Skew)
	return g.fromPool(g.Pool*g.Phases, func(random *rand.Rand, position int) int {
		phase := position * g.Phases / g.Queries
		return phase*g.Pool + rank(random)
	})
}
