package main

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"moccad/scenarios"
)

const kindKey = "workload.generate.kind"

// contender is a column of the tables on links, in which the others are set against the first.
type contender struct{ name, cache, prefetch string }

var contenders = []contender{
	{"No cache", noCache, "none"}, {"LRU", "{policy: lru}", "none"}, {"LFU", "{policy: lfu}", "none"},
	{"LSR", "{policy: lsr}", "none"},
	{"`asr-adaptive`", "{policy: asr-adaptive}", "none"}, {"LRU, prefetching", "{policy: lru}", "semantic"},
	{"LRU, fetching ahead", "{policy: lru, widen: true}", "none"},
}

var radioAndTrace = regexp.MustCompile(`^\{radio: ([^,}]+)(, )?(?:trace: (?:.*/)?(.*))?\}$`)

// OnLinks tabulates a metric by the caches of the experiments on links, and by some keys. kind picks a generator, or is "".
// A count is given as it is, and any other figure against that with no cache.
func (f folder) OnLinks(name, kind string, m scenarios.Metric, keys ...string) (string, error) {
	r, err := f.read(name)
	if err != nil {
		return "", err
	}
	mean := func(point scenarios.Where, c contender) float64 {
		where := point.And(scenarios.Where{"cache": c.cache, "prefetch.method": c.prefetch})
		if kind != "" {
			where[kindKey] = kind
		}
		return scenarios.Mean(r.Samples(m, where))
	}
	played := slices.DeleteFunc(slices.Clone(contenders), func(c contender) bool { return math.IsNaN(mean(scenarios.Where{}, c)) })
	cells := [][]string{{m.Label()}}
	for _, c := range played {
		cells[0] = append(cells[0], c.name)
	}
	for _, point := range r.Points(keys) {
		var names []string
		for _, key := range keys {
			names = append(names, radioAndTrace.ReplaceAllString(point[key], "$1$2$3"))
		}
		line := []string{strings.Join(names, ", ")}
		for i, c := range played {
			switch {
			case m.Basis(&r.Runs[0]) == "":
				line = append(line, fmt.Sprintf("%.1f", mean(point, c)))
			case i == 0:
				line = append(line, amount(mean(point, c)))
			default:
				line = append(line, change(mean(point, c), mean(point, played[0])))
			}
		}
		cells = append(cells, line)
	}
	return markdown(cells), nil
}

// Awareness tabulates what a client gains by knowing its radio.
func (f folder) Awareness(name string) (string, error) {
	r, err := f.read(name)
	if err != nil {
		return "", err
	}
	thinks := r.Points([]string{"think"})
	cells := [][]string{{"Mode", "Weight of money"}}
	for _, think := range thinks {
		cells[0] = append(cells[0], "Energy at "+think["think"])
	}
	cells[0] = append(cells[0], "Energy in all", "Waiting", "Money")
	for _, point := range r.Points([]string{"cache.mode", "weights.money"}) {
		gain := func(m scenarios.Metric, within scenarios.Where) string {
			where := maps.Clone(point.And(within))
			where["link.blind"] = "true"
			blind := scenarios.Mean(r.Samples(m, where))
			where["link.blind"] = "false"
			return change(scenarios.Mean(r.Samples(m, where)), blind)
		}
		line := []string{"`" + point["cache.mode"] + "`", point["weights.money"]}
		for _, think := range thinks {
			line = append(line, gain(scenarios.Energy, think))
		}
		cells = append(cells, append(line, gain(scenarios.Energy, nil), gain("waiting_s", nil), gain(scenarios.Money, nil)))
	}
	return markdown(cells), nil
}
