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

func newTwoLevel(c Config) Policy { return &twoLevel{lru{newQueue[struct{}](c)}, c.Support} }

func (p *twoLevel) Evict(incoming Entry) Key {
	if p.support == nil {
		return p.lru.Evict(incoming)
	}
	q := &p.recency
	candidates := min((q.len()+1)/2, mostCandidates)
	candidate := q.oldest()
	victim := candidate
	least := p.support(q.nodes[victim].key)
	for seen := 1; seen < candidates && least > 0; seen++ {
		candidate = q.nodes[candidate].newer
		if support := p.support(q.nodes[candidate].key); support < least {
			victim, least = candidate, support
		}
	}
	key, _ := q.remove(victim)
	return key
}
