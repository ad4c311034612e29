package query

import (
	"cmp"
	"math/bits"
	"slices"
	"sort"
)

// Index finds, among many queries, those that may share rows with another.
//
// Each query is filed under the span of one column that it bounds. Spans of
// about one width are kept together in order of their start, so that those
// which reach a given span lie in one short stretch.
type Index[T comparable] struct {
	shelves map[string][]*shelf[T] // by source
	added   uint64
}

type shelf[T comparable] struct {
	// column is -1 for the queries that bound none. No span is as wide as 2^width.
	column, width int
	entries       []filed[T]
}

type filed[T comparable] struct {
	low, high uint64
	added     uint64
	value     T
}

func (x *Index[T]) shelfFor(s *shape) (*shelf[T], filed[T]) {
	column, entry := -1, filed[T]{high: 1<<64 - 1}
	for _, each := range s.where.Columns() {
		if low, high, ok := s.where.Span(each); ok && high-low < entry.high-entry.low {
			column, entry.low, entry.high = each, low, high
		}
	}
	// Shelves are 16 times as wide as the last, so that there are few.
	width := (bits.Len64(entry.high-entry.low) + 3) &^ 3
	for _, found := range x.shelves[s.from] {
		if found.column == column && found.width == width {
			return found, entry
		}
	}
	if x.shelves == nil {
		x.shelves = make(map[string][]*shelf[T])
	}
	made := &shelf[T]{column: column, width: width}
	x.shelves[s.from] = append(x.shelves[s.from], made)
	return made, entry
}

func (s *shelf[T]) firstFrom(low uint64) int {
	return sort.Search(len(s.entries), func(i int) bool { return s.entries[i].low >= low })
}

// Add files a value under a query.
func (x *Index[T]) Add(q *Query, value T) {
	if q.shape != nil {
		s, entry := x.shelfFor(q.shape)
		x.added++
		entry.added, entry.value = x.added, value
		s.entries = slices.Insert(s.entries, s.firstFrom(entry.low), entry)
	}
}

// Remove takes out a value that was filed under the query.
func (x *Index[T]) Remove(q *Query, value T) {
	if q.shape != nil {
		s, entry := x.shelfFor(q.shape)
		i := s.firstFrom(entry.low)
		i += slices.IndexFunc(s.entries[i:], func(f filed[T]) bool { return f.value == value })
		s.entries = slices.Delete(s.entries, i, i+1)
	}
}

// Near returns the values whose queries may share rows with q, in the order in which they were added.
func (x *Index[T]) Near(q *Query) []T {
	if q.shape == nil {
		return nil
	}
	var found []filed[T]
	for _, s := range x.shelves[q.shape.from] {
		low, high, ok := q.shape.where.Span(s.column)
		if !ok {
			found = append(found, s.entries...)
			continue
		}
		for _, entry := range s.entries[s.firstFrom(low-min(low, uint64(1)<<s.width-1)):] {
			if entry.low > high {
				break
			} else if entry.high >= low {
				found = append(found, entry)
			}
		}
	}
	slices.SortFunc(found, func(a, b filed[T]) int { return cmp.Compare(a.added, b.added) })
	values := make([]T, len(found))
	for i, entry := range found {
		values[i] = entry.value
	}
	return values
}
