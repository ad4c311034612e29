package policy

// lsr is Lowest Scored Replacement (Arani and others, 2020, section 4). An
// entry starts at the score of fetching it again and earns points by hits.
type lsr struct {
	scores ranking[points]
	// inherited is what covered entries leave to the entry being admitted.
	inherited points
}

type points float64

var reward = [...]points{Exact: 1, Extended: 0.5, Partial: 0.25}

func newLSR(c Config) Policy { return &lsr{scores: newRanking[points](c)} }

func (p *lsr) Admit(e Entry) {
	p.scores.add(e.Key, e.Score+float64(p.inherited), p.inherited)
	p.inherited = 0
}

func (p *lsr) Hit(h Hit) {
	entry := p.scores.entry(h.Key)
	entry.note += reward[h.Kind]
	p.scores.use(entry, entry.priority+float64(reward[h.Kind]))
}

func (p *lsr) Cover(old, heir Key) {
	earned := p.scores.remove(old).note
	if heir != old {
		p.inherited += earned
	}
}

func (p *lsr) Evict(Entry) Key { return p.scores.removeLowest().key }
