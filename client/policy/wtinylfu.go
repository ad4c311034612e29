package policy

import "maps"

// wTinyLFU is W-TinyLFU with costs (Einziger, Himelbrand and Waisbard, "Boosting Cache Performance by Access Time
// Measurements"). A newcomer passes through a window, and then enters the main cache only if its count times its cost
// beats that of the entry that would leave. Both are divided by size, which the paper ignores.
//
// A table stands for the paper's sketch, so no two keys share a count. Where the paper orders a segment
// by a power of cost and age, this takes the least worth among the oldest, which needs no unit of cost.
type wTinyLFU struct {
	config                       Config
	window, probation, protected segment
	counts                       map[Key]int
	// counted is the requests that the counts hold.
	counted int
}

// segment is a part of the cache, in the order of use.
type segment struct {
	queue[Entry]
	room float64
}

// The window and the two counts did best of those tried on the seeds that asr-adaptive was developed on.
const (
	windowShare    = 0.25
	protectedShare = 0.8
	// countedEach is the requests, for each entry, after which the counts are halved.
	countedEach = 10
	// oldestWeighed is how many of a segment's oldest entries may be its victim.
	oldestWeighed = 8
)

func newWTinyLFU(c Config) Policy {
	part := func() segment { return segment{queue: newQueue[Entry](c)} }
	return &wTinyLFU{config: c, window: part(), probation: part(), protected: part(), counts: map[Key]int{}}
}

func (p *wTinyLFU) count(key Key) {
	p.counts[key]++
	p.counted++
	if p.counted < countedEach*max(p.window.len()+p.probation.len()+p.protected.len(), 8) {
		return
	}
	p.counted /= 2
	for key := range p.counts {
		p.counts[key] /= 2
	}
	maps.DeleteFunc(p.counts, func(_ Key, count int) bool { return count == 0 })
}

func (p *wTinyLFU) worth(e Entry) float64 {
	return float64(p.counts[e.Key]) * e.Score / p.config.roomOf(e)
}

func (p *wTinyLFU) put(e Entry, into *segment) {
	into.push(e.Key, e)
	into.room += p.config.roomOf(e)
}

func (p *wTinyLFU) take(key Key) (Entry, *segment) {
	for _, from := range []*segment{&p.window, &p.probation, &p.protected} {
		if s := from.find(key); s != none {
			_, e := from.remove(s)
			from.room -= p.config.roomOf(e)
			return e, from
		}
	}
	panic("the key is in no segment")
}

func (p *wTinyLFU) move(e Entry, into *segment) {
	p.take(e.Key)
	p.put(e, into)
}

// victimOf returns the least worth among the oldest entries of a segment that has some.
func (p *wTinyLFU) victimOf(part *segment) Entry {
	s := part.oldest()
	victim := part.nodes[s].note
	for range min(oldestWeighed, part.len()) - 1 {
		s = part.nodes[s].newer
		if e := part.nodes[s].note; p.worth(e) < p.worth(victim) {
			victim = e
		}
	}
	return victim
}

func (p *wTinyLFU) Admit(e Entry) {
	p.count(e.Key)
	for p.window.len() > 0 && p.window.room+p.config.roomOf(e) > windowShare {
		p.move(p.window.nodes[p.window.oldest()].note, &p.probation)
	}
	p.put(e, &p.window)
}

func (p *wTinyLFU) Hit(h Hit) {
	if !h.isWhole() {
		return
	}
	p.count(h.Key)
	e, from := p.take(h.Key)
	if from == &p.window {
		p.put(e, from)
		return
	}
	p.put(e, &p.protected)
	for p.protected.len() > 0 && p.protected.room > protectedShare*(1-windowShare) {
		p.move(p.victimOf(&p.protected), &p.probation)
	}
}

func (p *wTinyLFU) Cover(old, _ Key) { p.take(old) }

func (p *wTinyLFU) Evict(incoming Entry) Key {
	victim := p.loser(incoming)
	p.take(victim.Key)
	return victim.Key
}

// loser sets the entry that incoming pushes out of the window against the main cache's victim.
func (p *wTinyLFU) loser(incoming Entry) Entry {
	main := &p.probation
	if main.len() == 0 {
		main = &p.protected
	}
	candidate := p.window.nodes[p.window.oldest()].note
	if main.len() == 0 {
		return candidate
	}
	victim := p.victimOf(main)
	if p.window.len() == 0 || p.window.room+p.config.roomOf(incoming) <= windowShare {
		return victim
	}
	if p.worth(candidate) <= p.worth(victim) {
		return candidate
	}
	p.move(candidate, &p.probation)
	return victim
}
