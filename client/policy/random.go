package policy

import "math/rand/v2"

// random evicts any entry with the same chance, from the run's seed.
type random struct {
	source *rand.Rand
	keys   []Key
	places index // in keys, from 1
}

func newRandom(c Config) Policy {
	return &random{source: rand.New(rand.NewPCG(c.Seed, 0)), places: newIndex(c)}
}

func (p *random) Admit(e Entry) {
	p.keys = append(p.keys, e.Key)
	p.places.set(e.Key, slot(len(p.keys)))
}

func (*random) Hit(Hit) {}

func (p *random) Cover(old, _ Key) {
	gap := p.places.find(old)
	last := p.keys[len(p.keys)-1]
	p.keys[gap-1] = last
	p.places.set(last, gap)
	p.keys = p.keys[:len(p.keys)-1]
	p.places.forget(old)
}

func (p *random) Evict(incoming Entry) Key {
	victim := p.keys[p.source.IntN(len(p.keys))]
	p.Cover(victim, incoming.Key)
	return victim
}
