package client

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"moccad/client/cost"
	"moccad/client/internal/cache"
	"moccad/client/query"
	"moccad/client/rows"
)

// evaluate carries a plan out, and replaces its estimates with the actual costs. It returns the last fetch's bill.
func (c *Client) evaluate(ctx context.Context, p plan, out *Outcome) (result query.Result, bill cost.Bill, err error) {
	probe := c.startProbe(p)
	fetched, fetching := make([]*rows.Table, len(p.fetches)), cost.Usage{}
	for i := 0; i < len(p.fetches) && err == nil; i++ {
		var usage cost.Usage
		fetched[i], bill, usage, err = c.fetch(ctx, p.fetches[i])
		fetching = fetching.Plus(usage)
	}
	finish := probe()
	switch out.Usage, out.Plan = out.Usage.Plus(fetching), p.kind; {
	case err != nil:
		return result, bill, err
	case p.assembly == nil && p.kind == InCloud:
		return query.Result{Rows: fetched[0]}, bill, nil
	case p.assembly == nil:
		return query.Result{Rows: p.segments[0].Rows}, bill, nil
	}
	tuples := p.scanned
	for i, fetch := range p.fetches {
		if out.Remainders = append(out.Remainders, fetch.SQL()); p.assembly.Reworked() {
			tuples += fetched[i].Len()
		}
	}
	result, err = finish(fetched)
	usage := c.config.Model.Scan(tuples)
	usage.Overlap = c.overlap(p, c.config.Model.Cost(fetching).Time)
	if out.Usage = out.Usage.Plus(usage); err != nil {
		// The handset met a value that it cannot treat as the cloud would.
		return c.evaluate(ctx, plan{kind: InCloud, fetches: []*query.Query{out.Query}}, out)
	}
	if p.segments != nil {
		c.record(c.mobileEstimates, mobileKey(out.Query, p), p.segments[0], cost.Usage{Handset: usage.Handset})
	}
	return result, bill, nil
}

// startProbe returns a function that gives the plan's last step, once the probes are done. If they may run beside the fetches, it starts them.
func (c *Client) startProbe(p plan) func() func([]*rows.Table) (query.Result, error) {
	probe := sync.OnceValue(func() func([]*rows.Table) (query.Result, error) {
		if p.assembly == nil {
			return nil
		}
		cached := make([]*rows.Table, len(p.segments))
		for i, s := range p.segments {
			cached[i] = s.BasisRows
		}
		return p.assembly.Probe(cached)
	})
	if c.config.Parallel && p.kind == Split {
		go probe()
	}
	return probe
}

func (c *Client) fetch(ctx context.Context, q *query.Query) (*rows.Table, cost.Bill, cost.Usage, error) {
	answer, bill, err := c.cloud.Execute(ctx, q)
	if err != nil {
		return nil, bill, cost.Usage{}, err
	}
	if !slices.Equal(answer.Fields(), q.Fields()) {
		return nil, bill, cost.Usage{}, fmt.Errorf("the cloud answered with the columns %v, not %v", answer.Fields(), q.Fields())
	}
	usage := c.config.Model.Request(bill, cost.Bytes(answer.TransferBytes()))
	c.record(c.cloudEstimates, q.Normal(), nil, usage)
	return answer, bill, usage, nil
}

func (c *Client) record(estimates *cache.Estimates, text string, segment *cache.Segment, actual cost.Usage) {
	if c.config.Mode == MOCCAD {
		estimates.Put(cache.Estimate{Text: text, Cost: c.config.Model.Cost(actual), Segment: segment})
	}
}
