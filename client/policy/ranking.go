package policy

import "container/heap"

// ranking is a minimum priority queue of entries, each with a note of the
// policy's own. Among equal priorities the least recently used is lowest.
type ranking[T any] struct {
	entries rankedHeap[T]
	byKey   map[Key]*ranked[T]
	clock   uint64
}

type ranked[T any] struct {
	key      Key
	priority float64
	note     T
	used     uint64
	index    int
}

func (r *ranking[T]) find(key Key) *ranked[T] { return r.byKey[key] }

func (r *ranking[T]) add(key Key, priority float64, note T) {
	if r.byKey == nil {
		r.byKey = make(map[Key]*ranked[T])
	}
	r.clock++
	entry := &ranked[T]{key: key, priority: priority, note: note, used: r.clock}
	r.byKey[key] = entry
	heap.Push(&r.entries, entry)
}

// use marks an entry as just used and gives it a new priority.
func (r *ranking[T]) use(entry *ranked[T], priority float64) {
	r.clock++
	entry.priority, entry.used = priority, r.clock
	heap.Fix(&r.entries, entry.index)
}

func (r *ranking[T]) remove(key Key) *ranked[T] {
	entry := r.byKey[key]
	delete(r.byKey, key)
	heap.Remove(&r.entries, entry.index)
	return entry
}

func (r *ranking[T]) removeLowest() *ranked[T] { return r.remove(r.entries[0].key) }

type rankedHeap[T any] []*ranked[T]

func (h *rankedHeap[T]) Len() int { return len(*h) }

func (h *rankedHeap[T]) Less(i, j int) bool {
	a, b := (*h)[i], (*h)[j]
	return a.priority < b.priority || a.priority == b.priority && a.used < b.used
}

func (h *rankedHeap[T]) Swap(i, j int) {
	s := *h
	s[i], s[j] = s[j], s[i]
	s[i].index, s[j].index = i, j
}

func (h *rankedHeap[T]) Push(x any) {
	entry := x.(*ranked[T])
	entry.index = len(*h)
	*h = append(*h, entry)
}

func (h *rankedHeap[T]) Pop() any {
	last := len(*h) - 1
	(*h)[last] = nil
	*h = (*h)[:last]
	return nil // remove already has the entry
}
