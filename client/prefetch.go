package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"moccad/client/catalog"
	"moccad/client/cost"
	"moccad/client/internal/cache"
	"moccad/client/internal/cml"
	"moccad/client/internal/guard"
	"moccad/client/internal/prefetch"
	"moccad/client/policy"
	"moccad/client/query"
)

// Method says how the queries to come are guessed.
type Method string

// The methods of the paper on semantic-driven prefetching.
const (
	NoPrefetch     Method = "none"
	SemanticDriven Method = "semantic"
	DataDriven     Method = "data"
	CommandDriven  Method = "command"
)

// Prefetch configures prefetching.
type Prefetch struct {
	// Method defaults to NoPrefetch.
	Method Method
	// Share is the part of the cache that holds prefetched answers, above 0 and below 1.
	Share float64
	// MinSupport and MinConfidence are for the association rules.
	MinSupport, MinConfidence float64
	// CML is the text of a CML program, or "".
	CML string
}

const twoLevelLRU = "two-level-lru"

// Idle is what the prefetcher did in one think time.
type Idle struct {
	cost.Cost
	Usage cost.Usage `json:"usage"`
	// Fetched lists the queries whose answers arrived, and Evicted the prefetched ones that left.
	Fetched []string `json:"fetched,omitempty"`
	Evicted []string `json:"evicted,omitempty"`
	// Interrupted is the fetch that the next query cut short, and Failed counts those that the cloud refused.
	Interrupted string `json:"interrupted,omitempty"`
	Failed      int    `json:"failed,omitempty"`
	// Declined counts the guesses that were not worth their cost.
	Declined int `json:"declined,omitempty"`
	// Evictions is as in Outcome.
	Evictions Evictions `json:"evictions,omitzero"`
}

// prefetcher is the client's state for guessing.
type prefetcher struct {
	predictor prefetch.Predictor
	miner     *prefetch.Miner
	knowledge prefetch.Knowledge
	// last is the latest query, and guesses what may follow it.
	last    string
	guesses []prefetch.Guess
}

// CheckCML checks the text of a CML program against a catalogue, and reports
// whether it has no statements. An error names the file, the line and the cause.
func CheckCML(text, file string, cat *catalog.Catalog) (empty bool, err error) {
	program, err := cml.Parse(text, file, cat)
	if err != nil {
		return false, err
	}
	return program.Domains == nil, nil
}

func (c *Client) setUpPrefetch() error {
	config := c.config.Prefetch
	program, err := cml.Parse(config.CML, "CML", c.catalog)
	if err != nil {
		return err
	}
	p := &c.prefetcher
	p.knowledge = prefetch.Knowledge{Program: program}
	p.miner = &prefetch.Miner{MinSupport: config.MinSupport, MinConfidence: config.MinConfidence}
	switch config.Method {
	case SemanticDriven:
		p.predictor = prefetch.Semantic{Knowledge: p.knowledge, Miner: p.miner}
	case DataDriven:
		p.predictor = &prefetch.Neighbours{}
	case CommandDriven:
		p.predictor = &prefetch.Successors{}
	case NoPrefetch:
		return nil
	default:
		return fmt.Errorf("unknown method of prefetching %q; choose from none, semantic, data, command", config.Method)
	}
	if !(config.Share > 0 && config.Share < 1) {
		return fmt.Errorf("the prefetched share of the cache is %v; it must be above 0 and below 1", config.Share)
	}
	return nil
}

// split returns the bounds of the basic part and of the prefetched part. Each gets at least 1.
func split(whole policy.Config, share float64) (basic, prefetched policy.Config) {
	basic, prefetched = whole, whole
	basic.Bytes, prefetched.Bytes = splitBound(whole.Bytes, share)
	basic.Entries, prefetched.Entries = splitBound(whole.Entries, share)
	return basic, prefetched
}

// splitBound leaves a bound of 0, which is none, at 0 for both parts.
func splitBound[T int | int64](total T, share float64) (basic, prefetched T) {
	if total == 0 {
		return 0, 0
	}
	prefetched = max(T(math.Round(float64(total)*share)), 1)
	return max(total-prefetched, 1), prefetched
}

// observe learns from a query that has been asked.
func (c *Client) observe(out *Outcome) {
	p := &c.prefetcher
	p.last = out.Query.SQL()
	if p.predictor != nil {
		p.guesses = p.predictor.Next(p.last, out.Rows)
	}
	if c.config.Policy == twoLevelLRU && c.config.Prefetch.Method != SemanticDriven {
		p.miner.Next(p.last, nil)
	}
}

func (c *Client) support(key policy.Key) float64 {
	return c.prefetcher.miner.Support(c.future.segments[key].Query.SQL())
}

// wish is a guess that the cache cannot answer yet.
type wish struct {
	*query.Query
	chance float64
	// density is its utility for its size.
	density float64
}

