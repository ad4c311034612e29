package policy

// queue is a list of entries from oldest to newest, each with a note of the policy's own. nodes[none] joins its two ends.
type queue[T any] struct{ pool[node[T]] }

type node[T any] struct {
	note         T
	key          Key
	older, newer slot
}

func newQueue[T any](c Config) queue[T] { return queue[T]{newPool[node[T]](c)} }

func (q *queue[T]) oldest() slot { return q.nodes[none].newer }

// push adds an entry as the newest.
func (q *queue[T]) push(key Key, note T) {
	s := q.claim(key)
	q.nodes[s].key, q.nodes[s].note = key, note
	q.link(s)
}

// renew makes an entry the newest.
func (q *queue[T]) renew(s slot) {
	q.unlink(s)
	q.link(s)
}

func (q *queue[T]) remove(s slot) (Key, T) {
	q.unlink(s)
	q.release(q.nodes[s].key, s)
	return q.nodes[s].key, q.nodes[s].note
}

func (q *queue[T]) link(s slot) {
	newest := q.nodes[none].older
	q.nodes[s].older, q.nodes[s].newer = newest, none
	q.nodes[newest].newer = s
	q.nodes[none].older = s
}

func (q *queue[T]) unlink(s slot) {
	older, newer := q.nodes[s].older, q.nodes[s].newer
	q.nodes[older].newer = newer
	q.nodes[newer].older = older
}
