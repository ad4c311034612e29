package client

import (
	"context"
	"fmt"
	"slices"

	"moccad/client/cost"
	"moccad/client/internal/cache"
	"moccad/client/query"
	"moccad/client/rows"
)

// plan is one way to answer a query: a part on the handset, a part in the cloud, or both.
type plan struct {
	kind   Plan
	local  *cache.Match
	remote *query.Query
}

// analyse looks the query up and lists its plans, the one that uses the cache first.
func (c *Client) analyse(out *Outcome) (cache.Match, []plan) {
	whole := plan{kind: InCloud, remote: out.Query}
	if c.config.Mode == None || out.Query.Volatile() != "" {
		return cache.Match{Event: query.Miss}, []plan{whole}
	}
	match := c.segments.Lookup(out.Query)
	out.Usage = c.config.Model.Analyse(match.Analysed)
	cached := plan{kind: Mobile, local: &match}
	if match.Event == query.Partial {
		var err error
		if cached.remote, err = match.Probe.Remainder(c.catalog); err != nil {
			match = cache.Match{Event: query.Miss}
		}
		cached.kind = Split
	}
	if out.Event = match.Event; match.Event == query.Miss {
		return match, []plan{whole}
	}
	out.Used = []string{match.Segment.Query.SQL()}
	if cached.kind == Mobile && match.Scanned() == 0 {
		return match, []plan{cached} // nothing beats free, so the cloud is not even asked
	}
	return match, []plan{cached, whole}
}

// estimate returns what the query would cost in all under each plan, with
// what the analysis and the estimates themselves have taken.
func (c *Client) estimate(ctx context.Context, plans []plan, out *Outcome) ([]cost.Cost, error) {
	estimates := make([]cost.Cost, len(plans))
	for i, p := range plans {
		if p.remote != nil {
			remote, err := c.acquireCloud(ctx, p.remote, out)
			if err != nil {
				return nil, err
			}
			estimates[i] = remote
		}
		if p.local != nil && p.local.Event != query.Exact {
			estimates[i] = estimates[i].Plus(c.acquireMobile(out.Query, p.local))
		}
	}
	spent := c.config.Model.Cost(out.Usage)
	for i, p := range plans {
		estimates[i] = estimates[i].Plus(spent)
		out.Options = append(out.Options, Option{
			Plan: p.kind, Estimate: estimates[i],
			Score: c.config.Goal.Score(estimates[i]), Allowed: c.config.Goal.Limits.Allow(estimates[i]),
		})
	}
	return estimates, nil
}

// acquireCloud and acquireMobile are the thesis's acquireEstimation.
func (c *Client) acquireCloud(ctx context.Context, q *query.Query, out *Outcome) (cost.Cost, error) {
	if estimate, ok := c.cloudEstimates.Get(q.Normal(), nil); ok {
		return estimate, nil
	}
	out.Usage = out.Usage.Plus(c.config.Model.Request(cost.Bill{}, 0))
	estimate, err := c.estimateCloud(ctx, q)
	if err == nil {
		c.cloudEstimates.Put(cache.Estimate{Text: q.Normal(), Cost: estimate})
	}
	return estimate, err
}

func (c *Client) acquireMobile(q *query.Query, m *cache.Match) cost.Cost {
	estimate, ok := c.mobileEstimates.Get(q.Normal(), m.Segment)
	if !ok {
		estimate = c.config.Model.Cost(c.config.Model.Scan(m.Scanned()))
		c.mobileEstimates.Put(cache.Estimate{Text: q.Normal(), Cost: estimate, Segment: m.Segment})
	}
	return estimate
}

func (c *Client) estimateCloud(ctx context.Context, q *query.Query) (cost.Cost, error) {
	bill, err := c.cloud.Estimate(ctx, q)
	return c.config.Model.Cost(c.config.Model.Request(bill, q.Size().Bytes)), err
}

// WarmEstimates fills the estimation caches for a query, at no cost and without running it.
func (c *Client) WarmEstimates(ctx context.Context, sql string) error {
	q, err := query.Parse(sql, c.catalog)
	if err != nil || c.config.Mode != MOCCAD {
		return err
	}
	out := &Outcome{Query: q}
	_, plans := c.analyse(out)
	_, err = c.estimate(ctx, plans, out)
	return err
}

// evaluate carries a plan out, replaces its estimates with the actual costs, and returns the cloud's bill.
func (c *Client) evaluate(ctx context.Context, p plan, out *Outcome) (bill cost.Bill, err error) {
	model := c.config.Model
	var answer *rows.Table
	if p.remote != nil {
		if answer, bill, err = c.cloud.Execute(ctx, p.remote); err != nil {
			return bill, err
		}
		if !slices.Equal(answer.Fields(), p.remote.Fields()) {
			return bill, fmt.Errorf("the cloud answered with the columns %v, not %v", answer.Fields(), p.remote.Fields())
		}
		usage := model.Request(bill, cost.Bytes(answer.TransferBytes()))
		out.Usage = out.Usage.Plus(usage)
		c.record(c.cloudEstimates, p.remote, nil, usage)
	}
	if p.kind == Split {
		out.Remainders = []string{p.remote.SQL()}
	}
	if m := p.local; m != nil && m.Event == query.Exact {
		answer = m.Segment.Rows
	} else if m != nil {
		answer = m.Probe.Answer(m.Segment.Rows, answer)
		usage := model.Scan(m.Scanned())
		out.Usage = out.Usage.Plus(usage)
		c.record(c.mobileEstimates, out.Query, m.Segment, usage)
	}
	out.Plan, out.Rows = p.kind, answer
	return bill, nil
}

func (c *Client) record(estimates *cache.Estimates, q *query.Query, segment *cache.Segment, actual cost.Usage) {
	if c.config.Mode == MOCCAD {
		estimates.Put(cache.Estimate{Text: q.Normal(), Cost: c.config.Model.Cost(actual), Segment: segment})
	}
}

// replace credits the segment that matched, and stores the answer of a miss or partial hit.
func (c *Client) replace(match cache.Match, bill cost.Bill, out *Outcome) error {
	c.segments.Credit(match)
	held := match.Event == query.Exact || match.Event == query.Extended
	if held || c.frozen || c.config.Mode == None || out.Query.Volatile() != "" {
		return nil
	}
	// After a split, the remainder's bill stands for the whole query's: both scan the same table.
	model := c.config.Model
	refetch := model.Cost(model.Request(bill, cost.Bytes(out.Rows.TransferBytes())))
	admission, err := c.segments.Admit(out.Query, out.Rows, c.config.Goal.Score(refetch)*c.config.ScaleFactor)
	out.Stored, out.Covered, out.Evicted = admission.Stored, c.forget(admission.Covered), c.forget(admission.Evicted)
	return err
}

// forget drops the mobile estimates of segments that have left, and returns their queries.
func (c *Client) forget(segments []*cache.Segment) []string {
	var texts []string
	for _, s := range segments {
		c.mobileEstimates.Forget(s)
		texts = append(texts, s.Query.SQL())
	}
	return texts
}
