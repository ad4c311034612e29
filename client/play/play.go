// Package play owns the one loop that takes a client through a run, on the
// emulator and on a phone alike, and the run's clock.
package play

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"moccad/client"
	"moccad/client/cost"
	"moccad/client/policy"
)

// Script is what a run asks of a client.
type Script struct {
	// Warmup fills the cache before the clock starts. Workload is the measured queries.
	Warmup, Workload []string
	// Pauses are the think times after the workload's queries; a missing one is 0.
	// They bound the prefetcher and move the clock, and are never waited out.
	Pauses []cost.Seconds
	// Resets lists, in rising order, the queries of the workload after its first that a new client gets. Each client
	// plays the warm-up, off the clock and unobserved, and remembers nothing else of the one before.
	Resets []int
	// Frozen stops all admission and eviction after the warm-up.
	Frozen bool
	// WarmEstimates fills the estimation caches for the workload before it starts.
	WarmEstimates bool
	// NewLink, if it is set, makes the link of one play, for a client with Mobility. The warm-up is not on it.
	NewLink func() client.Link `json:"-"`
	// Breaks lists, in rising order, the queries before which the clock waits for the radio to go idle.
	Breaks []int `json:",omitempty"`
}

// Step is one query, and the think time after it.
type Step struct {
	SQL     string
	Outcome client.Outcome
	// Reset reports that a new client took over for this query.
	Reset bool
	// Err is the query's own failure, after which the run goes on.
	Err error
	// Start is the time of the query on the run's clock, and Elapsed how long its answer took.
	Start, Elapsed cost.Seconds
	// Idle is what the prefetcher did afterwards, in the time Thinking.
	Idle     client.Idle
	Thinking cost.Seconds
}

// Observer is told of each step as it ends. An error ends the run.
type Observer func(Step) error

// Rehearser is a cloud that is told when each warm-up begins and ends, for what it is asked meanwhile is not measured.
type Rehearser interface {
	Rehearse(warmingUp bool)
}

// Player is a warm client, and the workload that it is to play.
type Player struct {
	cloud  client.Cloud
	config client.Config
	script Script
	client *client.Client
	// failedInWarmup holds the queries whose failure the first warm-up has reported.
	failedInWarmup map[string]bool
}

// Warm makes a client and plays the script's warm-up, whose steps have no times.
func Warm(ctx context.Context, cloud client.Cloud, config client.Config, script Script, observe Observer) (*Player, error) {
	if err := script.checkResets(); err != nil {
		return nil, err
	}
	if script.NewLink != nil && config.Mobility == nil {
		return nil, errors.New("a script with a link needs a client with Mobility")
	}
	p := &Player{cloud: cloud, config: config, script: script, failedInWarmup: map[string]bool{}}
	err := p.startAt(ctx, 0, func(step Step) error {
		if step.Err != nil {
			p.failedInWarmup[step.SQL] = true
		}
		return observe(step)
	})
	if err != nil {
		return nil, err
	}
	return p, nil
}

// startAt makes a new client ready for the queries from one of the workload up to the next reset. It knows of no others.
func (p *Player) startAt(ctx context.Context, first int, observe Observer) (err error) {
	if cloud, ok := p.cloud.(Rehearser); ok {
		cloud.Rehearse(true)
		defer cloud.Rehearse(false)
	}
	queries := p.script.Workload[first:p.script.resetAfter(first)]
	config := p.config
	config.Future = slices.Concat(p.script.Warmup, queries)
	if p.client, err = client.New(ctx, p.cloud, config); err != nil {
		return err
	}
	for _, sql := range p.script.Warmup {
		step := Step{SQL: sql}
		step.Outcome, step.Err = p.client.Warm(ctx, sql)
		if err := step.fatal(ctx); err != nil {
			return err
		}
		if err := observe(step); err != nil {
			return err
		}
	}
	if p.script.Frozen {
		p.client.Freeze()
	}
	if p.script.WarmEstimates {
		for _, sql := range queries {
			if err := p.client.WarmEstimates(ctx, sql); err != nil {
				return err
			}
		}
	}
	return nil
}

// reset is startAt for a warm-up that no observer sees. A failure that the first one did not have would
// pass unnoticed and leave another cache, so it ends the run.
func (p *Player) reset(ctx context.Context, first int) error {
	return p.startAt(ctx, first, func(step Step) error {
		if step.Err == nil || p.failedInWarmup[step.SQL] {
			return nil
		}
		return fmt.Errorf("%w\n  while warming up again: %.200s", step.Err, step.SQL)
	})
}

// Client returns the client that plays, until the next reset.
func (p *Player) Client() *client.Client { return p.client }

// Play asks the workload's queries, with the clock at 0 for the first. It is called once.
func (p *Player) Play(ctx context.Context, clock Clock, observe Observer) error {
	var now client.Moment
	if p.script.NewLink != nil {
		now.Link = p.script.NewLink()
	}
	for i, sql := range p.script.Workload {
		if _, breaks := slices.BinarySearch(p.script.Breaks, i); breaks && now.Link != nil {
			const idleBy = 1e-6
			now.Now += max(p.config.Mobility.Radio.TailTime()+idleBy-now.Link.State(now.Now).Quiet, 0)
		}
		step := Step{SQL: sql, Start: now.Now}
		_, step.Reset = slices.BinarySearch(p.script.Resets, i)
		if step.Reset {
			if err := p.reset(ctx, i); err != nil {
				return err
			}
		}
		p.tell(now)
		watch := clock.start()
		step.Outcome, step.Err = p.client.Ask(ctx, sql)
		step.Elapsed = watch.stop(step.Outcome.Cost.Time)
		if err := step.fatal(ctx); err != nil {
			return err
		}

		pause := p.script.pauseAfter(i)
		now.Spent += step.Outcome.Cost.Energy
		p.tell(client.Moment{Link: now.Link, Now: now.Now + step.Elapsed, Spent: now.Spent})
		watch = clock.start()
		idle, err := p.client.Think(ctx, pause)
		if err != nil {
			return fmt.Errorf("%w\n  while prefetching after: %.200s", err, sql)
		}
		step.Idle = idle
		if idle.Time > 0 {
			step.Thinking = watch.stop(idle.Time)
		}

		now.Now += step.Elapsed + pause
		now.Spent += idle.Energy
		if err := observe(step); err != nil {
			return err
		}
	}
	return nil
}

func (p *Player) tell(now client.Moment) {
	if now.Link != nil {
		p.client.At(now)
	}
}

func (s Script) checkResets() error {
	previous := 0
	for _, query := range s.Resets {
		if query <= previous || query >= len(s.Workload) {
			return fmt.Errorf("the reset at query %d is out of order, or outside the workload", query)
		}
		previous = query
	}
	return nil
}

// resetAfter returns the first reset after a query, or the end of the workload.
func (s Script) resetAfter(query int) int {
	if i, _ := slices.BinarySearch(s.Resets, query+1); i < len(s.Resets) {
		return s.Resets[i]
	}
	return len(s.Workload)
}

func (s Script) pauseAfter(query int) cost.Seconds {
	if query >= len(s.Pauses) {
		return 0
	}
	return s.Pauses[query]
}

// fatal returns an error if no query after this one could be expected to work.
func (s Step) fatal(ctx context.Context) error {
	if errors.Is(s.Err, policy.ErrFault) || errors.Is(s.Err, client.ErrUnavailable) {
		return fmt.Errorf("%w\n  while running: %.200s", s.Err, s.SQL)
	}
	return context.Cause(ctx)
}
