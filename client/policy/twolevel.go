package policy

// twoLevel is the two-level LRU of the paper on semantic-driven prefetching.
// Recency picks the candidates, and of those the one with the least support
// from the association rules leaves. Without rules it is LRU.
type twoLevel struct {
	lru
	support func(Key) float64
}

// The paper does not say how many candidates there are. We take the older half, up to this many.
const mostCandidates = 16

func newTwoLevel(c Config) Policy { return &twoLevel{support: c.Support} }

func (p *twoLevel) Evict(Entry) Key {
	q := &p.recency
	victim := q.oldest()
	if p.support != nil {
		least, s := p.support(q.nodes[victim].key), q.nodes[victim].newer
		for n := min((len(q.slots)+1)/2, mostCandidates); n > 1 && least > 0; n, s = n-1, q.nodes[s].newer {
			if support := p.support(q.nodes[s].key); support < least {
				victim, least = s, support
			}
		}
	}
	key, _ := q.remove(victim)
	return key
}
