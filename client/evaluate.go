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

// answered is a result, and the bill of the last fetch behind it.
type answered struct {
	query.Result
	bill cost.Bill
}

// evaluate carries a plan out, and replaces its estimates with the actual costs.
func (c *Client) evaluate(ctx context.Context, p plan, out *Outcome) (answered, error) {
	probing := c.startProbe(ctx, p, out.Query)
	fetched, err := c.fetchAll(ctx, p.fetches, out.Usage.Handset)
	probing.wait()
	out.Usage = out.Usage.Plus(fetched.usage)
	out.Plan = p.kind
	switch {
	case err != nil:
		return answered{}, err
	case p.assembly == nil && p.kind == InCloud:
		return answered{query.Result{Rows: fetched.tables[0]}, fetched.bill}, nil
	case p.assembly == nil:
		return answered{Result: query.Result{Rows: p.segments[0].Rows}}, nil
	}

	tuples := p.scanned
	for i, fetch := range p.fetches {
		out.Remainders = append(out.Remainders, fetch.SQL())
		if p.assembly.Reworked() {
			tuples += fetched.tables[i].Len()
		}
	}
	usage := c.config.Model.Scan(tuples)
	usage.Overlap = c.overlap(p, c.config.Model.Cost(fetched.usage).Time)
	out.Usage = out.Usage.Plus(usage)

	result, err := probing.finish(fetched.tables)
	if err != nil {
		// The handset met a value that it cannot treat as the cloud would, or what it fetched ahead was cut short.
		return c.evaluate(ctx, inCloud(out.Query), out)
	}
	if p.segments != nil {
		c.record(c.mobileEstimates, c.mobileEstimate(out.Query, p, usage))
	}
	return answered{result, fetched.bill}, nil
}

// probe is the picking of a plan's rows from its segments.
type probe struct {
	plan plan
	// done is nil unless the picking runs beside the fetches.
	done chan struct{}
	// finish puts the answer together. It is set once wait has returned.
	finish func(fetched []*rows.Table) (query.Result, error)
}

// outliner is a cloud whose answers are outlines, for a replay that needs only the costs. Outline is not charged.
type outliner interface {
	Outline(ctx context.Context, q *query.Query) (*rows.Table, error)
}

// startProbe starts the picking at once if it may run beside the fetches, and otherwise leaves it to wait.
func (c *Client) startProbe(ctx context.Context, p plan, asked *query.Query) *probe {
	if cloud, ok := c.cloud.(outliner); ok {
		return &probe{finish: func([]*rows.Table) (query.Result, error) {
			answer, err := cloud.Outline(ctx, asked)
			return query.Result{Rows: answer}, err
		}}
	}
	started := &probe{plan: p}
	if c.config.Parallel && p.kind == Split {
		started.done = make(chan struct{})
		go func() {
			defer close(started.done)
			started.pick()
		}()
	}
	return started
}

func (p *probe) wait() {
	if p.done != nil {
		<-p.done
	} else if p.plan.assembly != nil {
		p.pick()
	}
}

func (p *probe) pick() {
	cached := make([]*rows.Table, len(p.plan.segments))
	for i, s := range p.plan.segments {
		cached[i] = s.BasisRows
	}
	p.finish = p.plan.assembly.Probe(cached)
}

// download is what some fetches brought and took, with the bill of the last.
type download struct {
	tables []*rows.Table
	usage  cost.Usage
	bill   cost.Bill
}

// fetchAll starts once the handset has worked for some time.
// It stops at the first failure, and returns what was spent until then.
func (c *Client) fetchAll(ctx context.Context, fetches []*query.Query, worked cost.Seconds) (download, error) {
	var d download
	for _, q := range fetches {
		answer, bill, err := c.cloud.Execute(ctx, q)
		if err != nil {
			return d, err
		}
		if !slices.Equal(answer.Fields(), q.Fields()) {
			return d, fmt.Errorf("the cloud answered with the columns %v, not %v", answer.Fields(), q.Fields())
		}
		size := cost.Bytes(answer.TransferBytes())
		usage, err := c.exchange(worked, bill, size)
		d.usage = d.usage.Plus(usage)
		if err != nil {
			return d, err
		}
		c.record(c.cloudEstimates, c.cloudEstimate(q, bill, size))
		c.bills.note(q, answer.Len(), bill)
		d.tables = append(d.tables, answer)
		d.bill = bill
	}
	return d, nil
}

// record puts an actual cost in an estimate's place.
func (c *Client) record(estimates *cache.Estimates, actual cache.Estimate) {
	if c.config.Mode == MOCCAD {
		estimates.Put(actual)
	}
}
