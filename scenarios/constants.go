package scenarios

import (
	"maps"
	"slices"
	"strings"

	"moccad/cluster"
	"moccad/device"
	"moccad/device/link"
	"moccad/internal/profile"
	"moccad/internal/suggest"
	"moccad/internal/yamlfile"
)

// The prefixes of the keys that set a constant of a profile.
const (
	devicePrefix = "device."
	cloudPrefix  = "cloud."
	linkPrefix   = "link."
)

// written is a scenario as users write it, with the constants of its profiles under device, cloud and link.
type written struct {
	Scenario
	Device writtenDevice `json:"device"`
	Cloud  writtenCloud  `json:"cloud"`
	Link   writtenLink   `json:"link"`
}

// writtenDevice is the name of a profile, or keys.
type writtenDevice struct {
	Profile string `json:"profile"`
	into    *Scenario
}

type writtenCloud struct {
	Cloud
	into *Scenario
}

func (d *writtenDevice) UnmarshalText(name []byte) error {
	d.Profile = string(name)
	return nil
}

func (*writtenDevice) OpenKeys() []string { return device.Profiles.Keys() }

func (d *writtenDevice) SetOpen(key string, value float64) error {
	d.into.setConstant(devicePrefix+key, value)
	return device.Profiles.Check(key, value)
}

// OpenKeys leaves out uplink_mbps, which is a field of Cloud.
func (*writtenCloud) OpenKeys() []string {
	return slices.DeleteFunc(cluster.Profiles.Keys(), func(key string) bool { return key == "uplink_mbps" })
}

func (c *writtenCloud) SetOpen(key string, value float64) error {
	c.into.setConstant(cloudPrefix+key, value)
	return cluster.Profiles.Check(key, value)
}

type writtenLink struct {
	Link
	into *Scenario
}

func (*writtenLink) OpenKeys() []string { return link.Radios.Keys() }

func (l *writtenLink) SetOpen(key string, value float64) error {
	l.into.setConstant(linkPrefix+key, value)
	return link.Radios.Check(key, value)
}

// setConstant copies the map, which the points of a sweep share.
func (s *Scenario) setConstant(key string, value float64) {
	constants := map[string]float64{}
	maps.Copy(constants, s.Constants)
	constants[key] = value
	s.Constants = constants
}

// edit lets change write to the scenario in the form that users know.
func (s *Scenario) edit(change func(*written) error) error {
	w := &written{Scenario: *s}
	w.Device = writtenDevice{s.Device, &w.Scenario}
	w.Cloud = writtenCloud{s.Cloud, &w.Scenario}
	w.Link = writtenLink{s.Link, &w.Scenario}
	err := change(w)
	*s = w.Scenario
	s.Device, s.Cloud, s.Link = w.Device.Profile, w.Cloud.Cloud, w.Link.Link
	return err
}

// decodeOver reads a file over the values that the scenario has.
func (s *Scenario) decodeOver(text, file string) (places yamlfile.Places, err error) {
	err = s.edit(func(w *written) (err error) {
		places, err = yamlfile.Decode(text, file, w)
		return err
	})
	return places, err
}

// checkConstants is for those that did not come through edit: a stored result's, or a program's.
func (s *Scenario) checkConstants() error {
	checks := map[string]func(string, float64) error{}
	for _, key := range device.Profiles.Keys() {
		checks[devicePrefix+key] = device.Profiles.Check
	}
	for _, key := range cluster.Profiles.Keys() {
		checks[cloudPrefix+key] = cluster.Profiles.Check
	}
	for _, key := range link.Radios.Keys() {
		checks[linkPrefix+key] = link.Radios.Check
	}
	for _, key := range slices.Sorted(maps.Keys(s.Constants)) {
		if checks[key] == nil {
			return s.places.Errorf("constants", "unknown key %q%s", key, suggest.Hint(key, slices.Sorted(maps.Keys(checks))))
		}
		_, name, _ := strings.Cut(key, ".")
		if err := checks[key](name, s.Constants[key]); err != nil {
			return s.places.Errorf(key, "%v", err)
		}
	}
	return nil
}

// withConstants returns a profile with those of the constants that start with the prefix.
func withConstants[T any](set profile.Set[T], value T, prefix string, constants map[string]float64) T {
	for key, number := range constants {
		if name, ok := strings.CutPrefix(key, prefix); ok {
			value = set.With(value, name, number)
		}
	}
	return value
}

func (s *Scenario) handsetFrom(p device.Profile) device.Profile {
	return withConstants(device.Profiles, p, devicePrefix, s.Constants)
}

func (s *Scenario) cloudFrom(p cluster.Profile) cluster.Profile {
	return withConstants(cluster.Profiles, p, cloudPrefix, s.Constants)
}
