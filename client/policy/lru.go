package policy

// lru evicts the entry that was used longest ago.
type lru struct{ recency queue[struct{}] }

func newLRU(c Config) Policy { return &lru{newQueue[struct{}](c)} }

func (p *lru) Admit(e Entry)    { p.recency.push(e.Key, struct{}{}) }
func (p *lru) Hit(h Hit)        { p.recency.renew(p.recency.find(h.Key)) }
func (p *lru) Cover(old, _ Key) { p.recency.remove(p.recency.find(old)) }

func (p *lru) Evict(Entry) Key {
	key, _ := p.recency.remove(p.recency.oldest())
	return key
}
