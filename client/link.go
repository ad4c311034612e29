package client

import (
	"errors"
	"math"

	"moccad/client/cost"
	"moccad/client/query"
)

// Link is a handset's connection, on the run's clock. Times never go back from one call to the next.
type Link interface {
	// State says what a handset can know of it at a time.
	State(at cost.Seconds) LinkState
	// Exchange carries a request out, and returns what it took, also with ErrOutage or ErrCutShort.
	Exchange(Exchange) (cost.Usage, error)
}

// LinkState is what the phone's system tells of its link.
type LinkState struct {
	Up bool
	// Quiet is the time since the last packet, which is infinite before the first.
	Quiet cost.Seconds
	// Idled is what the radio has drawn while idle.
	Idled cost.MilliampHours
}

// Exchange is a request, with what the cloud will make of it. It is given up at Until.
type Exchange struct {
	At, Until cost.Seconds
	Bill      cost.Bill
	Size      cost.Bytes
}

// The errors of a Link.
var (
	ErrOutage   = errors.New("nothing crossed the link for as long as a query may wait")
	ErrCutShort = errors.New("the request was cut short")
)

// Mobility describes a handset on a Link.
type Mobility struct {
	Radio cost.Radio
	// Battery is the capacity, or 0 for one that does not drain.
	Battery cost.MilliampHours
	// Blind has the client decide as if it had no Link, but for using the cache in an outage. It is charged all the same.
	Blind bool
}

// Moment is where a client is in a run.
type Moment struct {
	Link Link
	Now  cost.Seconds
	// Spent is the energy of the run's queries and prefetches so far.
	Spent cost.MilliampHours
}

var forever = cost.Seconds(math.Inf(1))

// travel is a client's state on a link. Link is nil without one, and in the warm-up.
type travel struct {
	Moment
	// actual is what the link has taken since that moment, and gaveUp is set once it has been waited for in vain.
	actual cost.Usage
	gaveUp bool
	// until is when the prefetcher must stop.
	until cost.Seconds

	// arrival is the cost of waking the radio as the latest query found it.
	arrival cost.Cost
	// usualWake is the mean cost of that, had the query before used it. lastAnswer is when that one ended.
	usualWake  cost.Cost
	lastAnswer cost.Seconds
	queries    int
}

// At tells a client with Config.Mobility the time of its next Ask or Think.
func (c *Client) At(m Moment) {
	t := &c.travel
	t.Moment, t.actual, t.gaveUp, t.until = m, cost.Usage{}, false, forever
	if !c.isAware() {
		return
	}
	// NWSA's weights follow the battery and the link (LSR paper, section 3.2).
	given, now := c.given.Goal.Environment, &c.config.Goal.Environment
	if capacity := c.config.Mobility.Battery; capacity > 0 {
		now.Battery = max(given.Battery-float64((m.Spent+m.Link.State(m.Now).Idled)/capacity), 0)
	}
	now.LinkQuality = given.LinkQuality * float64(min(c.config.Model.Bandwidth/c.given.Model.Bandwidth, 1))
}

func (c *Client) isAware() bool { return c.config.Mobility != nil && !c.config.Mobility.Blind }

// linkTime is how long the link has taken since the moment.
func (t *travel) linkTime() cost.Seconds { return cost.Model{}.Cost(t.actual).Time }

func (c *Client) isOffline() bool {
	return c.travel.Link != nil && !c.travel.Link.State(c.travel.Now).Up
}

// wake is what the next request will cost beyond Model.Request, as far as the client knows.
func (c *Client) wake() cost.Cost {
	model, t := c.config.Model, &c.travel
	switch {
	case !c.isAware():
		return cost.Cost{}
	case t.Link == nil:
		return model.Cost(model.Radio.Wake(forever))
	}
	return model.Cost(model.Radio.Wake(t.Link.State(t.Now + t.linkTime()).Quiet))
}

