package trace

import (
	"bytes"
	"hash/maphash"
	"math/rand/v2"
)

// numbering gives each id its number, and adds the requests to a trace. It works beside the reader, a batch at a time.
type numbering struct {
	filling     *batch
	full, empty chan *batch
	done        chan struct{}
	// taken and leftOut count requests.
	taken, leftOut int
}

type batch struct {
	requests []unnumbered
	// names holds the ids that are not numbers, one after another.
	names []byte
}

// unnumbered is a request, perhaps repeated. Its key is the id itself, or the hash of an id of nameBytes.
type unnumbered struct {
	key                    uint64
	size, count, nameBytes uint32
}

const batchRequests, batches = 4096, 4

var nameSeed = maphash.MakeSeed()

func startNumbering(t *Trace) *numbering {
	n := &numbering{
		filling: &batch{}, full: make(chan *batch, batches), empty: make(chan *batch, batches), done: make(chan struct{}),
	}
	for range batches - 1 {
		n.empty <- &batch{}
	}
	go func() {
		defer close(n.done)
		ids := newIDTable()
		for b := range n.full {
			ids.addAll(b, t)
			b.requests, b.names = b.requests[:0], b.names[:0]
			n.empty <- b
		}
	}()
	return n
}

// add leaves out a request of size 0, as libCacheSim does.
func (n *numbering) add(r unnumbered) error {
	switch {
	case r.size == 0:
		n.leftOut += int(r.count)
		n.filling.names = n.filling.names[:len(n.filling.names)-int(r.nameBytes)]
		return nil
	case int64(n.taken)+int64(r.count) > maxRequests:
		return errTooLong
	}
	n.taken += int(r.count)
	n.filling.requests = append(n.filling.requests, r)
	if len(n.filling.requests) == batchRequests {
		n.full <- n.filling
		n.filling = <-n.empty
	}
	return nil
}

// addNamed is add for an id that is text.
func (n *numbering) addNamed(id []byte, size, count uint32) error {
	r := unnumbered{size: size, count: count}
	var isNumber bool
	if r.key, isNumber = digits(id); !isNumber || id[0] == '0' && len(id) > 1 {
		r.key, r.nameBytes = maphash.Bytes(nameSeed, id), uint32(len(id))
		n.filling.names = append(n.filling.names, id...)
	}
	return n.add(r)
}

// digits reads a number of up to 19 digits.
func digits(text []byte) (n uint64, ok bool) {
	for _, c := range text {
		if c < '0' || c > '9' {
			return 0, false
		}
		n = 10*n + uint64(c-'0')
	}
	return n, len(text) > 0 && len(text) < 20
}

// finish waits until the trace has every request, and returns how many were left out.
func (n *numbering) finish() int {
	n.full <- n.filling
	close(n.full)
	<-n.done
	return n.leftOut
}

// idTable is a hash table with open addressing. Unlike a map, it lets a batch's
// places be fetched from memory side by side, which is most of the time of reading.
type idTable struct {
	places []place
	// shift leaves as many bits of a hash as pick a place.
	shift      uint
	multiplier uint64
	count      uint32
	// The text of the nth name is names[ends[n-1]:ends[n]].
	names []byte
	ends  []int
	// fetched only keeps the compiler from dropping the fetches.
	fetched uint32
}

// place is free if its number is 0. Both the number and the name count from 1; an id that is a number has no name.
type place struct {
	key          uint64
	number, name uint32
}

func newIDTable() *idTable {
	const bits = 8
	return &idTable{places: make([]place, 1<<bits), shift: 64 - bits, multiplier: rand.Uint64() | 1, ends: []int{0}}
}

func (t *idTable) home(key uint64) int {
	key *= t.multiplier
	return int((key ^ key>>32) * 0x9e3779b97f4a7c15 >> t.shift)
}

func (t *idTable) addAll(b *batch, to *Trace) {
	for 4*(int(t.count)+len(b.requests)) > 3*len(t.places) {
		t.grow()
	}
	for _, r := range b.requests {
		t.fetched += t.places[t.home(r.key)].number
	}
	names := b.names
	for _, r := range b.requests {
		object := t.number(r.key, names[:r.nameBytes]) - 1
		names = names[r.nameBytes:]
		for range r.count {
			to.add(request{object, r.size})
		}
	}
}

func (t *idTable) number(key uint64, name []byte) uint32 {
	for i := t.home(key); ; i = (i + 1) & (len(t.places) - 1) {
		p := &t.places[i]
		if p.key == key && p.number != 0 && t.isNamed(p, name) {
			return p.number
		}
		if p.number != 0 {
			continue
		}
		t.count++
		*p = place{key: key, number: t.count}
		if len(name) > 0 {
			p.name = uint32(len(t.ends))
			t.names = append(t.names, name...)
			t.ends = append(t.ends, len(t.names))
		}
		return p.number
	}
}

func (t *idTable) isNamed(p *place, name []byte) bool {
	if p.name == 0 {
		return len(name) == 0
	}
	return bytes.Equal(t.names[t.ends[p.name-1]:t.ends[p.name]], name)
}

func (t *idTable) grow() {
	old := t.places
	t.places = make([]place, 2*len(old))
	t.shift--
	for _, p := range old {
		if p.number == 0 {
			continue
		}
		i := t.home(p.key)
		for t.places[i].number != 0 {
			i = (i + 1) & (len(t.places) - 1)
		}
		t.places[i] = p
	}
}
