// Package cache owns the handset's three caches: the segments, which are
// answers, and the mobile and cloud estimates.
package cache

import (
	"fmt"
	"hash/fnv"
	"slices"

	"moccad/client/policy"
	"moccad/client/query"
	"moccad/client/rows"
)

// Segment is a cached answer.
type Segment struct {
	Key   policy.Key
	Query *query.Query
	Rows  *rows.Table
	Bytes int64
}

// Segments is the query cache, bounded by entries and by bytes.
type Segments struct {
	bounds policy.Config
	policy policy.Policy
	all    []*Segment // oldest first
	byText map[string]*Segment
	byKey  map[policy.Key]*Segment

	bytes        int64
	inequalities int
}

// NewSegments returns an empty cache. A bound of 0 is none.
func NewSegments(bounds policy.Config, p policy.Policy) *Segments {
	return &Segments{bounds: bounds, policy: p, byText: map[string]*Segment{}, byKey: map[policy.Key]*Segment{}}
}

// All returns the segments, oldest first. The caller must not change the list.
func (c *Segments) All() []*Segment { return c.all }

// Match is the best that the cache can do for a query.
type Match struct {
	Event   query.Event
	Segment *Segment     // nil for a miss
	Probe   *query.Probe // nil for a miss or an exact hit
	// Analysed counts the inequalities that formula 15 charges for finding it.
	Analysed int
}

// Lookup finds the best event: an exact hit, else the extended hit with the
// fewest rows to scan, else the partial hit that lacks least. It changes nothing.
func (c *Segments) Lookup(q *query.Query) Match {
	if s := c.byText[q.Normal()]; s != nil {
		return Match{Event: query.Exact, Segment: s}
	}
	best := Match{Event: query.Miss, Analysed: c.inequalities + len(c.all)*q.Inequalities()}
	for _, s := range c.all {
		if probe := query.Trim(q, s.Query); probe != nil {
			if m := (Match{probe.Event, s, probe, best.Analysed}); m.beats(best) {
				best = m
			}
		}
	}
	return best
}

// Scanned returns the number of cached tuples that using the match goes through.
func (m Match) Scanned() int {
	if m.Probe == nil || !m.Probe.Scans() {
		return 0
	}
	return m.Segment.Rows.Len()
}

func (m Match) beats(other Match) bool {
	switch {
	case m.Event != other.Event:
		return m.Event == query.Extended || other.Event == query.Miss
	case m.Event == query.Partial && m.Probe.Lacks() != other.Probe.Lacks():
		return m.Probe.Lacks() < other.Probe.Lacks()
	}
	return m.Scanned() < other.Scanned()
}

var hitKinds = map[query.Event]policy.HitKind{
	query.Exact: policy.Exact, query.Extended: policy.Extended, query.Partial: policy.Partial,
}

// Credit tells the policy of a match.
func (c *Segments) Credit(m Match) {
	if m.Segment != nil {
		c.policy.Hit(policy.Hit{Key: m.Segment.Key, Kind: hitKinds[m.Event]})
	}
}

// Admission is what storing an answer did.
type Admission struct {
	Stored           bool
	Covered, Evicted []*Segment
}

// Admit stores the answer to a query that is not in the cache, unless it is
// larger than the whole cache. Segments that it can stand in for leave first.
func (c *Segments) Admit(q *query.Query, answer *rows.Table, score float64) (Admission, error) {
	s := &Segment{Key: c.keyFor(q), Query: q, Rows: answer, Bytes: answer.Bytes()}
	var a Admission
	if c.bounds.Bytes > 0 && s.Bytes > c.bounds.Bytes {
		return a, nil
	}
	for _, old := range c.all {
		if probe := query.Trim(old.Query, q); probe != nil && probe.Event == query.Extended {
			a.Covered = append(a.Covered, old)
		}
	}
	for _, old := range a.Covered {
		c.policy.Cover(old.Key, s.Key)
		c.remove(old)
	}
	entry := policy.Entry{Key: s.Key, Bytes: s.Bytes, Score: score}
	for c.bounds.Entries > 0 && len(c.all) >= c.bounds.Entries || c.bounds.Bytes > 0 && c.bytes+s.Bytes > c.bounds.Bytes {
		key := c.policy.Evict(entry)
		victim := c.byKey[key]
		if victim == nil {
			return a, fmt.Errorf("the policy chose to evict key %d, which is not in the cache", key)
		}
		a.Evicted = append(a.Evicted, victim)
		c.remove(victim)
	}
	c.policy.Admit(entry)
	c.all, c.byText[q.Normal()], c.byKey[s.Key] = append(c.all, s), s, s
	c.bytes += s.Bytes
	c.inequalities += q.Inequalities()
	a.Stored = true
	return a, nil
}

// keyFor hashes the text, so that a policy can recognise a query that comes back.
func (c *Segments) keyFor(q *query.Query) policy.Key {
	hash := fnv.New64a()
	hash.Write([]byte(q.Normal()))
	key := policy.Key(hash.Sum64())
	for c.byKey[key] != nil {
		key++
	}
	return key
}

func (c *Segments) remove(s *Segment) {
	c.all = slices.DeleteFunc(c.all, func(other *Segment) bool { return other == s })
	delete(c.byText, s.Query.Normal())
	delete(c.byKey, s.Key)
	c.bytes -= s.Bytes
	c.inequalities -= s.Query.Inequalities()
}
