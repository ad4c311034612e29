package scenarios

import (
	"cmp"
	"context"
	"os"
	"slices"
	"strings"

	"moccad/client"
	"moccad/client/cost"
	"moccad/client/play"
	"moccad/device/link"
	"moccad/internal/suggest"
)

// Link is the handset's radio, and the bandwidth that it meets. With neither, the run has the papers' formulas.
type Link struct {
	// Radio is a built-in profile, a file, or link.Paper, which is the default.
	Radio string `json:"radio,omitempty"`
	// Trace is a file, or one of link.Routes.
	Trace string   `json:"trace,omitempty"`
	Start Duration `json:"start,omitempty"`
	// Patience defaults to a minute.
	Patience *Duration `json:"patience,omitempty"`
	// Blind is as in client.Mobility.
	Blind bool `json:"blind,omitempty"`
}

func (l Link) hasRadio() bool { return l.Radio != "" && !strings.EqualFold(l.Radio, link.Paper) }

func (l Link) isSimulated() bool { return l.hasRadio() || l.Trace != "" }

// Linked is what a radio or a trace adds to a run's figures. All of it is modelled.
type Linked struct {
	link.Account
	// BatteryLeft is the share of the charge at the end, if the handset's capacity is known. It is negative if that ran out.
	BatteryLeft *float64 `json:"battery_left,omitempty"`
	// Timeline is kept for a few runs of a sweep.
	Timeline *link.Timeline `json:"timeline,omitempty"`
}

// traces holds each that the points of a sweep use, so that it is read once.
type traces map[traceID]*link.Trace

type traceID struct {
	name string
	seed uint64
}

func (s *setup) readLink(known traces) (err error) {
	if s.Link.hasRadio() {
		s.radio, err = readProfile(s.Scenario, link.Radios, s.earlier().Radios, "link.radio", s.Link.Radio)
	}
	name := s.Link.Trace
	if err != nil || name == "" {
		return err
	}
	id := traceID{name: name}
	isRoute := slices.Contains(link.Routes(), name)
	if isRoute {
		id.seed = s.Seed
	}
	switch {
	case known[id] != nil:
	case isRoute:
		known[id] = link.Generate(name, s.Seed)
	default:
		known[id], err = s.readTrace(name)
	}
	s.trace = known[id]
	return err
}

func (s *setup) readTrace(name string) (*link.Trace, error) {
	if _, err := os.Stat(s.path("link.trace", name)); err != nil && !looksLikePath(name) && s.stored == nil {
		return nil, s.places.Errorf("link.trace", "no file or generated route is called %q%s", name, suggest.Hint(name, link.Routes()))
	}
	text, path, err := s.read("link.trace", name)
	if err != nil {
		return nil, err
	}
	return link.Parse(text, path)
}

// checkLinks refuses what would have no effect in any run.
func checkLinks(setups []*setup, onPhone bool) error {
	s := setups[0]
	if onPhone && slices.ContainsFunc(setups, func(su *setup) bool { return su.Link.isSimulated() }) {
		return s.places.Errorf("link", "a phone has a radio and a link of its own; these keys are for the emulator")
	}
	for key := range s.Constants {
		if strings.HasPrefix(key, linkPrefix) && !slices.ContainsFunc(setups, func(su *setup) bool { return su.Link.hasRadio() }) {
			return s.places.Errorf(key, "the radio paper has no such constant; set link.radio")
		}
	}
	traced := slices.ContainsFunc(setups, func(su *setup) bool { return su.trace != nil })
	for _, su := range setups {
		if su.Link.Start != 0 && !traced {
			return su.places.Errorf("link.start", "this is a place in a trace; set link.trace")
		}
		if radio := su.radioFrom(su.radio); su.Link.hasRadio() && radio.LowTailTime > 0 && radio.LowTailPower == 0 {
			return su.places.Errorf("link.radio", "the radio has a low_tail_s, and needs its power in low_tail_mw")
		}
	}
	return nil
}

func (s *Scenario) radioFrom(r link.Radio) link.Radio {
	return withConstants(link.Radios, r, linkPrefix, s.Constants)
}

// mobility returns nil for a run without a link.
func (s *setup) mobility() *client.Mobility {
	if !s.Link.isSimulated() {
		return nil
	}
	handset := s.handsetFrom(s.handset)
	radio := cost.Radio{Waiting: handset.NetworkLow, Transfer: handset.NetworkHigh}
	if s.Link.hasRadio() {
		radio = s.radioFrom(s.radio).At(handset.Volts())
	}
	return &client.Mobility{Radio: radio, Battery: handset.Battery, Blind: s.Link.Blind}
}

// patience is no longer than a time limit that the client heeds, for a later answer would be of no use.
func (s *setup) patience() cost.Seconds {
	patience := cost.Seconds(valueOr(s.Link.Patience, 60))
	if limit := s.config.Goal.Limits.Time; limit != nil && s.config.Mode == client.MOCCAD {
		return min(patience, *limit)
	}
	return patience
}

func (s *setup) linkSetting() link.Setting {
	handset := s.handsetFrom(s.handset)
	return link.Setting{
		Radio: s.config.Mobility.Radio, Trace: cmp.Or(s.trace, link.Steady(handset.Downlink)),
		Start: cost.Seconds(s.Link.Start), Patience: s.patience(), RoundTrip: handset.RoundTrip,
		Quality: s.Environment.LinkQuality, Cap: s.uplink(),
	}
}

// mostTimelines bounds the pictures of a sweep.
const mostTimelines = 4

// markTimelines picks the points that keep a timeline: the last for each link, since a sweep mostly starts with its baseline.
func markTimelines(setups []*setup) {
	seen := map[[2]string]bool{}
	linked := slices.DeleteFunc(slices.Clone(setups), func(su *setup) bool { return !su.Link.isSimulated() })
	for _, su := range slices.Backward(linked) {
		id := [2]string{su.Link.Radio, su.Link.Trace}
		su.keepsTimeline = len(linked) <= mostTimelines || !seen[id] && len(seen) < mostTimelines
		seen[id] = true
	}
}

// putOnLink gives a script the job's link, and has the recorder follow the last that is made.
func (r *recorder) putOnLink(j job, script *play.Script) {
	played := j.workload.checked
	for i := 1; i < len(played.queries); i++ {
		if played.endsSession(i - 1) {
			script.Breaks = append(script.Breaks, i)
		}
	}
	script.NewLink = func() client.Link {
		r.simulator = link.NewSimulator(j.linkSetting())
		if j.keepsTimeline && j.repeat == 1 {
			r.simulator.KeepTimeline()
		}
		return r.simulator
	}
}

// finishLink charges the run with the radio's idling, which is no query's.
// It returns the configuration by which to score the run: a blind client's would not compare with the others.
func (r *recorder) finishLink(ctx context.Context, j job, cloud client.Cloud) (client.Config, error) {
	last := r.run.Queries[len(r.run.Queries)-1]
	account := r.simulator.Finish(*last.Start + last.Time)
	r.run.Link = &Linked{Account: account, Timeline: r.simulator.Timeline()}
	r.run.Totals.Energy += account.Idle.Energy
	config, mobility := j.config, *j.config.Mobility
	if mobility.Battery > 0 {
		r.run.Link.BatteryLeft = new(j.Environment.Battery - float64(r.run.Totals.Energy/mobility.Battery))
	}
	mobility.Blind, config.Mobility = false, &mobility
	aware, err := client.New(ctx, cloud, config)
	if err != nil {
		return config, err
	}
	return aware.Config(), nil
}
