package play

import (
	"context"
	"slices"

	"moccad/client"
	"moccad/client/catalog"
	"moccad/client/cost"
	"moccad/client/internal/clairvoyant"
	"moccad/client/policy"
	"moccad/client/query"
)

// mostBounded is the longest script that gets a bound, warm-up included. The work grows with its square.
const mostBounded = 5000

// Bound returns a score that no replacement policy can get below. It reports false unless every possible hit is
// an exact one, and what one query costs does not hang on the others, as it does with a link, limits or fetching ahead.
func Bound(ctx context.Context, cloud client.Cloud, config client.Config, script Script) (least float64, holds bool, err error) {
	independent := !prefetches(config) && !config.Widen && config.Mobility == nil && config.Goal.Limits == cost.Limits{}
	if !independent || len(script.Warmup)+len(script.Workload) > mostBounded {
		return 0, false, nil
	}
	cat, err := cloud.Catalog(ctx)
	if err != nil {
		return 0, false, err
	}
	if !areUnrelated(cat, script.Warmup, script.Workload) {
		return 0, false, nil
	}
	warmup, measured, err := uncached(ctx, cloud, config, script)
	if err != nil {
		return 0, false, err
	}
	bounds := policy.Config{Entries: config.Entries, Bytes: int64(config.Bytes)}
	for first := 0; first < len(measured); first = script.resetAfter(first) {
		least += clairvoyant.LeastCost(slices.Concat(warmup, measured[first:script.resetAfter(first)]), bounds)
	}
	return least, true, nil
}

// areUnrelated reports whether no query's answer can play a part in another's.
func areUnrelated(cat *catalog.Catalog, lists ...[]string) bool {
	distinct := map[string]*query.Query{}
	for _, list := range lists {
		for _, sql := range list {
			q, err := query.Parse(sql, cat)
			if err != nil || distinct[q.Normal()] != nil {
				continue
			}
			for _, other := range distinct {
				if serves(q, other) || serves(other, q) {
					return false
				}
			}
			distinct[q.Normal()] = q
		}
	}
	return true
}

func serves(cached, asked *query.Query) bool {
	return query.Overlaps(cached, asked) || query.Covers(cached, asked, query.Full)
}

// uncached plays a script with no cache, for the size of each answer and the least that a miss costs. The warm-up is free.
func uncached(
	ctx context.Context, cloud client.Cloud, config client.Config, script Script,
) (warmup, measured []policy.Entry, err error) {
	config.Mode, config.NewPolicy = client.None, nil
	keys := map[string]policy.Key{}
	var last policy.Key
	request := func(out client.Outcome) policy.Entry {
		last++
		if out.Rows == nil || !out.Query.Cacheable(config.Trimming) {
			return policy.Entry{Key: last}
		}
		if keys[out.Query.Normal()] == 0 {
			keys[out.Query.Normal()] = last
		}
		return policy.Entry{Key: keys[out.Query.Normal()], Bytes: out.Rows.Bytes()}
	}
	player, err := Warm(ctx, cloud, config, script, func(step Step) error {
		warmup = append(warmup, request(step.Outcome))
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	goal := player.Client().Config().Goal
	err = player.Play(ctx, Virtual, func(step Step) error {
		r := request(step.Outcome)
		r.Score = goal.Score(step.Outcome.Cost)
		measured = append(measured, r)
		return nil
	})
	return warmup, measured, err
}
