package cache

import (
	"container/list"

	"moccad/client/cost"
)

// estimateBytes is what an estimate takes beside its query's text.
const estimateBytes = 24

// Estimate is the expected cost of a query.
type Estimate struct {
	Text string
	Cost cost.Cost
	// Bill and Size are what a cloud estimate was worked out from.
	Bill cost.Bill
	Size cost.Bytes
	// Segment is what a mobile estimate was made for; it holds for no other.
	Segment *Segment
}

// Estimates is an estimation cache: exact hits only, and the least recently used leaves.
type Estimates struct {
	maxEntries      int
	maxBytes, bytes int64
	recency         list.List // of Estimate, oldest first
	byText          map[string]*list.Element
	bySegment       map[*Segment]map[string]bool
}

// NewEstimates returns an empty cache. A bound of 0 is none.
func NewEstimates(entries int, bytes int64) *Estimates {
	return &Estimates{
		maxEntries: entries, maxBytes: bytes,
		byText: map[string]*list.Element{}, bySegment: map[*Segment]map[string]bool{},
	}
}

// Get returns the estimate of a query, on the given segment or, for nil, on the cloud.
func (c *Estimates) Get(text string, segment *Segment) (Estimate, bool) {
	element := c.byText[text]
	if element == nil || element.Value.(Estimate).Segment != segment {
		return Estimate{}, false
	}
	c.recency.MoveToBack(element)
	return element.Value.(Estimate), true
}

// Put stores an estimate, in place of any for the same text.
func (c *Estimates) Put(e Estimate) {
	c.remove(e.Text)
	c.byText[e.Text] = c.recency.PushBack(e)
	c.bytes += int64(len(e.Text)) + estimateBytes
	if e.Segment != nil {
		if c.bySegment[e.Segment] == nil {
			c.bySegment[e.Segment] = map[string]bool{}
		}
		c.bySegment[e.Segment][e.Text] = true
	}
	for c.maxEntries > 0 && len(c.byText) > c.maxEntries || c.maxBytes > 0 && c.bytes > c.maxBytes {
		c.remove(c.recency.Front().Value.(Estimate).Text)
	}
}

// Forget drops the estimates that were made for a segment.
func (c *Estimates) Forget(segment *Segment) {
	for text := range c.bySegment[segment] {
		c.remove(text)
	}
	delete(c.bySegment, segment)
}

func (c *Estimates) remove(text string) {
	if element := c.byText[text]; element != nil {
		e := c.recency.Remove(element).(Estimate)
		delete(c.byText, text)
		delete(c.bySegment[e.Segment], text)
		c.bytes -= int64(len(text)) + estimateBytes
	}
}

// All returns the estimates, the least recently used first.
func (c *Estimates) All() []Estimate {
	var all []Estimate
	for element := c.recency.Front(); element != nil; element = element.Next() {
		all = append(all, element.Value.(Estimate))
	}
	return all
}
