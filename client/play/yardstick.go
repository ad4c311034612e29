package play

import (
	"context"
	"errors"

	"moccad/client"
	"moccad/client/cost"
	"moccad/client/internal/clairvoyant"
	"moccad/client/policy"
)

// Clairvoyant names the yardstick: a policy that knows the queries to come.
const Clairvoyant = clairvoyant.Name

// A search is for workloads this short, warm-up included, and stops after this many plays.
const searchedQueries, searchPlays = 40, 2000

// Foresee plays a short script again and again to find the clairvoyant policy's
// best choices. It returns a configuration that makes them, and whether it tried
// every choice. For a longer script, or with prefetching or resets, it leaves the heuristic in place.
func Foresee(ctx context.Context, cloud client.Cloud, config client.Config, script Script) (client.Config, bool, error) {
	if prefetches(config) || len(script.Resets) > 0 || len(script.Warmup)+len(script.Workload) > searchedQueries {
		return config, false, nil
	}
	try := func(create func(policy.Config) policy.Policy, bound float64) (float64, error) {
		config.NewPolicy = create
		return scoreUpTo(ctx, cloud, config, script, bound)
	}
	choices, exact, err := clairvoyant.Search(searchPlays, try)
	config.NewPolicy = func(c policy.Config) policy.Policy { return clairvoyant.New(c, choices) }
	return config, exact, err
}

func prefetches(config client.Config) bool {
	return config.Prefetch.Method != "" && config.Prefetch.Method != client.NoPrefetch
}

var errBound = errors.New("the score has reached its bound")

// scoreUpTo returns the score of a run, which it ends as soon as that reaches a bound above 0.
func scoreUpTo(ctx context.Context, cloud client.Cloud, config client.Config, script Script, bound float64) (float64, error) {
	player, err := Warm(ctx, cloud, config, script, func(Step) error { return nil })
	if err != nil {
		return 0, err
	}
	goal := player.Client().Config().Goal
	var total cost.Cost
	err = player.Play(ctx, Virtual, func(step Step) error {
		total = total.Plus(step.Outcome.Cost)
		if bound > 0 && goal.Score(total) >= bound {
			return errBound
		}
		return nil
	})
	if errors.Is(err, errBound) {
		err = nil
	}
	return goal.Score(total), err
}
