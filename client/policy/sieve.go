package policy

// sieve is SIEVE (Zhang and others, NSDI 2024). A hit marks an entry. A hand
// walks from old to new, unmarking, and evicts the first entry without a mark.
type sieve struct {
	marks queue[bool]
	hand  slot
}

func newSieve(c Config) Policy { return &sieve{marks: newQueue[bool](c)} }

func (p *sieve) Admit(e Entry)    { p.marks.push(e.Key, false) }
func (p *sieve) Hit(h Hit)        { p.marks.nodes[p.marks.find(h.Key)].note = true }
func (p *sieve) Cover(old, _ Key) { p.remove(p.marks.find(old)) }

func (p *sieve) Evict(Entry) Key {
	for {
		if p.hand == none {
			p.hand = p.marks.oldest()
		}
		entry := &p.marks.nodes[p.hand]
		if !entry.note {
			return p.remove(p.hand)
		}
		entry.note = false
		p.hand = entry.newer
	}
}

func (p *sieve) remove(s slot) Key {
	if p.hand == s {
		p.hand = p.marks.nodes[s].newer
	}
	key, _ := p.marks.remove(s)
	return key
}
