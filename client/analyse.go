package client

import (
	"moccad/client/internal/cache"
	"moccad/client/query"
)

// plan is one way to answer a query: a part on the handset, a part in the cloud, or both.
type plan struct {
	kind Plan
	// assembly is nil when one segment, or one fetch, is the answer as it stands.
	assembly *query.Assembly
	segments []*cache.Segment
	scanned  int
	fetches  []*query.Query
}

// analysis is what the cache offers a query.
type analysis struct {
	// matched are the segments behind the event, whichever plan is carried out.
	matched []*cache.Segment
	// plans has the one that uses the cache first.
	plans []plan
	// offline, which may be nil, needs no link.
	offline *plan
}

// inCloud is the plan that sends the query as it is.
func inCloud(q *query.Query) plan { return plan{kind: InCloud, fetches: []*query.Query{q}} }

var planKinds = map[query.Event]Plan{query.Extended: Mobile, query.Partial: Split, query.Miss: InCloud}

func planOf(a *query.Assembly, view cache.View) plan {
	p := plan{kind: planKinds[a.Event()], assembly: a, scanned: a.Scanned(view.RowCounts), fetches: a.Fetches}
	for _, at := range a.Uses {
		p.segments = append(p.segments, view.Segments[at])
	}
	return p
}

func (c *Client) caches(q *query.Query) bool {
	return c.config.Mode != None && q.Cacheable(c.config.Trimming)
}

// look returns the segments to compare with a query, and the inequalities that it is charged for that.
func (c *Client) look(q *query.Query) (cache.View, int) {
	if c.config.Trimming == query.Paper {
		return c.segments.Near(q), c.segments.Analysed(q)
	}
	return c.segments.Find(q, c.analysisAllowance(q))
}

// analyse looks the query up, and sets the outcome's event.
func (c *Client) analyse(out *Outcome) analysis {
	q := out.Query
	whole := inCloud(q)
	if !c.caches(q) {
		return analysis{plans: []plan{whole}}
	}
	if s := c.segments.Exact(q); s != nil {
		out.Event = query.Exact
		return analysis{matched: []*cache.Segment{s}, plans: []plan{{kind: Mobile, segments: []*cache.Segment{s}}}}
	}
	view, work := c.look(q)
	out.Usage = c.config.Model.Analyse(work)
	ways := query.Trim(q, view.Queries, view.RowCounts, c.config.Trimming)
	if ways == nil {
		return analysis{plans: []plan{whole}}
	}
	out.Event = ways[0].Event()
	cached := planOf(ways[0], view)
	var offline *plan
	if cached.fetches == nil {
		offline = new(cached)
	}
	// Nothing beats free, so the cloud is not even asked; nor is it in an outage.
	if ways[0].Free() || offline != nil && c.isOffline() {
		return analysis{matched: cached.segments, plans: []plan{cached}}
	}
	if c.config.Mode == MOCCAD && c.config.Trimming == query.Full {
		cached = c.cheapest(ways, view)
	}
	return analysis{cached.segments, []plan{cached, whole}, offline}
}

// cheapest keeps the best of many splits, since an estimate of each would cost a round trip.
func (c *Client) cheapest(ways []*query.Assembly, view cache.View) plan {
	var best plan
	var least float64
	for i, way := range ways {
		p := planOf(way, view)
		if score := c.config.Goal.Score(c.predict(p).likely()); i == 0 || score < least {
			best, least = p, score
		}
	}
	return best
}

// tuples estimates how many tuples the handset goes through.
func (c *Client) tuples(p plan) int {
	total := p.scanned
	if p.assembly == nil || !p.assembly.Reworked() {
		return total
	}
	for _, fetch := range p.fetches {
		total += int(min(fetch.SizeUnder(c.config.Trimming).Rows, 1<<30))
	}
	return total
}
