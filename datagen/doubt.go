package datagen

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"moccad/client/rows"
	"moccad/internal/textfile"
)

// doubt is something in a user's file that was read as it stands, but may not be meant so.
type doubt struct {
	// Table is named, and not its file, because files with the same content share a dataset.
	Table string `json:"table"`
	Part  string `json:"part,omitempty"`
	Line  int    `json:"line"`
	Cause string `json:"cause"`
}

// place returns where the doubt is, in the table at a path.
func (d doubt) place(path string) textfile.Place {
	if d.Part != "" {
		path = filepath.Join(rootOf(path), d.Part)
	}
	return textfile.Place{File: path, Line: d.Line}
}

// sighting is the first value of some kind in a column.
type sighting struct {
	value string
	line
}

func (s *sighting) note(seen bool, value string, at line) {
	if seen && s.number == 0 {
		*s = sighting{strings.Clone(value), at}
	}
}

// columnDoubts watches a column for the values that give rise to a doubt.
type columnDoubts struct {
	// numeric counts the values that look like numbers or dates, and serial those that could be a spreadsheet's dates.
	values, numeric, serial int

	first, stray, padded, lookalike, exponent, nonNumber, percent, unit, otherUnit, coded sighting
}

// A spreadsheet counts days from 1900. These are in 1927 and 2064.
const firstSerial, lastSerial = 10_000, 60_000

const currencyCodes = "USD|EUR|GBP|JPY|CNY|CHF|CAD|AUD|NZD|INR|BRL|MXN|KRW|SEK|NOK|DKK|PLN|CZK|HKD|SGD|ZAR|kr|zł"

var (
	dateName = regexp.MustCompile(`date|datum|fecha|birth|` +
		`(^|[^a-z])(day|born|dob|when|since|until|start|end|due|created|updated)([^a-z]|$)|_(at|on)$`)
	codedAmount = regexp.MustCompile(`^(` + currencyCodes + `) ?-?[\d.,]+$|^-?[\d.,]+ ?(` + currencyCodes + `)$`)
	totalName   = regexp.MustCompile(`(?i)^\s*((grand |sub)?totals?|sum|summe|gesamt|average|mean)\s*:?\s*$`)
)

func (c *columnDoubts) see(raw string, at line) {
	value := strings.TrimSpace(raw)
	c.padded.note(value != raw, raw, at)
	c.lookalike.note(c.lookalike.number == 0 && textfile.Lookalike(raw) != "", raw, at)
	if nullMarks[value] {
		return
	}
	numeric := startsLikeNumber(value)
	c.coded.note(c.values == 0 && codedAmount.MatchString(value), value, at)
	c.first.note(true, value, at)
	c.stray.note(!numeric, value, at)
	c.exponent.note(strings.ContainsAny(value, "eE"), value, at)
	c.nonNumber.note(strings.ContainsAny(value, "nN"), value, at)
	c.values++
	if !numeric {
		return
	}
	c.numeric++
	if n, err := strconv.ParseFloat(value, 64); err == nil && n >= firstSerial && n <= lastSerial {
		c.serial++
	}
	_, unit := withoutUnit(value)
	c.percent.note(unit == "%", value, at)
	c.unit.note(unit != "", value, at)
	_, firstUnit := withoutUnit(c.first.value)
	c.otherUnit.note(unit != firstUnit, value, at)
}

// report gives the doubts about a column, now that its type is settled.
func (c *columnDoubts) report(im importer, f rows.Field) {
	add := func(holds bool, s sighting, before, after string) {
		if holds && s.number > 0 {
			im.doubt(s.line, "column %q%s %.40q%s", f.Name, before, s.value, after)
		}
	}
	const compared = ", and text is compared byte for byte"
	text := f.Type.Kind == rows.String
	mostlyNumeric := 2*c.numeric > c.values
	add(text && mostlyNumeric, c.stray, " is mostly numbers or dates, but is read as text because of",
		"; dataset.nulls can list what stands for no value")
	add(text && c.numeric == c.values, cmp.Or(c.otherUnit, c.unit),
		" is read as text, since its amounts are not all written like", "")
	add(text, c.coded, " is read as text, since a currency's code is not dropped as its sign is, as in", "")
	add(text, c.padded, ":", " starts or ends with a space"+compared)
	add(text, c.lookalike, ":", " holds "+textfile.Lookalike(c.lookalike.value)+compared)
	const inexact = " is read as doubles, which are not exact, because of"
	add(f.Type.Kind == rows.Double, c.exponent, inexact, "")
	add(f.Type.Kind == rows.Double && c.exponent.number == 0, c.nonNumber, inexact,
		fmt.Sprintf("; if that stands for no value, set dataset.nulls: [%q]", c.nonNumber.value))
	add(f.Type.Numeric() && im.spec.Percent == "", c.percent, ":",
		" is read without its sign, and not divided by 100; dataset.percent, number or fraction, settles that")
	add(f.Type.Exact() && c.serial == c.values && dateName.MatchString(f.Name), c.first,
		" is read as numbers; if", " is a spreadsheet's date, save the column as 2024-01-31")
}

// doubtTotal gives the doubt about a last row that sums the others up, if it seems to.
func (im importer) doubtTotal(last []string, at line) {
	if len(last) > 1 && totalName.MatchString(last[0]) {
		im.doubt(at, "the last row, %q, is read as data; remove it if it sums up the others", last[0])
	}
}
