package calibrate

import (
	"fmt"
	"math"

	"moccad/client/catalog"
	"moccad/client/rows"
	"moccad/internal/hiveql"
)

// The families of types, as query.Values counts them.
const (
	integerFamily = iota
	fractionFamily
	dateFamily
	textFamily
	families
)

// table is a relation, with its columns sorted by the use that a query can make of them.
type table struct {
	*catalog.Relation
	// ranged can be bounded to pick any share of the rows, keys make few groups, and numbers can be summed.
	ranged, keys, numbers []*catalog.Column
	byFamily              [families][]*catalog.Column
}

func describe(r *catalog.Relation) table {
	const fewGroups = 200
	t := table{Relation: r}
	for i := range r.Columns {
		c := &r.Columns[i]
		if c.Type.Kind == rows.Other {
			continue
		}
		t.byFamily[familyOf(c.Type)] = append(t.byFamily[familyOf(c.Type)], c)
		hasRange := c.Range != nil && c.Range.Max > c.Range.Min && c.Type.Coded()
		if hasRange && c.Type.Kind != rows.Timestamp && c.Distinct >= min(r.Rows, 1000)/2 {
			t.ranged = append(t.ranged, c)
		}
		if hasRange && c.Type.Numeric() && c.Range.Max-c.Range.Min < 1e15 {
			t.numbers = append(t.numbers, c)
		}
		if c.Distinct > 1 && c.Distinct <= fewGroups {
			t.keys = append(t.keys, c)
		}
	}
	return t
}

func familyOf(t rows.Type) int {
	switch {
	case t.Integer() || t.Kind == rows.Boolean:
		return integerFamily
	case t.Numeric():
		return fractionFamily
	case t.Kind == rows.Date || t.Kind == rows.Timestamp:
		return dateFamily
	}
	return textFamily
}

func (t table) name() string { return hiveql.QuoteTable(t.Name) }

// between writes a condition that about so many rows meet, from the middle of a column's range.
func (t table) between(c *catalog.Column, rowCount float64) string {
	share := min(rowCount/float64(max(t.Rows, 1)), 1)
	bound := func(place float64) string {
		value := c.Range.Min + place*(c.Range.Max-c.Range.Min)
		if c.Type.Kind == rows.Double {
			return fmt.Sprintf("%e", value)
		}
		text := c.Type.Format(int64(math.Round(value * math.Pow10(c.Type.Scale))))
		if c.Type.Kind == rows.Date {
			return "'" + text + "'"
		}
		return text
	}
	return fmt.Sprintf("%s BETWEEN %s AND %s", names(c), bound(0.5-share/2), bound(0.5+share/2))
}

// parentAmong finds a table p whose first column this table, c, seems to refer to: it is unique, and has the range of one of c's.
func (t table) parentAmong(others []table) (parent table, on string, found bool) {
	const nearlyAll = 0.9 // Hive's counts of distinct values are approximate
	for _, other := range others {
		key := &other.Columns[0]
		if key.Range == nil || !key.Type.Integer() || float64(key.Distinct) < nearlyAll*float64(other.Rows) {
			continue
		}
		for _, c := range t.byFamily[integerFamily] {
			if c.Range != nil && c.Range.Min >= key.Range.Min && c.Range.Max <= key.Range.Max && c.Range.Max >= nearlyAll*key.Range.Max {
				return other, "c." + names(c) + " = p." + names(key), true
			}
		}
	}
	return table{}, "", false
}
