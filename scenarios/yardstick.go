package scenarios

import (
	"context"
	"slices"

	"moccad/client"
	"moccad/client/policy"
	"moccad/cluster"
	"moccad/internal/clairvoyant"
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

// A search is for workloads this short, warm-up included, and stops after this many plays.
const searchedQueries, searchPlays = 40, 2000

// foresee gives a run's client the queries to come, and the clairvoyant policy its best script.
func (j job) foresee(ctx context.Context, backend cluster.Backend) (client.Config, Yardstick, error) {
	config := j.config
	config.Future = slices.Concat(j.warmup.checked, j.workload.checked)
	if config.Policy != clairvoyant.Name {
		return config, "", nil
	} else if len(config.Future) > searchedQueries || backend.Info().Timed || config.Prefetch.Method != client.NoPrefetch {
		return config, Heuristic, nil
	}
	script, exact, err := clairvoyant.Search(searchPlays, func(create func(policy.Config) policy.Policy, bound float64) (float64, error) {
		config.NewPolicy = create
		run, err := player{bound: bound}.playAs(ctx, j, config, backend)
		return run.Score, err
	})
	config.NewPolicy = func(c policy.Config) policy.Policy { return clairvoyant.New(c, script) }
	if exact {
		return config, ExactSearch, err
	}
	return config, Heuristic, err
}
