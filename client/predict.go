package client

import (
	"moccad/client/cost"
	"moccad/client/query"
)

// bills is what the handset has seen the cloud charge, by the size of the tables that a query reads.
// Queries on the same tables cost about the same, but for the rows that they return.
type bills map[cost.Bytes]*billsSeen

type billsSeen struct {
	// latest is the last query that ran, or an estimate until one has. largest is the one with the most rows.
	latest, smallest, largest billed
	ran                       bool
	// perGrouping is what each further grouping of a ROLLUP adds. It is taken as nothing until one has been billed.
	perGrouping cost.Bill
	regrouped   bool
}

type billed struct {
	rows float64
	cost.Bill
}

func (b bills) noteEstimate(q *query.Query, bill cost.Bill) {
	b.add(q, billed{q.SizeUnder(query.Full).Rows, bill}, false)
}

func (b bills) note(q *query.Query, rowCount int, bill cost.Bill) {
	b.add(q, billed{float64(rowCount), bill}, true)
}

func (b bills) add(q *query.Query, one billed, ran bool) {
	work := q.Work()
	seen := b[work.Scanned]
	if seen == nil {
		b[work.Scanned] = &billsSeen{latest: one, smallest: one, largest: one, ran: ran}
		return
	}
	if n := float64(work.Regroupings); n > 0 {
		plain := seen.bill(one.rows, 0)
		seen.perGrouping.Time = max(one.Time-plain.Time, 0) / cost.Seconds(n)
		seen.perGrouping.Money = max(one.Money-plain.Money, 0) / cost.Dollars(n)
		seen.regrouped = true
		return
	}
	if ran || !seen.ran {
		seen.latest, seen.ran = one, ran
	}
	if one.rows <= seen.smallest.rows {
		seen.smallest = one
	}
	if one.rows >= seen.largest.rows {
		seen.largest = one
	}
}

// on returns what was seen on a query's tables, or else on those nearest in size.
func (b bills) on(work query.Work) billsSeen {
	tables := work.Scanned
	if seen := b[tables]; seen != nil {
		return *seen
	}
	distance := func(other cost.Bytes) cost.Bytes { return max(other-tables, tables-other) }
	nearest := cost.Bytes(-1)
	for other := range b {
		if nearest < 0 || distance(other) < distance(nearest) || distance(other) == distance(nearest) && other < nearest {
			nearest = other
		}
	}
	if nearest < 0 {
		return billsSeen{}
	}
	return *b[nearest]
}

// tellingRows is how far apart two answers must be in rows, for their bills to show the price of a row above the noise.
const tellingRows = 5000

// bill predicts the bill for so many rows and further groupings.
func (s billsSeen) bill(rowCount float64, regroupings int) cost.Bill {
	bill := s.forRows(rowCount)
	bill.Time += s.perGrouping.Time * cost.Seconds(regroupings)
	bill.Money += s.perGrouping.Money * cost.Dollars(regroupings)
	return bill
}

func (s billsSeen) forRows(rowCount float64) cost.Bill {
	apart := s.largest.rows - s.smallest.rows
	if apart < tellingRows {
		return s.latest.Bill
	}
	more := (rowCount - s.latest.rows) / apart
	time := s.latest.Time + max(s.largest.Time-s.smallest.Time, 0)*cost.Seconds(more)
	money := s.latest.Money + max(s.largest.Money-s.smallest.Money, 0)*cost.Dollars(more)
	return cost.Bill{Time: max(time, min(s.smallest.Time, s.latest.Time)), Money: max(money, min(s.smallest.Money, s.latest.Money))}
}

// prediction is a cost that the handset works out alone.
type prediction struct {
	// known is what no estimate of the cloud's would change, and billed what the missing estimates, of which
	// there are unasked, would.
	known, billed cost.Cost
	unasked       int
}

func (p prediction) likely() cost.Cost { return p.known.Plus(p.billed) }

// with returns the cost if the bills are some times what was predicted.
func (p prediction) with(times float64) cost.Cost { return p.known.Plus(scaled(p.billed, times)) }

func (c *Client) predictFetch(work query.Work, size query.Size) prediction {
	model, bill := c.config.Model, c.bills.on(work).bill(size.Rows, work.Regroupings)
	return prediction{
		known:   model.Cost(model.Request(cost.Bill{}, size.Bytes)),
		billed:  model.Cost(model.Billed(bill)),
		unasked: 1,
	}
}

func (c *Client) predict(p plan) prediction {
	total := prediction{known: c.wakeFor(p)}
	for _, fetch := range p.fetches {
		if estimate, cached := c.knownEstimate(fetch); cached {
			total.known = total.known.Plus(estimate)
			continue
		}
		one := c.predictFetch(fetch.Work(), fetch.SizeUnder(query.Full))
		total = prediction{total.known.Plus(one.known), total.billed.Plus(one.billed), total.unasked + 1}
	}
	if p.assembly != nil {
		hidden := c.overlap(p, total.likely().Time)
		total.known = total.known.Plus(c.config.Model.Cost(c.config.Model.Scan(c.tuples(p))))
		total.known.Time -= hidden
	}
	return total
}

// doubt is how many times too high, or too low, a predicted bill is taken to be at the worst.
const doubt = 2

// predictAll returns the predicted cost of each plan, and whether the choice among them can do without the cloud's estimates.
func (c *Client) predictAll(plans []plan, goal cost.NWSA, out *Outcome) (likely []cost.Cost, sure bool) {
	if c.config.Trimming != query.Full {
		return nil, false
	}
	predictions, unasked := make([]prediction, len(plans)), 0
	for i, p := range plans {
		predictions[i] = c.predict(p)
		likely = append(likely, predictions[i].likely())
		unasked += predictions[i].unasked
	}
	spent := c.config.Model.Cost(out.Usage)
	costsWith := func(times float64) []cost.Cost {
		costs := make([]cost.Cost, len(plans))
		for i, p := range predictions {
			costs[i] = p.with(times).Plus(spent)
		}
		return costs
	}
	chosen := goal.Choose(costsWith(1))
	asking := c.asking(goal, unasked)
	if chosen >= 0 && plans[chosen].fetches == nil {
		asking += goal.Score(c.wake())
	}
	if goal.Limits != (cost.Limits{}) {
		// A limit is not left to a guess. Only a plan without bills is sure to keep it, and only one past it without them to break it.
		free := costsWith(0)
		if chosen < 0 {
			return likely, goal.Choose(free) < 0
		}
		return likely, predictions[chosen].unasked == 0 && regret(goal, free, chosen) <= asking
	}
	worst := max(regret(goal, costsWith(1.0/doubt), chosen), regret(goal, costsWith(doubt), chosen))
	return likely, worst <= asking
}

// regret is how much better than the chosen plan the best one would score.
func regret(goal cost.NWSA, costs []cost.Cost, chosen int) float64 {
	return goal.Score(costs[chosen]) - goal.Score(costs[goal.Choose(costs)])
}

// asking is the score of so many requests for estimates.
func (c *Client) asking(goal cost.NWSA, estimates int) float64 {
	return float64(estimates) * goal.Score(c.config.Model.Cost(c.config.Model.Request(cost.Bill{}, 0)))
}
