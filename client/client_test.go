package client_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"moccad/client"
	"moccad/client/catalog"
	"moccad/client/cost"
	"moccad/client/query"
	"moccad/client/rows"
	"moccad/internal/testkit"
)

// scripted is a cloud that knows some queries, by the end of their text.
type scripted struct {
	t        *testing.T
	catalog  *catalog.Catalog
	known    map[string]reply
	executed []string
}

type reply struct {
	bill cost.Bill
	rows []string
}

func (c *scripted) Catalog(context.Context) (*catalog.Catalog, error) { return c.catalog, nil }

func (c *scripted) find(q *query.Query) (string, reply) {
	_, tail, _ := strings.Cut(q.SQL(), "FROM ")
	return tail, c.known[tail]
}

func (c *scripted) Estimate(_ context.Context, q *query.Query) (cost.Bill, error) {
	_, r := c.find(q)
	return r.bill, nil
}

func (c *scripted) Execute(_ context.Context, q *query.Query) (*rows.Table, cost.Bill, error) {
	tail, r := c.find(q)
	c.executed = append(c.executed, tail)
	if tail == "note WHERE hr >= 900" {
		return nil, r.bill, errors.New("the link broke")
	}
	return testkit.Table(c.t, q.Fields(), r.rows...), r.bill, nil
}

type handset struct {
	*client.Client
	t *testing.T
}

func start(t *testing.T, cloud *scripted, config client.Config, warmup ...string) handset {
	cloud.t = t
	config.Trimming = query.Paper
	if config.Model.Bandwidth == 0 {
		config.Model.Bandwidth = cost.Mbps(math.Inf(1))
	}
	c, err := client.New(t.Context(), cloud, config)
	testkit.Check(t, err)
	for _, tail := range warmup {
		_, err := c.Warm(t.Context(), "SELECT * FROM "+tail)
		testkit.Check(t, err)
	}
	cloud.executed = nil
	return handset{c, t}
}

func (h handset) ask(tail string, event query.Event, plan client.Plan) client.Outcome {
	h.t.Helper()
	out, err := h.Ask(h.t.Context(), "SELECT * FROM "+tail)
	testkit.Check(h.t, err)
	if out.Event != event || out.Plan != plan {
		h.t.Fatalf("%s: got %s on %s, want %s on %s", tail, out.Event, out.Plan, event, plan)
	}
	return out
}

