package policy

import (
	"math/rand/v2"
	"strings"
	"testing"

	"moccad/internal/testkit"
)

// cache drives a policy as the client does, with exact hits only.
type cache struct {
	Policy
	config Config
	held   map[Key]int64
	bytes  int64
	cost   float64
}

func newCache(t *testing.T, name string, config Config) *cache {
	p, err := New(name, config)
	testkit.Check(t, err)
	return &cache{Policy: p, config: config, held: map[Key]int64{}}
}

func (c *cache) ask(e Entry) {
	if _, isHeld := c.held[e.Key]; isHeld {
		c.Hit(Hit{Key: e.Key, Saved: e.Score})
		return
	}
	c.cost += e.Score
	isFull := func() bool { return !c.config.holds(len(c.held)+1, c.bytes+e.Bytes) }
	if gate, isGate := c.Policy.(Gate); isGate && !gate.Accept(e, isFull()) {
		return
	}
	for isFull() {
		victim := c.Evict(e)
		c.bytes -= c.held[victim]
		delete(c.held, victim)
	}
	c.Admit(e)
	c.held[e.Key] = e.Bytes
	c.bytes += e.Bytes
}

// A letter asks for an answer of one byte. A small letter costs 1, and a capital 10.
func TestWhatTheRivalsKeep(t *testing.T) {
	for _, c := range []struct {
		policy   string
		entries  int
		asked    string
		kept, so string
	}{
		{"hyperbolic", 2, "aaaabc", "bc", "1 use in 1 request beats 4 in 5"},
		{"hyperbolic", 2, "abaaac", "ac", "4 in 5 beats 1 in 4"},
		{"hyperbolic", 2, "Abbbc", "Ac", "10 in 4 beats 3 in 3"},
		{"lnc-ra", 2, "abc", "ab", "a newcomer with no record must cost more than its victim"},
		{"lnc-ra", 2, "aabC", "Ca", "fewer uses leave first"},
		{"lnc-ra", 2, "aabcc", "ac", "a record outlives a refusal"},
		{"w-tinylfu", 4, "aabbccdef", "abcf", "a scan passes through the window alone"},
		{"w-tinylfu", 4, "aaabbcccDe", "Dace", "one costly use beats two cheap ones"},
	} {
		cache := newCache(t, c.policy, Config{Entries: c.entries})
		for _, letter := range c.asked {
			e := Entry{Key: Key(letter), Bytes: 1, Score: 1}
			if letter < 'a' {
				e.Score = 10
			}
			cache.ask(e)
		}
		for key := range cache.held {
			if !strings.ContainsRune(c.kept, rune(key)) {
				t.Errorf("%s after %s keeps %c, and should keep %s: %s", c.policy, c.asked, key, c.kept, c.so)
			}
		}
	}
}

func TestAdaptiveFollowsAWorkloadThatChangesItsKind(t *testing.T) {
	config := Config{Entries: 10}
	ours := newCache(t, "asr-adaptive", config)
	rivals := []*cache{newCache(t, "lru", config), newCache(t, "asr", config)}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 6000 {
		key := Key(i % 15) // a loop
		if i/1000%2 == 1 {
			key = Key(100 + i/40*8 + random.IntN(8)) // interest that moves on
		}
		for _, c := range append(rivals, ours) {
			c.ask(Entry{Key: key, Bytes: 1, Score: 1})
		}
	}
	if best := min(rivals[0].cost, rivals[1].cost); ours.cost > 0.8*best {
		t.Errorf("it costs %v, and the better of LRU and asr %v", ours.cost, best)
	}
}

// Before the first eviction no temper has missed more than another, so only the near misses can show which to follow.
func TestAdaptiveKeepsItsFavouritesFromTheFirstLargeAnswer(t *testing.T) {
	c := newCache(t, "asr-adaptive", Config{Bytes: 100})
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 60 {
		key := Key(random.IntN(3))
		if i%4 == 0 {
			key = Key(3 + i/4%6)
		}
		c.ask(Entry{Key: key, Bytes: 10, Score: 1})
	}
	c.ask(Entry{Key: 99, Bytes: 90, Score: 1})
	if len(c.held) != 9 {
		t.Errorf("it keeps %v", c.held)
	}
}

func TestBookkeepingIsBounded(t *testing.T) {
	for _, config := range []Config{{Entries: 100}, {Bytes: 3000}} {
		for _, name := range []string{"asr-adaptive", "lnc-ra", "w-tinylfu"} {
			c := newCache(t, name, config)
			for i := range 20_000 {
				c.ask(Entry{Key: Key(i - i%3*(i%7)), Bytes: int64(20 + i%20), Score: float64(i % 5)})
			}
			notes := 0
			switch p := c.Policy.(type) {
			case *adaptive:
				notes = p.recent.len()
				for _, s := range p.shadows {
					notes += len(s.items)
				}
			case *lncRA:
				notes = p.past.len()
			case *wTinyLFU:
				notes = len(p.counts)
			}
			if notes == 0 || notes > 15*len(c.held) {
				t.Errorf("%s has %d notes for %d entries", name, notes, len(c.held))
			}
		}
	}
}
