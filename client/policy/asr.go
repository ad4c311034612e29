package policy

import "math"

// asr is Aged Savings Replacement, the testbed's own policy. An entry is worth
// what its hits have saved, each saving fading with time, for the share of the
// cache that it takes. The least worth leaves. Savings are remembered after an
// entry has left, and a miss on it counts as a saving that was forgone.
//
// Fading every entry would cost a pass over all, so later savings are made to
// weigh more instead; worths are kept as logarithms so that they never overflow.
type asr struct {
	config Config
	worths ranking[savings]
	// past holds the savings of entries that left or were turned away.
	past queue[float64]
	// age is the logarithm of the weight of a saving made now.
	age float64
	// incoming is the savings of the entry being admitted.
	incoming float64
}

type savings struct{ total, share float64 }

// The constants were chosen on seeds 101 to 105 of the scenario "policies".
const (
	// halfLife is in requests, for each entry in the cache.
	halfLife = 4.0
	// margin is how many times the least entry's worth a newcomer needs to get into a full cache.
	margin = 2.0
	// remembered is how many past entries are kept for each one in the cache.
	remembered = 8
)

func newASR(c Config) Policy {
	return &asr{config: c, worths: newRanking[savings](c), past: newQueue[float64](c)}
}

func (p *asr) tick() { p.age += math.Ln2 / (halfLife * float64(max(p.worths.len(), 4))) }

// plus adds two savings.
func plus(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	if math.IsInf(b, -1) {
		return a
	}
	return a + math.Log1p(math.Exp(b-a))
}

func (p *asr) now(saving float64) float64 { return math.Log(saving) + p.age }

// share is the part of the cache that an entry takes, by whichever bound it comes nearer to.
func (p *asr) share(e Entry) float64 {
	share := 0.0
	if p.config.Entries > 0 {
		share = 1 / float64(p.config.Entries)
	}
	if p.config.Bytes > 0 {
		share = max(share, float64(max(e.Bytes, 1))/float64(p.config.Bytes))
	}
	return math.Log(max(share, math.SmallestNonzeroFloat64))
}

func (p *asr) Accept(e Entry, full bool) bool {
	p.tick()
	p.incoming = p.now(e.Score)
	if s := p.past.find(e.Key); s != none {
		_, earlier := p.past.remove(s)
		p.incoming = plus(earlier, p.incoming)
	}
	if full && p.incoming-p.share(e)-math.Log(margin) < p.worths.lowest().priority {
		p.remember(e.Key, p.incoming)
		return false
	}
	return true
}

func (p *asr) remember(key Key, total float64) {
	p.past.push(key, total)
	for p.past.len() > remembered*max(p.worths.len(), 8) {
		p.past.remove(p.past.oldest())
	}
}

func (p *asr) Admit(e Entry) {
	p.worths.add(e.Key, p.incoming-p.share(e), savings{p.incoming, p.share(e)})
}

func (p *asr) Hit(h Hit) {
	p.tick()
	entry := p.worths.entry(h.Key)
	entry.note.total = plus(entry.note.total, p.now(h.Saved))
	p.worths.use(entry, entry.note.total-entry.note.share)
}

func (p *asr) Cover(old, _ Key) { p.incoming = plus(p.incoming, p.worths.remove(old).note.total) }

func (p *asr) Evict(Entry) Key {
	victim := p.worths.removeLowest()
	p.remember(victim.key, victim.note.total)
	return victim.key
}
