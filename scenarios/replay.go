package scenarios

import (
	"context"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"moccad/client"
	"moccad/client/cost"
	"moccad/client/play"
	"moccad/client/query"
	"moccad/cluster"
)

// replay plays some runs of a result again under another value of a constant, on the answers that the backend remembers.
type replay struct {
	result  *Result
	backend cluster.Backend
	// outlines serves the passes that are shared.
	outlines *outlines
	plays    []*sharedPlay
}

// sharedPlay is one pass of a client that stands for one run or several.
type sharedPlay struct {
	setup *setup
	// runs are places in the result. picks has, for each of them, the places of its queries in the pass; nil is all.
	runs  []int
	picks [][]int
}

// newReplay lets runs share a pass where that gives, at the nominal values, exactly the figures that they have.
func newReplay(ctx context.Context, result *Result, runs []int, backend cluster.Backend) (*replay, error) {
	p := &replay{result: result, backend: backend, outlines: &outlines{Backend: backend}}
	var alone []int
	groups := map[string][]int{}
	var order []string
	for _, i := range runs {
		su := result.setupOf(i)
		if !su.queriesAreIndependent() {
			alone = append(alone, i)
			continue
		}
		id := su.apartFromWorkload()
		if groups[id] == nil {
			order = append(order, id)
		}
		groups[id] = append(groups[id], i)
	}
	for _, id := range order {
		p.plays = append(p.plays, pool(result, groups[id]))
	}
	nominal, err := p.play(ctx, func(su *setup) *setup { return su })
	if err != nil {
		return nil, err
	}
	p.plays = nil
	for _, id := range order {
		var faithful []int
		for _, i := range groups[id] {
			if sameFigures(&nominal[i], &result.Runs[i]) {
				faithful = append(faithful, i)
			} else {
				alone = append(alone, i)
			}
		}
		if faithful != nil {
			p.plays = append(p.plays, pool(result, faithful))
		}
	}
	for _, i := range alone {
		p.plays = append(p.plays, &sharedPlay{setup: result.setupOf(i), runs: []int{i}})
	}
	return p, nil
}

// sameFigures leaves out the usage, part of which a stored run does not keep.
func sameFigures(a, b *Run) bool {
	return a.Totals.Cost == b.Totals.Cost && a.Events == b.Events && a.Plans == b.Plans
}

func (r *Result) setupOf(run int) *setup { return r.setups[run/r.Scenario.Runs] }

// queriesAreIndependent reports whether a query costs the same whichever others came before it. In a frozen cache
// under trimming paper, a query leaves nothing behind but the estimates of its own plans.
func (s *setup) queriesAreIndependent() bool {
	return s.Cache.Frozen && s.config.Trimming == query.Paper && s.config.Policy != play.Clairvoyant &&
		s.config.Prefetch.Method == client.NoPrefetch && s.workload.checked.origins == nil && s.config.Mobility == nil
}

// apartFromWorkload is the same for the points of a sweep that differ only in their measured queries.
func (s *setup) apartFromWorkload() string {
	where := Where{}
	for key := range s.params {
		if !strings.HasPrefix(key+".", "workload.") {
			where[key] = s.params.Text(key)
		}
	}
	return where.String()
}

// pool returns a pass with each query of some runs once, or as often as any one run repeats it.
func pool(result *Result, runs []int) *sharedPlay {
	var queries []string
	placesOf := map[string][]int{}
	shared := &sharedPlay{runs: runs}
	for _, i := range runs {
		var picks []int
		asked := map[string]int{}
		for _, sql := range result.setupOf(i).workload.checked.queries {
			if asked[sql] == len(placesOf[sql]) {
				placesOf[sql] = append(placesOf[sql], len(queries))
				queries = append(queries, sql)
			}
			picks = append(picks, placesOf[sql][asked[sql]])
			asked[sql]++
		}
		shared.picks = append(shared.picks, picks)
	}
	pooled := *result.setupOf(runs[0])
	pooled.workload.checked = sequence{queries: queries}
	shared.setup = &pooled
	return shared
}

// queries counts what one replay asks.
func (p *replay) queries() int {
	total := 0
	for _, shared := range p.plays {
		total += len(shared.setup.warmup.checked.queries) + len(shared.setup.workload.checked.queries)
	}
	return total
}

// assuming returns a result that has only the replayed runs.
func (p *replay) assuming(ctx context.Context, key string, value float64) (*Result, error) {
	runs, err := p.play(ctx, func(su *setup) *setup { return su.assuming(key, value) })
	replayed := *p.result
	replayed.Runs = nil
	for _, run := range runs {
		if run.Repeat > 0 {
			replayed.Runs = append(replayed.Runs, run)
		}
	}
	return &replayed, err
}

// play returns the runs at their places in the result, and zero values between.
func (p *replay) play(ctx context.Context, change func(*setup) *setup) ([]Run, error) {
	runs := make([]Run, len(p.result.Runs))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, shared := range p.plays {
		group.Go(func() error {
			j := job{setup: change(shared.setup), repeat: 1}
			backend := p.backend
			if shared.picks != nil {
				backend = p.outlines
			}
			pass, err := newRecorder(j, Options{}, backend, backend.Info()).emulate(ctx, j, backend)
			if err != nil {
				return err
			}
			for k, i := range shared.runs {
				runs[i] = pass
				if shared.picks != nil {
					runs[i] = pass.part(shared.picks[k], j.config.Goal)
				}
				runs[i].Params = p.result.Runs[i].Params
			}
			return nil
		})
	}
	return runs, group.Wait()
}

// part returns the run that some of r's queries make up.
func (r *Run) part(picks []int, goal cost.NWSA) Run {
	part := *r
	part.Queries = make([]Record, 0, len(picks))
	part.Totals, part.Events, part.Plans = Spent{}, Events{}, Plans{}
	for _, n := range picks {
		part.add(r.Queries[n])
	}
	goal.Reference = r.Reference
	part.Score = goal.Score(part.Totals.Cost)
	return part
}
