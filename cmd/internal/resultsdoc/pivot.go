package main

import (
	"fmt"
	"math"
	"path"
	"regexp"

	"moccad/scenarios"
)

var kind = regexp.MustCompile(`^\{kind: (\w+).*`)

// short names a swept value: a file by its last part, and a generator by its kind.
func short(value string) string { return path.Base(kind.ReplaceAllString(value, "$1")) }

// amount writes a figure to three digits or more, and nothing for one that the runs lack.
func amount(value float64) string {
	switch {
	case math.IsNaN(value):
		return ""
	case value >= 1000:
		return fmt.Sprintf("%.0f", value)
	}
	return fmt.Sprintf("%.3g", value)
}

func change(value, base float64) string { return fmt.Sprintf("%+.1f%%", 100*(value/base-1)) }

// Against tabulates a metric by two swept keys, as a percentage above or below that in the column of base.
// It adds up over the other keys.
func (f folder) Against(name string, m scenarios.Metric, rowKey, columnKey, base string) (string, error) {
	r, err := f.read(name)
	if err != nil {
		return "", err
	}
	columns := r.Points([]string{columnKey})
	cells := [][]string{{""}}
	for _, column := range columns {
		cells[0] = append(cells[0], "`"+short(column[columnKey])+"`")
	}
	for _, row := range append(r.Points([]string{rowKey}), scenarios.Where{}) {
		mean := func(column string) float64 {
			return scenarios.Mean(r.Samples(m, row.And(scenarios.Where{columnKey: column})))
		}
		line := []string{"All"}
		if len(row) > 0 {
			line[0] = short(row[rowKey])
		}
		for _, column := range columns {
			if column[columnKey] == base {
				line = append(line, fmt.Sprintf("%.4g", mean(base)))
			} else {
				line = append(line, change(mean(column[columnKey]), mean(base)))
			}
		}
		cells = append(cells, line)
	}
	return markdown(cells), nil
}

// Means tabulates some metrics at each point of two swept keys, with a third held at a value.
func (f folder) Means(name, first, second, key, value string, metrics ...scenarios.Metric) (string, error) {
	r, err := f.read(name)
	if err != nil {
		return "", err
	}
	cells := [][]string{{"`" + first + "`", "`" + second + "`"}}
	for _, m := range metrics {
		cells[0] = append(cells[0], m.Label())
	}
	for _, point := range r.Points([]string{first, second}) {
		line := []string{point[first], point[second]}
		for _, m := range metrics {
			mean := scenarios.Mean(r.Samples(m, point.And(scenarios.Where{key: value})))
			line = append(line, amount(mean))
		}
		cells = append(cells, line)
	}
	return markdown(cells), nil
}
