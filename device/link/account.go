package link

import "moccad/client/cost"

// State is one of a radio's. The papers' radio has no tail, and its Tail is the wait for an answer.
type State string

// The states.
const (
	Idle      State = "idle"
	Promotion State = "promotion"
	Transfer  State = "transfer"
	Tail      State = "tail"
)

// Account is where a radio's time and energy went. Its times add up to Span.
type Account struct {
	// Span is from the first measured query to the last answer, or to the end of the last tail if that is later.
	Span      cost.Seconds `json:"span_s"`
	Idle      Spent        `json:"idle"`
	Promotion Spent        `json:"promotion"`
	Transfer  Spent        `json:"transfer"`
	Tail      Spent        `json:"tail"`
	// Wakings counts the requests, and the answers, that found the radio idle.
	Wakings int `json:"wakings"`
}

// Spent is what one state took.
type Spent struct {
	Time   cost.Seconds       `json:"time_s"`
	Energy cost.MilliampHours `json:"energy_mah"`
}

func (a *Account) of(state State) *Spent {
	switch state {
	case Promotion:
		return &a.Promotion
	case Transfer:
		return &a.Transfer
	case Tail:
		return &a.Tail
	default:
		return &a.Idle
	}
}

// Finish lets the last tail run out, and returns the account of a run whose last answer came at a time.
func (s *Simulator) Finish(end cost.Seconds) Account {
	s.rest(max(end, s.lastPacket+s.setting.Radio.TailTime()), false)
	s.account.Span = s.now
	return s.account
}

// Timeline is the start of a run, for a picture.
type Timeline struct {
	Spans []Span `json:"spans"`
	// Mbps has the link's mean rate in equal parts of the time that the spans cover.
	Mbps []cost.Mbps `json:"mbps"`
}

// Span is a time in one state, from the end of the one before.
type Span struct {
	Until cost.Seconds `json:"until_s"`
	State State        `json:"state"`
	// Energy is what the radio has drawn since the run began.
	Energy cost.MilliampHours `json:"energy_mah"`
}

const mostSpans = 240

// KeepTimeline is called before the first request, if Timeline will be.
func (s *Simulator) KeepTimeline() { s.spans = make([]Span, 0, mostSpans) }

func (s *Simulator) note(until cost.Seconds, state State) {
	a, last := &s.account, len(s.spans)-1
	span := Span{until, state, a.Idle.Energy + a.Promotion.Energy + a.Transfer.Energy + a.Tail.Energy}
	switch {
	case last >= 0 && s.spans[last].State == state && s.spans[last].Until == s.now:
		s.spans[last] = span
	case len(s.spans) < cap(s.spans):
		s.spans = append(s.spans, span)
	}
}

// Timeline returns the first few hundred spans, or nil if none was kept.
func (s *Simulator) Timeline() *Timeline {
	if len(s.spans) == 0 {
		return nil
	}
	const parts = 400
	t := &Timeline{Spans: s.spans}
	width := s.spans[len(s.spans)-1].Until / parts
	for part := range parts {
		t.Mbps = append(t.Mbps, s.setting.meanRate(cost.Seconds(part)*width, width))
	}
	return t
}

// meanRate samples the rate, so that a long run on a fine trace costs no more than a short one.
func (s Setting) meanRate(from, width cost.Seconds) (mean cost.Mbps) {
	const samples = 50
	for i := range samples {
		rate, _ := s.rate(from + width*(cost.Seconds(i)+0.5)/samples)
		mean += rate / samples
	}
	return mean
}
