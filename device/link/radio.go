// Package link owns what lies between a handset and the cloud: radios as state
// machines, recorded and generated bandwidth, and the simulator that joins the two.
package link

import (
	"embed"

	"moccad/client/cost"
	"moccad/internal/profile"
)

// Milliwatts is a power.
type Milliwatts float64

// Radio describes a radio. cost.Radio says what its states are.
type Radio struct {
	profile.Header
	PromotionTime  cost.Seconds `json:"promotion_s"`
	PromotionPower Milliwatts   `json:"promotion_mw"`
	TailTime       cost.Seconds `json:"tail_s"`
	TailPower      Milliwatts   `json:"tail_mw"`

	LowTailTime       cost.Seconds `json:"low_tail_s,omitempty"`
	LowTailPower      Milliwatts   `json:"low_tail_mw,omitempty"`
	LowPromotionTime  cost.Seconds `json:"low_promotion_s,omitempty"`
	LowPromotionPower Milliwatts   `json:"low_promotion_mw,omitempty"`

	TransferPower Milliwatts `json:"transfer_mw"`
	PowerPerMbps  Milliwatts `json:"per_mbps_mw"`
	IdlePower     Milliwatts `json:"idle_mw"`
}

// Paper names the radio of the papers, which is the handset profile's two currents and has no file.
const Paper = "paper"

//go:embed profiles/*.yaml
var profileFiles embed.FS

// Radios reads radio profiles.
var Radios = profile.Set[Radio]{
	What: "radio profile", Builtin: profileFiles, Required: []string{"tail_s", "tail_mw", "transfer_mw"},
}

// At returns the radio on a battery of some voltage.
func (r Radio) At(volts float64) cost.Radio {
	current := func(power Milliwatts) cost.Milliamps { return cost.Milliamps(float64(power) / volts) }
	return cost.Radio{
		Promotion:    cost.Stretch{Time: r.PromotionTime, Current: current(r.PromotionPower)},
		Tail:         cost.Stretch{Time: r.TailTime, Current: current(r.TailPower)},
		LowTail:      cost.Stretch{Time: r.LowTailTime, Current: current(r.LowTailPower)},
		LowPromotion: cost.Stretch{Time: r.LowPromotionTime, Current: current(r.LowPromotionPower)},
		Transfer:     current(r.TransferPower), PerMbps: current(r.PowerPerMbps), Idle: current(r.IdlePower),
	}
}
