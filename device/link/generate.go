package link

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"moccad/client/cost"
)

// route is a kind of journey. Its rate wanders round a mean; its outages, and the times between them, are exponential.
type route struct {
	mean            cost.Mbps
	between, outage float64
}

// The means, and roughly the outages, are those of traces recorded in Ghent (van der Hooft and others, 2016)
// and Oslo (Riiser and others, 2013). The shapes are assumed.
var routes = map[string]route{
	"lte-walk":   {mean: 35},
	"lte-train":  {mean: 20, between: 240, outage: 8},
	"3g-commute": {mean: 1.3, between: 300, outage: 40},
}

// Routes lists the names that Generate takes.
func Routes() []string { return slices.Sorted(maps.Keys(routes)) }

// Generate returns an hour of a route, by the second, or nil if there is none of that name.
func Generate(name string, seed uint64) *Trace {
	r, known := routes[name]
	if !known {
		return nil
	}
	// The logarithm of the rate has this spread, and keeps this much of its distance from the mean in a second.
	const seconds, spread, memory = 3600, 0.6, 0.9
	random := rand.New(rand.NewPCG(seed, 1<<33))
	t := &Trace{Form: "generated"}
	level, down := random.NormFloat64(), false
	for second := range seconds {
		level = float64(memory*level) + float64(math.Sqrt(1-memory*memory)*random.NormFloat64())
		rate := float64(r.mean) * math.Exp(float64(spread*level)-spread*spread/2)
		if down {
			rate = 0
			down = random.Float64()*r.outage >= 1
		} else {
			down = r.outage > 0 && random.Float64()*r.between < 1
		}
		t.extend(cost.Seconds(second+1), cost.Mbps(math.Round(rate*1000)/1000))
	}
	return t
}
