package cost

// Stretch is a state of a radio that lasts a fixed time.
type Stretch struct {
	Time    Seconds
	Current Milliamps
}

// Charge returns what it draws in all.
func (s Stretch) Charge() MilliampHours { return s.Current.For(s.Time) }

// Radio is a state machine (Huang and others, MobiSys 2012). From idle, a request first pays a promotion.
// After the last packet the radio stays up for the tail, and any packet starts that again.
type Radio struct {
	Promotion, Tail Stretch
	// LowTail follows the tail, as 3G's FACH does, and LowPromotion is the way back from it.
	LowTail, LowPromotion Stretch
	// While data moves, the current is Transfer and PerMbps for each Mbit/s.
	Transfer, PerMbps Milliamps
	// Waiting is for the papers' radio, which has no tail: it is drawn while a request is open.
	Waiting Milliamps
	// Idle is drawn whatever the client does, so it is in no Usage.
	Idle Milliamps
}

// Transferring returns the current at a rate.
func (r Radio) Transferring(rate Mbps) Milliamps { return r.Transfer + r.PerMbps*Milliamps(rate) }

// TailTime is how long after the last packet the radio goes idle.
func (r Radio) TailTime() Seconds { return r.Tail.Time + r.LowTail.Time }

// TailWithin returns what the tails draw in some time after the last packet.
func (r Radio) TailWithin(quiet Seconds) MilliampHours {
	low := min(max(quiet-r.Tail.Time, 0), r.LowTail.Time)
	return r.Tail.Current.For(min(quiet, r.Tail.Time)) + r.LowTail.Current.For(low)
}

// PromotionAfter returns that which a packet needs, some time after the last.
func (r Radio) PromotionAfter(quiet Seconds) Stretch {
	switch {
	case quiet <= r.Tail.Time:
		return Stretch{}
	case quiet <= r.TailTime():
		return r.LowPromotion
	}
	return r.Promotion
}

// Wake is what a packet adds, some time after the last: its promotion, and the part of the tail that must be paid again.
// Just after another that is nearly nothing, and from idle it is the whole tail.
func (r Radio) Wake(quiet Seconds) Usage {
	promotion := r.PromotionAfter(quiet)
	return Usage{Promotion: promotion.Time, Radio: promotion.Charge() + r.TailWithin(quiet)}
}

// Await is what it adds to wait for an answer.
func (r Radio) Await(wait Seconds) Usage {
	u := r.Wake(wait)
	u.Radio += r.Waiting.For(wait)
	return u
}
