package hive

import (
	"fmt"
	"math"
	"strconv"

	"moccad/client/catalog"
	"moccad/client/rows"
)

// settingStatistics returns the statements that give Hive a table's statistics, which it would take minutes to gather.
func settingStatistics(r *catalog.Relation) []string {
	var statements []string
	for _, c := range r.Columns {
		if c.Type.Kind == rows.Boolean { // Hive takes none without the counts of each value, which the catalogue lacks
			continue
		}
		statements = append(statements,
			"ALTER TABLE "+quote(r.Name)+" UPDATE STATISTICS FOR COLUMN "+quote(c.Name)+" SET "+propertyList(statisticsOf(r, c)))
	}
	return statements
}

func statisticsOf(r *catalog.Relation, c catalog.Column) map[string]string {
	statistics := map[string]string{"numNulls": fmt.Sprint(c.Nulls), "numDVs": fmt.Sprint(c.Distinct)}
	if c.Type.Kind == rows.String {
		statistics["avgColLen"] = fmt.Sprint(c.TextBytes)
		statistics["maxColLen"] = fmt.Sprint(r.MaxRowBytes) // a bound, which Hive demands
	}
	if c.Range != nil {
		statistics["lowValue"] = boundText(c.Type, c.Range.Min)
		statistics["highValue"] = boundText(c.Type, c.Range.Max)
	}
	return statistics
}

func boundText(t rows.Type, bound float64) string {
	switch {
	case t.Kind == rows.Date:
		return t.Format(int64(bound))
	case t.Integer():
		// The greatest bigint is rounded past itself as a double.
		return strconv.FormatFloat(min(bound, math.Nextafter(1<<63, 0)), 'f', 0, 64)
	case t.Kind == rows.Decimal:
		return strconv.FormatFloat(bound, 'f', t.Scale, 64)
	}
	return strconv.FormatFloat(bound, 'g', -1, 64)
}
