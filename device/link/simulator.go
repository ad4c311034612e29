package link

import (
	"cmp"

	"moccad/client"
	"moccad/client/cost"
)

// Setting is a radio on a link.
type Setting struct {
	Radio cost.Radio
	Trace *Trace
	// Start is the place in the trace at which the clock is 0.
	Start cost.Seconds
	// Patience is the longest that a request waits in one outage.
	Patience, RoundTrip cost.Seconds
	// The trace's rate is multiplied by Quality, and then held to Cap unless that is 0.
	Quality float64
	Cap     cost.Mbps
}

// rate is Trace.at on the run's clock.
func (s Setting) rate(at cost.Seconds) (cost.Mbps, cost.Seconds) {
	rate, until := s.Trace.at(s.Start + at)
	rate *= cost.Mbps(s.Quality)
	if s.Cap > 0 {
		rate = min(rate, s.Cap)
	}
	return rate, until - s.Start
}

// Simulator is a client.Link on a virtual clock. Its radio starts idle.
type Simulator struct {
	setting Setting
	// now is how far the states have been accounted for, and lastPacket when data last moved.
	now, lastPacket cost.Seconds
	account         Account
	// spans is nil unless it keeps a timeline.
	spans []Span
}

// NewSimulator returns a link at time 0.
func NewSimulator(s Setting) *Simulator { return &Simulator{setting: s, lastPacket: -forever} }

// State is part of client.Link.
func (s *Simulator) State(at cost.Seconds) client.LinkState {
	rate, _ := s.setting.rate(at)
	radio := s.setting.Radio
	idling := max(at-max(s.now, s.lastPacket+radio.TailTime()), 0)
	return client.LinkState{Up: rate > 0, Quiet: max(at-s.lastPacket, 0), Idled: s.account.Idle.Energy + radio.Idle.For(idling)}
}

// pass accounts for the time up to a point, in one state.
func (s *Simulator) pass(until cost.Seconds, state State, current cost.Milliamps) {
	if until <= s.now {
		return
	}
	spent := s.account.of(state)
	spent.Time += until - s.now
	spent.Energy += current.For(until - s.now)
	s.note(until, state)
	s.now = until
}

// rest lets the tails run down. A request may be open meanwhile.
func (s *Simulator) rest(until cost.Seconds, open bool) {
	radio := s.setting.Radio
	if open && radio.Waiting > 0 {
		s.pass(until, Tail, radio.Waiting)
	}
	s.pass(min(until, s.lastPacket+radio.Tail.Time), Tail, radio.Tail.Current)
	s.pass(min(until, s.lastPacket+radio.TailTime()), Tail, radio.LowTail.Current)
	s.pass(until, Idle, radio.Idle)
}

// committed is all that the radio will have drawn, but for idling, if no request follows.
func (s *Simulator) committed() cost.MilliampHours {
	radio, a := s.setting.Radio, s.account
	return a.Promotion.Energy + a.Transfer.Energy + a.Tail.Energy + radio.TailWithin(forever) - radio.TailWithin(s.now-s.lastPacket)
}

// request is an exchange on its way.
type request struct {
	*Simulator
	client.Exchange
	usage cost.Usage
}

// Exchange is part of client.Link. The request is charged all that it adds to the run's energy, the tail to come included.
func (s *Simulator) Exchange(e client.Exchange) (cost.Usage, error) {
	s.rest(e.At, false)
	before := s.committed()
	r := request{Simulator: s, Exchange: e}
	r.usage.Promotion = max(min(s.now, e.Until)-e.At, 0) // the rest of one that a prefetch began
	if r.usage.Promotion < 1e-9 {                        // rounding
		r.usage.Promotion = 0
	}
	err := r.carryOut()
	r.usage.Radio = s.committed() - before
	return r.usage, err
}

func (r *request) carryOut() error {
	if err := r.connect(); err != nil {
		return err
	}
	r.usage.Money = r.Bill.Money
	if err := cmp.Or(r.wait(r.setting.RoundTrip, &r.usage.Latency), r.wait(r.Bill.Time, &r.usage.Cloud)); err != nil {
		return err
	}
	// What is left is held as the time that it would take at 1 Mbit/s.
	whole := cost.Mbps(1).TimeFor(r.Size)
	for left := whole; ; {
		if err := r.connect(); err != nil {
			return err
		}
		rate, until := r.setting.rate(r.now)
		needed := left / cost.Seconds(rate)
		taken := min(needed, until-r.now, r.Until-r.now)
		r.pass(r.now+taken, Transfer, r.setting.Radio.Transferring(rate))
		r.lastPacket = r.now
		r.usage.Transfer += taken
		if taken == needed {
			r.usage.Downloaded = r.Size
			return nil
		}
		left = max(left-taken*cost.Seconds(rate), 0)
		r.usage.Downloaded = cost.Bytes(float64(r.Size) * float64(1-left/whole))
	}
}

// wait lets some time pass with the request open, and adds it to a part of the usage.
func (r *request) wait(time cost.Seconds, part *cost.Seconds) error {
	allowed := max(min(time, r.Until-r.now), 0)
	r.rest(r.now+allowed, true)
	*part += allowed
	if allowed < time {
		return client.ErrCutShort
	}
	return nil
}

// connect returns once a packet can cross: the link is up, and so is the radio.
// A link that is never up for as long as a promotion takes is as good as down.
func (r *request) connect() error {
	for began := r.now; ; {
		if err := r.awaitLink(); err != nil {
			return err
		}
		radio, quiet := r.setting.Radio, r.now-r.lastPacket
		if quiet > radio.TailTime() && radio.TailTime() > 0 {
			r.account.Wakings++
		}
		// A promotion goes on even if its request is given up.
		promotion := radio.PromotionAfter(quiet)
		r.usage.Promotion += max(min(promotion.Time, r.Until-r.now), 0)
		r.pass(r.now+promotion.Time, Promotion, promotion.Current)
		r.lastPacket = r.now
		switch rate, _ := r.setting.rate(r.now); {
		case r.now >= r.Until:
			return client.ErrCutShort
		case rate > 0:
			return nil
		case r.now-began > r.setting.Patience:
			return client.ErrOutage
		}
	}
}

func (r *request) awaitLink() error {
	const instant = 1e-9
	if r.now >= r.Until-instant {
		return client.ErrCutShort
	}
	at := r.setting.Start + r.now
	outage := r.setting.Trace.nextUp(at) - at
	if err := r.wait(min(outage, r.setting.Patience), &r.usage.Outage); err != nil {
		return err
	}
	if outage > r.setting.Patience+instant {
		return client.ErrOutage
	}
	return nil
}
