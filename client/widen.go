package client

import (
	"context"
	"errors"
	"math"

	"moccad/client/cost"
	"moccad/client/internal/cache"
	"moccad/client/query"
)

const (
	// slightShare is how much dearer a fetch may be made, at first sight, so that it serves more queries.
	slightShare = 0.01
	// stakeShare is how far behind having no cache a purchase may put the client, should no query ever use it.
	stakeShare = 0.07
	// overrun is how many times its estimated rows a purchase may always bring before it is cut short.
	overrun = 1.5
)

// evaluateOrBuy carries out the chosen plan or, under trimming Full, one that fetches more for later queries.
func (c *Client) evaluateOrBuy(ctx context.Context, chosen plan, goal cost.NWSA, out *Outcome) (answered, error) {
	switch {
	case c.config.Trimming != query.Full || c.frozen || !c.caches(out.Query):
		return c.evaluate(ctx, chosen, out)
	case chosen.fetches == nil:
		return c.evaluateHit(ctx, chosen, out)
	case !c.config.Widen:
		return c.evaluate(ctx, c.slightlyWider(chosen, goal, out), out)
	}
	bid := c.bid(out)
	before := c.config.Model.Cost(out.Usage)
	result, err := c.rentOrBuy(ctx, chosen, bid, goal, out)
	if err == nil {
		paid := c.config.Model.Cost(out.Usage).Minus(before)
		bid.Pay(c.config.Goal.Score(paid), result.Rows)
	}
	return result, err
}

func (c *Client) bid(out *Outcome) *query.Bid {
	bid := c.ledger.Bid(out.Query)
	out.Usage = out.Usage.Plus(c.config.Model.Analyse(bid.Work))
	return bid
}

// evaluateHit answers on the handset. A query that a bundle was bought for still pays some rent,
// or the cubes that would make the bundles needless would never come due.
func (c *Client) evaluateHit(ctx context.Context, chosen plan, out *Outcome) (answered, error) {
	result, err := c.evaluate(ctx, chosen, out)
	if err == nil && out.Event == query.Extended && c.ledger.Bundled(chosen.segments[0].Basis, out.Query) {
		alone := c.predict(inCloud(out.Query)).likely()
		c.bid(out).PayBundled(c.config.Goal.Score(alone), result.Rows)
	}
	return result, err
}

// slightlyWider returns a plan that serves more queries than the chosen one at nearly its cost, or else that one.
func (c *Client) slightlyWider(chosen plan, goal cost.NWSA, out *Outcome) plan {
	if out.Event == query.Extended {
		return chosen
	}
	ways, _ := query.Widenings(out.Query, nil, c.config.Widen)
	usual := goal.Reference
	if c.config.Mode == MOCCAD && ways != nil {
		usual = c.predict(chosen).likely()
	}
	for _, way := range ways {
		wide := planOf(way, cache.View{})
		extra := c.predict(wide).likely().Minus(c.predict(chosen).likely())
		// Semantic mode is bound to its split.
		allowed := c.config.Mode == MOCCAD || wide.kind == chosen.kind
		slight := goal.Score(extra) <= slightShare*goal.Score(usual)
		fits := c.hasRoomFor(way.Fetches[0].SizeUnder(query.Full))
		if allowed && slight && fits && goal.Limits.Allow(c.expected(chosen, out).Plus(extra)) {
			out.Widened = true
			return wide
		}
	}
	return chosen
}

// expected is the cost of the query in all, under a plan.
func (c *Client) expected(p plan, out *Outcome) cost.Cost {
	return c.config.Model.Cost(out.Usage).Plus(c.predict(p).likely())
}

func (c *Client) hasRoomFor(size query.Size) bool {
	room := c.segments.Basic.Bounds().Bytes
	return size.Memory <= mostBought && (room == 0 || int64(size.Memory) <= room)
}

// mostBought keeps a purchase well within the largest answer that a backend returns.
const mostBought = 256 << 20

// purchase is an offer, and the cost of fetching it and answering from it.
type purchase struct {
	query.Offer
	price cost.Cost
}

func (c *Client) scanCost(size query.Size) cost.Cost {
	return c.config.Model.Cost(c.config.Model.Scan(int(min(size.Rows, 1<<30))))
}

