// Package client is MOCCAD-Cache: a semantic cache of SQL answers that decides,
// for each query, whether to answer on the handset, in the cloud, or in both.
//
// Nothing under this package uses cgo or a database driver, so the same code
// runs in the emulator, on a phone and in other programs.
package client

import (
	"context"
	"errors"
	"math"

	"moccad/client/catalog"
	"moccad/client/cost"
	"moccad/client/internal/cache"
	"moccad/client/internal/guard"
	"moccad/client/query"
)

// Client is one handset's cache. One goroutine uses it at a time.
type Client struct {
	// config is as given, but that on a link its bandwidth and environment follow what the client has seen.
	config, given Config
	cloud         Cloud
	catalog       *catalog.Catalog
	frozen        bool
	future        *future
	travel        travel

	segments        cache.Parts
	prefetcher      prefetcher
	mobileEstimates *cache.Estimates
	cloudEstimates  *cache.Estimates

	// These serve trimming Full only.
	bills   bills
	balance balance
	ledger  query.Ledger
}

// Ask answers one HiveQL query. With an error, the outcome's plan is Failed
// and nothing has been stored. A rejection is no error. After the error of
// a faulty policy (policy.ErrFault), the client must not be used again.
func (c *Client) Ask(ctx context.Context, sql string) (Outcome, error) {
	return c.ask(ctx, sql, c.config.Goal)
}

// Warm is Ask without the limits, for filling the cache before an experiment.
func (c *Client) Warm(ctx context.Context, sql string) (Outcome, error) {
	goal := c.config.Goal
	goal.Limits = cost.Limits{}
	return c.ask(ctx, sql, goal)
}

// Freeze stops all admission and eviction, as in the thesis's experiments.
func (c *Client) Freeze() { c.frozen = true }

func (c *Client) ask(ctx context.Context, sql string, goal cost.NWSA) (Outcome, error) {
	out := Outcome{Event: query.Miss, Plan: Failed}
	c.future.advance()
	c.arrive()
	q, err := query.Parse(sql, c.catalog)
	if err == nil {
		out.Query = q
		err = c.load(ctx, goal, &out)
	}
	if err != nil {
		out.Plan, out.Rows = Failed, nil
	}
	if out.Query != nil {
		c.observe(&out)
	}
	out.Usage, out.Cost = c.settle(out.Usage)
	c.leave(out.Cost.Time)
	out.OverLimit = out.Rows != nil && !goal.Limits.Allow(out.Cost)
	return out, err
}

// load is the thesis's Algorithm 1; the comments give its line numbers.
func (c *Client) load(ctx context.Context, goal cost.NWSA, out *Outcome) (err error) {
	defer guard.Catch(&err)
	found := c.analyse(out) // 4
	out.Used = texts(found.matched)
	result, err := c.decideAndEvaluate(ctx, found.plans, goal, out) // 5 to 24
	if errors.Is(err, ErrOutage) && found.offline != nil {
		out.Widened = false
		result, err = c.evaluate(ctx, *found.offline, out)
	}
	if err != nil || out.Plan == Rejected {
		return err
	}
	out.Rows = result.Rows
	if c.config.Trimming == query.Full && out.Plan != Mobile {
		out.EstimatedRows = max(math.Round(out.Query.SizeUnder(query.Full).Rows), 1)
	}
	return c.replace(found.matched, result.Result, result.bill, out) // 25
}

func (c *Client) decideAndEvaluate(ctx context.Context, plans []plan, goal cost.NWSA, out *Outcome) (answered, error) {
	if c.config.Mode != MOCCAD {
		goal.Limits = cost.Limits{}
		return c.evaluateOrBuy(ctx, plans[0], goal, out)
	}
	estimates, err := c.weigh(ctx, plans, goal, out) // 5 to 20
	if err != nil {
		return answered{}, err
	}
	best := goal.Choose(estimates) // 22
	if best < 0 {                  // 23
		out.Plan = Rejected
		return answered{}, nil
	}
	return c.evaluateOrBuy(ctx, plans[best], goal, out) // 24
}
