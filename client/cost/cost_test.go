package cost_test

import (
	"math"
	"testing"

	"moccad/client/cost"
)

func near[T ~float64](t *testing.T, what string, got, want T) {
	t.Helper()
	if math.Abs(float64(got-want)) > 1e-9*math.Abs(float64(want)) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

var full = cost.Environment{Battery: 1, LinkQuality: 1}

// The LSR paper's Figure 2. It gives no limits, so each cost is normalised by its largest value.
func TestFigure2(t *testing.T) {
	plans := []cost.Cost{
		{Money: 0.080, Time: 0.5, Energy: 0.012},
		{Money: 0.050, Time: 3.0, Energy: 0.300},
		{Money: 0.055, Time: 0.6, Energy: 0.013},
	}
	for name, c := range map[string]struct {
		weights cost.Weights
		limits  cost.Limits
		qep     int
	}{
		"time and money, as in the paper": {weights: cost.Weights{Time: 0.5, Money: 0.5}, qep: 3},
		"all three":                       {weights: cost.Weights{Time: 1, Energy: 1, Money: 1}, qep: 3},
		"time alone":                      {weights: cost.Weights{Time: 1}, qep: 1},
		"money alone":                     {weights: cost.Weights{Money: 1}, qep: 2},
		"money within a second":           {cost.Weights{Money: 1}, cost.Limits{Time: new(cost.Seconds(1))}, 3},
		"none within a cent":              {cost.Weights{Time: 1}, cost.Limits{Money: new(cost.Dollars(0.01))}, 0},
	} {
		n := cost.NWSA{User: c.weights, Environment: full, Limits: c.limits, Reference: cost.Cost{Money: 0.08, Time: 3, Energy: 0.3}}
		if got := n.Choose(plans) + 1; got != c.qep {
			t.Errorf("%s: chose QEP%d, want QEP%d", name, got, c.qep)
		}
	}
}

func TestScore(t *testing.T) {
	n := cost.NWSA{
		User: cost.Weights{Time: 2, Energy: 1, Money: 1}, Environment: cost.Environment{Battery: 0.25, LinkQuality: 1},
		Limits: cost.Limits{Time: new(cost.Seconds(10))}, Reference: cost.Cost{Time: 99, Energy: 2, Money: 4},
	}
	near(t, "score", n.Score(cost.Cost{Time: 5, Energy: 2, Money: 1}), (2*0.5+4*1+1*0.25)/7)

	n.Limits.Money = new(cost.Dollars(0))
	if got := n.Choose([]cost.Cost{{Time: 1, Money: 1e-9}, {Time: 9}}); got != 1 {
		t.Errorf("with no money to spend, chose plan %d", got)
	}
}

func TestModel(t *testing.T) {
	m := cost.Model{Active: 162, Waiting: 3.6, Receiving: 74, PerTuple: 48332e-9, Bandwidth: 32}
	// Thesis, section 2.2.2: 2 MB at 32 Mb/s take half a second.
	c := m.Cost(m.Request(cost.Bill{Time: 4, Money: 0.01}, 2e6).Plus(m.Scan(94256)))
	const scan = 94256 * 48332e-9
	near(t, "time", c.Time, 4+0.5+scan)
	near(t, "energy", c.Energy, (3.6*4+74*0.5+162*scan)/3600)
	near(t, "money", c.Money, 0.01)
}
