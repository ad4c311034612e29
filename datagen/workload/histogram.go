package workload

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"moccad/client/catalog"
	"moccad/internal/hiveql"
	"moccad/internal/suggest"
)

// pixels is the width of a histogram on the screen: a range starts and ends on one.
const pixels = 400

// dashboard is linked histograms of the columns of one table.
type dashboard struct {
	table   string
	columns []*catalog.Column
	bins    int
}

func canBeBrushed(c *catalog.Column) bool {
	if !c.Type.Numeric() || c.Range == nil {
		return false
	}
	width := c.Range.Max - c.Range.Min
	return width > 0 && !math.IsInf(width, 0)
}

// usualColumns returns the first columns of numbers outside the key, as many as the recorded dashboard had.
func usualColumns(r *catalog.Relation) (columns []*catalog.Column) {
	const recorded = 6
	for i := range r.Columns {
		if c := &r.Columns[i]; canBeBrushed(c) && !slices.Contains(r.Key, c.Name) && len(columns) < recorded {
			columns = append(columns, c)
		}
	}
	return columns
}

func (g *generator) dashboard() (dashboard, error) {
	relation, err := g.brushedTable()
	if err != nil {
		return dashboard{}, err
	}
	d := dashboard{table: relation.Name, bins: g.Bins}
	if g.Columns == nil {
		d.columns = usualColumns(relation)
	} else if d.columns, err = namedColumns(relation, *g.Columns); err != nil {
		return dashboard{}, err
	}
	if len(d.columns) < 2 {
		return dashboard{}, fmt.Errorf("linked histograms need two columns of numbers or more; name some of %s under columns", d.table)
	}
	return d, nil
}

// brushedTable returns the table that is named, or else the largest that would do.
func (g *generator) brushedTable() (*catalog.Relation, error) {
	if g.Table != "" {
		if r := g.catalog.Relation(strings.ToLower(g.Table)); r != nil {
			return r, nil
		}
		return nil, fmt.Errorf("there is no table %q%s", g.Table, suggest.Hint(g.Table, g.catalog.Names()))
	}
	var fit []*catalog.Relation
	for i := range g.catalog.Relations {
		if r := &g.catalog.Relations[i]; g.Columns != nil || len(usualColumns(r)) >= 2 {
			fit = append(fit, r)
		}
	}
	if fit == nil {
		return nil, errors.New("no table has two columns of numbers, with statistics, to draw histograms of")
	}
	return slices.MaxFunc(fit, func(a, b *catalog.Relation) int { return cmp.Compare(a.Bytes(), b.Bytes()) }), nil
}

func namedColumns(r *catalog.Relation, names []string) (columns []*catalog.Column, err error) {
	var known []string
	for _, c := range r.Columns {
		known = append(known, c.Name)
	}
	for _, name := range names {
		i := slices.Index(known, strings.ToLower(name))
		switch {
		case i < 0:
			return nil, fmt.Errorf("%s has no column %q%s", r.Name, name, suggest.Hint(name, known))
		case !canBeBrushed(&r.Columns[i]):
			return nil, fmt.Errorf("%s is not a column of numbers with a known range of several values", name)
		case slices.Contains(columns, &r.Columns[i]):
			return nil, fmt.Errorf("the column %s is named twice", name)
		}
		columns = append(columns, &r.Columns[i])
	}
	return columns, nil
}

// query returns the histogram of one column, under every range but its own.
func (d dashboard) query(column int, f filter) string {
	var conditions []string
	for i, r := range f {
		if c := d.columns[i]; i != column && r != cleared {
			name := hiveql.QuoteName(c.Name)
			conditions = append(conditions, name+" >= "+valueAt(c, r.from), name+" < "+valueAt(c, r.to))
		}
	}
	where := ""
	if conditions != nil {
		where = " WHERE " + strings.Join(conditions, " AND ")
	}
	c := d.columns[column]
	bin := fmt.Sprintf("floor(%s / %s)", hiveql.QuoteName(c.Name), binWidth(c, d.bins))
	return fmt.Sprintf("SELECT %s AS bin, count(*) AS n FROM %s%s GROUP BY %[1]s", bin, hiveql.QuoteTable(d.table), where)
}

// valueAt writes the value under a pixel, with enough places to tell it from its neighbours.
func valueAt(c *catalog.Column, pixel int) string {
	step := (c.Range.Max - c.Range.Min) / pixels
	places := max(1-int(math.Floor(math.Log10(step))), 0)
	return strconv.FormatFloat(c.Range.Min+float64(step*float64(pixel)), 'f', places, 64)
}

// binWidth writes the least round width at which a column has no more than about that many bins.
func binWidth(c *catalog.Column, bins int) string {
	least := (c.Range.Max - c.Range.Min) / float64(bins)
	if c.Type.Exact() {
		least = max(least, math.Pow10(-c.Type.Scale))
	}
	exponent := int(math.Floor(math.Log10(least)))
	unit := math.Pow10(exponent)
	width := 10 * unit
	for _, multiple := range []float64{5, 2, 1} {
		if multiple*unit >= least {
			width = multiple * unit
		}
	}
	return strconv.FormatFloat(width, 'f', max(-exponent, 0), 64)
}
