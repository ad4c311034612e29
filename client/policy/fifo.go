package policy

// fifo evicts the entry that was stored longest ago. It is LRU that ignores hits.
type fifo struct{ lru }

func newFIFO(Config) Policy { return &fifo{} }

func (*fifo) Hit(Hit) {}
