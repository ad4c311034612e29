package policy

// saiu is Stretch × Access-rate × Inverse Update-frequency, which the LSR
// paper names as related work. The least gain, delay × access rate / size,
// leaves. The database never changes, so the update frequency drops out.
type saiu struct {
	gains ranking[accesses]
	clock float64
}

type accesses struct{ rate, last, delayPerByte float64 }

// newestShare is the weight of the latest interval in the moving average of the rate.
const newestShare = 0.25

func newSAIU(c Config) Policy { return &saiu{gains: newRanking[accesses](c)} }

func (p *saiu) access(a *accesses) float64 {
	p.clock++
	a.rate = newestShare/(p.clock-a.last) + (1-newestShare)*a.rate
	a.last = p.clock
	return a.rate * a.delayPerByte
}

// Admit takes the entry's last access to lie as far back as the cache has entries.
func (p *saiu) Admit(e Entry) {
	a := accesses{last: p.clock - float64(p.gains.len()), delayPerByte: e.Seconds / float64(max(e.Bytes, 1))}
	gain := p.access(&a)
	p.gains.add(e.Key, gain, a)
}

func (p *saiu) Hit(h Hit) {
	entry := p.gains.entry(h.Key)
	p.gains.use(entry, p.access(&entry.note))
}

func (p *saiu) Cover(old, _ Key) { p.gains.remove(old) }
func (p *saiu) Evict(Entry) Key  { return p.gains.removeLowest().key }