// wishes orders the guesses greedily, and keeps those that fit in the prefetched part together.
// A guess's utility is its chance times the score of fetching it, which is here
// taken as the reference query's with this one's download, so that ranking asks the cloud nothing.
func (c *Client) wishes() []wish {
	var all []wish
	for _, g := range c.prefetcher.guesses {
		q, err := query.Parse(g.SQL, c.catalog)
		if err != nil || !c.caches(q) || g.Chance <= 0 || c.segments.Answers(q) {
			continue
		}
		size := max(q.SizeUnder(c.config.Trimming).Bytes, 1)
		fetch := c.config.Goal.Reference.Plus(c.config.Model.Cost(c.config.Model.Request(cost.Bill{}, size)))
		all = append(all, wish{q, g.Chance, g.Chance * c.config.Goal.Score(fetch) / float64(size)})
	}
	slices.SortStableFunc(all, func(a, b wish) int { return cmp.Compare(b.density, a.density) })
	bounds := c.segments.Prefetched.Bounds()
	entries, bytes := 0, int64(0)
	return slices.DeleteFunc(all, func(w wish) bool {
		held := int64(w.SizeUnder(c.config.Trimming).Memory)
		if bounds.Entries > 0 && entries == bounds.Entries || bounds.Bytes > 0 && bytes+held > bounds.Bytes {
			return true
		}
		entries++
		bytes += held
		return false
	})
}

// Think lets the prefetcher work until the next query arrives, after the given
// time. A fetch that is still on its way then is cut short: it is charged for
// the time that it had, and its money in full, and nothing of it is kept.
func (c *Client) Think(ctx context.Context, until cost.Seconds) (idle Idle, err error) {
	defer guard.Catch(&err)
	p, part := &c.prefetcher, c.segments.Prefetched
	if part == nil || c.frozen || until <= 0 {
		return idle, nil
	}
	used := part.Used()
	replaced := part.Drop(func(s *cache.Segment) bool { return p.knowledge.Replaces(s.Query.SQL(), p.last, used) })
	idle.Evicted = c.forget(replaced)
	if c.ridesTails() { // the radio may be idle by the time that the next guess could be made
		p.guesses = prefetch.Ahead(p.predictor, p.guesses)
	}
	wishes := c.wishes()
	p.guesses = nil
	c.travel.until = c.travel.Now + until
	worthwhile := c.ridesOrRepays(wishes)
	if c.isAware() && c.isOffline() {
		worthwhile = nil
	}
	idle.Declined = len(wishes) - len(worthwhile)
	for _, w := range worthwhile {
		err = c.prefetch(ctx, w, until, &idle)
		if err != nil || idle.Interrupted != "" {
			break
		}
	}
	idle.Usage, idle.Cost = c.settle(idle.Usage)
	return idle, err
}

// spend charges a step of a prefetch, or as much of it as there is time for, and reports whether it ended.
// A link has cut it short itself, with an error.
func (c *Client) spend(step cost.Usage, err error, until cost.Seconds, idle *Idle) bool {
	if c.travel.Link != nil {
		return !errors.Is(err, ErrCutShort) && !errors.Is(err, ErrOutage)
	}
	left := until - c.config.Model.Cost(idle.Usage).Time
	idle.Usage = idle.Usage.Plus(step.Within(left))
	return c.config.Model.Cost(step).Time <= left
}

// gain is what a guess is likely to save, as a score. Fetching now spends energy and money for sure;
// waiting spends those and the user's time, by chance.
func (c *Client) gain(w wish, fetch cost.Cost) float64 {
	goal := c.config.Goal
	return w.chance*goal.Score(fetch.Plus(c.travel.usualWake)) - goal.Score(cost.Cost{Energy: fetch.Energy, Money: fetch.Money})
}

// prefetch ignores the cloud's errors: no one asked for the query, and a cloud that is down shows at the next.
func (c *Client) prefetch(ctx context.Context, w wish, until cost.Seconds, idle *Idle) error {
	goal := c.config.Goal
	// One that rides tails has weighed the guess already, and asks only so as to keep a limit.
	if c.config.Mode == MOCCAD && (!c.ridesTails() || goal.Limits != cost.Limits{}) {
		var asking Outcome
		estimate, err := c.acquireCloud(ctx, w.Query, &asking)
		if !c.spend(asking.Usage, err, until, idle) {
			idle.Interrupted = w.SQL()
		}
		if err != nil || idle.Interrupted != "" {
			return context.Cause(ctx)
		}
		if !goal.Limits.Allow(estimate) || c.gain(w, estimate) <= 0 {
			idle.Declined++
			return nil
		}
	}
	fetched, err := c.fetchAll(ctx, []*query.Query{w.Query}, 0)
	switch {
	case !c.spend(fetched.usage, err, until, idle):
		idle.Interrupted = w.SQL()
		return nil
	case err != nil:
		idle.Failed++
		return context.Cause(ctx)
	}
	segment := &cache.Segment{
		Query:      w.Query,
		Result:     query.Result{Rows: fetched.tables[0]},
		Bill:       fetched.bill,
		Downloaded: max(fetched.usage.Downloaded, 1),
	}
	admission, err := c.admit(c.segments.Prefetched, segment, c.fetchCost(fetched.bill, fetched.tables[0]))
	idle.Evictions = idle.Evictions.Plus(evictionsOf(admission))
	idle.Fetched = append(idle.Fetched, w.SQL())
	idle.Evicted = slices.Concat(idle.Evicted, c.forget(admission.Covered), c.forget(admission.Evicted))
	return err
}
