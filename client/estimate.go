package client

import (
	"context"
	"fmt"

	"moccad/client/cost"
	"moccad/client/internal/cache"
	"moccad/client/query"
)

// weigh returns what the query would cost in all under each plan, with
// what the analysis and the estimates themselves have taken.
func (c *Client) weigh(ctx context.Context, plans []plan, goal cost.NWSA, out *Outcome) ([]cost.Cost, error) {
	estimates, sure := c.predictAll(plans, goal, out)
	if !sure {
		var err error
		if estimates, err = c.estimate(ctx, plans, out); err != nil {
			return nil, err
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

// estimate returns the cost of each plan, and asks the cloud for every estimate that is not cached.
func (c *Client) estimate(ctx context.Context, plans []plan, out *Outcome) ([]cost.Cost, error) {
	estimates := make([]cost.Cost, len(plans))
	for i, p := range plans {
		for _, fetch := range p.fetches {
			remote, err := c.acquireCloud(ctx, fetch, out)
			if err != nil {
				return nil, err
			}
			estimates[i] = estimates[i].Plus(remote)
		}
		if p.assembly != nil {
			hidden := c.overlap(p, estimates[i].Time)
			estimates[i] = estimates[i].Plus(c.acquireMobile(out.Query, p))
			estimates[i].Time -= hidden
		}
	}
	for i, p := range plans { // only now, for asking may have woken the radio
		estimates[i] = estimates[i].Plus(c.wakeFor(p))
	}
	return estimates, nil
}

// overlap returns the time that is saved by probing while the fetches take the given time.
func (c *Client) overlap(p plan, fetching cost.Seconds) cost.Seconds {
	if !c.config.Parallel {
		return 0
	}
	return min(c.config.Model.Scan(p.scanned).Handset, fetching)
}

// acquireCloud and acquireMobile are the thesis's acquireEstimation.
func (c *Client) acquireCloud(ctx context.Context, q *query.Query, out *Outcome) (cost.Cost, error) {
	if estimate, ok := c.knownEstimate(q); ok {
		return estimate, nil
	}
	asking, err := c.exchange(out.Usage.Handset, cost.Bill{}, 0)
	out.Usage = out.Usage.Plus(asking)
	if err != nil {
		return cost.Cost{}, err
	}
	estimate, err := c.estimateCloud(ctx, q)
	if err == nil {
		c.cloudEstimates.Put(estimate)
	}
	return estimate.Cost, err
}

// knownEstimate prices a cached estimate anew, for the bandwidth may have changed.
func (c *Client) knownEstimate(q *query.Query) (cost.Cost, bool) {
	known, ok := c.cloudEstimates.Get(q.Normal(), nil)
	return c.cloudEstimate(q, known.Bill, known.Size).Cost, ok
}

func (c *Client) cloudEstimate(q *query.Query, bill cost.Bill, size cost.Bytes) cache.Estimate {
	model := c.config.Model
	return cache.Estimate{Text: q.Normal(), Cost: model.Cost(model.Request(bill, size)), Bill: bill, Size: size}
}

func (c *Client) acquireMobile(q *query.Query, p plan) cost.Cost {
	estimate, ok := c.mobileEstimates.Get(mobileKey(q, p), p.segments[0])
	if !ok {
		estimate = c.mobileEstimate(q, p, c.config.Model.Scan(c.tuples(p)))
		c.mobileEstimates.Put(estimate)
	}
	return estimate.Cost
}

func (c *Client) mobileEstimate(q *query.Query, p plan, scan cost.Usage) cache.Estimate {
	scanning := c.config.Model.Cost(cost.Usage{Handset: scan.Handset})
	return cache.Estimate{Text: mobileKey(q, p), Cost: scanning, Segment: p.segments[0]}
}

// mobileKey names a mobile estimate. It is tied to the plan's first segment, and tells the others apart by their size.
func mobileKey(q *query.Query, p plan) string {
	if len(p.segments) == 1 {
		return q.Normal()
	}
	return fmt.Sprintf("%s -- on %d segments of %d tuples", q.Normal(), len(p.segments), p.scanned)
}

func (c *Client) estimateCloud(ctx context.Context, q *query.Query) (cache.Estimate, error) {
	bill, err := c.cloud.Estimate(ctx, q)
	if err != nil {
		return cache.Estimate{}, err
	}
	c.bills.noteEstimate(q, bill)
	return c.cloudEstimate(q, bill, q.SizeUnder(c.config.Trimming).Bytes), nil
}

// WarmEstimates fills the estimation caches for a query, at no cost and without running it.
func (c *Client) WarmEstimates(ctx context.Context, sql string) error {
	q, err := query.Parse(sql, c.catalog)
	if err != nil || c.config.Mode != MOCCAD {
		return err
	}
	out := &Outcome{Query: q}
	_, err = c.estimate(ctx, c.analyse(out).plans, out)
	return err
}
