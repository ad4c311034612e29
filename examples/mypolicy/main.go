// Command mypolicy runs a scenario under LRU, LSR and a policy of its own.
package main

import (
	"context"
	"errors"
	"log"
	"os"

	"moccad/client/policy"
	"moccad/reports"
	"moccad/scenarios"
)

// cheapest evicts the answer that costs least to fetch again.
type cheapest struct{ scores map[policy.Key]float64 }

func (p cheapest) Admit(e policy.Entry)    { p.scores[e.Key] = e.Score }
func (p cheapest) Hit(policy.Hit)          {}
func (p cheapest) Cover(old, _ policy.Key) { delete(p.scores, old) }

func (p cheapest) Evict(policy.Entry) (victim policy.Key) {
	found := false
	for key, score := range p.scores {
		// Ties go by key, so that a run repeats exactly.
		if least := p.scores[victim]; !found || score < least || score == least && key < victim {
			victim, found = key, true
		}
	}
	delete(p.scores, victim)
	return victim
}

func main() {
	policy.Register("cheapest", func(policy.Config) policy.Policy { return cheapest{map[policy.Key]float64{}} })
	if len(os.Args) != 2 {
		log.Fatal("usage: mypolicy SCENARIO")
	} else if err := run(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func run(name string) error {
	s, err := scenarios.Load(name)
	if err != nil {
		return err
	}
	runner, err := scenarios.NewRunner(scenarios.Options{Verify: true, Log: os.Stderr})
	if err := errors.Join(err, s.Set("sweep.cache.policy", "[lru, lsr, cheapest]")); err != nil {
		return err
	}
	defer runner.Close()
	result, err := runner.Run(context.Background(), s)
	if err != nil {
		return err
	}
	return reports.Write(os.Stdout, result, reports.Text)
}
