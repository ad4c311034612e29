package policy

// hyperbolic is Hyperbolic caching with costs (Blankstein, Sen and Freedman, ATC 2017): an entry's
// priority is its uses since it was stored, over the time since then, times its cost over its size.
type hyperbolic struct {
	entries shelf[stay]
	// now counts requests.
	now float64
}

type stay struct{ since, uses float64 }

func newHyperbolic(c Config) Policy { return &hyperbolic{entries: newShelf[stay](c)} }

func (p *hyperbolic) priority(e *shelved[stay]) float64 {
	return e.note.uses / (p.now + 1 - e.note.since) * e.Score / e.room
}

func (p *hyperbolic) Admit(e Entry) {
	p.now++
	p.entries.add(e, stay{since: p.now, uses: 1})
}

func (p *hyperbolic) Hit(h Hit) {
	if h.isWhole() {
		p.now++
		p.entries.entry(h.Key).note.uses++
	}
}

func (p *hyperbolic) Cover(old, _ Key) { p.entries.remove(old) }

func (p *hyperbolic) Evict(Entry) Key { return p.entries.removeLeast(p.priority).Key }
