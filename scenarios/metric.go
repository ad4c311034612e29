package scenarios

import (
	"fmt"
	"math"
	"slices"

	"moccad/client"
	"moccad/client/cost"
	"moccad/client/query"
	"moccad/internal/suggest"
)

// Metric is a figure of a run, by the name that CSV columns use.
type Metric string

// The three costs.
const (
	Time   Metric = "time_s"
	Energy Metric = "energy_mah"
	Money  Metric = "money_usd"
)

type metric struct {
	name  Metric
	label string
	of    func(*Run) float64
	// basis is nil for a count, which is neither modelled nor measured but simply what happened.
	basis func(Bases) Basis
}

func timeBasis(b Bases) Basis  { return b.Time }
func cloudBasis(b Bases) Basis { return b.Cloud }

func energyBasis(b Bases) Basis { return b.Energy }
func modelled(Bases) Basis      { return Modelled }

// ofGauge gives a figure that only a phone's gauge has.
func ofGauge(value func(*Phone) float64) func(*Run) float64 {
	return func(r *Run) float64 {
		if r.Phone == nil || r.Phone.Gauge == "" {
			return math.NaN()
		}
		return value(r.Phone)
	}
}

func ofLink(value func(*Linked) float64) func(*Run) float64 {
	return func(r *Run) float64 {
		if r.Link == nil {
			return math.NaN()
		}
		return value(r.Link)
	}
}

// waitAt gives the least wait that a share of the queries do not pass.
// One that failed counts with its wait, and one that was rejected not at all.
func waitAt(share float64) func(*Run) float64 {
	return func(r *Run) float64 {
		var waits []float64
		for i := range r.Queries {
			if q := &r.Queries[i]; q.Plan != client.Rejected {
				waits = append(waits, float64(q.Time))
			}
		}
		if waits == nil {
			return math.NaN()
		}
		slices.Sort(waits)
		return waits[int(math.Ceil(share*float64(len(waits))))-1]
	}
}

// needsPhone reports whether no run on the emulator has the metric.
func (m Metric) needsPhone() bool { return m == "net_energy_mah" || m == "energy_j" }

func (r *Run) prefetched() Prefetched { return valueOr(r.Prefetch, Prefetched{}) }

func (r *Run) modelled() cost.Cost {
	if r.Phone != nil {
		return r.Phone.Modelled
	}
	return r.Totals.Cost
}

func sumOver(value func(*Record) int) func(*Run) float64 {
	return func(r *Run) (total float64) {
		for i := range r.Queries {
			total += float64(value(&r.Queries[i]))
		}
		return total
	}
}

func shareOf(count func(Plans) int) func(*Run) float64 {
	return func(r *Run) float64 { return 100 * float64(count(r.Plans)) / float64(max(len(r.Queries), 1)) }
}

