package policy

// gdsf is Greedy-Dual-Size-Frequency (Cherkasova, 1998), with each entry's
// real cost: its priority is L + count × cost / size, where L is the last victim's.
type gdsf struct {
	priorities ranking[usage]
	inflation  float64
}

type usage struct{ count, cost, size float64 }

func newGDSF(c Config) Policy { return &gdsf{priorities: newRanking[usage](c)} }

func (p *gdsf) priority(u usage) float64 { return p.inflation + u.count*u.cost/u.size }

func (p *gdsf) Admit(e Entry) {
	u := usage{1, e.Score, float64(max(e.Bytes, 1))}
	p.priorities.add(e.Key, p.priority(u), u)
}

func (p *gdsf) Hit(h Hit) {
	entry := p.priorities.entry(h.Key)
	entry.note.count++
	p.priorities.use(entry, p.priority(entry.note))
}

func (p *gdsf) Cover(old, _ Key) { p.priorities.remove(old) }

func (p *gdsf) Evict(Entry) Key {
	victim := p.priorities.removeLowest()
	p.inflation = victim.priority
	return victim.key
}
