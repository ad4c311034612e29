// Package cache owns the handset's three caches: the segments, which are
// answers, and the mobile and cloud estimates.
package cache

import (
	"hash/fnv"
	"slices"

	"moccad/client/cost"
	"moccad/client/internal/guard"
	"moccad/client/policy"
	"moccad/client/query"
)

// Segment is a cached answer. Other queries are served from its Basis, which is mostly the answer itself.
type Segment struct {
	Key   policy.Key
	Query *query.Query
	query.Result
	Bytes int64
	// Bill is what the cloud charged when it was fetched.
	Bill cost.Bill
	// Downloaded is the transfer of a prefetched answer that no query has used yet.
	Downloaded cost.Bytes

	part *Segments
}

// Segments is one part of the query cache, bounded by entries and by bytes.
type Segments struct {
	bounds   policy.Config
	policy   guard.Policy
	trimming query.Trimming
	all      []*Segment // oldest first
	byText   map[string]*Segment
	byKey    map[policy.Key]*Segment
	index    query.Index[*Segment]
	// finder is kept under trimming Full only.
	finder query.Finder[*Segment]

	bytes        int64
	inequalities int
}

// NewSegments returns an empty cache. A bound of 0 is none.
func NewSegments(bounds policy.Config, p guard.Policy, trimming query.Trimming) *Segments {
	return &Segments{
		bounds: bounds, policy: p, trimming: trimming,
		byText: map[string]*Segment{}, byKey: map[policy.Key]*Segment{},
	}
}

// Bounds returns the most that the cache holds.
func (c *Segments) Bounds() policy.Config { return c.bounds }

// Used returns the share of the cache that is taken, by whichever bound is nearer.
func (c *Segments) Used() (share float64) {
	if c.bounds.Entries > 0 {
		share = float64(len(c.all)) / float64(c.bounds.Entries)
	}
	if c.bounds.Bytes > 0 {
		share = max(share, float64(c.bytes)/float64(c.bounds.Bytes))
	}
	return share
}

// Drop removes and returns the segments that match.
func (c *Segments) Drop(matches func(*Segment) bool) []*Segment {
	dropped := slices.DeleteFunc(slices.Clone(c.all), func(s *Segment) bool { return !matches(s) })
	for _, s := range dropped {
		c.policy.Cover(s.Key, s.Key)
		c.remove(s)
	}
	return dropped
}

// Admission is what storing an answer did.
type Admission struct {
	Stored           bool
	Covered, Evicted []*Segment
	// ForEntries counts those of Evicted for which there was room enough in bytes.
	ForEntries int
}

// Admit stores the answer to a query that is not in the cache, unless it is
// larger than the whole cache or the policy turns it away. Segments that it can
// stand in for leave first. The entry needs no Key or Bytes. offered learns of
// the segment before the policy does.
func (c *Segments) Admit(s *Segment, entry policy.Entry, offered func(*Segment)) (Admission, error) {
	c.prepare(s)
	if c.tooLarge(s.Bytes) {
		return Admission{}, nil
	}
	entry.Key, entry.Bytes = s.Key, s.Bytes
	covered := c.coveredBy(s)
	offered(s)
	if !c.policy.Accept(entry, c.fullWithout(covered, s)) {
		return Admission{}, nil
	}
	a := Admission{Covered: covered}
	for _, old := range covered {
		c.policy.Cover(old.Key, s.Key)
		c.remove(old)
	}
	for c.fullWithout(nil, s) {
		key := c.policy.Evict(entry)
		victim := c.byKey[key]
		if victim == nil {
			return a, guard.WrongVictim(c.policy.Name(), key)
		}
		if !c.tooLarge(c.bytes + s.Bytes) {
			a.ForEntries++
		}
		a.Evicted = append(a.Evicted, victim)
		c.remove(victim)
	}
	c.policy.Admit(entry)
	c.add(s)
	a.Stored = true
	return a, nil
}

// prepare gives a segment its key and its size. One without a basis, or without room for it, is its own.
func (c *Segments) prepare(s *Segment) {
	s.part = c
	s.Key = c.keyFor(s.Query)
	s.Bytes = s.Rows.Bytes()
	if s.Basis == nil || c.tooLarge(s.Bytes+s.BasisRows.Bytes()) {
		s.Basis, s.BasisRows = s.Query, s.Rows
		if whole := s.Query.Unlimited(s.Rows.Len()); whole != nil && c.trimming == query.Full {
			s.Basis = whole
		}
		return
	}
	s.Bytes += s.BasisRows.Bytes()
}

func (c *Segments) tooLarge(bytes int64) bool { return c.bounds.Bytes > 0 && bytes > c.bounds.Bytes }

// fullWithout reports whether there is no room for a segment, even once the leaving ones have gone.
func (c *Segments) fullWithout(leaving []*Segment, incoming *Segment) bool {
	bytes := c.bytes + incoming.Bytes
	for _, s := range leaving {
		bytes -= s.Bytes
	}
	entries := len(c.all) - len(leaving)
	return c.bounds.Entries > 0 && entries >= c.bounds.Entries || c.tooLarge(bytes)
}

func (c *Segments) coveredBy(s *Segment) []*Segment {
	return slices.DeleteFunc(c.index.Near(s.Basis), func(old *Segment) bool {
		if !query.Covers(s.Basis, old.Basis, c.trimming) {
			return true
		}
		return old.Basis != old.Query && !query.Covers(s.Basis, old.Query, c.trimming)
	})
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

func (c *Segments) add(s *Segment) {
	c.all = append(c.all, s)
	c.byText[s.Query.Normal()] = s
	c.byKey[s.Key] = s
	c.index.Add(s.Basis, s)
	if c.trimming == query.Full {
		c.finder.Add(s.Basis, s)
	}
	c.bytes += s.Bytes
	c.inequalities += s.Basis.Inequalities()
}

func (c *Segments) remove(s *Segment) {
	i := slices.Index(c.all, s)
	c.all = slices.Delete(c.all, i, i+1)
	delete(c.byText, s.Query.Normal())
	delete(c.byKey, s.Key)
	c.index.Remove(s.Basis, s)
	if c.trimming == query.Full {
		c.finder.Remove(s)
	}
	c.bytes -= s.Bytes
	c.inequalities -= s.Basis.Inequalities()
}
