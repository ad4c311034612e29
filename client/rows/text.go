package rows

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

const secondsPerDay = 24 * 60 * 60

// DoubleCode returns the code of f. Both zeros share a code, as do all NaNs.
func DoubleCode(f float64) int64 {
	switch {
	case math.IsNaN(f):
		return int64(math.Float64bits(math.NaN()))
	case f < 0:
		return -int64(math.Float64bits(-f))
	case f == 0:
		return 0
	}
	return int64(math.Float64bits(f))
}

// Number returns the value that a code of type t stands for, to the nearest double.
func (t Type) Number(code int64) float64 {
	switch {
	case t.Kind != Double:
		return float64(code) / math.Pow10(t.Scale)
	case code < 0:
		return -math.Float64frombits(uint64(-code))
	}
	return math.Float64frombits(uint64(code))
}

// Format returns the text that Hive prints for a code of type t.
func (t Type) Format(code int64) string { return string(t.appendCode(nil, code)) }

func (t Type) appendCode(dst []byte, code int64) []byte {
	switch t.Kind {
	case Boolean:
		return strconv.AppendBool(dst, code != 0)
	case Date:
		return time.Unix(code*secondsPerDay, 0).UTC().AppendFormat(dst, time.DateOnly)
	case Double:
		return appendDouble(dst, t.Number(code))
	}
	if t.Scale == 0 {
		return strconv.AppendInt(dst, code, 10)
	}
	magnitude := uint64(code)
	if code < 0 {
		dst, magnitude = append(dst, '-'), -magnitude
	}
	var buffer [20]byte
	digits := strconv.AppendUint(buffer[:0], magnitude, 10)
	if whole := len(digits) - t.Scale; whole > 0 {
		return append(append(append(dst, digits[:whole]...), '.'), digits[whole:]...)
	}
	dst = append(dst, "0."...)
	for range t.Scale - len(digits) {
		dst = append(dst, '0')
	}
	return append(dst, digits...)
}

// appendDouble follows Java's Double.toString.
func appendDouble(dst []byte, f float64) []byte {
	switch size := math.Abs(f); {
	case math.IsNaN(f):
		return append(dst, "NaN"...)
	case math.IsInf(f, 1):
		return append(dst, "Infinity"...)
	case math.IsInf(f, -1):
		return append(dst, "-Infinity"...)
	case size == 0 || size >= 1e-3 && size < 1e7:
		start := len(dst)
		dst = strconv.AppendFloat(dst, f, 'f', -1, 64)
		if bytes.IndexByte(dst[start:], '.') < 0 {
			dst = append(dst, ".0"...)
		}
		return dst
	}
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(f, 'e', -1, 64), "e")
	if !strings.Contains(digits, ".") {
		digits += ".0"
	}
	power, _ := strconv.Atoi(exponent) // FormatFloat wrote it
	return fmt.Appendf(dst, "%sE%d", digits, power)
}

// Parse returns the code of a value of the coded type t, written as Hive prints it.
func (t Type) Parse(text string) (int64, error) {
	switch t.Kind {
	case Boolean:
		switch text {
		case "true":
			return 1, nil
		case "false":
			return 0, nil
		}
	case Date:
		if day, err := time.Parse(time.DateOnly, text); err == nil {
			return day.Unix() / secondsPerDay, nil
		}
	case Double:
		if f, err := strconv.ParseFloat(text, 64); err == nil {
			return DoubleCode(f), nil
		}
	default:
		if padded, ok := padDecimal(text, t.Scale); ok {
			if code, err := strconv.ParseInt(strings.Replace(padded, ".", "", 1), 10, 64); err == nil {
				return code, nil
			}
		}
	}
	return 0, t.mismatch(text)
}

func (t Type) mismatch(text string) error {
	return fmt.Errorf("%.40q is not a value of type %s", text, t)
}

// padDecimal gives a plain decimal number exactly scale places. It never rounds.
func padDecimal(text string, scale int) (string, bool) {
	whole, places, _ := strings.Cut(text, ".")
	places = strings.TrimRight(places, "0")
	switch {
	case text == "" || len(places) > scale:
		return "", false
	case scale == 0:
		return whole, true
	case whole == "" || whole == "-":
		whole += "0"
	}
	return whole + "." + places + strings.Repeat("0", scale-len(places)), true
}

// The transfer encoding is the JSON of the data owner's service: a row is
// {"attributeValues":["a",null]} and a comma.
const (
	// RowOverhead is the bytes that a row adds to a transfer, beside its values.
	RowOverhead = len(`{"attributeValues":[]}`)
	// ValueOverhead is the bytes that a value adds to a transfer, beside its text.
	ValueOverhead = len(`"",`)
)

// AppendJSON appends row i in the transfer encoding, without the comma after it.
func (t *Table) AppendJSON(dst []byte, i int) []byte {
	dst = append(dst, `{"attributeValues":[`...)
	for n, c := range t.columns {
		if n > 0 {
			dst = append(dst, ',')
		}
		dst = c.appendJSON(dst, i)
	}
	return append(dst, "]}"...)
}

func (c *Column) appendJSON(dst []byte, i int) []byte {
	if c.Null(i) {
		return append(dst, "null"...)
	}
	dst = append(dst, '"')
	if c.typ.Coded() {
		return append(c.typ.appendCode(dst, c.codes[i]), '"')
	}
	for _, b := range []byte(c.stored(i)) {
		switch {
		case b == '"' || b == '\\':
			dst = append(dst, '\\', b)
		case b < ' ':
			dst = fmt.Appendf(dst, `\u%04x`, b)
		default:
			dst = append(dst, b)
		}
	}
	return append(dst, '"')
}
