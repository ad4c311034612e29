package scenarios

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"moccad/client"
	"moccad/client/cost"
	"moccad/client/query"
	"moccad/client/rows"
	"moccad/internal/backends"
	"moccad/internal/clairvoyant"
	"moccad/internal/handset"
	"moccad/internal/meter"
	"moccad/internal/phone"
)

// PhoneOptions ask for the client to run on an attached phone. Zero values leave the choice to the probe.
type PhoneOptions struct {
	// Serial may be "" if there is only one phone.
	Serial string
	// Source is "current", "counter" or "batterystats", Unit "uA" or "mA", and Sign that of a discharge.
	Source, Unit string
	Sign         int
	// Patience is the longest that one reading of the gauge may take.
	Patience time.Duration
	// ModelledEnergy lets runs go on when the energy cannot be measured.
	ModelledEnergy bool
}

// Phone is what a run on a phone adds to its figures.
type Phone struct {
	Model   string `json:"model"`
	Android string `json:"android"`
	ABI     string `json:"abi"`
	// Link is "wifi" or "adb reverse"; over the second the radio is not measured.
	Link string `json:"link"`
	// The battery's state before the run, where the phone tells it.
	Level   *float64 `json:"battery_level"`
	Volts   *float64 `json:"voltage_v"`
	Celsius *float64 `json:"temperature_c"`
	// Passes counts how often the workload was played. The run's figures are for one pass.
	Passes int `json:"passes"`
	// Modelled is what the handset's profile says that the run costs.
	Modelled cost.Cost `json:"modelled"`

	// Gauge names the source of the energy. Without one, Refusal says why.
	Gauge   string `json:"gauge,omitempty"`
	Refusal string `json:"refusal,omitempty"`
	// Current is the mean from From to To, and Idle that of the phone at rest.
	Current cost.Milliamps `json:"current_ma,omitempty"`
	Idle    cost.Milliamps `json:"idle_ma,omitempty"`
	From    time.Time      `json:"from,omitzero"`
	To      time.Time      `json:"to,omitzero"`
	// Net is the run's energy less the idle current's over the same time, and Joules the gross energy.
	Net    cost.MilliampHours `json:"net_energy_mah,omitempty"`
	Joules float64            `json:"energy_j,omitempty"`
}

// phoneRepeats is the default for runs on a phone: enough for a confidence interval.
const phoneRepeats = 3

func (o PhoneOptions) internal(options Options) phone.Options {
	return phone.Options{
		Serial: o.Serial, ModelledEnergy: o.ModelledEnergy, Log: options.Log,
		Meter: meter.Settings{Kind: meter.Kind(o.Source), Unit: o.Unit, Sign: o.Sign, Patience: o.Patience},
	}
}

// openPhone attaches and probes the phone, if one was asked for and that is not done yet.
func (r *Runner) openPhone(ctx context.Context) (err error) {
	if r.options.Phone == nil || r.phone != nil {
		return nil
	}
	if r.phone, err = phone.Open(ctx, r.options.Phone.internal(r.options)); err != nil {
		return err
	}
	return r.phone.Probe(ctx)
}

func (p player) playOnPhone(ctx context.Context, j job, on *phone.Phone, open *backends.Open) (Run, error) {
	config := j.config
	config.Future = slices.Concat(j.warmup.checked, j.workload.checked)
	if _, set := j.places["environment.battery"]; !set && on.State.Level != nil {
		config.Goal.Environment.Battery = min(max(*on.State.Level/100, 0.01), 1)
	}
	reply, err := on.Do(ctx, j.cloud(open.ForClients()), true, handset.Request{
		Task: handset.Play, Config: config, Warmup: j.warmup.checked, Workload: j.workload.checked, Pauses: j.thinkTimes(),
		Frozen: j.Cache.Frozen, WarmEstimates: j.Cache.Estimates.Warm, KeepRows: p.options.Verify || p.options.KeepRows,
	})
	if err != nil {
		return Run{}, err
	} else if len(reply.Answers) != len(config.Future) {
		return Run{}, fmt.Errorf("the phone answered %d of %d queries", len(reply.Answers), len(config.Future))
	}
	run := j.newRun(reply.Config, open.Live)
	run.Basis.Time, run.Phone = Measured, describePhone(on, reply)
	for i, a := range reply.Answers {
		measured := i >= len(j.warmup.checked)
		out, err := replayed(a, config.Future[i], open)
		record, err := p.record(ctx, config.Future[i], out, err, measured && p.options.KeepRows)
		if record.Rows, record.Bytes = a.RowCount, a.Bytes; err != nil {
			return run, err
		} else if !measured {
			run.Warmup = append(run.Warmup, record)
			continue
		}
		run.Phone.Modelled = run.Phone.Modelled.Plus(record.Cost).Plus(a.Idle.Cost)
		record.Cost, a.Idle.Cost = asMeasured(record.Cost, a.Elapsed, reply.Reading), asMeasured(a.Idle.Cost, a.Thinking, reply.Reading)
		run.add(record)
		run.addIdle(a.Idle, out.Prefetched, out.PrefetchedBytes)
	}
	if config.Policy == clairvoyant.Name {
		run.Yardstick = Heuristic
	}
	run.Score = reply.Config.Goal.Score(run.Totals.Cost)
	if reply.Reading != nil {
		run.noteEnergy(on.Info.Gauge, reply.Reading)
	}
	return run, nil
}

// asMeasured puts a measured time in the model's place. A gauge cannot resolve one query, so each gets the run's mean current.
func asMeasured(c cost.Cost, elapsed cost.Seconds, reading *meter.Reading) cost.Cost {
	if c.Time = elapsed; reading != nil {
		c.Energy = reading.Current.For(elapsed)
	}
	return c
}

func describePhone(on *phone.Phone, reply handset.Reply) *Phone {
	return &Phone{
		Model: on.Info.Model, Android: on.Info.Android, ABI: on.Info.ABI, Link: on.Info.Link, Refusal: on.Info.Refusal,
		Level: on.State.Level, Volts: on.State.Volts, Celsius: on.State.Celsius, Passes: reply.Passes,
	}
}

func (r *Run) noteEnergy(gauge *meter.Gauge, reading *meter.Reading) {
	const coulombsPerMilliampHour = 3.6
	p := r.Phone
	p.Gauge, p.Current, p.Idle, p.From, p.To = gauge.Source, reading.Current, gauge.Idle, reading.From, reading.To
	p.Net, p.Joules = r.Totals.Energy-gauge.Idle.For(r.Totals.Time), float64(r.Totals.Energy)*coulombsPerMilliampHour*valueOr(p.Volts, 0)
	if gauge.Kind != meter.Stats {
		r.Basis.Energy = Measured
	}
}

// replayed gives the phone's outcome as if a client here had reached it, so that it is recorded and verified in the same way.
func replayed(a handset.Answer, sql string, open *backends.Open) (out client.Outcome, err error) {
	if out = a.Outcome; a.Error != "" {
		return out, errors.New(a.Error)
	}
	if out.Query, err = query.Parse(sql, open.Catalog); err == nil && a.Rows != nil {
		out.Rows = new(rows.Table)
		err = out.Rows.UnmarshalBinary(a.Rows)
	}
	return out, err
}
