package policy

// lncRA is the replacement and admission of WATCHMAN (Scheuermann, Shim and Vingralek, VLDB 1996).
// An entry's profit is its rate of use, judged by its last few uses, times its cost over its size.
// Entries with fewer uses on record leave first, and among those the least profit. Records outlive their entries.
type lncRA struct {
	entries shelf[lastUses]
	past    ghosts[lastUses]
	// now counts requests.
	now      float64
	incoming lastUses
}

// usesKept is the paper's K. Of 1 to 4, this did best on the seeds that asr-adaptive was developed on.
const usesKept = 4

// lastUses has the times of count uses, the latest first.
type lastUses struct {
	times [usesKept]float64
	count int
}

func (u *lastUses) add(now float64) {
	copy(u.times[1:], u.times[:])
	u.times[0] = now
	u.count = min(u.count+1, usesKept)
}

func newLNCRA(c Config) Policy {
	return &lncRA{entries: newShelf[lastUses](c), past: newGhosts[lastUses](c)}
}

func (p *lncRA) rate(u lastUses) float64 {
	if u.count == 0 {
		return 0
	}
	return float64(u.count) / max(p.now-u.times[u.count-1], 1)
}

// rank orders by the uses on record, and then by profit.
func (p *lncRA) rank(e *shelved[lastUses]) float64 {
	profit := p.rate(e.note) * e.Score / e.room
	return float64(e.note.count) - 1/(1+profit)
}

// Accept lets in what has a greater profit than its victims together. With no earlier use on record, rates are left out.
func (p *lncRA) Accept(e Entry, full bool) bool {
	p.now++
	uses, known := p.past.take(e.Key)
	uses.add(p.now)
	p.incoming = uses
	if !full {
		return true
	}
	gain := func(e Entry, u lastUses) float64 {
		if known {
			return p.rate(u) * e.Score
		}
		return e.Score
	}
	var lost, freed float64
	for _, victim := range p.entries.victims(e, p.rank) {
		lost += gain(victim.Entry, victim.note)
		freed += victim.room
	}
	if gain(e, uses)/p.entries.config.roomOf(e) > lost/freed {
		return true
	}
	p.past.keep(e.Key, uses, ghostsFor(len(p.entries.items)))
	return false
}

func (p *lncRA) Admit(e Entry) { p.entries.add(e, p.incoming) }

func (p *lncRA) Hit(h Hit) {
	if h.isWhole() {
		p.now++
		p.entries.entry(h.Key).note.add(p.now)
	}
}

func (p *lncRA) Cover(old, _ Key) { p.entries.remove(old) }

func (p *lncRA) Evict(Entry) Key {
	victim := p.entries.removeLeast(p.rank)
	p.past.keep(victim.Key, victim.note, ghostsFor(len(p.entries.items)))
	return victim.Key
}
