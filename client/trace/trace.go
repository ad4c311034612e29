// Package trace reads and writes object traces, and replays them under a policy.
package trace

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
)

// Trace is a list of requests for objects, which are numbered from 0 in the order in which they first appear.
type Trace struct {
	// pages holds the requests, so that a trace grows without being copied. All but the last are full.
	pages           [][]request
	length, objects int
	// footprint is the size of all the objects, each as it first appears.
	footprint int64
	reading   reading
	// leftOut counts the requests that had no size.
	leftOut int
}

type request struct{ object, size uint32 }

const (
	pageRequests = 1 << 16
	// maxRequests keeps a small compressed file from taking all memory.
	maxRequests = 500_000_000
)

var errTooLong = errors.New("the trace has more than the limit of 500 million requests")

// Len returns the number of requests.
func (t *Trace) Len() int { return t.length }

// Objects returns the number of different objects.
func (t *Trace) Objects() int { return t.objects }

// Footprint returns the bytes that all the objects take together, or 0 if the trace has no sizes.
func (t *Trace) Footprint() int64 {
	if !t.reading.sized {
		return 0
	}
	return t.footprint
}

func (t *Trace) add(r request) {
	if t.length%pageRequests == 0 {
		// The first page starts small, for most traces that a program builds are.
		t.pages = append(t.pages, make([]request, 0, min(max(t.length, 16), pageRequests)))
	}
	last := &t.pages[len(t.pages)-1]
	*last = append(*last, r)
	t.length++
	if int(r.object) == t.objects {
		t.objects++
		t.footprint += int64(r.size)
	}
}

func (t *Trace) at(position int) request {
	return t.pages[position/pageRequests][position%pageRequests]
}

// Builder collects a trace from texts that name the objects.
type Builder struct {
	Trace
	numbers map[string]uint32
}

// Add appends a request. Its size is brought into what the format can hold.
func (b *Builder) Add(id string, size int64) {
	if b.numbers == nil {
		b.numbers = map[string]uint32{}
		b.reading.sized = true
	}
	object, known := b.numbers[id]
	if !known {
		object = uint32(len(b.numbers))
		b.numbers[id] = object
	}
	b.add(request{object, uint32(min(max(size, 1), math.MaxUint32))})
}

// nextUses returns, for each request, the position from 1 of the next for the same object, or -1.
func (t *Trace) nextUses() []int32 {
	next := make([]int32, t.length)
	seen := slices.Repeat([]int32{-1}, t.objects)
	for i := t.length - 1; i >= 0; i-- {
		object := t.at(i).object
		next[i] = seen[object]
		seen[object] = int32(i + 1)
	}
	return next
}

// Write writes the trace as oracleGeneral, one request a second.
func (t *Trace) Write(w io.Writer) error {
	var record []byte
	for i, next := range t.nextUses() {
		r := t.at(i)
		record = binary.LittleEndian.AppendUint32(record[:0], uint32(i))
		record = binary.LittleEndian.AppendUint64(record, uint64(r.object)+1)
		record = binary.LittleEndian.AppendUint32(record, r.size)
		record = binary.LittleEndian.AppendUint64(record, uint64(int64(next)))
		if _, err := w.Write(record); err != nil {
			return err
		}
	}
	return nil
}
