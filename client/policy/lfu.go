package policy

// lfu evicts the entry with the fewest uses since it was admitted, and among
// those the least recently used.
type lfu struct{ counts ranking[struct{}] }

func newLFU(c Config) Policy { return &lfu{newRanking[struct{}](c)} }

func (p *lfu) Admit(e Entry)    { p.counts.add(e.Key, 1, struct{}{}) }
func (p *lfu) Cover(old, _ Key) { p.counts.remove(old) }
func (p *lfu) Evict(Entry) Key  { return p.counts.removeLowest().key }

func (p *lfu) Hit(h Hit) {
	entry := p.counts.entry(h.Key)
	p.counts.use(entry, entry.priority+1)
}
