package scenarios

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// expectation is a line of the expect block: a comparison of two sums.
type expectation struct {
	left, right term
	operator    string
	figures     []figure
}

// figure is a metric over some runs.
type figure struct {
	text   string
	metric Metric
	where  Where
}

// term is a part of a formula.
type term struct {
	// value is given the mean of each of the line's figures.
	value func(means []float64) float64
	quantity
}

const maxFormulaBytes = 2000

var (
	comparison    = regexp.MustCompile(`^(<=|>=|==|!=|<|>|=)`)
	addition      = regexp.MustCompile(`^[+-]`)
	product       = regexp.MustCompile(`^[*/]`)
	opening       = regexp.MustCompile(`^\(`)
	closing       = regexp.MustCompile(`^\)`)
	numberLiteral = regexp.MustCompile(`^(\$?)((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)`)
	unitName      = regexp.MustCompile(`^([%$]|[\pL_]+)`)
	figureName    = regexp.MustCompile(`^([a-zA-Z_][a-zA-Z0-9_]*)\s*(?:\[([^\]]*)\])?`)
)

// formula reads a line by recursive descent.
type formula struct {
	scenario   *Scenario
	text, rest string
	figures    []figure
}

func (s *Scenario) expectation(text string) (e expectation, err error) {
	if len(text) > maxFormulaBytes {
		return e, fmt.Errorf("the line is longer than the limit of %d bytes", maxFormulaBytes)
	}
	f := &formula{scenario: s, text: text, rest: text}
	if e.left, err = f.sum(); err != nil {
		return e, err
	}
	operator := f.take(comparison)
	if operator == nil {
		return e, f.unreadable()
	}
	if e.right, err = f.sum(); err != nil {
		return e, err
	}
	if strings.TrimSpace(f.rest) != "" || f.figures == nil {
		return e, f.unreadable()
	}
	e.operator, e.figures = operator[0], f.figures
	e.left, e.right, err = alike(e.left, e.right)
	return e, err
}

func (f *formula) unreadable() error {
	place := ""
	if rest := strings.TrimSpace(f.rest); rest != "" {
		place = fmt.Sprintf(" from %.20q on", rest)
	}
	return fmt.Errorf("cannot read %q%s; write one comparison, such as time[lsr] / time[lru] < 0.9, time < 2s or rejected = 0",
		f.text, place)
}

// take consumes what a pattern matches, and returns its groups, or nil.
func (f *formula) take(pattern *regexp.Regexp) []string {
	f.rest = strings.TrimSpace(f.rest)
	m := pattern.FindStringSubmatch(f.rest)
	if m != nil {
		f.rest = f.rest[len(m[0]):]
	}
	return m
}

func (f *formula) sum() (term, error) {
	left, err := f.product()
	for err == nil {
		operator := f.take(addition)
		if operator == nil {
			break
		}
		var right term
		if right, err = f.product(); err == nil {
			left, err = added(left, right, operator[0] == "-")
		}
	}
	return left, err
}

func (f *formula) product() (term, error) {
	left, err := f.factor()
	for err == nil {
		operator := f.take(product)
		if operator == nil {
			break
		}
		var right term
		right, err = f.factor()
		left = multiplied(left, right, operator[0] == "/")
	}
	return left, err
}

func (f *formula) factor() (term, error) {
	if sign := f.take(addition); sign != nil {
		inner, err := f.factor()
		if sign[0] == "-" {
			inner = inner.times(-1)
		}
		return inner, err
	}
	if f.take(opening) != nil {
		inner, err := f.sum()
		if err == nil && f.take(closing) == nil {
			err = errors.New("a bracket is not closed")
		}
		return inner, err
	}
	if m := f.take(numberLiteral); m != nil {
		return f.number(m[2], m[1])
	}
	return f.figure()
}

// number reads what follows a number's digits: its unit, or a figure that it multiplies.
func (f *formula) number(digits, unit string) (term, error) {
	n, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return term{}, fmt.Errorf("%q is not a number", digits)
	}
	bare := term{value: func([]float64) float64 { return n }}
	before := f.rest
	if m := f.take(unitName); m != nil && unit == "" {
		unit = m[0]
	} else {
		f.rest = before
	}
	if known, ok := unitCalled(unit); ok {
		bare.quantity = known.quantity
		return bare.times(known.scale), nil
	}
	if unit == "" {
		return bare, nil
	}
	f.rest = before
	multiplier, err := f.figure()
	if err != nil {
		err = fmt.Errorf("%w; the units are %s", err, unitNames)
	}
	return multiplied(bare, multiplier, false), err
}

func (f *formula) figure() (t term, err error) {
	m := f.take(figureName)
	if m == nil {
		return t, f.unreadable()
	}
	read := figure{text: strings.TrimSpace(m[0])}
	if read.where, err = f.scenario.selected(m[2]); err != nil {
		return t, err
	}
	if err := read.metric.UnmarshalText([]byte(m[1])); err != nil {
		return t, err
	}
	index := len(f.figures)
	f.figures = append(f.figures, read)
	t = term{func(means []float64) float64 { return means[index] }, quantityOf(read.metric)}
	t.hasFigure = true
	return t, nil
}
