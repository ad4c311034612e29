package policy

import (
	"math"
	"math/rand/v2"
	"slices"
)

// roomOf is the part of a cache that an entry takes, by whichever bound it comes nearer to.
func (c Config) roomOf(e Entry) float64 {
	room := 0.0
	if c.Entries > 0 {
		room = 1 / float64(c.Entries)
	}
	if c.Bytes > 0 {
		room = max(room, float64(max(e.Bytes, 1))/float64(c.Bytes))
	}
	if room == 0 { // the cache has no bound
		return 1
	}
	return room
}

func (c Config) holds(entries int, bytes int64) bool {
	return (c.Entries == 0 || entries <= c.Entries) && (c.Bytes == 0 || bytes <= c.Bytes)
}

// shelf holds entries whose order changes as time passes, so that no heap can keep it.
// It looks at all of a few entries, and at a random sample of many.
type shelf[T any] struct {
	config Config
	// index has each entry's place in items, from 1.
	index  index
	items  []shelved[T]
	bytes  int64
	random *rand.Rand
	drawn  []weighed[T]
}

type shelved[T any] struct {
	Entry
	room, logRoom float64
	note          T
}

type weighed[T any] struct {
	*shelved[T]
	worth float64
}

// sampled is the size of the sample, which is that of Blankstein and others (2017).
const sampled = 64

func newShelf[T any](c Config) shelf[T] {
	return shelf[T]{config: c, index: newIndex(c), random: rand.New(rand.NewPCG(c.Seed, sampled))}
}

func (s *shelf[T]) has(key Key) bool { return s.index.find(key) != none }

func (s *shelf[T]) isFullFor(e Entry) bool {
	return len(s.items) > 0 && !s.config.holds(len(s.items)+1, s.bytes+e.Bytes)
}

// entry returns an entry that is there. The pointer is good until the next add or remove.
func (s *shelf[T]) entry(key Key) *shelved[T] { return &s.items[s.index.find(key)-1] }

func (s *shelf[T]) add(e Entry, note T) {
	room := s.config.roomOf(e)
	s.items = append(s.items, shelved[T]{e, room, math.Log(room), note})
	s.index.set(e.Key, slot(len(s.items)))
	s.bytes += e.Bytes
}

func (s *shelf[T]) remove(key Key) shelved[T] {
	at, last := s.index.find(key), len(s.items)-1
	gone := s.items[at-1]
	s.items[at-1] = s.items[last]
	s.index.set(s.items[last].Key, at)
	s.items = s.items[:last]
	s.index.forget(key)
	s.bytes -= gone.Bytes
	return gone
}

func (s *shelf[T]) draw(worth func(*shelved[T]) float64) {
	s.drawn = s.drawn[:0]
	for i := range min(len(s.items), sampled) {
		if len(s.items) > sampled {
			i = s.random.IntN(len(s.items))
		}
		s.drawn = append(s.drawn, weighed[T]{&s.items[i], worth(&s.items[i])})
	}
}

func (s *shelf[T]) removeLeast(worth func(*shelved[T]) float64) shelved[T] {
	s.draw(worth)
	return s.remove(s.bringLeastTo(0).Key)
}

// depth is the part of the cache that an entry takes together with those of more worth.
func (s *shelf[T]) depth(key Key, worth func(*shelved[T]) float64) float64 {
	own := s.entry(key)
	ownWorth, above := worth(own), 0.0
	s.draw(worth)
	for _, other := range s.drawn {
		if other.worth > ownWorth {
			above += other.room
		}
	}
	return own.room + above*float64(len(s.items))/float64(len(s.drawn))
}

// victims returns the entries of least worth that would make room for another, the least first.
// In a large cache they may be too few. The list is good until the next call of any method.
func (s *shelf[T]) victims(incoming Entry, worth func(*shelved[T]) float64) []weighed[T] {
	s.draw(worth)
	entries, bytes := len(s.items)+1, s.bytes+incoming.Bytes
	victims := s.drawn[:0]
	for i := range s.drawn {
		next := s.bringLeastTo(i)
		if slices.Contains(victims, next) { // it was drawn twice
			continue
		}
		victims = append(victims, next)
		entries--
		bytes -= next.Bytes
		if s.config.holds(entries, bytes) {
			break
		}
	}
	return victims
}

// bringLeastTo is a step of a selection sort, for the sample is seldom needed beyond its first few.
func (s *shelf[T]) bringLeastTo(place int) weighed[T] {
	least := place
	for i := place + 1; i < len(s.drawn); i++ {
		if s.drawn[i].worth < s.drawn[least].worth {
			least = i
		}
	}
	s.drawn[place], s.drawn[least] = s.drawn[least], s.drawn[place]
	return s.drawn[place]
}
