// Package policy owns cache replacement: the interface, one file for each
// policy, and the registry through which scenarios name them.
package policy

import (
	"fmt"
	"maps"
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
	Cover(old, heir Key)
	// Evict forgets one entry and returns it, to make room for incoming. The
	// cache holds at least one.
	Evict(incoming Entry) Key
}

// Key identifies an entry. A query that is stored again has the same key.
type Key uint64

// Entry describes an answer that is to be stored.
type Entry struct {
	Key   Key
	Bytes int64
	// Score is the NWSA score of fetching the whole answer from the cloud,
	// times the scale factor. By default it is near 1 for an ordinary query.
	Score float64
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
}

// Config is what a policy may know of its cache. A bound of 0 is none.
type Config struct {
	Entries int
	Bytes   int64
	Seed    uint64
}

var (
	registryLock sync.RWMutex
	registry     = map[string]func(Config) Policy{
		"lru": newLRU,
		"lfu": newLFU,
		"lsr": newLSR,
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
