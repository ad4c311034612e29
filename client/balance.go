package client

import (
	"math"

	"moccad/client/cost"
	"moccad/client/query"
)

// balance is how the cache has done against having none, in scores. Trimming Full spends on
// searching the cache and on fetching ahead only what keeps it from falling far behind.
type balance struct {
	// uncached is what the queries so far would have cost in the cloud, and spent what they did cost.
	uncached, spent float64
	// earned is what was saved by the hits that took a search, and searches counts the queries that took one.
	earned   float64
	searches int
}

// noteBalance notes an answered query. refetch is its cost in the cloud by the bill of what it was answered from.
func (c *Client) noteBalance(refetch cost.Cost, out *Outcome) {
	if c.config.Trimming != query.Full {
		return
	}
	// That may have been a wider fetch, whose bill is too high for this answer alone.
	if out.Plan == Mobile || out.Widened {
		work := out.Query.Work()
		refetch = c.fetchCost(c.bills.on(work).bill(float64(out.Rows.Len()), work.Regroupings), out.Rows)
	}
	b, goal := &c.balance, c.config.Goal
	uncached, spent := goal.Score(refetch.Plus(c.travel.arrival)), goal.Score(c.config.Model.Cost(out.Usage))
	b.uncached += uncached
	b.spent += spent
	if out.Event != query.Exact {
		b.earned += max(uncached-spent, 0)
		b.searches++
	}
}

// searchShare is the part of a query's cost in the cloud that is spent on looking for hits that have not yet paid.
const searchShare = 0.01

// analysisAllowance returns the inequalities that the search of the cache may take: a small share of
// what the query would cost in the cloud, and half of what a search has saved on average.
func (c *Client) analysisAllowance(q *query.Query) int {
	goal, model := c.config.Goal, c.config.Model
	each := goal.Score(model.Cost(model.Analyse(1)))
	if c.config.Mode != MOCCAD || each == 0 {
		return math.MaxInt32
	}
	inCloud := goal.Score(c.predictFetch(q.Work(), q.SizeUnder(query.Full)).likely().Plus(c.travel.arrival))
	meanSaving := c.balance.earned / float64(max(c.balance.searches, 1))
	return int(min((searchShare*inCloud+meanSaving/2)/each, math.MaxInt32))
}
