package cluster

import (
	"fmt"

	"moccad/client/rows"
)

// Collector builds an answer from rows of text, within MaxAnswerBytes.
type Collector struct {
	*rows.Builder
	fields []rows.Field
}

// NewCollector starts an answer with the given columns.
func NewCollector(fields []rows.Field) Collector {
	return Collector{rows.NewBuilder(fields, 0), fields}
}

// Add appends a row, with nil for NULL. It never rounds a value to fit its type.
func (c Collector) Add(row []*string) error {
	if len(row) != len(c.fields) {
		return fmt.Errorf("a row has %d values, not %d", len(row), len(c.fields))
	}
	for i, value := range row {
		if value == nil {
			c.Column(i).AddNull()
		} else if err := c.Column(i).AddText(*value); err != nil {
			return fmt.Errorf("column %s: %w", c.fields[i].Name, err)
		}
	}
	if c.Bytes() > MaxAnswerBytes {
		return ErrTooLarge
	}
	return nil
}
