package datagen

import (
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/width"

	"moccad/client/rows"
)

// spelling is one way in which a column's values may be written.
type spelling struct {
	kind rows.Kind
	// plain rewrites a value as DuckDB reads it, and reports whether it is spelt this way.
	plain func(value string) (string, bool)
	// choice is its name in a Spec, if it is one of two that can both fit, and means says how it reads a value.
	choice, means string
}

// The choices of a Spec.
const (
	decimalPoint, decimalComma = "point", "comma"
	dayFirst, monthFirst       = "day-first", "month-first"
	asFraction                 = "fraction"
)

var (
	numberStart = regexp.MustCompile(`^\s*[+-]?\d[\d.,:/ -]*$`)
	// A leading zero or plus marks a code, such as a postcode or a telephone number.
	pointNumber = regexp.MustCompile(
		`^-?((0|[1-9]\d*|[1-9]\d{0,2}(,\d{3})+|[1-9]\d{0,2}([\x{a0}\x{202f}']\d{3})+)(\.\d*)?|\.\d+)$`)
	commaNumber    = regexp.MustCompile(`^-?(0|[1-9]\d*|[1-9]\d{0,2}(\.\d{3})+|[1-9]\d{0,2}([\x{a0}\x{202f} ]\d{3})+)(,\d+)?$`)
	anyDouble      = regexp.MustCompile(`(?i)^-?(((0|[1-9]\d*)(\.\d*)?|\.\d+)(e[+-]?\d{1,3})?|inf|infinity|nan)$`)
	ledgerNegative = regexp.MustCompile(`^(?:\(([\d.,]+[.,]\d+)\)|([\d.,]+[.,]\d+)-)$`)
	grouping       = strings.NewReplacer("\u00a0", "", "\u202f", "", " ", "", "'", "")
)

func startsLikeNumber(value string) bool {
	bare, _ := withoutUnit(strings.TrimSpace(value))
	return numberStart.MatchString(bare)
}

var (
	unitBefore = regexp.MustCompile(`^([(+\x{2212}-]?)([A-Z]{0,2}\p{Sc})[\s\x{a0}\x{202f}]?(.+)$`)
	unitAfter  = regexp.MustCompile(`^(.+?)[\s\x{a0}\x{202f}]?(\p{Sc}|[%％])(\)?)$`)
)

// withoutUnit takes a currency's sign, or a percent sign, off a value.
func withoutUnit(value string) (bare, unit string) {
	if !strings.ContainsFunc(value, func(r rune) bool { return r == '$' || r == '%' || r >= utf8.RuneSelf }) {
		return value, ""
	}
	if m := unitBefore.FindStringSubmatch(value); m != nil {
		bare, unit = m[1]+m[3], m[2]
	} else if m := unitAfter.FindStringSubmatch(value); m != nil {
		bare, unit = m[1]+m[3], width.Narrow.String(m[2])
	} else {
		return value, ""
	}
	// With a unit it is no code, so any brackets make a negative and a plus says nothing.
	if inner, bracketed := strings.CutPrefix(bare, "("); bracketed && strings.HasSuffix(inner, ")") {
		return "-" + strings.TrimSuffix(inner, ")"), unit
	}
	return strings.TrimPrefix(bare, "+"), unit
}

// usualSigns writes full-width digits as plain ones, and a negative with a hyphen in front. Accountants'
// (1.50) and 1.50- count only with a fraction, since (020) and 12- are as likely codes.
func usualSigns(value string) string {
	value = strings.Replace(width.Narrow.String(value), "\u2212", "-", 1)
	if strings.HasSuffix(value, ")") || strings.HasSuffix(value, "-") {
		return ledgerNegative.ReplaceAllString(value, "-$1$2")
	}
	return value
}

func decimalSpelling(pattern *regexp.Regexp, group, point, choice string) spelling {
	return spelling{rows.Decimal, func(value string) (string, bool) {
		value, _ = withoutUnit(value)
		value = usualSigns(value)
		if !pattern.MatchString(value) {
			return "", false
		}
		ungrouped := strings.ReplaceAll(grouping.Replace(value), group, "")
		return strings.Replace(ungrouped, point, ".", 1), true
	}, choice, "with a decimal " + choice}
}

func timeSpelling(kind rows.Kind, choice string, layouts ...string) spelling {
	form := time.DateOnly
	if kind == rows.Timestamp {
		form = "2006-01-02 15:04:05.999999"
	}
	return spelling{kind, func(value string) (string, bool) {
		for _, layout := range layouts {
			// Parsing takes in a fraction of a second; one finer than DuckDB keeps stays text.
			if t, err := time.Parse(layout, value); err == nil && t.Nanosecond()%1000 == 0 {
				return t.UTC().Format(form), true
			}
		}
		return "", false
	}, choice, "with the " + strings.ReplaceAll(choice, "-", " ")}
}

// spellings are tried in order. A column that none fits is text.
var spellings = []spelling{
	{rows.Boolean, func(v string) (string, bool) {
		v = strings.ToLower(v)
		return v, v == "true" || v == "false"
	}, "", ""},
	decimalSpelling(pointNumber, ",", ".", decimalPoint),
	decimalSpelling(commaNumber, ".", ",", decimalComma),
	{rows.Double, func(v string) (string, bool) {
		_, err := strconv.ParseFloat(v, 64)
		return v, err == nil && anyDouble.MatchString(v)
	}, "", ""},
	timeSpelling(rows.Date, dayFirst, "2/1/2006", "2.1.2006", "2-1-2006"),
	timeSpelling(rows.Date, monthFirst, "1/2/2006", "1-2-2006"),
	timeSpelling(rows.Date, "", "2006-1-2", "2006/1/2", "2006.1.2", "2 Jan 2006", "2-Jan-2006", "2 January 2006",
		"Jan 2, 2006", "January 2, 2006", "2006-01-02 00:00:00", "2006-01-02T00:00:00"),
	timeSpelling(rows.Timestamp, "", time.DateTime, "2006-01-02T15:04:05", "2006-01-02 15:04", time.RFC3339, time.DateOnly),
}

// nullMarks stand for NULL in a column that is not text. In text, only an empty value does.
var nullMarks = map[string]bool{
	"": true, "NULL": true, "null": true, "NA": true, "N/A": true, "n/a": true, "#N/A": true, `\N`: true,
}
