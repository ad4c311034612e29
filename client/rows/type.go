// Package rows owns answers: immutable tables of typed columns with NULLs,
// the operations that a handset runs on them, and the text of each value.
package rows

import (
	"fmt"
	"strings"
)

// Kind is a family of Hive types.
type Kind uint8

// The kinds. The integers are in order of width.
const (
	// Void is the type of a bare NULL.
	Void Kind = iota
	Boolean
	TinyInt
	SmallInt
	Int
	BigInt
	Decimal
	Double
	Date
	Timestamp
	String
	// Other is any further Hive type. Its values are carried as text.
	Other
)

var kindNames = [...]string{
	"void", "boolean", "tinyint", "smallint", "int", "bigint", "decimal", "double", "date", "timestamp", "string", "other",
}

// Type is the type of a column. Precision and Scale are set for decimals only.
type Type struct {
	Kind             Kind
	Precision, Scale int
}

// ParseType reads Hive's name for a type.
func ParseType(name string) Type {
	name = strings.ToLower(strings.ReplaceAll(name, " ", ""))
	base, size, _ := strings.Cut(name, "(")
	switch base {
	case "integer":
		return Type{Kind: Int}
	case "varchar":
		return Type{Kind: String}
	case "decimal", "numeric":
		t := Type{Kind: Decimal, Precision: 10}
		_, _ = fmt.Sscanf(size, "%d,%d", &t.Precision, &t.Scale) // either may be left out
		return t
	}
	for kind, known := range kindNames {
		if base == known {
			return Type{Kind: Kind(kind)}
		}
	}
	return Type{Kind: Other}
}

// String returns Hive's name for the type.
func (t Type) String() string {
	if t.Kind == Decimal {
		return fmt.Sprintf("decimal(%d,%d)", t.Precision, t.Scale)
	}
	return kindNames[t.Kind]
}

// MarshalText returns Hive's name for the type.
func (t Type) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads Hive's name for a type.
func (t *Type) UnmarshalText(name []byte) error {
	*t = ParseType(string(name))
	return nil
}

// Integer reports whether t is one of the four integer types.
func (t Type) Integer() bool { return t.Kind >= TinyInt && t.Kind <= BigInt }

// Exact reports whether t is an integer or a decimal.
func (t Type) Exact() bool { return t.Integer() || t.Kind == Decimal }

// Numeric reports whether t is exact or a double.
func (t Type) Numeric() bool { return t.Exact() || t.Kind == Double }

// codedDigits is the number of decimal digits that always fit in an int64.
const codedDigits = 18

// Coded reports whether values of t are stored as codes: int64s that sort as
// the values do. A boolean's code is 0 or 1, an integer's is itself, a
// decimal's is its digits without the point, a date's is its days since 1970,
// and a double's is DoubleCode. All other values are stored as text.
func (t Type) Coded() bool {
	if t.Kind == Decimal {
		return t.Precision <= codedDigits
	}
	return t.Kind >= Boolean && t.Kind <= Date
}

// Field is the name and type of a column.
type Field struct {
	Name string `json:"name"`
	Type Type   `json:"type"`
}
