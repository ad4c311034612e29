package scenarios

import (
	"context"
	"errors"
	"fmt"
	"math"

	"moccad/client"
	"moccad/client/play"
	"moccad/client/query"
	"moccad/client/rows"
	"moccad/cluster"
	"moccad/device/link"
)

// Yardstick says how the choices of the clairvoyant policy were found.
type Yardstick string

// The kinds of yardstick.
const (
	// ExactSearch tried every choice of what to store and what to evict.
	ExactSearch Yardstick = "exact"
	// Heuristic is the best that was found, and no bound.
	Heuristic Yardstick = "heuristic"
)

// job is one run that is yet to be played.
type job struct {
	*setup
	repeat int
	// index is the run's place in the result.
	index int
}

func (s *setup) playScript() play.Script {
	return play.Script{
		Warmup:        s.warmup.checked.queries,
		Workload:      s.workload.checked.queries,
		Pauses:        s.thinkTimes(),
		Resets:        s.workload.checked.resets,
		Frozen:        s.Cache.Frozen,
		WarmEstimates: s.Cache.Estimates.Warm,
	}
}

// recorder writes the steps of one run down, and verifies their answers if that is asked for.
type recorder struct {
	options Options
	// truth gives the cloud's own answers.
	truth cluster.Backend
	// origins has the session of each measured query, if the workload has sessions.
	origins []origin
	run     Run

	omitOptions bool
	// simulator is nil for a run without a link.
	simulator *link.Simulator
}

func newRecorder(j job, options Options, truth cluster.Backend, live cluster.Info) *recorder {
	run := Run{
		Params:    j.params,
		Repeat:    j.repeat,
		Basis:     Bases{Modelled, Modelled, Modelled, Modelled},
		Instances: j.Cloud.Instances,
		Queries:   make([]Record, 0, len(j.workload.checked.queries)),
		Skipped:   j.workload.checked.skipped,
	}
	if j.config.Prefetch.Method != client.NoPrefetch {
		run.Prefetch = &Prefetched{}
	}
	if j.config.Policy == play.Clairvoyant {
		run.Yardstick = Heuristic
	}
	if live.Measured {
		run.Basis.Cloud = Measured
	}
	return &recorder{options: options, truth: truth, origins: j.workload.checked.origins, run: run, omitOptions: j.OmitOptions}
}

// emulate plays a job on the virtual clock.
func (r *recorder) emulate(ctx context.Context, j job, backend cluster.Backend) (Run, error) {
	var cloud client.Cloud = j.cloud(backend)
	if _, outlined := backend.(*outlines); outlined {
		cloud = outlinedCloud{j.cloud(backend)}
	}
	config := j.config
	script := j.playScript()
	if config.Mobility != nil {
		r.putOnLink(j, &script)
	}
	if config.Policy == play.Clairvoyant && !backend.Info().Timed {
		var err error
		if config, err = r.foresee(ctx, cloud, config, script); err != nil {
			return Run{}, err
		}
	}
	player, err := play.Warm(ctx, cloud, config, script, func(step play.Step) error { return r.addWarmup(ctx, step) })
	if err != nil {
		return Run{}, err
	}
	err = player.Play(ctx, play.Virtual, func(step play.Step) error { return r.add(ctx, step) })
	if err != nil {
		return Run{}, err
	}
	config = player.Client().Config()
	if r.simulator != nil {
		if config, err = r.finishLink(ctx, j, cloud); err != nil {
			return Run{}, err
		}
	}
	r.finish(config)
	if r.overflows() {
		const why = "the costs overflow; a weight, price, limit, reference or bandwidth is far too large or too small"
		return Run{}, j.places.Of("").Errorf(why)
	}
	return r.run, nil
}

// foresee finds the bound, and returns a configuration that makes the yardstick's choices.
func (r *recorder) foresee(
	ctx context.Context, cloud client.Cloud, config client.Config, script play.Script,
) (client.Config, error) {
	least, holds, err := play.Bound(ctx, cloud, config, script)
	if err != nil {
		return config, err
	}
	if holds {
		r.run.Bound = &least
	}
	best, exact, err := play.Foresee(ctx, cloud, config, script)
	if exact {
		r.run.Yardstick = ExactSearch
	}
	return best, err
}

// finish takes the client's configuration with its defaults filled in.
func (r *recorder) finish(config client.Config) {
	r.run.Reference = config.Goal.Reference
	r.run.ScaleFactor = config.ScaleFactor
	r.run.Score = config.Goal.Score(r.run.Totals.Cost)
}

func (r *recorder) overflows() bool {
	totals := r.run.Totals
	sum := r.run.Score + float64(totals.Time) + float64(totals.Energy) + float64(totals.Money)
	return math.IsNaN(sum) || math.IsInf(sum, 0)
}

func (r *recorder) addWarmup(ctx context.Context, step play.Step) error {
	record, err := r.record(ctx, step)
	r.run.Warmup = append(r.run.Warmup, record)
	return err
}

func (r *recorder) add(ctx context.Context, step play.Step) error {
	record, err := r.record(ctx, step)
	if r.origins != nil {
		from := r.origins[len(r.run.Queries)]
		record.Session, record.User, record.Reset = from.session, from.user, step.Reset
	}
	if r.simulator != nil {
		record.Start = new(step.Start)
	}
	out := step.Outcome
	if out.Rows != nil && r.options.KeepRows {
		record.keep(out.Rows, out.Query.Ordered())
	}
	r.run.add(record)
	r.run.addIdle(step.Idle, out.Prefetched, out.PrefetchedBytes)
	return err
}

// record returns an error only when the run cannot go on. A query's own failure is in its record.
func (r *recorder) record(ctx context.Context, step play.Step) (Record, error) {
	out := step.Outcome
	record := NewRecord(step.SQL, out, step.Err)
	if r.omitOptions {
		record.Options = nil
	}
	if !r.options.Verify || out.Rows == nil || !out.Query.Cacheable(query.Full) {
		return record, context.Cause(ctx)
	}
	err := out.Query.Check(out.Rows, func(sql string) (*rows.Table, error) {
		truth, err := r.truth.Execute(ctx, sql)
		return truth.Rows, err
	})
	if errors.Is(err, cluster.ErrUnavailable) {
		return record, fmt.Errorf("%w\n  while running: %.200s", err, step.SQL)
	}
	if errors.Is(err, query.ErrWrong) {
		record.Error = err.Error()
	} else if err != nil {
		record.Error = "the cloud's own answer could not be had: " + err.Error()
	}
	record.Verified = new(record.Error == "")
	return record, context.Cause(ctx)
}
