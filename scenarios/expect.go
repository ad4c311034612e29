package scenarios

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Check is the outcome of one line of a scenario's expect block.
type Check struct {
	Expect string `json:"expect"`
	Holds  bool   `json:"holds"`
	// Detail gives the figures where the line fails, or else where it comes nearest to that.
	Detail string `json:"detail"`
}

// selected reads selectors such as "lsr, cache.entries=5". A value alone names the one key that has it.
func (s *Scenario) selected(selectors string) (Where, error) {
	where := Where{}
	for selector := range strings.SplitSeq(selectors, ",") {
		key, value, named := strings.Cut(selector, "=")
		if !named {
			value = selector
		}
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		if value == "" {
			continue
		}
		var keys []string
		for _, axis := range s.Sweep {
			if (!named || axis.Key == key) && slices.Contains(axis.Texts(), value) {
				keys = append(keys, axis.Key)
			}
		}
		if len(keys) != 1 {
			return nil, fmt.Errorf("%q matches %d keys of the sweep; it must match one, as cache.policy=lsr would",
				strings.TrimSpace(selector), len(keys))
		}
		where[keys[0]] = value
	}
	return where, nil
}

// checkExpect also refuses a metric, there or in a chart, that the runs will lack.
func (s *Scenario) checkExpect(onPhone bool) error {
	check := func(key string, m Metric) error {
		if m.needsPhone() && !onPhone {
			return s.places.Errorf(key, "only a run on a phone has %s; a modelled one has energy, in mAh", m)
		}
		return nil
	}
	var faults []error
	for i, text := range s.Expect {
		key := "expect." + strconv.Itoa(i)
		e, err := s.expectation(text)
		if err != nil {
			return s.places.Errorf(key, "%v", err)
		}
		for _, f := range e.figures {
			faults = append(faults, check(key, f.metric))
		}
	}
	for i, c := range s.Charts {
		for _, m := range c.Y {
			faults = append(faults, check("charts."+strconv.Itoa(i), m))
		}
	}
	return cmp.Or(faults...)
}

// Checks evaluates the expect block. A line must hold at every point of the
// sweep that it leaves open, on the means over seeds and repeats.
func (r *Result) Checks() []Check {
	checks := make([]Check, len(r.Scenario.Expect))
	keys := r.Scenario.Sweep.Keys()
	runsAt := r.runsBy(keys)
	for i, text := range r.Scenario.Expect {
		checks[i] = Check{Expect: text, Detail: "there are no runs to judge it on"}
		e, err := r.Scenario.expectation(text)
		if err != nil {
			checks[i].Detail = err.Error()
			continue
		}
		least := math.Inf(1)
		for _, point := range r.Points(keys) {
			v := r.judge(e, func(f figure) *Result { return runsAt(point.And(f.where)) })
			if v.holds && v.margin >= least {
				continue
			}
			checks[i].Holds, checks[i].Detail, least = v.holds, v.detail, v.margin
			if v.holds {
				continue
			}
			for _, f := range e.figures {
				maps.DeleteFunc(point, func(key, _ string) bool { return f.where[key] != "" })
			}
			if len(point) > 0 {
				checks[i].Detail += " at " + point.String()
			}
			break
		}
	}
	return checks
}

// verdict is that on a line at one point. margin is how far its sides are apart.
type verdict struct {
	holds  bool
	detail string
	margin float64
}

// judge evaluates a line at one point, given the runs behind each of its figures.
func (r *Result) judge(e expectation, runsOf func(figure) *Result) verdict {
	means := make([]float64, len(e.figures))
	for i, f := range e.figures {
		runs := runsOf(f)
		if means[i] = Mean(runs.Samples(f.metric, nil)); math.IsNaN(means[i]) {
			return verdict{detail: "no figure for " + f.text + ", which these runs lack"}
		}
	}
	left, right := e.left.value(means), e.right.value(means)
	detail := fmt.Sprintf("%.6g against %.6g", left, right)
	if math.IsInf(left-right, 0) || math.IsNaN(left-right) {
		return verdict{detail: detail + ", by a division by 0"}
	}
	if why := unlike(e.figures, runsOf); why != "" && !r.Scenario.AllowDifferentQueries {
		return verdict{detail: detail + ", but " + why + " (allow_different_queries: true lets that pass)"}
	}
	return verdict{e.holds(left, right), detail, math.Abs(left - right)}
}

// unlike says how the runs behind some figures did not do the same work, or returns "".
func unlike(figures []figure, runsOf func(figure) *Result) string {
	var first []string
	var firstText string
	for _, f := range figures {
		if f.metric.countsAnswers() {
			continue
		}
		answered := runsOf(f).answered()
		switch {
		case answered == nil:
			return "no query was answered for " + f.text
		case first == nil:
			first, firstText = answered, f.text
		case !slices.Equal(first, answered):
			return fmt.Sprintf("%s and %s are of runs that answered different queries, %d and %d of them",
				firstText, f.text, len(first), len(answered))
		}
	}
	return ""
}

// countsAnswers reports whether a metric is about the very queries that go unanswered.
func (m Metric) countsAnswers() bool {
	return m == "rejected" || m == "rejected_percent" || m == "failed" || m == "answered_percent"
}

func (r *Result) answered() (queries []string) {
	for i := range r.Runs {
		for n := range r.Runs[i].Queries {
			if q := &r.Runs[i].Queries[n]; q.Answered() {
				queries = append(queries, q.SQL)
			}
		}
	}
	return queries
}

func (e expectation) holds(left, right float64) bool {
	const rounding = 1e-12
	if math.Abs(left-right) <= rounding*math.Abs(right) {
		left = right
	}
	switch e.operator {
	case "<":
		return left < right
	case "<=":
		return left <= right
	case ">":
		return left > right
	case ">=":
		return left >= right
	case "!=":
		return left != right
	default: // = or ==
		return left == right
	}
}
