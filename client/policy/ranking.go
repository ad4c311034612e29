package policy

// ranking is a minimum priority queue of entries, each with a note of the
// policy's own. Among equal priorities the least recently used is lowest.
//
// Most uses raise a priority, so the heap learns of one only when the entry comes to its top.
type ranking[T any] struct {
	pool[ranked[T]]
	heap  []rung
	clock uint64
}

type ranked[T any] struct {
	note T
	key  Key
	rank
	// rung is its place in the heap.
	rung int32
}

type rank struct {
	priority float64
	used     uint64
}

func (a rank) below(b rank) bool {
	return a.priority < b.priority || a.priority == b.priority && a.used < b.used
}

// rung is an entry in the heap, at its own rank or an earlier, lower one.
type rung struct {
	rank
	entry slot
}

const branches = 4

func newRanking[T any](c Config) ranking[T] { return ranking[T]{pool: newPool[ranked[T]](c)} }

// entry returns an entry that is there. The pointer is good until the next add.
func (r *ranking[T]) entry(key Key) *ranked[T] { return &r.nodes[r.find(key)] }

func (r *ranking[T]) add(key Key, priority float64, note T) {
	r.clock++
	s := r.claim(key)
	r.nodes[s] = ranked[T]{key: key, rank: rank{priority, r.clock}, note: note}
	r.heap = append(r.heap, rung{})
	r.rise(len(r.heap)-1, rung{r.nodes[s].rank, s})
}

// use marks an entry as just used and gives it a new priority.
func (r *ranking[T]) use(entry *ranked[T], priority float64) {
	r.clock++
	fell := priority < entry.priority
	entry.rank = rank{priority, r.clock}
	if fell && entry.below(r.heap[entry.rung].rank) {
		r.rise(int(entry.rung), rung{entry.rank, r.heap[entry.rung].entry})
	}
}

func (r *ranking[T]) lowest() *ranked[T] {
	for {
		top := r.heap[0]
		entry := &r.nodes[top.entry]
		if entry.used == top.used {
			return entry
		}
		r.sink(0, rung{entry.rank, top.entry})
	}
}

func (r *ranking[T]) remove(key Key) ranked[T] { return r.take(r.entry(key)) }

func (r *ranking[T]) removeLowest() ranked[T] { return r.take(r.lowest()) }

func (r *ranking[T]) take(entry *ranked[T]) ranked[T] {
	gap := int(entry.rung)
	r.release(entry.key, r.heap[gap].entry)
	last := r.heap[len(r.heap)-1]
	r.heap = r.heap[:len(r.heap)-1]
	switch {
	case gap == len(r.heap):
	case gap > 0 && last.below(r.heap[(gap-1)/branches].rank):
		r.rise(gap, last)
	default:
		r.sink(gap, last)
	}
	return *entry
}

func (r *ranking[T]) put(at int, moving rung) {
	r.heap[at] = moving
	r.nodes[moving.entry].rung = int32(at)
}

// rise and sink fill the gap at a place, and put moving where the gap ends up.
func (r *ranking[T]) rise(at int, moving rung) {
	for at > 0 && moving.below(r.heap[(at-1)/branches].rank) {
		r.put(at, r.heap[(at-1)/branches])
		at = (at - 1) / branches
	}
	r.put(at, moving)
}

func (r *ranking[T]) sink(at int, moving rung) {
	for first := branches*at + 1; first < len(r.heap); first = branches*at + 1 {
		least := first
		for child := first + 1; child < min(first+branches, len(r.heap)); child++ {
			if r.heap[child].below(r.heap[least].rank) {
				least = child
			}
		}
		if !r.heap[least].below(moving.rank) {
			break
		}
		r.put(at, r.heap[least])
		at = least
	}
	r.put(at, moving)
}
