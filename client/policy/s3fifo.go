package policy

// s3fifo is S3-FIFO (Yang and others, SOSP 2023). New entries pass through a
// small queue; those hit twice there, or seen again soon after, enter the main one.
type s3fifo struct {
	small, main, ghost portion
	// toMain is whether the entry being admitted was found in the ghost.
	toMain bool
}

// portion is a queue with a share of the cache.
type portion struct {
	queue[counted]
	entries, bytes       int64
	maxEntries, maxBytes int64 // 0 is no bound
}

type counted struct {
	hits  int
	bytes int64
}

func (p *portion) add(key Key, c counted) {
	p.push(key, c)
	p.entries++
	p.bytes += c.bytes
}

func (p *portion) take(s slot) (Key, counted) {
	key, c := p.remove(s)
	p.entries--
	p.bytes -= c.bytes
	return key, c
}

func (p *portion) over() bool {
	return p.maxEntries > 0 && p.entries > p.maxEntries || p.maxBytes > 0 && p.bytes > p.maxBytes
}

func newS3FIFO(c Config) Policy {
	p := &s3fifo{}
	p.small.queue, p.main.queue, p.ghost.queue = newQueue[counted](c), newQueue[counted](c), newQueue[counted](c)
	tenths := func(total, n int64) int64 { return min(max(total*n/10, 1), total) }
	entries := int64(c.Entries)
	p.small.maxEntries = tenths(entries, 1)
	p.small.maxBytes = tenths(c.Bytes, 1)
	p.main.maxEntries = max(entries-p.small.maxEntries, min(entries, 1))
	p.main.maxBytes = c.Bytes - p.small.maxBytes
	p.ghost.maxEntries = tenths(entries, 9)
	p.ghost.maxBytes = tenths(c.Bytes, 9)
	return p
}

func (p *s3fifo) Accept(e Entry, _ bool) bool {
	s := p.ghost.find(e.Key)
	p.toMain = s != none
	if p.toMain {
		p.ghost.take(s)
	}
	return p.small.maxBytes == 0 || e.Bytes <= p.small.maxBytes
}

func (p *s3fifo) Admit(e Entry) {
	if p.toMain {
		p.main.add(e.Key, counted{bytes: e.Bytes})
	} else {
		p.small.add(e.Key, counted{bytes: e.Bytes})
	}
}

func (p *s3fifo) holder(key Key) (*portion, slot) {
	if s := p.small.find(key); s != none {
		return &p.small, s
	}
	return &p.main, p.main.find(key)
}

func (p *s3fifo) Hit(h Hit) {
	in, s := p.holder(h.Key)
	in.nodes[s].note.hits++
}

func (p *s3fifo) Cover(old, _ Key) {
	in, s := p.holder(old)
	in.take(s)
}

func (p *s3fifo) Evict(Entry) Key {
	const promotingHits, mostHits = 2, 3
	fromSmall := !p.main.over()
	for fromSmall && p.small.entries > 0 {
		key, c := p.small.take(p.small.oldest())
		if c.hits >= promotingHits {
			p.main.add(key, counted{bytes: c.bytes})
			continue
		}
		p.ghost.add(key, c)
		for p.ghost.over() {
			p.ghost.take(p.ghost.oldest())
		}
		return key
	}
	for {
		key, c := p.main.take(p.main.oldest())
		if c.hits == 0 {
			return key
		}
		p.main.add(key, counted{min(c.hits, mostHits) - 1, c.bytes})
	}
}
