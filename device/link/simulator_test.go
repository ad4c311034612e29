package link_test

import (
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"

	"moccad/client"
	"moccad/client/cost"
	"moccad/device/link"
	"moccad/internal/testkit"
)

const volts = 3.7

var never = cost.Seconds(math.Inf(1))

func radio(t interface {
	Helper()
	Fatal(...any)
}, name string,
) cost.Radio {
	text, _ := link.Radios.Text(name)
	r, err := link.Radios.Decode(text, name)
	testkit.Check(t, err)
	return r.At(volts)
}

func near[T ~float64](a, b T) bool {
	return math.Abs(float64(a-b)) <= 1e-7*max(1, math.Abs(float64(b)))
}

// asked is a request for a megabyte after a pause, and what it should take.
type asked struct {
	pause, cloud cost.Seconds
	time         cost.Seconds
	joules       float64
	err          error
}

// The round trip is 0.1 s, and at 8 Mbit/s the download takes 1 s.
func TestCasesWorkedByHand(t *testing.T) {
	const (
		promotion = 0.2601 * 1.2107
		waiting   = 1.1 * 1.06
		at8, at4  = 1.28804 + 8*0.05197, 1.28804 + 4*0.05197
		tail      = 11.576 * 1.06
		steady    = "0,8"
		broken    = "duration_s,mbps\n2,8\n5,0\n100,4"
	)
	lone := asked{cloud: 1, time: 2.3601, joules: promotion + waiting + at8 + tail}
	for name, c := range map[string]struct {
		radio, trace string
		patience     cost.Seconds
		requests     []asked
		wakings      int
	}{
		"a lone request": {"lte-2012", steady, 60, []asked{lone}, 1},
		"two within one tail": {
			"lte-2012", steady, 60, []asked{lone, {pause: 5, cloud: 1, time: 2.1, joules: 5*1.06 + waiting + at8}}, 1,
		},
		"two further apart": {"lte-2012", steady, 60, []asked{lone, {12, 1, lone.time, lone.joules, nil}}, 2},
		"a wait longer than the tail": {
			"lte-2012", steady, 60, []asked{{cloud: 20, time: 21.6202, joules: 2*promotion + 2*tail + at8}}, 2,
		},
		// 0.6399 s of the download pass before the outage, and the other 2.8808 Mbit take 0.7202 s after it.
		"a download across an outage": {
			"lte-2012", broken, 60,
			[]asked{{cloud: 1, time: 7.7202, joules: promotion + waiting + 0.6399*at8 + 5*1.06 + 0.7202*at4 + tail}}, 1,
		},
		"an outage beyond its patience": {
			"lte-2012", broken, 3, []asked{{0, 1, 5, promotion + waiting + 0.6399*at8 + tail, client.ErrOutage}}, 1,
		},
		"a link that is never up": {"lte-2012", "0,0", 7, []asked{{0, 1, 7, 0, client.ErrOutage}}, 0},
		// The second comes after 4 s of DCH and 2 s of FACH, and pays 1.5 s at 800 mW to get back.
		"3G from its low tail": {
			"3g", steady, 60, []asked{
				{cloud: 1, time: 4.1, joules: 2*0.65 + 2.1*1.3 + 4*1.3 + 10*0.3},
				{pause: 6, cloud: 1, time: 3.6, joules: 4*1.3 + 2*0.3 + 1.5*0.8 + 2.1*1.3},
			}, 1,
		},
	} {
		trace, err := link.Parse(c.trace, "trace")
		testkit.Check(t, err)
		s := link.NewSimulator(link.Setting{Radio: radio(t, c.radio), Trace: trace, Patience: c.patience, RoundTrip: 0.1, Quality: 1})
		var now cost.Seconds
		for i, want := range c.requests {
			now += want.pause
			usage, err := s.Exchange(client.Exchange{At: now, Until: never, Bill: cost.Bill{Time: want.cloud}, Size: 1e6})
			got := cost.Model{}.Cost(usage)
			joules := float64(got.Energy) * 3.6 * volts
			if !near(got.Time, want.time) || !near(joules, want.joules) || !errors.Is(err, want.err) {
				t.Errorf("%s, request %d: %v s, %v J and %v; want %+v", name, i+1, got.Time, joules, err, want)
			}
			now += got.Time
		}
		if got := s.Finish(now).Wakings; got != c.wakings {
			t.Errorf("%s: %d wakings, want %d", name, got, c.wakings)
		}
	}
}

func TestTheStatesAddUpToTheRunAndTheRequestsToItsEnergy(t *testing.T) {
	seconds := func(t *rapid.T, most int) cost.Seconds {
		return cost.Seconds(rapid.IntRange(0, 10*most).Draw(t, "tenths")) / 10
	}
	rapid.Check(t, func(t *rapid.T) {
		setting := link.Setting{
			Radio: radio(t, rapid.SampledFrom(link.Radios.Names()).Draw(t, "radio")),
			Trace: link.Generate(rapid.SampledFrom(link.Routes()).Draw(t, "route"), rapid.Uint64().Draw(t, "seed")),
			Start: seconds(t, 4000), Patience: seconds(t, 60), RoundTrip: 0.05, Quality: 1,
		}
		s := link.NewSimulator(setting)
		var now cost.Seconds
		var charged cost.MilliampHours
		for range rapid.IntRange(1, 40).Draw(t, "requests") {
			now += seconds(t, 30)
			e := client.Exchange{At: now, Until: never, Bill: cost.Bill{Time: seconds(t, 20)}}
			e.Size = cost.Bytes(rapid.IntRange(0, 3e6).Draw(t, "size"))
			if rapid.Bool().Draw(t, "prefetch") {
				e.Until = now + seconds(t, 10)
			}
			usage, err := s.Exchange(e)
			took := cost.Model{}.Cost(usage)
			if err == nil && usage.Downloaded != e.Size || took.Energy < -1e-12 || now+took.Time > e.Until+1e-7 {
				t.Fatalf("%+v took %+v, with %v", e, usage, err)
			}
			now += took.Time
			charged += took.Energy
		}
		a := s.Finish(now)
		longestPromotion := setting.Radio.Promotion.Time
		if a.Span < now-1e-7 || a.Span > now+longestPromotion+setting.Radio.TailTime()+1e-7 {
			t.Fatalf("the last answer came at %v, and the account ends at %v", now, a.Span)
		}
		if sum := a.Idle.Time + a.Promotion.Time + a.Transfer.Time + a.Tail.Time; !near(sum, a.Span) {
			t.Fatalf("the states take %v of %v", sum, a.Span)
		}
		if drawn := a.Promotion.Energy + a.Transfer.Energy + a.Tail.Energy; !near(drawn, charged) {
			t.Fatalf("the radio drew %v, and the requests were charged %v", drawn, charged)
		}
	})
}