func same(t *testing.T, what string, got []string, want ...string) {
	t.Helper()
	for i := range got {
		got[i] = strings.TrimPrefix(strings.TrimPrefix(got[i], "SELECT * FROM "), "select * from ")
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

func (h handset) segments() (texts []string) {
	for _, s := range h.Contents().Segments {
		texts = append(texts, s.SQL)
	}
	return texts
}

// estimated returns the queries of an estimation cache in alphabetical order.
func estimated(estimates []client.Estimate) (texts []string) {
	for _, e := range estimates {
		texts = append(texts, e.SQL)
	}
	slices.Sort(texts)
	return texts
}

func notes() *scripted {
	cat := testkit.Catalog("note hr:int", "doctor age:int")
	cat.Relations[0].Columns[0].Distinct = 100
	return &scripted{catalog: cat, known: map[string]reply{
		"note WHERE hr < 57":  {rows: []string{"41", "52", "56"}},
		"note WHERE hr = 57":  {rows: []string{"57"}},
		"note WHERE hr >= 58": {rows: []string{"90"}},
	}}
}

func TestThesisFigures4To7(t *testing.T) {
	cloud := notes()
	cached := []string{"note WHERE hr < 57", "doctor WHERE age > 28 AND age < 32", "note WHERE hr = 57"}
	h := start(t, cloud, client.Config{Mode: client.Semantic}, cached...)
	h.Freeze()
	same(t, "Figure 4", testkit.Lines(h.ask("NOTE where HR<57", query.Exact, client.Mobile).Rows), "41", "52", "56")
	same(t, "Figure 5a", testkit.Lines(h.ask("note WHERE hr < 55", query.Extended, client.Mobile).Rows), "41", "52")
	same(t, "Figure 5c", testkit.Lines(h.ask("note WHERE hr <= 56", query.Extended, client.Mobile).Rows), "41", "52", "56")
	same(t, "sent so far", cloud.executed)

	same(t, "Figure 6", testkit.Lines(h.ask("note WHERE hr >= 57", query.Partial, client.Split).Rows), "57", "90")
	h.ask("doctor WHERE age = 42", query.Miss, client.InCloud) // Figure 7
	// Figure 5b needs two segments. The thesis leaves it unhandled, and so does trimming paper.
	h.ask("note WHERE hr <= 57", query.Partial, client.Split)
	same(t, "sent", cloud.executed, "note WHERE hr >= 58", "doctor WHERE age = 42", "note WHERE hr = 57")
}

// Section 3.3, Figures 23 to 27. Its costs are "arbitrary"; the handset here
// has the constants that give its times, and its energies to within 0.005 mAh.
func TestThesisSection33(t *testing.T) {
	hospital := func() *scripted {
		return &scripted{
			catalog: testkit.Catalog("project id:int year:int", "doctor id:int age:int", "patient id:int weight:double"),
			known: map[string]reply{
				"project WHERE year = 2014":    {cost.Bill{Time: 1.463, Money: 0.001}, []string{"2|2014"}},
				"patient WHERE weight = 72.3":  {cost.Bill{Time: 1.492, Money: 0.002}, []string{"6|72.3"}},
				"patient WHERE weight < 72.3D": {cost.Bill{Time: 1.496, Money: 0.003}, []string{"4|10.3", "5|55"}},
				"patient WHERE weight <= 72.3": {cost.Bill{Time: 1.499, Money: 0.003}, []string{"4|10.3", "5|55", "6|72.3"}},
				"doctor WHERE age <= 35":       {cost.Bill{Time: 1.503, Money: 0.001}, []string{"1|32", "3|35"}},
				"patient WHERE weight <= 55.0": {cost.Bill{Time: 1.450, Money: 0.002}, []string{"4|10.3", "5|55"}},
			},
		}
	}
	const year, equal, upTo = "project WHERE year = 2014", "patient WHERE weight = 72.3", "patient WHERE weight <= 72.3"
	config := client.Config{
		Policy: "lru", EstimateEntries: 4, Model: cost.Model{Active: 225, Waiting: 745, PerTuple: 0.480},
		Goal: cost.NWSA{
			User: cost.Weights{Time: 1}, Reference: cost.Cost{Time: 1, Energy: 1, Money: 1},
			Limits: cost.Limits{Time: new(cost.Seconds(1.5)), Money: new(cost.Dollars(0.003)), Energy: new(cost.MilliampHours(0.320))},
		},
	}
	cloud := hospital()
	h := start(t, cloud, config, year)
	if out := h.ask(year, query.Exact, client.Mobile); out.Cost != (cost.Cost{}) {
		t.Errorf("3.3.1: an exact hit cost %+v", out.Cost)
	}

	h.ask(equal, query.Miss, client.InCloud)
	out := h.ask(upTo, query.Partial, client.InCloud)
	for i, want := range []client.Option{
		{Plan: client.Split, Estimate: cost.Cost{Time: 1.976, Energy: 0.338, Money: 0.003}},
		{Plan: client.InCloud, Estimate: cost.Cost{Time: 1.499, Energy: 0.312, Money: 0.003}, Allowed: true},
	} {
		got := out.Options[i]
		timeOff := math.Abs(float64(got.Estimate.Time - want.Estimate.Time))
		energyOff := math.Abs(float64(got.Estimate.Energy - want.Estimate.Energy))
		costsDiffer := got.Estimate.Money != want.Estimate.Money || timeOff > 1e-9 || energyOff > 0.005
		if got.Plan != want.Plan || got.Allowed != want.Allowed || costsDiffer {
			t.Errorf("3.3.2: weighed %+v, want %+v", got, want)
		}
	}
	same(t, "Figure 25c", h.segments(), year, upTo)
	same(t, "Figure 25a", estimated(h.Contents().CloudEstimates),
		"patient where weight < 72.3d", "patient where weight <= 72.3", "patient where weight = 72.3", "project where year = 2014")
	// Figure 25b keeps the probe's estimate, against section 3.2.6: its segment has left.
	same(t, "mobile estimates", estimated(h.Contents().MobileEstimates))

	h.ask("doctor WHERE age <= 35", query.Miss, client.Rejected)
	same(t, "Figure 26c", h.segments(), year, upTo)
	same(t, "Figure 26a", estimated(h.Contents().CloudEstimates),
		"doctor where age <= 35", "patient where weight < 72.3d", "patient where weight <= 72.3", "patient where weight = 72.3")
	same(t, "sent", cloud.executed, equal, upTo)

	// For 3.3.4 the user minimises money, and three tuples take 1.2 s.
	config.Goal.User = cost.Weights{Money: 1}
	config.Model.PerTuple = 0.4
	h = start(t, hospital(), config, year, equal, upTo)
	h.ask("doctor WHERE age <= 35", query.Miss, client.Rejected)
	out = h.ask("patient WHERE weight <= 55.0", query.Extended, client.Mobile)
	same(t, "3.3.4", append(testkit.Lines(out.Rows), fmt.Sprintf("%.3f s", out.Cost.Time)), "4|10.3", "5|55.0", "1.200 s")
	same(t, "Figure 27c", h.segments(), year, upTo)
	same(t, "Figure 27b", estimated(h.Contents().MobileEstimates), "patient where weight <= 55.0")
	same(t, "Figure 27a", estimated(h.Contents().CloudEstimates),
		"doctor where age <= 35", "patient where weight < 72.3d", "patient where weight <= 55.0", "patient where weight <= 72.3")
}

func TestAdmission(t *testing.T) {
	config := client.Config{Mode: client.Semantic, Policy: "lru", Bytes: 16}
	h := start(t, notes(), config, "note WHERE hr = 57", "note WHERE hr >= 58")
	if out := h.ask("note WHERE hr < 57", query.Miss, client.InCloud); out.Stored || out.Evicted != nil || out.Rows.Len() != 3 {
		t.Errorf("an answer larger than the cache gave %+v", out)
	}
	h.ask("note WHERE hr > 80", query.Extended, client.Mobile)
	same(t, "after an extended hit", h.segments(), "note WHERE hr = 57", "note WHERE hr >= 58")

	for range 2 {
		h.ask("note LIMIT 1", query.Miss, client.InCloud)
	}

	h = start(t, notes(), client.Config{})
	out, err := h.Ask(t.Context(), "SELECT * FROM note WHERE hr >= 900")
	testkit.WantError(t, err, "the link broke")
	if out.Plan != client.Failed || h.segments() != nil {
		t.Errorf("a failed query gave plan %s and left %q", out.Plan, h.segments())
	}
}

func TestEstimatesCostARoundTripOnceAndGiveWayToActualCosts(t *testing.T) {
	h := start(t, notes(), client.Config{Model: cost.Model{RoundTrip: 1, Bandwidth: 8e-6, PerInequality: 0.5}}, "note WHERE hr = 57")
	h.Freeze()
	const threeRows = 3 * len(`{"attributeValues":["41"]},`) // at a byte a second
	first := h.ask("note WHERE hr < 57", query.Miss, client.InCloud)
	second := h.ask("note WHERE hr < 57", query.Miss, client.InCloud)
	testkit.Check(t, h.WarmEstimates(t.Context(), "SELECT * FROM note WHERE hr >= 58"))
	warmed := h.ask("note WHERE hr >= 58", query.Miss, client.InCloud)
	got := fmt.Sprintf("%.0f %.0f %.0f, %.0f, %.0f %.0f", first.Usage.Latency, second.Usage.Latency, warmed.Usage.Latency,
		first.Usage.Handset, first.Options[0].Estimate.Time, second.Options[0].Estimate.Time)
	// The catalogue has no rows, so the first estimate has no transfer: it never sees the answer.
	if want := fmt.Sprint("2 1 1, 1, 3 ", 2+threeRows); got != want {
		t.Errorf("round trips, analysis and estimates: got %s, want %s", got, want)
	}
}

func TestALinkNeedsAFiniteBandwidth(t *testing.T) {
	config := client.Config{Model: cost.Model{Bandwidth: cost.Mbps(math.Inf(1))}, Mobility: &client.Mobility{}}
	_, err := client.New(t.Context(), notes(), config)
	testkit.WantError(t, err, "finite bandwidth")
}
