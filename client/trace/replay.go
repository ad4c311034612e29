package trace

import (
	"context"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"moccad/client/internal/guard"
	"moccad/client/policy"
)

// Outcome is what a policy made of a trace.
type Outcome struct {
	Policy    string  `json:"policy"`
	Requests  int     `json:"requests"`
	Misses    int     `json:"misses"`
	MissRatio float64 `json:"miss_ratio"`
	// Entries and Bytes are the cache's bounds.
	Entries int   `json:"entries,omitempty"`
	Bytes   int64 `json:"bytes,omitempty"`
}

// ReplayAll replays the trace under each policy in each cache, on all the cores. The policies change fastest.
func (t *Trace) ReplayAll(ctx context.Context, names []string, caches []policy.Config) ([]Outcome, error) {
	outcomes := make([]Outcome, len(caches)*len(names))
	nextUses := sync.OnceValue(t.nextUses)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range outcomes {
		group.Go(func() (err error) {
			outcomes[i], err = t.replay(ctx, names[i%len(names)], caches[i/len(names)], nextUses)
			return err
		})
	}
	return outcomes, group.Wait()
}

// Replay runs a trace through a cache with the bounds in config, as libCacheSim
// does: every miss costs the same, and a hit never changes an object's size.
// Without a bound on bytes, every object counts as one byte.
func (t *Trace) Replay(ctx context.Context, name string, config policy.Config) (Outcome, error) {
	return t.replay(ctx, name, config, sync.OnceValue(t.nextUses))
}

func (t *Trace) replay(ctx context.Context, name string, config policy.Config, nextUses func() []int32) (_ Outcome, err error) {
	defer guard.Blame(name, &err)
	position := 0
	config.Keys = t.objects
	var latest []int32 // the latest request for each object, kept only for a policy that looks ahead
	config.Position = func() int64 { return int64(position + 1) }
	config.NextUse = func(key policy.Key, _ policy.HitKind) int64 {
		if latest == nil {
			latest = make([]int32, t.objects)
			for i := range position + 1 {
				latest[t.at(i).object] = int32(i)
			}
		}
		if next := nextUses()[latest[key]]; next > 0 {
			return int64(next)
		}
		return policy.Never
	}
	guarded, err := guard.New(name, func() (policy.Policy, error) { return policy.New(name, config) })
	if err != nil {
		return Outcome{}, err
	}
	p := guarded.Bare()
	c := &cache{name: name, config: config, policy: p, held: make([]uint64, t.objects/64+1)}
	if config.Bytes > 0 {
		c.sizes = make([]uint32, t.objects)
	}
	c.gate, _ = p.(policy.Gate)
	out := Outcome{Policy: name, Requests: t.Len(), Entries: config.Entries, Bytes: config.Bytes}
	for _, page := range t.pages {
		if ctx.Err() != nil {
			return out, context.Cause(ctx)
		}
		for _, r := range page {
			if latest != nil {
				latest[r.object] = int32(position)
			}
			if c.holds(policy.Key(r.object)) {
				p.Hit(policy.Hit{Key: policy.Key(r.object), Saved: 1})
			} else {
				out.Misses++
				if err := c.store(r); err != nil {
					return out, err
				}
			}
			position++
		}
	}
	out.MissRatio = float64(out.Misses) / float64(out.Requests)
	return out, nil
}

type cache struct {
	name   string
	config policy.Config
	policy policy.Policy
	gate   policy.Gate
	// held has a bit for each object. sizes has the sizes of those, if bytes are bounded.
	held    []uint64
	sizes   []uint32
	entries int
	bytes   int64
}

func (c *cache) holds(key policy.Key) bool {
	return key/64 < policy.Key(len(c.held)) && c.held[key/64]&(1<<(key%64)) != 0
}

func (c *cache) full(incoming int64) bool {
	return c.config.Entries > 0 && c.entries >= c.config.Entries || c.config.Bytes > 0 && c.bytes+incoming > c.config.Bytes
}

func (c *cache) store(r request) error {
	e := policy.Entry{Key: policy.Key(r.object), Bytes: int64(r.size), Score: 1, Seconds: 1}
	if c.config.Bytes == 0 {
		e.Bytes = 1
	} else if e.Bytes > c.config.Bytes {
		return nil
	}
	if c.gate != nil && !c.gate.Accept(e, c.full(e.Bytes)) {
		return nil
	}
	for c.full(e.Bytes) {
		victim := c.policy.Evict(e)
		if !c.holds(victim) {
			return guard.WrongVictim(c.name, victim)
		}
		c.held[victim/64] &^= 1 << (victim % 64)
		c.entries--
		if c.sizes != nil {
			c.bytes -= int64(c.sizes[victim])
		}
	}
	c.policy.Admit(e)
	c.held[r.object/64] |= 1 << (r.object % 64)
	c.entries++
	if c.sizes != nil {
		c.bytes += e.Bytes
		c.sizes[r.object] = r.size
	}
	return nil
}
