// Package catalog holds what a handset knows of the cloud's database before
// it asks anything: the relations, their columns and their statistics
// (thesis, section 3.2.1). The database is taken never to change.
package catalog

import "moccad/client/rows"

// Catalog lists the relations of one database. Names are in lower case.
type Catalog struct {
	// Database is its name. A dataset has none, and answers to any.
	Database  string     `json:"database,omitempty"`
	Relations []Relation `json:"relations"`
	// Undescribed has the database's other tables, each with the reason why it is not among the relations.
	Undescribed map[string]string `json:"-"`
}

// Relation is a table and its statistics.
type Relation struct {
	// Name is DATABASE.TABLE for a table of another database than the catalogue's.
	Name string `json:"name"`
	Rows int64  `json:"rows"`
	// RowBytes and MaxRowBytes are the mean and greatest size of a row as delimited text.
	RowBytes    float64  `json:"row_bytes"`
	MaxRowBytes int64    `json:"max_row_bytes"`
	Columns     []Column `json:"columns"`
	// Key lists columns that are never NULL and together identify a row, if any are known.
	Key []string `json:"key,omitempty"`
	// Changes says why it may have other rows each time that it is read, as a view on the clock does. No answer from it is kept.
	Changes string `json:"changes,omitempty"`
}

// Column is a column and its statistics. Answers depend on its Field and
// NoNaN only; the rest serves estimates and may be approximate.
type Column struct {
	rows.Field
	// Range is nil where it is unknown or the type is not a number or date.
	Range    *Range `json:"range,omitempty"`
	Distinct int64  `json:"distinct"`
	Nulls    int64  `json:"nulls"`
	// TextBytes is the mean size of a value as text.
	TextBytes float64 `json:"text_bytes"`
	// NoNaN promises that a column of doubles holds no NaN. Hive orders NaN
	// inconsistently, so the cache reasons about doubles only under this promise.
	NoNaN bool `json:"no_nan,omitempty"`
	// Distribution is nil where it is unknown. Values are then taken to be uniform.
	Distribution *Distribution `json:"distribution,omitempty"`
}

// Distribution is how a column's values are spread. Its shares are of the rows that are not NULL.
type Distribution struct {
	// Common has the commonest values, in ascending order, each with its own share.
	Common []Mark `json:"common,omitempty"`
	// Histogram has some of the other values, from the least to the greatest, each with the share of those others
	// that lie below it. It is empty if there are no others.
	Histogram []Mark `json:"histogram,omitempty"`
}

// Mark is a value and a share. A string or timestamp is in Text, and any other value in Number, as in a Range.
type Mark struct {
	Number float64 `json:"number,omitempty"`
	Text   string  `json:"text,omitempty"`
	Share  float64 `json:"share"`
}

// Others returns the share of the values that are not among the commonest.
func (d *Distribution) Others() float64 {
	if len(d.Histogram) == 0 {
		return 0
	}
	share := 1.0
	for _, common := range d.Common {
		share -= common.Share
	}
	return max(share, 0)
}

// Range is the least and greatest value of a column. Dates are days since 1970.
type Range struct {
	Min float64 `json:"min"`
	Max float64 `json:"max"`
}

// Relation returns the relation with that name, or nil.
func (c *Catalog) Relation(name string) *Relation {
	for i := range c.Relations {
		if c.Relations[i].Name == name {
			return &c.Relations[i]
		}
	}
	return nil
}

// Names returns the names of the relations.
func (c *Catalog) Names() []string {
	names := make([]string, len(c.Relations))
	for i, r := range c.Relations {
		names[i] = r.Name
	}
	return names
}

// Bytes returns the size of the relation as delimited text.
func (r *Relation) Bytes() float64 { return float64(r.Rows) * r.RowBytes }

// Fields returns the names and types of the columns.
func (r *Relation) Fields() []rows.Field {
	fields := make([]rows.Field, len(r.Columns))
	for i, c := range r.Columns {
		fields[i] = c.Field
	}
	return fields
}
