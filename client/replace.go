package client

import (
	"moccad/client/cost"
	"moccad/client/internal/cache"
	"moccad/client/policy"
	"moccad/client/query"
	"moccad/client/rows"
)

var hitKinds = map[query.Event]policy.HitKind{
	query.Exact: policy.Exact, query.Extended: policy.Extended, query.Partial: policy.Partial,
}

// replace credits the segments that matched, and stores the answer of a miss or partial hit.
func (c *Client) replace(matched []*cache.Segment, result query.Result, bill cost.Bill, out *Outcome) error {
	if !c.caches(out.Query) {
		return nil
	}
	// A remainder's bill, or a segment's, stands for the whole query's: they scan the same tables.
	if out.Plan == Mobile {
		bill = matched[0].Bill
	}
	refetch := c.fetchCost(bill, result.Rows)
	c.credit(matched, refetch.Plus(c.travel.arrival), out)
	c.noteBalance(refetch, out)
	if c.frozen || c.held(out) {
		return nil
	}
	if out.Widened && result.Basis != nil {
		refetch = c.fetchCost(bill, result.BasisRows)
	}
	segment := &cache.Segment{Query: out.Query, Result: result, Bill: bill}
	admission, err := c.admit(c.segments.Basic, segment, refetch)
	out.Stored = admission.Stored
	out.Covered = c.forget(admission.Covered)
	out.Evicted = c.forget(admission.Evicted)
	out.Evictions = evictionsOf(admission)
	return err
}

func (c *Client) fetchCost(bill cost.Bill, answer *rows.Table) cost.Cost {
	return c.config.Model.Cost(c.config.Model.Request(bill, cost.Bytes(answer.TransferBytes())))
}

// credit shares what a hit saved among the segments that matched.
func (c *Client) credit(matched []*cache.Segment, refetch cost.Cost, out *Outcome) {
	saved := max(c.policyScore(refetch)-c.policyScore(c.config.Model.Cost(out.Usage)), 0)
	for _, s := range matched {
		s.Credit(hitKinds[out.Event], saved/float64(len(matched)))
		if s.Downloaded > 0 && out.Plan != InCloud {
			out.Prefetched++
			out.PrefetchedBytes += s.Downloaded
			s.Downloaded = 0
		}
	}
}

// policyScore is a cost in the units that policies see.
func (c *Client) policyScore(spent cost.Cost) float64 {
	return c.config.Goal.Score(spent) * c.config.ScaleFactor
}

// admit offers a part of the cache a segment, which would cost refetch to get again on a radio that is up.
func (c *Client) admit(part *cache.Segments, s *cache.Segment, refetch cost.Cost) (cache.Admission, error) {
	refetch = refetch.Plus(c.travel.usualWake)
	entry := policy.Entry{Score: c.policyScore(refetch), Seconds: float64(refetch.Time)}
	admission, err := part.Admit(s, entry, c.future.meet)
	if !admission.Stored {
		c.future.forget(s)
	}
	return admission, err
}

// held reports whether the cache has the answer already, so that it adds no
// entry. Where the cloud was cheaper than what trimming full found, the query
// is treated as under paper; or full could cost more, by never storing it.
func (c *Client) held(out *Outcome) bool {
	if out.Widened {
		return false
	}
	if out.Event != query.Extended || out.Plan == Mobile || c.config.Trimming == query.Paper {
		return out.Event == query.Exact || out.Event == query.Extended
	}
	return query.Classify(out.Query, c.segments.Near(out.Query).Queries, query.Paper) == query.Extended
}

// forget drops what is kept about segments that have left, and returns their queries.
func (c *Client) forget(segments []*cache.Segment) []string {
	for _, s := range segments {
		c.mobileEstimates.Forget(s)
		c.future.forget(s)
	}
	return texts(segments)
}

func texts(segments []*cache.Segment) []string {
	var all []string
	for _, s := range segments {
		all = append(all, s.Query.SQL())
	}
	return all
}
