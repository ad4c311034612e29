package scenarios

import (
	"errors"
	"math"
	"strings"

	"moccad/internal/units"
)

// quantity is what a term of a formula measures.
type quantity struct {
	powers dimensions
	// spelt is set if a number in it has a unit. Only then must two quantities agree: a bare number is in its metric's unit.
	spelt bool
	// isPercentage marks a number such as 5%. That is 0.05, but 5 beside a metric in percent.
	isPercentage bool
	hasFigure    bool
}

// dimensions has the power of each unit that metrics are in.
type dimensions [len(metricSuffixes)]int

var metricSuffixes = [...]string{"_s", "_mah", "_j", "_usd", "_bytes", "_percent"}

func quantityOf(m Metric) (q quantity) {
	for i, suffix := range metricSuffixes {
		if strings.HasSuffix(string(m), suffix) {
			q.powers[i] = 1
		}
	}
	return q
}

type unit struct {
	quantity
	scale float64
}

const unitNames = "ms, s, min, h, uAh, mAh, Ah, J, $, %, B, kB, MB, GB, KiB, MiB and GiB"

func unitCalled(name string) (unit, bool) {
	of := func(suffix Metric, scale float64) (unit, bool) {
		q := quantityOf(suffix)
		q.spelt = true
		return unit{q, scale}, true
	}
	switch strings.ToLower(name) {
	case "":
		return unit{}, false
	case "%":
		return unit{quantity{spelt: true, isPercentage: true}, 0.01}, true
	case "min":
		return of("_s", 60)
	case "uah", "µah":
		return of("_mah", 1e-3)
	case "mah":
		return of("_mah", 1)
	case "ah":
		return of("_mah", 1e3)
	case "j":
		return of("_j", 1)
	case "$", "usd":
		return of("_usd", 1)
	}
	if bytes, err := units.ParseSize("1" + name); err == nil {
		return of("_bytes", float64(bytes))
	}
	if seconds, err := units.ParseSeconds("1" + name); err == nil {
		return of("_s", seconds)
	}
	return unit{}, false
}

func (t term) times(factor float64) term {
	return term{func(means []float64) float64 { return factor * t.value(means) }, t.quantity}
}

// alike makes two terms ready to be added or compared.
func alike(a, b term) (term, term, error) {
	a, b = a.beside(b), b.beside(a)
	if a.powers != b.powers && (a.spelt || b.spelt) {
		return a, b, errors.New("the units do not agree, as they would in time < 2s, energy < 5mAh or time[a] / time[b] < 90%")
	}
	return a, b, nil
}

// beside gives a number the unit that it has next to another term.
func (t term) beside(other term) term {
	switch {
	case t.isPercentage && other.powers == quantityOf("_percent").powers:
		const digits = 1e9 // 7% must be 7, and not 7.000000000000001
		points := math.Round(100*t.value(nil)*digits) / digits
		return term{func([]float64) float64 { return points }, quantity{powers: other.powers, spelt: true}}
	case !t.hasFigure && !t.spelt:
		t.powers = other.powers
	}
	return t
}

func added(a, b term, subtracted bool) (term, error) {
	if subtracted {
		b = b.times(-1)
	}
	a, b, err := alike(a, b)
	sum := quantity{powers: a.powers, spelt: a.spelt || b.spelt, hasFigure: a.hasFigure || b.hasFigure}
	return term{func(means []float64) float64 { return a.value(means) + b.value(means) }, sum}, err
}

func multiplied(a, b term, divided bool) term {
	t := term{
		func(means []float64) float64 { return a.value(means) * b.value(means) },
		quantity{powers: a.powers, spelt: a.spelt || b.spelt, hasFigure: a.hasFigure || b.hasFigure},
	}
	sign := 1
	if divided {
		sign = -1
		t.value = func(means []float64) float64 { return a.value(means) / b.value(means) }
	}
	for i, power := range b.powers {
		t.powers[i] += sign * power
	}
	return t
}
