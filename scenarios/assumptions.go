package scenarios

import (
	"maps"
	"slices"

	"moccad/client/cost"
	"moccad/cluster"
	"moccad/device"
	"moccad/device/link"
)

// The keys that a cloud profile may give a range, but that are fields of the scenario.
const (
	instancesKey = "cloud.instances"
	uplinkKey    = "cloud.uplink_mbps"
)

// Assumption is a constant that a profile gives a plausible range.
type Assumption struct {
	// Key sets it, and Nominal is the value that the runs used.
	Key     string  `json:"assumption"`
	Nominal float64 `json:"nominal"`
	Low     float64 `json:"low"`
	High    float64 `json:"high"`
	Reason  string  `json:"reason"`
}

func (a Assumption) isCount() bool { return a.Key == instancesKey }

// assumptions returns those of the profiles, the cloud's first.
func (s *setup) assumptions() []Assumption {
	var all []Assumption
	cloud, handset := s.cloudFrom(s.profile), s.handsetFrom(s.handset)
	for _, name := range slices.Sorted(maps.Keys(cloud.Assumptions)) {
		r := cloud.Assumptions[name]
		a := Assumption{cloudPrefix + name, cluster.Profiles.Constant(cloud, name), r.Low, r.High, r.Reason}
		switch a.Key {
		case instancesKey:
			a.Nominal = float64(s.Cloud.Instances)
		case uplinkKey:
			a.Nominal = float64(valueOr(s.Cloud.Uplink, cloud.Uplink))
		}
		all = append(all, a)
	}
	for _, name := range slices.Sorted(maps.Keys(handset.Assumptions)) {
		r := handset.Assumptions[name]
		all = append(all, Assumption{devicePrefix + name, device.Profiles.Constant(handset, name), r.Low, r.High, r.Reason})
	}
	radio := s.radioFrom(s.radio)
	for _, name := range slices.Sorted(maps.Keys(radio.Assumptions)) {
		r := radio.Assumptions[name]
		all = append(all, Assumption{linkPrefix + name, link.Radios.Constant(radio, name), r.Low, r.High, r.Reason})
	}
	return all
}

// sharedAssumptions leaves out those that a sweep varies, for they have no one nominal value.
func sharedAssumptions(setups []*setup) []Assumption {
	shared := setups[0].assumptions()
	for _, su := range setups[1:] {
		own := su.assumptions()
		shared = slices.DeleteFunc(shared, func(a Assumption) bool { return !slices.Contains(own, a) })
	}
	return shared
}

// assuming returns the setup that setting a key would have given, without reading or checking anything again.
func (s *setup) assuming(key string, value float64) *setup {
	changed, scenario := *s, *s.Scenario
	switch key {
	case instancesKey:
		scenario.Cloud.Instances = int(value)
	case uplinkKey:
		scenario.Cloud.Uplink = new(cost.Mbps(value))
	default:
		scenario.setConstant(key, value)
	}
	changed.Scenario = &scenario
	config := changed.clientConfig()
	changed.config.Model, changed.config.Mobility = config.Model, config.Mobility
	return &changed
}