// wakeFor is wake, or nothing for a plan that leaves the radio alone.
func (c *Client) wakeFor(p plan) cost.Cost {
	if p.fetches == nil {
		return cost.Cost{}
	}
	return c.wake()
}

// newestShare is the weight of the latest wake, or rate, in the mean of those seen.
const newestShare = 0.2

// arrive learns from the pause before a query.
func (c *Client) arrive() {
	t, model := &c.travel, c.config.Model
	t.arrival = c.wake()
	if t.queries == 0 || !c.isAware() {
		t.usualWake = model.Cost(model.Radio.Wake(forever))
		return
	}
	share := max(1/float64(t.queries+1), newestShare/2)
	change := model.Cost(model.Radio.Wake(max(t.Now-t.lastAnswer, 0))).Minus(t.usualWake)
	t.usualWake = t.usualWake.Plus(scaled(change, share))
}

func scaled(c cost.Cost, times float64) cost.Cost {
	return cost.Cost{
		Time: c.Time * cost.Seconds(times), Energy: c.Energy * cost.MilliampHours(times), Money: c.Money * cost.Dollars(times),
	}
}

// exchange makes a request after the handset has worked for some time, and returns what the client takes it to have cost.
func (c *Client) exchange(worked cost.Seconds, bill cost.Bill, size cost.Bytes) (cost.Usage, error) {
	t, model := &c.travel, &c.config.Model
	switch {
	case t.Link == nil:
		return model.Request(bill, size), nil
	case t.gaveUp:
		return cost.Usage{}, ErrOutage
	}
	usage, err := t.Link.Exchange(Exchange{At: t.Now + worked + t.linkTime(), Until: t.until, Bill: bill, Size: size})
	t.actual = t.actual.Plus(usage)
	t.gaveUp = errors.Is(err, ErrOutage)
	if !c.isAware() {
		return model.Request(bill, size), err
	}
	if usage.Downloaded > 0 && usage.Transfer > 0 {
		// The mean is of the time that a byte takes, for that is what an estimate adds up.
		slowdown := float64(usage.Transfer / model.Bandwidth.TimeFor(usage.Downloaded))
		model.Bandwidth /= cost.Mbps(1 + newestShare*(slowdown-1))
	}
	return usage, err
}

// settle returns what a step really took and cost, given what the client took it to.
func (c *Client) settle(believed cost.Usage) (cost.Usage, cost.Cost) {
	t := &c.travel
	if t.Link == nil {
		return believed, c.config.Model.Cost(believed)
	}
	usage := t.actual
	usage.Handset, usage.Overlap = believed.Handset, min(believed.Overlap, t.linkTime())
	return usage, c.config.Model.On(c.config.Mobility.Radio).Cost(usage)
}

// leave notes when a query was answered.
func (c *Client) leave(took cost.Seconds) {
	if t := &c.travel; t.Link != nil {
		t.lastAnswer = t.Now + took
		t.queries++
	}
}

// ridesTails reports whether the client times its prefetches by the radio.
func (c *Client) ridesTails() bool {
	return c.isAware() && c.config.Model.Radio.TailTime() > 0 && c.config.Goal.User.Energy > 0
}

// ridesOrRepays keeps the wishes that are likely to save more energy than they take on a radio that is up, and that
// NWSA, where it decides, would fetch. It keeps none unless the best would also repay waking the radio.
// Their savings do not add up: the first miss would wake it, and the rest could be fetched then.
func (c *Client) ridesOrRepays(wishes []wish) (kept []wish) {
	if !c.ridesTails() {
		return wishes
	}
	var saved cost.MilliampHours
	for _, w := range wishes {
		fetch := c.predictFetch(w.Work(), w.SizeUnder(query.Full)).likely()
		energy := scaled(fetch.Plus(c.travel.usualWake), w.chance).Energy - fetch.Energy
		if energy > 0 && (c.config.Mode != MOCCAD || c.gain(w, fetch) > 0) {
			kept = append(kept, w)
			saved = max(saved, energy)
		}
	}
	if saved < c.wake().Energy {
		return nil
	}
	return kept
}
