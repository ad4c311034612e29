package querylog

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
)

func newCSVReader(text string, separator rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator
	reader.FieldsPerRecord = -1
	reader.TrimLeadingSpace = separator != '\t'
	return reader
}

// separatorOf returns the separator under which the first line is a header that names the query.
// The tab comes first, so that a table of one column may hold commas without quotes.
func separatorOf(text string) (rune, bool) {
	first, _, _ := strings.Cut(strings.TrimLeft(text, " \t\n"), "\n")
	for _, separator := range "\t,;" {
		header, err := newCSVReader(first, separator).Read()
		if err == nil && slices.ContainsFunc(header, queryField.has) {
			return separator, true
		}
	}
	return 0, false
}

// withoutTitle blanks the comments and titles above a header of several columns, as spreadsheets and exports write them.
func withoutTitle(text string) (table string, headerLine int, ok bool) {
	const mostLines = 20
	rest := text
	for above := 0; above < mostLines && rest != ""; above++ {
		line, below, _ := strings.Cut(rest, "\n")
		isComment := strings.HasPrefix(line, "#")
		if !isComment && strings.ContainsAny(strings.Trim(line, "\t,; "), "\t,;") {
			_, ok = separatorOf(line)
			return strings.Repeat("\n", above) + rest, above + 1, ok
		}
		rest = below
	}
	return "", 0, false
}

func (b *builder) readTable(text string, separator rune) error {
	var header []string
	var l layout
	return b.eachRow(text, separator, func(row []string, line int) (err error) {
		if header == nil {
			header = row
			if l, err = layoutOf(header); err != nil {
				return b.at(line).Errorf("%v", err)
			}
			return nil
		}
		if len(row) != len(header) {
			return b.at(line).Errorf("this row has %d values and the header has %d; a query that holds %q or a line end "+
				"needs double quotes around it", len(row), len(header), separator)
		}
		return b.addRow(l, row, line)
	})
}

// eachRow calls use on each row that is not blank, with the line on which it starts.
func (b *builder) eachRow(text string, separator rune, use func(row []string, line int) error) error {
	reader := newCSVReader(text, separator)
	for {
		start := reader.InputOffset()
		row, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		var line int
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			line = fault.StartLine
		} else {
			line, _ = reader.FieldPos(0)
		}
		// A value without quotes around it may hold some. Only its own row is read
		// so leniently, or a quote that is never closed would swallow all the rest.
		if errors.Is(err, csv.ErrBareQuote) {
			lenient := newCSVReader(text[start:reader.InputOffset()], separator)
			lenient.LazyQuotes = true
			row, err = lenient.Read()
		}
		if err != nil {
			return b.at(line).Errorf(`a quoted value in this row is not closed, or holds a " that is not doubled`)
		}
		if strings.TrimSpace(strings.Join(row, "")) == "" {
			continue
		}
		if err := use(row, line); err != nil {
			return err
		}
	}
}
