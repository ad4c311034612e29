package policy

// slot is the place of an entry in a queue or a ranking, for as long as it stays there.
type slot int32

const none slot = 0

// index finds the slots of keys: in a slice if the keys are known to be small, as a trace's are, and otherwise in a map.
type index struct {
	dense  []slot
	sparse map[Key]slot
}

func newIndex(c Config) index {
	if c.Keys > 0 {
		return index{dense: make([]slot, c.Keys)}
	}
	return index{sparse: map[Key]slot{}}
}

func (x *index) find(key Key) slot {
	if x.sparse == nil {
		return x.dense[key]
	}
	return x.sparse[key]
}

func (x *index) set(key Key, s slot) {
	if x.sparse == nil {
		x.dense[key] = s
	} else {
		x.sparse[key] = s
	}
}

func (x *index) forget(key Key) {
	if x.sparse == nil {
		x.dense[key] = none
	} else {
		delete(x.sparse, key)
	}
}

// pool holds values in one slice, so that a long trace allocates nothing. The value at none is never given out.
type pool[T any] struct {
	index
	nodes []T
	spare []slot
}

func newPool[T any](c Config) pool[T] { return pool[T]{index: newIndex(c), nodes: make([]T, 1)} }

func (p *pool[T]) len() int { return len(p.nodes) - 1 - len(p.spare) }

// claim returns a slot for a key. It may move the values.
func (p *pool[T]) claim(key Key) slot {
	s := slot(len(p.nodes))
	if last := len(p.spare) - 1; last >= 0 {
		s = p.spare[last]
		p.spare = p.spare[:last]
	} else {
		p.nodes = append(p.nodes, *new(T))
	}
	p.set(key, s)
	return s
}

func (p *pool[T]) release(key Key, s slot) {
	p.forget(key)
	p.spare = append(p.spare, s)
}
