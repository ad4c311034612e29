// Package datagen owns the datasets: it generates or imports each one once,
// keeps it in the testbed's home, and writes it out as files.
package datagen

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"moccad/client/catalog"
	"moccad/internal/progress"
	"moccad/internal/suggest"
	"moccad/tpch"
)

// Kind is a kind of dataset.
type Kind string

// The kinds.
const (
	TPCH     Kind = "tpch"
	ExpTable Kind = "exp_table"
	Files    Kind = "files"
)

// Storage is the form in which our Hive cluster holds a dataset.
type Storage string

// The forms. An empty Storage is AsText.
const (
	AsText Storage = "text"
	AsORC  Storage = "orc"
)

// Spec describes a dataset.
type Spec struct {
	Kind    Kind    `json:"kind"`
	Storage Storage `json:"storage,omitempty"`
	// Scale is for TPCH.
	Scale float64 `json:"scale,omitempty"`
	// Rows and Seed are for ExpTable.
	Rows int64   `json:"rows,omitempty"`
	Seed *uint64 `json:"seed,omitempty"`
	// Tables is for Files: the file of each table, or a folder or pattern of its parts.
	Tables map[string]string `json:"tables,omitempty"`

	// The rest says how text files are read, where they do not show it. docs/files.md has the rules.

	// Encoding names the code page of files that are not Unicode.
	Encoding string `json:"encoding,omitempty"`
	// Decimal is "point" or "comma", Dates "day-first" or "month-first", and Percent "number" or "fraction".
	Decimal string `json:"decimal,omitempty"`
	Dates   string `json:"dates,omitempty"`
	Percent string `json:"percent,omitempty"`
	// Separator is one character.
	Separator string `json:"separator,omitempty"`
	// Header says whether the first row names the columns, and Comments whether lines that start with # are passed over.
	Header   *bool `json:"header,omitempty"`
	Comments *bool `json:"comments,omitempty"`
	// Columns names the columns of each table whose file does not.
	Columns map[string][]string `json:"columns,omitempty"`
	// Nulls lists further values that stand for NULL, and Text the columns that are kept as they are written.
	Nulls []string `json:"nulls,omitempty"`
	Text  []string `json:"text,omitempty"`
}

// Bounds on a generated dataset. Below minScale dbgen has no suppliers to divide by.
const (
	minScale, maxScale = 0.001, 100_000
	maxRows            = 1_000_000_000
)

// Check returns the key at fault and what is wrong with it, or a nil error.
func (s Spec) Check() (key string, err error) {
	switch {
	case s.Kind != TPCH && s.Kind != ExpTable && s.Kind != Files:
		return "kind", fmt.Errorf("unknown kind %q%s", s.Kind, suggest.Hint(string(s.Kind), []string{"tpch", "exp_table", "files"}))
	case s.Storage != "" && s.Storage != AsText && s.Storage != AsORC:
		return "storage", fmt.Errorf("unknown storage %q; it is text or orc", s.Storage)
	case s.Kind == TPCH && !(s.Scale >= minScale && s.Scale <= maxScale):
		return "scale", fmt.Errorf("tpch needs a scale from %v to %v", minScale, maxScale)
	case s.Kind == ExpTable && (s.Rows < 1 || s.Rows > maxRows):
		return "rows", fmt.Errorf("exp_table needs from 1 to %d rows", maxRows)
	case s.Kind == Files && len(s.Tables) == 0:
		return "tables", fmt.Errorf("name each table's file, as in {patient: patient.csv}")
	}
	for _, foreign := range []struct {
		key   string
		set   bool
		owner Kind
	}{
		{"scale", s.Scale != 0, TPCH}, {"rows", s.Rows != 0, ExpTable}, {"seed", s.Seed != nil, ExpTable},
		{"tables", s.Tables != nil, Files}, {"encoding", s.Encoding != "", Files},
		{"decimal", s.Decimal != "", Files}, {"dates", s.Dates != "", Files}, {"percent", s.Percent != "", Files},
		{"separator", s.Separator != "", Files}, {"header", s.Header != nil, Files}, {"comments", s.Comments != nil, Files},
		{"columns", s.Columns != nil, Files}, {"nulls", s.Nulls != nil, Files}, {"text", s.Text != nil, Files},
	} {
		if foreign.set && s.Kind != foreign.owner {
			return foreign.key, fmt.Errorf("this key is for %s, not for %s", foreign.owner, s.Kind)
		}
	}
	for name := range s.Tables {
		if !tableName.MatchString(name) {
			return "tables." + name, fmt.Errorf("a table's name is a letter, then letters, digits and underscores")
		}
	}
	return s.checkReading()
}

func (s Spec) checkReading() (key string, err error) {
	for _, choice := range []struct{ key, value, first, second string }{
		{"decimal", s.Decimal, decimalPoint, decimalComma}, {"dates", s.Dates, dayFirst, monthFirst},
		{"percent", s.Percent, "number", asFraction},
	} {
		if choice.value != "" && choice.value != choice.first && choice.value != choice.second {
			return choice.key, fmt.Errorf("this is %s or %s, and not %q", choice.first, choice.second, choice.value)
		}
	}
	if s.Separator != "" && (utf8.RuneCountInString(s.Separator) > 1 || strings.ContainsAny(s.Separator, "\"\r\n\x00\uFFFD")) {
		return "separator", errors.New(`this is one character, such as ";" or "\t", and no quote`)
	}
	for table, names := range s.Columns {
		if _, known := s.Tables[table]; !known || len(names) == 0 {
			return "columns." + table, errors.New("list the columns of one of the tables, as in {columns: {patient: [id, name]}}")
		}
	}
	return "", nil
}

// Schema returns the tables without statistics, or nil if only the files can tell.
func (s Spec) Schema() *catalog.Catalog {
	switch s.Kind {
	case TPCH:
		return tpch.Schema()
	case ExpTable:
		return expTableSchema()
	}
	return nil
}

// source is how one dataset is made.
type source struct {
	// name is unique to the content; title is for people.
	name, title string
	steps       int
	// fill creates the tables and returns their schema. It may keep files in scratch.
	fill func(ctx context.Context, db *sql.DB, scratch string, task *progress.Task) (*catalog.Catalog, error)
	// tables is how many it creates.
	tables int
	// doubts, if not nil, is where fill leaves them.
	doubts *[]doubt
}

func (s Spec) source() (source, error) {
	switch s.Kind {
	case TPCH:
		return tpchSource(s.Scale), nil
	case ExpTable:
		if s.Seed == nil {
			return expTableSource(s.Rows, 1), nil
		}
		return expTableSource(s.Rows, *s.Seed), nil
	}
	return filesSource(s)
}

func tpchSource(scale float64) source {
	text := strconv.FormatFloat(scale, 'f', -1, 64)
	return source{
		name: "tpch-" + text, title: "Generating TPC-H at scale " + text,
		steps: tpch.Steps(scale), tables: len(tpch.Schema().Relations),
		fill: func(ctx context.Context, db *sql.DB, _ string, task *progress.Task) (*catalog.Catalog, error) {
			for step := range tpch.Steps(scale) {
				if err := tpch.Generate(ctx, db, scale, step); err != nil {
					return nil, err
				}
				task.Step()
			}
			return tpch.Schema(), nil
		},
	}
}