var metrics = []metric{
	{Time, "Time (s)", func(r *Run) float64 { return float64(r.Totals.Time) }, timeBasis},
	{Energy, "Energy (mAh)", func(r *Run) float64 { return float64(r.Totals.Energy) }, energyBasis},
	{Money, "Money ($)", func(r *Run) float64 { return float64(r.Totals.Money) }, func(b Bases) Basis { return b.Money }},
	{"score", "Weighted cost (NWSA score)", func(r *Run) float64 { return r.Score }, func(b Bases) Basis { return b.Money }},
	{"backend_s", "Backend time (s)", func(r *Run) float64 {
		return float64(r.Totals.Usage.Cloud) * float64(r.Instances)
	}, cloudBasis},
	{"cloud_s", "Cloud time (s)", func(r *Run) float64 { return float64(r.Totals.Usage.Cloud) }, modelled},
	{"transfer_s", "Download time (s)", func(r *Run) float64 { return float64(r.Totals.Usage.Transfer) }, modelled},
	{"handset_s", "Handset time (s)", func(r *Run) float64 { return float64(r.Totals.Usage.Handset) }, modelled},
	{"downloaded_bytes", "Downloaded (bytes)", func(r *Run) float64 { return float64(r.Totals.Usage.Downloaded) }, nil},
	{"rows", "Result size (rows)", sumOver(func(q *Record) int { return q.Rows }), nil},
	{"hit_rows", "Rows of hits", sumOver(func(q *Record) int { return q.Rows * one(q.Event != query.Miss) }), nil},
	{"miss_rows", "Rows of misses", sumOver(func(q *Record) int { return q.Rows * one(q.Event == query.Miss) }), nil},
	{"cloud_queries", "Queries sent to the cloud", func(r *Run) float64 { return float64(r.Plans.Cloud + r.Plans.Split) }, nil},
	{"waiting_s", "Waiting time (s)", func(r *Run) float64 { return float64(r.Totals.Time - r.prefetched().Time) }, timeBasis},
	{"hit_percent", "Hit ratio (%)", func(r *Run) float64 {
		return 100 * float64(r.Events.Exact+r.Events.Extended) / float64(max(len(r.Queries), 1))
	}, nil},
	{"prefetch_accuracy_percent", "Prefetches used (%)", func(r *Run) float64 {
		p := r.Prefetch
		if p == nil {
			return math.NaN()
		}
		return 100 * float64(p.Used) / float64(max(p.Fetched+p.Interrupted, 1))
	}, nil},
	{"wasted_bytes", "Wasted (bytes)", func(r *Run) float64 { return float64(r.prefetched().Wasted) }, nil},
	{"net_energy_mah", "Net energy (mAh)", ofGauge(func(p *Phone) float64 { return float64(p.Net) }), energyBasis},
	{"energy_j", "Energy (J)", ofGauge(func(p *Phone) float64 { return p.Joules }), energyBasis},
	{"model_time_s", "Model's time (s)", func(r *Run) float64 { return float64(r.modelled().Time) }, modelled},
	{"model_energy_mah", "Model's energy (mAh)", func(r *Run) float64 { return float64(r.modelled().Energy) }, modelled},
	{"exact", "Exact", func(r *Run) float64 { return float64(r.Events.Exact) }, nil},
	{"extended", "Extended", func(r *Run) float64 { return float64(r.Events.Extended) }, nil},
	{"partial", "Partial", func(r *Run) float64 { return float64(r.Events.Partial) }, nil},
	{"miss", "Miss", func(r *Run) float64 { return float64(r.Events.Miss) }, nil},
	{"rejected", "Rejected", func(r *Run) float64 { return float64(r.Plans.Rejected) }, nil},
	{"failed", "Failed", func(r *Run) float64 { return float64(r.Plans.Failed) }, nil},
	{"over_limit", "Over a limit", sumOver(func(q *Record) int { return one(q.OverLimit) }), nil},
	{"over_limit_percent", "Queries over a limit (%)", func(r *Run) float64 {
		return 100 * sumOver(func(q *Record) int { return one(q.OverLimit) })(r) / float64(max(len(r.Queries), 1))
	}, nil},
	{"rejected_percent", "Queries rejected (%)", shareOf(func(p Plans) int { return p.Rejected }), nil},
	{"cloud_percent", "Queries run wholly on the cloud (%)", shareOf(func(p Plans) int { return p.Cloud }), nil},
	{"mobile_percent", "Queries that used the handset (%)", shareOf(func(p Plans) int { return p.Mobile + p.Split }), nil},
	{"refetched_rows", "Rows of hits fetched from the cloud", sumOver(func(q *Record) int {
		return q.Rows * one(q.Plan == client.InCloud && q.Used != nil)
	}), nil},
	{"evicted_for_entries", "Evictions for entries", func(r *Run) float64 { return float64(r.Evictions().ForEntries) }, nil},
	{"evicted_for_size", "Evictions for size", func(r *Run) float64 { return float64(r.Evictions().ForSize) }, nil},
	{"answered_percent", "Answered (%)", shareOf(func(p Plans) int { return p.Mobile + p.Cloud + p.Split }), nil},
	{"wait_median_s", "Median wait (s)", waitAt(0.5), timeBasis},
	{"wait_p95_s", "95th percentile of waits (s)", waitAt(0.95), timeBasis},
	{"wakings", "Wakings of the radio", ofLink(func(l *Linked) float64 { return float64(l.Wakings) }), nil},
	{"tail_energy_mah", "Tail energy (mAh)", ofLink(func(l *Linked) float64 { return float64(l.Tail.Energy) }), modelled},
	{"battery_left_percent", "Battery left (%)", ofLink(func(l *Linked) float64 {
		return 100 * valueOr(l.BatteryLeft, math.NaN())
	}), modelled},
	{"score_bound", "Bound on the weighted cost", func(r *Run) float64 { return valueOr(r.Bound, math.NaN()) }, modelled},
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// Metrics lists every metric.
func Metrics() []Metric {
	names := make([]Metric, len(metrics))
	for i, m := range metrics {
		names[i] = m.name
	}
	return names
}

// find returns a metric that is always NaN for an unknown name.
func (m Metric) find() metric {
	if i := slices.IndexFunc(metrics, func(known metric) bool { return known.name == m }); i >= 0 {
		return metrics[i]
	}
	return metric{label: string(m), of: func(*Run) float64 { return math.NaN() }}
}

// Of returns the figure of a run, or NaN if the run lacks it or there is no such metric.
func (m Metric) Of(r *Run) float64 { return m.find().of(r) }

// Label names the metric and its unit, for a heading.
func (m Metric) Label() string { return m.find().label }

// Basis says how a run got the figure. It is "" for a count.
func (m Metric) Basis(r *Run) Basis {
	if basis := m.find().basis; basis != nil {
		return basis(r.Basis)
	}
	return ""
}

// UnmarshalText reads the name of a metric. The three costs may go without their units.
func (m *Metric) UnmarshalText(text []byte) error {
	switch name := string(text); name {
	case "time":
		*m = Time
	case "energy":
		*m = Energy
	case "money":
		*m = Money
	default:
		*m = Metric(name)
	}
	if m.find().name != "" {
		return nil
	}
	known := []string{"time", "energy", "money"}
	for _, name := range Metrics() {
		known = append(known, string(name))
	}
	return fmt.Errorf("unknown metric %q%s", text, suggest.Hint(string(text), known))
}