// rentOrBuy answers by the best purchase that has come due, or else by the chosen plan.
func (c *Client) rentOrBuy(ctx context.Context, chosen plan, bid *query.Bid, goal cost.NWSA, out *Outcome) (answered, error) {
	due, found := c.bestDue(chosen, bid, goal, out)
	if found && c.checksPrice(ctx, due, goal, out) {
		due, found = c.bestDue(chosen, bid, goal, out)
	}
	if !found {
		return c.evaluate(ctx, c.slightlyWider(chosen, goal, out), out)
	}
	mostRows := c.mostRows(due, chosen, out)
	way := due.Assembly(mostRows)
	if way == nil {
		return c.evaluate(ctx, chosen, out)
	}
	out.Widened = true
	result, err := c.evaluate(ctx, planOf(way, cache.View{}), out)
	if result.Basis != nil {
		due.Bought(result.Basis, result.BasisRows.Len())
		return result, err
	}
	// It was too large, or failed. Its rent starts again, towards a higher price.
	due.Bought(nil, 2*int(min(mostRows, 1<<29)))
	if err == nil || ctx.Err() != nil || errors.Is(err, ErrUnavailable) {
		return result, err
	}
	out.Widened = false
	return c.evaluate(ctx, chosen, out)
}

// stake is how much more than the chosen plan the query may cost, and leave the client within stakeShare of having no cache.
func (c *Client) stake(chosen plan, out *Outcome) float64 {
	goal := c.config.Goal
	uncached := c.balance.uncached + goal.Score(c.predict(chosen).likely())
	return (1+stakeShare)*uncached - c.balance.spent - goal.Score(c.expected(chosen, out))
}

// bestDue returns the purchase that would have saved most, among those that would have paid for themselves by now.
func (c *Client) bestDue(chosen plan, bid *query.Bid, goal cost.NWSA, out *Outcome) (best purchase, found bool) {
	score := c.config.Goal.Score
	plain, stake := score(c.predict(chosen).likely()), c.stake(chosen, out)
	var most float64
	for _, offer := range bid.Offers {
		work := out.Query.Work()
		work.Regroupings = offer.Regroupings
		p := purchase{offer, c.predictFetch(work, offer.Size).likely().Plus(c.scanCost(offer.Size)).Plus(c.wake())}
		extra := score(p.price) - plain
		// Each of the renters would still have had to scan it.
		saved := offer.Rent(plain) - offer.Renters*score(c.scanCost(p.Size))
		allowed := c.hasRoomFor(p.Size) && goal.Limits.Allow(c.config.Model.Cost(out.Usage).Plus(p.price))
		if allowed && saved > 0 && extra <= saved && extra <= stake && (!found || saved-extra > most) {
			best, found, most = p, true, saved-extra
		}
	}
	return best, found
}

// checksPrice asks the cloud's estimate for a purchase far larger than any answer so far, whose bill is
// a poor guess, if that costs little beside it; and once for the price of a further grouping.
// It reports whether it learnt anything.
func (c *Client) checksPrice(ctx context.Context, due purchase, goal cost.NWSA, out *Outcome) bool {
	const farLarger, little = 4, 0.05
	seen := c.bills.on(out.Query.Work())
	large := due.Size.Rows >= max(tellingRows, farLarger*seen.largest.rows) && c.asking(goal, 1) <= little*goal.Score(due.price)
	if !large && (due.Regroupings == 0 || seen.regrouped) {
		return false
	}
	way := due.Assembly(math.MaxInt32)
	if way == nil {
		return false
	}
	_, err := c.acquireCloud(ctx, way.Fetches[0], out) // a cloud that is down shows at the fetch
	return err == nil
}

// mostRows is where a purchase is cut short: past both what the stake would buy, and some times its estimate.
func (c *Client) mostRows(due purchase, chosen plan, out *Outcome) int64 {
	score := c.config.Goal.Score
	affordable := (c.stake(chosen, out) + score(c.predict(chosen).likely())) / score(due.price)
	times := max(overrun, affordable)
	if math.IsNaN(times) {
		times = overrun
	}
	const leastRows = 500
	return int64(min(max(times*due.Size.Rows, leastRows), math.MaxInt32))
}
