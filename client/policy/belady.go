package policy

// belady evicts the entry whose next use is farthest away (Belady, 1966). It
// needs the future, and since it ignores size and cost it is no bound on cost.
type belady struct {
	nextUse func(Key, HitKind) int64
	uses    ranking[struct{}]
}

func newBelady(c Config) Policy { return &belady{nextUse: c.NextUse, uses: newRanking[struct{}](c)} }

func (p *belady) priority(key Key) float64 {
	if p.nextUse == nil {
		return 0
	}
	return -float64(p.nextUse(key, Extended))
}

func (p *belady) Admit(e Entry)    { p.uses.add(e.Key, p.priority(e.Key), struct{}{}) }
func (p *belady) Hit(h Hit)        { p.uses.use(p.uses.entry(h.Key), p.priority(h.Key)) }
func (p *belady) Cover(old, _ Key) { p.uses.remove(old) }
func (p *belady) Evict(Entry) Key  { return p.uses.removeLowest().key }
