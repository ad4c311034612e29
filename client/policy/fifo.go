package policy

// fifo evicts the entry that was stored longest ago. It is LRU that ignores hits.
type fifo struct{ lru }

func newFIFO(c Config) Policy { return &fifo{lru{newQueue[struct{}](c)}} }

func (*fifo) Hit(Hit) {}
