package policy

// ghosts keeps notes on the latest entries that left a cache or were turned away.
type ghosts[T any] struct{ queue[T] }

func newGhosts[T any](c Config) ghosts[T] { return ghosts[T]{newQueue[T](c)} }

func (g *ghosts[T]) keep(key Key, note T, most int) {
	g.take(key)
	g.push(key, note)
	for g.len() > most {
		g.remove(g.oldest())
	}
}

func (g *ghosts[T]) take(key Key) (note T, found bool) {
	s := g.find(key)
	if s != none {
		_, note = g.remove(s)
	}
	return note, s != none
}

// ghostsFor is how many past entries a policy remembers beside those in its cache.
func ghostsFor(entries int) int { return remembered * max(entries, 8) }
