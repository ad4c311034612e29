package scenarios

import (
	"context"
	"errors"
	"fmt"

	"moccad/client"
	"moccad/client/rows"
	"moccad/cluster"
)

// job is one run that is yet to be played.
type job struct {
	*setup
	repeat int
	// index is the run's place in the result.
	index int
}

// player drives one client through a run's queries.
type player struct {
	options Options
	// truth gives the cloud's own answers.
	truth cluster.Backend
}

func (p player) play(ctx context.Context, j job, backend cluster.Backend) (Run, error) {
	warmup, workload := j.warmup.checked, j.workload.checked
	c, err := client.New(ctx, j.cloud(backend), j.config)
	if err != nil {
		return Run{}, err
	}
	run := Run{
		Params: j.params, Repeat: j.repeat, Basis: Bases{Modelled, Modelled, Modelled, Modelled},
		Instances: j.Cloud.Instances, Reference: c.Config().Goal.Reference, ScaleFactor: c.Config().ScaleFactor,
		Queries: make([]Record, 0, len(workload)),
	}
	if backend.Info().Measured {
		run.Basis.Cloud = Measured
	}
	for _, sql := range warmup {
		record, err := p.ask(ctx, c.Warm, sql, false)
		if err != nil {
			return run, err
		}
		run.Warmup = append(run.Warmup, record)
	}
	if j.Cache.Frozen {
		c.Freeze()
	}
	for i := 0; j.Cache.Estimates.Warm && i < len(workload); i++ {
		if err := c.WarmEstimates(ctx, workload[i]); err != nil {
			return run, err
		}
	}
	for _, sql := range workload {
		record, err := p.ask(ctx, c.Ask, sql, p.options.KeepRows)
		if err != nil {
			return run, err
		}
		run.add(record)
	}
	return run, nil
}

// ask returns an error only when the run cannot go on. A query's own failure is in its record.
func (p player) ask(ctx context.Context, ask func(context.Context, string) (client.Outcome, error), sql string, keep bool) (Record, error) {
	out, err := ask(ctx, sql)
	record := NewRecord(sql, out, err)
	if out.Rows != nil && keep {
		record.keep(out.Rows, out.Query.Ordered())
	}
	if out.Rows != nil && p.options.Verify && out.Query.Volatile() == "" {
		var truth cluster.Answer
		if truth, err = p.truth.Execute(ctx, sql); err != nil {
			record.Error = "the cloud's own answer could not be had: " + err.Error()
		} else if difference := rows.Diff(out.Rows, truth.Rows, out.Query.Ordered()); difference != nil {
			record.Error = "the answer differs from the cloud's: " + difference.Error()
		}
		record.Verified = new(record.Error == "")
	}
	if errors.Is(err, cluster.ErrUnavailable) {
		return record, fmt.Errorf("%w\n  while running: %.200s", err, sql)
	}
	return record, context.Cause(ctx)
}
