package policy

import "math"

// adaptive is asr with a temper that it learns as it runs. It plays each temper in a shadow cache, which holds
// only keys, sizes and costs, and follows the one whose misses and near misses have lately cost least.
type adaptive struct {
	cache   shelf[faded]
	shadows [len(tempers)]shadow
	leader  int
	// asked is what the latest requests would have cost with no cache, saved what their hits saved, and savedBeyond
	// the part of that on queries other than an entry's own. They fade as the shadows' losses do.
	asked, saved, savedBeyond float64
	// recent has the savings of the latest keys that were asked for, whether they are in the cache or not.
	recent ghosts[faded]
	// now is the time in turns. A turn is as many requests as the cache has entries.
	now float64
	// incoming is the savings of the entry being admitted, and inherits is set once those of others have been added.
	incoming faded
	inherits bool
}

// temper is a way to forget, and to admit.
type temper struct {
	// halfLife is that of a saving, in turns.
	halfLife float64
	// first is the weight of a key's first request, which shows less than a second that it will come back.
	first float64
	// margin is how many times its victims' worth a newcomer needs.
	margin float64
}

// These, and the constants below, were chosen on seeds 101 to 108 of the generators, and on half of a recorded log.
var tempers = [...]temper{
	{halfLife: 4, first: 1, margin: 1},
	{halfLife: 0.25, first: 1, margin: 0}, // interest that moves on
	{halfLife: 20, first: 0.3, margin: 1}, // steady favourites among queries that never return
	{halfLife: 20, first: 1, margin: 2},   // loops
	recency:                               {halfLife: 0.001, first: 1, margin: 0},
}

// recency is the temper that is LRU, for it forgets so fast that no cost or size can count.
const recency = 4

// nearMiss is the share of a miss's cost that a hit counts for, if its entry was the next to leave a full cache.
// Misses alone are too few to judge by, and there are none to tell the tempers apart before the first eviction.
const nearMiss = 0.4

// lossHalfLife is in turns.
const lossHalfLife = 6.0

// faded is a key's savings under each temper. As in asr they are logarithms, and later ones weigh more.
type faded [len(tempers)]float64

func (f faded) plus(other faded) faded {
	for i := range f {
		f[i] = plus(f[i], other[i])
	}
	return f
}

type shadow struct {
	shelf[faded]
	loss float64
}

func newAdaptive(c Config) Policy {
	p := &adaptive{cache: newShelf[faded](c), recent: newGhosts[faded](c)}
	for i := range p.shadows {
		p.shadows[i].shelf = newShelf[faded](c)
	}
	return p
}

// tick begins a request, which would have some cost with no cache.
func (p *adaptive) tick(cost float64) {
	step := 1 / float64(max(len(p.cache.items), 4))
	p.now += step
	kept := math.Exp2(-step / lossHalfLife)
	p.asked = p.asked*kept + cost
	p.saved *= kept
	p.savedBeyond *= kept
	for i := range p.shadows {
		p.shadows[i].loss *= kept
	}
}

// saving returns one that is made now.
func (p *adaptive) saving(amount float64, isFirst bool) (f faded) {
	for i, t := range tempers {
		weight := 1.0
		if isFirst {
			weight = t.first
		}
		f[i] = math.Log(weight*amount) + math.Ln2*p.now/t.halfLife
	}
	return f
}

// worthUnder returns the logarithm of an entry's savings for its room.
func worthUnder(temper int) func(*shelved[faded]) float64 {
	return func(e *shelved[faded]) float64 { return e.note[temper] - e.logRoom }
}

// admits reports whether a full cache would take a newcomer. If the victims leave more room than it needs, that may be
// used later or never, so it is judged midway between its savings against theirs and its worth against theirs.
func admits(cache *shelf[faded], e Entry, savings faded, temper int) bool {
	margin := tempers[temper].margin
	if margin == 0 {
		return true
	}
	lost, freed := math.Inf(-1), 0.0
	for _, victim := range cache.victims(e, worthUnder(temper)) {
		lost = plus(lost, victim.note[temper])
		freed += victim.room
	}
	return savings[temper] > lost+math.Log(margin*math.Sqrt(cache.config.roomOf(e)/freed))
}

// rehearse shows the shadows a request, which costs those that lack the entry.
func (p *adaptive) rehearse(e Entry, savings faded, missCost float64) {
	p.recent.keep(e.Key, savings, len(p.cache.items)+ghostsFor(len(p.cache.items)))
	for i := range p.shadows {
		if s := &p.shadows[i]; s.has(e.Key) {
			s.loss += nearMiss * missCost * s.depth(e.Key, worthUnder(i))
			s.entry(e.Key).note = savings
		} else {
			s.loss += missCost
			s.offer(e, savings, i)
		}
	}
}

// extendedHitsMatter ends the turning away of newcomers, until that is clearly better. No shadow can see the
// extended hits on an entry that the real cache lacks, so it would never learn what they had cost.
func (p *adaptive) extendedHitsMatter() bool {
	const share, clearLead = 0.1, 0.05
	ungated := math.Inf(1)
	for i, t := range tempers {
		if t.margin == 0 {
			ungated = min(ungated, p.shadows[i].loss)
		}
	}
	return p.savedBeyond > share*p.asked && ungated-p.shadows[p.leader].loss <= clearLead*p.asked
}

// chooseLeader settles a near tie for recency, unless there have been next to no hits, as in the first lap of a loop.
func (p *adaptive) chooseLeader() {
	const nextToNone, nearTie = 0.05, 0.01
	p.leader = 0
	least := p.shadows[0].loss
	if p.saved > nextToNone*p.asked {
		p.leader, least = recency, (1-nearTie)*p.shadows[recency].loss
	}
	for i := range p.shadows {
		if p.shadows[i].loss < least {
			p.leader, least = i, p.shadows[i].loss
		}
	}
}

func (s *shadow) offer(e Entry, savings faded, temper int) {
	if s.isFullFor(e) && !admits(&s.shelf, e, savings, temper) {
		return
	}
	for s.isFullFor(e) {
		s.removeLeast(worthUnder(temper))
	}
	s.add(e, savings)
}

func (p *adaptive) Accept(e Entry, full bool) bool {
	p.tick(e.Score)
	earlier, known := p.recent.take(e.Key)
	p.incoming, p.inherits = p.saving(e.Score, !known), false
	if known {
		p.incoming = p.incoming.plus(earlier)
	}
	p.rehearse(e, p.incoming, e.Score)
	p.chooseLeader()
	return !full || p.extendedHitsMatter() || admits(&p.cache, e, p.incoming, p.leader)
}

func (p *adaptive) Admit(e Entry) {
	if p.inherits {
		p.rehearse(e, p.incoming, 0)
	}
	p.cache.add(e, p.incoming)
}

func (p *adaptive) Hit(h Hit) {
	p.saved += h.Saved
	if h.Kind != Exact {
		p.savedBeyond += h.Saved
	}
	if !h.isWhole() {
		return
	}
	p.tick(h.Saved)
	entry := p.cache.entry(h.Key)
	entry.note = entry.note.plus(p.saving(h.Saved, false))
	p.rehearse(entry.Entry, entry.note, h.Saved)
}

func (p *adaptive) Cover(old, heir Key) {
	savings := p.cache.remove(old).note
	if heir != old {
		p.incoming, p.inherits = p.incoming.plus(savings), true
	}
	for i := range p.shadows {
		if s := &p.shadows[i]; s.has(old) {
			s.remove(old)
		}
	}
}

func (p *adaptive) Evict(Entry) Key { return p.cache.removeLeast(worthUnder(p.leader)).Key }
