// Package policy owns cache replacement: the interface, one file for each
// policy, and the registry through which scenarios name them.
package policy

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"

	"moccad/internal/suggest"
)

// Policy chooses which entry leaves a full cache. It keeps its own notes on
// the entries and never sees their rows. One goroutine calls it at a time.
//
// To store an answer, the cache calls Cover for each entry that the answer
// makes redundant, then Evict until there is room, then Admit.
type Policy interface {
	// Admit tells of a new entry.
	Admit(Entry)
	// Hit tells that a query matched an entry.
	Hit(Hit)
	// Cover tells that the entry old has left, because heir holds all that it did.
	// If a CML operation dropped it, heir is old itself.
	Cover(old, heir Key)
	// Evict forgets one entry and returns it, to make room for incoming. The
	// cache holds at least one.
	Evict(incoming Entry) Key
}

// Gate is a Policy that can turn an answer away. The cache asks it first.
type Gate interface {
	Policy
	// Accept reports whether incoming is to be stored. full says whether an entry would have to be evicted.
	Accept(incoming Entry, full bool) bool
}

// ErrFault marks the error of a policy that panicked or named a wrong victim. Its cache cannot be used afterwards.
var ErrFault = errors.New("a faulty policy")

// Key identifies an entry. A query that is stored again has the same key.
type Key uint64

// Entry describes an answer that is to be stored.
type Entry struct {
	Key   Key
	Bytes int64
	// Score is the NWSA score of fetching the whole answer from the cloud,
	// times the scale factor. By default it is near 1 for an ordinary query.
	Score float64
	// Seconds is the time of that fetch.
	Seconds float64
}

// HitKind is the cache event that a Hit belongs to.
type HitKind uint8

// The kinds of hit.
const (
	Exact HitKind = iota
	Extended
	Partial
)

// Hit describes a use of an entry.
type Hit struct {
	Key  Key
	Kind HitKind
	// Saved is what the hit saved against the cloud, in the units of Entry.Score. It is never negative.
	Saved float64
}

// isWhole is false for a partial hit, which spares little, and whose request goes on to offer its own answer.
func (h Hit) isWhole() bool { return h.Kind != Partial }

// Config is what a policy may know of its cache. A bound of 0 is none.
type Config struct {
	Entries int
	Bytes   int64
	Seed    uint64
	// Keys, if it is above 0, is above every key, so that a slice can do for a map.
	Keys int
	// NextUse is for clairvoyant policies. It returns the position, from 1, of the
	// next request that an entry could serve with a hit of that kind or better, or Never.
	NextUse func(key Key, least HitKind) int64
	// Support, which may be nil, returns the support of the strongest association rule that expects an entry now.
	Support func(Key) float64
	// Position returns that of the current request.
	Position func() int64
}

// Never is the next use of an entry that has none.
const Never = math.MaxInt64

var (
	registryLock sync.RWMutex
	registry     = map[string]func(Config) Policy{
		"lru": newLRU,
		"lfu": newLFU,
		"lsr": newLSR,

		"asr":           newASR,
		"asr-adaptive":  newAdaptive,
		"belady":        newBelady,
		"fifo":          newFIFO,
		"gdsf":          newGDSF,
		"hyperbolic":    newHyperbolic,
		"lnc-ra":        newLNCRA,
		"w-tinylfu":     newWTinyLFU,
		"random":        newRandom,
		"s3fifo":        newS3FIFO,
		"saiu":          newSAIU,
		"sieve":         newSieve,
		"two-level-lru": newTwoLevel,
	}
)

// Register makes a policy available under a name, in place of any that had
// it. Every run calls create for a policy of its own.
func Register(name string, create func(Config) Policy) {
	registryLock.Lock()
	defer registryLock.Unlock()
	registry[name] = create
}

// Names lists the registered policies in alphabetical order.
func Names() []string {
	registryLock.RLock()
	defer registryLock.RUnlock()
	return slices.Sorted(maps.Keys(registry))
}

// New returns a fresh policy of the given name.
func New(name string, config Config) (Policy, error) {
	registryLock.RLock()
	create := registry[name]
	registryLock.RUnlock()
	if create == nil {
		return nil, fmt.Errorf("unknown policy %q%s", name, suggest.Hint(name, Names()))
	}
	return create(config), nil
}
