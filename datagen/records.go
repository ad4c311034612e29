package datagen

import (
	"bufio"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"strings"

	"moccad/client/rows"
)

// layout is how a decoded file is arranged.
type layout struct {
	part      *part
	decoded   string
	separator rune
	// unquoted is set for the files of Hive and dbgen, in which a quote is a character like any other.
	unquoted bool
	// padded is set if the header has a space after every separator, so that the values do too.
	padded bool
	// skipped is the number of lines at the top that are comments, and comments is set if lines that start with # are, anywhere.
	skipped  int
	comments bool
	// headerLine is 0 if there is no header. The names need not be the header's.
	headerLine    int
	header, names []string
	// types, if it is set, has those that the columns are known to have.
	types []rows.Type
}

// hiveSeparator is Ctrl-A.
const hiveSeparator = '\x01'

// lines calls use on each line, without its end, for as long as it returns true.
func (l layout) lines(use func(text string, number int) bool) error {
	f, err := os.Open(l.decoded)
	if err != nil {
		return err
	}
	defer f.Close()
	in := bufio.NewReader(f)
	for number := 1; ; number++ {
		text, err := in.ReadString('\n')
		if text != "" && !use(strings.TrimRight(text, "\r\n"), number) || errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// recordUser is given a record and its first line.
type recordUser func(record []string, number int) (more bool, err error)

// records calls use on each record that is not blank.
func (l layout) records(use recordUser) error {
	if l.unquoted {
		return l.unquotedRecords(use)
	}
	f, err := os.Open(l.decoded)
	if err != nil {
		return err
	}
	defer f.Close()
	in := bufio.NewReader(f)
	for range l.skipped {
		_, _ = in.ReadString('\n') // a fault shows again at the next read
	}
	reader := l.reader(in)
	if l.comments {
		reader.Comment = '#'
	}
	for {
		record, err := reader.Read()
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			return line{l.part, l.skipped + fault.StartLine}.errorf(`%v; put the value in quotes and double each " inside it`, fault.Err)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if filledValues(record) == 0 {
			continue
		}
		number, _ := reader.FieldPos(0)
		if more, err := use(record, l.skipped+number); err != nil || !more {
			return err
		}
	}
}

func (l layout) reader(in io.Reader) *csv.Reader {
	reader := csv.NewReader(in)
	reader.Comma = l.separator
	reader.FieldsPerRecord = -1
	reader.ReuseRecord = true
	reader.TrimLeadingSpace = l.padded
	return reader
}

func (l layout) unquotedRecords(use recordUser) error {
	var fault error
	err := l.lines(func(text string, number int) (more bool) {
		if text == "" || number <= l.skipped || l.comments && text[0] == '#' {
			return true
		}
		more, fault = use(l.split(text), number)
		return more && fault == nil
	})
	return errors.Join(fault, err)
}

// split returns the values of one line, or nil if it is no record.
func (l layout) split(text string) []string {
	if !l.unquoted {
		record, err := l.reader(strings.NewReader(text)).Read()
		if err != nil {
			return nil
		}
		return record
	}
	record := strings.Split(text, string(l.separator))
	for i, value := range record {
		if value == `\N` {
			record[i] = ""
		}
	}
	return record
}

func filledValues(record []string) int {
	n := 0
	for _, value := range record {
		if strings.TrimSpace(value) != "" {
			n++
		}
	}
	return n
}

func (l layout) wrongWidth(record []string, at line) error {
	switch {
	case strings.HasPrefix(record[0], "#"):
		return at.errorf("this row has %d values, and not %d; if # starts a comment, set dataset.comments: true",
			len(record), len(l.names))
	case l.headerLine == 0:
		return at.errorf("this row has %d values, and the table has %d columns", len(record), len(l.names))
	}
	return at.errorf("this row has %d values, and the header on line %d has %d", len(record), l.headerLine, len(l.names))
}
