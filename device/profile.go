// Package device owns the handsets: their profiles, and the cost model that each gives.
package device

import (
	"cmp"
	"embed"

	"moccad/client/cost"
	"moccad/internal/profile"
)

// Profile describes a handset.
type Profile struct {
	profile.Header
	Battery cost.MilliampHours `json:"battery_mah"`
	// Voltage turns a radio's power into a current. 0 stands for 3.7 V.
	Voltage float64 `json:"voltage_v,omitempty"`
	// CPUActive is drawn while the handset computes. CPUIdle is recorded but
	// not charged: the thesis takes it to be negligible.
	CPUActive cost.Milliamps `json:"cpu_active_ma"`
	CPUIdle   cost.Milliamps `json:"cpu_idle_ma"`
	// NetworkLow is drawn while it waits for the cloud, and NetworkHigh while it downloads.
	NetworkLow  cost.Milliamps `json:"network_low_ma"`
	NetworkHigh cost.Milliamps `json:"network_high_ma"`
	Downlink    cost.Mbps      `json:"downlink_mbps"`
	RoundTrip   cost.Seconds   `json:"round_trip_s"`
	// ScanPerTuple and AnalysisPerInequality are the constants of formulas 17 and 15.
	ScanPerTuple          cost.Seconds `json:"scan_per_tuple_s"`
	AnalysisPerInequality cost.Seconds `json:"analysis_per_inequality_s"`
}

// Model returns the handset's cost model on a link of the given quality, from
// above 0 to 1, to a cloud whose uplink is given, or 0 if that is no bottleneck.
func (p Profile) Model(uplink cost.Mbps, quality float64) cost.Model {
	bandwidth := p.Downlink * cost.Mbps(quality)
	if uplink > 0 {
		bandwidth = min(bandwidth, uplink)
	}
	return cost.Model{
		Active: p.CPUActive, Waiting: p.NetworkLow, Receiving: p.NetworkHigh,
		PerTuple: p.ScanPerTuple, PerInequality: p.AnalysisPerInequality,
		Bandwidth: bandwidth, RoundTrip: p.RoundTrip,
	}
}

// Volts returns the battery's voltage.
func (p Profile) Volts() float64 { return cmp.Or(p.Voltage, 3.7) }

//go:embed profiles/*.yaml
var profileFiles embed.FS

// Profiles reads handset profiles.
var Profiles = profile.Set[Profile]{
	What: "handset profile", Builtin: profileFiles,
	Required: []string{"cpu_active_ma", "network_low_ma", "network_high_ma", "downlink_mbps", "scan_per_tuple_s"},
	Positive: []string{"downlink_mbps"},
}
