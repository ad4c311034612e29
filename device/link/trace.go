package link

import (
	"fmt"
	"math"
	"sort"
	"strings"

	"moccad/client/cost"
)

// deadBelow is the rate below which the link is out, and carries nothing.
const deadBelow cost.Mbps = 0.01

var forever = cost.Seconds(math.Inf(1))

// Trace is a downlink's capacity over time. It loops.
type Trace struct {
	// Form says what kind of file it was read from.
	Form  string
	steps []step
}

// step lasts from the end of the one before.
type step struct {
	end  cost.Seconds
	rate cost.Mbps
}

// Steady returns a link that never changes.
func Steady(rate cost.Mbps) *Trace { return &Trace{steps: []step{{forever, rate}}} }

// Length returns the time after which the trace starts again.
func (t *Trace) Length() cost.Seconds {
	if t.steps == nil {
		return 0
	}
	return t.steps[len(t.steps)-1].end
}

func (t *Trace) extend(end cost.Seconds, rate cost.Mbps) {
	last := len(t.steps) - 1
	switch {
	case end <= t.Length():
	case last >= 0 && t.steps[last].rate == rate:
		t.steps[last].end = end
	default:
		t.steps = append(t.steps, step{end, rate})
	}
}

func (t *Trace) each(use func(length cost.Seconds, rate cost.Mbps)) {
	var start cost.Seconds
	for _, s := range t.steps {
		use(s.end-start, s.rate)
		start = s.end
	}
}

// Mean returns the mean rate, outages included.
func (t *Trace) Mean() (mean cost.Mbps) {
	t.each(func(length cost.Seconds, rate cost.Mbps) { mean += rate * cost.Mbps(length/t.Length()) })
	return mean
}

// LongestOutage returns the longest time below 10 kbit/s, within one pass.
func (t *Trace) LongestOutage() (longest cost.Seconds) {
	var current cost.Seconds
	t.each(func(length cost.Seconds, rate cost.Mbps) {
		if current += length; rate >= deadBelow {
			current = 0
		}
		longest = max(longest, current)
	})
	return longest
}

// at returns the rate at a time, which is 0 in an outage, and a later time until which it holds.
func (t *Trace) at(time cost.Seconds) (rate cost.Mbps, until cost.Seconds) {
	s := t.steps[0]
	if math.IsInf(float64(s.end), 1) {
		return s.rate, forever
	}
	until = forever
	if len(t.steps) > 1 {
		// A time that rounding has left just short of a step's end is in the next.
		nudge := max(1e-9, time*1e-14)
		within := cost.Seconds(math.Mod(float64(time+nudge), float64(t.Length())))
		s = t.steps[sort.Search(len(t.steps)-1, func(i int) bool { return t.steps[i].end > within })]
		until = time + nudge + s.end - within
	}
	if s.rate < deadBelow {
		return 0, until
	}
	return s.rate, until
}

// nextUp returns the first time from this one on at which the link carries anything, which may be never.
func (t *Trace) nextUp(time cost.Seconds) cost.Seconds {
	for range len(t.steps) + 1 {
		rate, until := t.at(time)
		if rate > 0 {
			return time
		}
		if time = until; time == forever {
			break
		}
	}
	return forever
}

// CSV returns the trace as a file that Parse reads.
func (t *Trace) CSV() string {
	var out strings.Builder
	out.WriteString("duration_s,mbps\n")
	t.each(func(length cost.Seconds, rate cost.Mbps) { fmt.Fprintf(&out, "%.9g,%v\n", length, rate) })
	return out.String()
}
