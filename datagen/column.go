package datagen

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"moccad/client/rows"
)

// columnReading finds the type of a column from all its values.
type columnReading struct {
	fits   []fit // one for each spelling
	typ    rows.Type
	chosen *spelling

	spec       Spec
	keptAsText bool
	// unit is the currency or percent sign of the values; some may lack it.
	unit     string
	someLack bool
}

func (im importer) newColumn(name string) columnReading {
	return columnReading{
		spec:       im.spec,
		keptAsText: slices.ContainsFunc(im.spec.Text, func(text string) bool { return sameName(text, name) }),
	}
}

// fit is how one spelling has done so far.
type fit struct {
	failed bool
	// digits and places are the most before and after the point.
	digits, places int
	// past32Bits and past64Bits are set once a value's whole part overflows them.
	past32Bits, past64Bits bool
	// doubt is the first value that the spelling before this one reads differently.
	doubt     string
	doubtLine line
}

func (c *columnReading) see(value string, at line) {
	value = strings.TrimSpace(value)
	if nullMarks[value] || c.keptAsText {
		return
	}
	if c.fits == nil {
		c.fits = make([]fit, len(spellings))
	}
	mixesUnits := c.mixesUnits(value)
	previous := ""
	for i := range c.fits {
		f := &c.fits[i]
		var plain string
		var ok bool
		if !f.failed && !mixesUnits {
			plain, ok = spellings[i].plain(value)
		}
		f.failed = !ok
		if ok && f.doubt == "" && plain != previous {
			f.doubt, f.doubtLine = value, at
		}
		previous = plain
		if ok && spellings[i].kind == rows.Decimal {
			f.measure(plain)
		}
	}
}

// mixesUnits reports whether the values, this one included, cannot be compared as numbers.
func (c *columnReading) mixesUnits(value string) bool {
	bare, unit := withoutUnit(value)
	c.someLack = c.someLack || unit == "" && bare != "0"
	c.unit = cmp.Or(c.unit, unit)
	return unit != "" && unit != c.unit || c.unit == "%" && c.someLack
}

func (c *columnReading) isFraction() bool { return c.unit == "%" && c.spec.Percent == asFraction }

func (f *fit) measure(number string) {
	whole, places, _ := strings.Cut(number, ".")
	f.digits = max(f.digits, len(strings.TrimLeft(whole, "-0")))
	f.places = max(f.places, len(places))
	f.past32Bits = f.past32Bits || overflows(whole, 32)
	f.past64Bits = f.past64Bits || overflows(whole, 64)
}

func overflows(whole string, bits int) bool {
	_, err := strconv.ParseInt(whole, 10, bits)
	return errors.Is(err, strconv.ErrRange)
}

// settle picks the type. Where two spellings fit and disagree, it returns the line that shows it.
func (c *columnReading) settle(separator rune) (line, error) {
	c.typ = rows.Type{Kind: rows.String}
	for i, f := range c.fits {
		if f.failed {
			continue
		}
		s := &spellings[i]
		key, chosen := "decimal", c.spec.Decimal
		if s.kind != rows.Decimal {
			key, chosen = "dates", c.spec.Dates
		}
		if c.disputes(i) && chosen != s.choice {
			rival, other := c.fits[i+1], spellings[i+1]
			if chosen == other.choice {
				continue
			}
			// Between commas, 1.234 is a fraction; where commas can be decimal marks it may be a thousand.
			if s.kind != rows.Decimal || separator == ';' || strings.Contains(rival.doubt, ",") {
				return rival.doubtLine, fmt.Errorf("%q can be read %s or %s; set dataset.%s to %s or %s",
					rival.doubt, s.means, other.means, key, s.choice, other.choice)
			}
		}
		if s.kind == rows.Decimal && c.isFraction() {
			f.digits, f.places = max(f.digits-2, 0), f.places+2
		}
		t, ok := f.typeFor(s.kind)
		if !ok && c.unit != "" { // the spelling of doubles takes no unit
			t, ok = rows.Type{Kind: rows.Double}, true
		}
		if ok {
			c.typ, c.chosen = t, s
			break
		}
	}
	return line{}, nil
}

// disputes reports whether the spelling after this one fits too, and reads some value differently.
func (c *columnReading) disputes(i int) bool {
	isPair := spellings[i].choice != "" && spellings[i+1].choice != "" && spellings[i].kind == spellings[i+1].kind
	return isPair && !c.fits[i+1].failed && c.fits[i+1].doubt != ""
}

// fitsIn reports whether a type holds all the values.
func (c *columnReading) fitsIn(t rows.Type) bool {
	own := c.typ
	switch {
	case t.Kind == rows.Decimal && own.Kind == rows.Decimal:
		return own.Scale <= t.Scale && own.Precision-own.Scale <= t.Precision-t.Scale
	case own.Kind == rows.Int:
		const digits = 10
		return t.Kind == rows.Int || t.Kind == rows.BigInt || t.Kind == rows.Decimal && t.Precision-t.Scale >= digits
	}
	return own == t
}

// typeFor keeps numbers exact. Only the long fractions that programs print for doubles become doubles.
func (f fit) typeFor(kind rows.Kind) (rows.Type, bool) {
	const codedDigits, mostDigits = 18, 38
	size := f.digits + f.places
	switch {
	case kind != rows.Decimal:
		return rows.Type{Kind: kind}, true
	case f.places == 0 && !f.past32Bits:
		return rows.Type{Kind: rows.Int}, true
	case f.places == 0 && !f.past64Bits:
		return rows.Type{Kind: rows.BigInt}, true
	case size <= codedDigits || size <= mostDigits && f.places < 10:
		return rows.Type{Kind: rows.Decimal, Precision: max(size, 1), Scale: f.places}, true
	case f.places == 0:
		return rows.Type{Kind: rows.String}, true
	}
	return rows.Type{}, false
}

// plain returns a value as DuckDB reads it, and "" for NULL.
func (c *columnReading) plain(value string) string {
	trimmed := strings.TrimSpace(value)
	if slices.Contains(c.spec.Nulls, trimmed) {
		return ""
	}
	if c.typ.Kind == rows.String {
		return value
	}
	plain, ok := c.chosen.plain(trimmed)
	if !ok {
		return ""
	}
	if c.isFraction() {
		number, _ := decimal.NewFromString(plain) // it fits the spelling
		return number.Shift(-2).String()
	}
	return plain
}
