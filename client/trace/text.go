package trace

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"moccad/internal/textfile"
)

const maxLineBytes = 1 << 20

// readText reads a request from each line. It returns how it read them.
func readText(raw *bufio.Reader, at textfile.Place, columns string, to *numbering) (reading, error) {
	in, err := textfile.AsUTF8(raw, at.File, "")
	if err != nil {
		return reading{}, err
	}
	head, err := in.Peek(in.Size())
	lineEnd := byte('\n')
	if !bytes.Contains(head, []byte("\n")) && bytes.Contains(head, []byte("\r")) {
		lineEnd = '\r'
	}
	first := bytes.Split(head, []byte{lineEnd})
	if err == nil && len(first) > 1 {
		first = first[:len(first)-1] // it is cut off
	}
	l, err := findLayout(first, at, columns)
	if err != nil {
		return reading{}, err
	}
	err = eachLine(in, lineEnd, at, func(line []byte, number int) error {
		if number <= l.headerLine {
			return nil
		}
		if isComment(line) {
			l.noteComment(line, number)
			return nil
		}
		return l.read(line, to)
	})
	return l.described(), err
}

// eachLine reads in blocks, for a trace has millions of short lines. It gives the errors of use their place.
func eachLine(in io.Reader, lineEnd byte, at textfile.Place, use func(line []byte, number int) error) error {
	block := make([]byte, maxLineBytes)
	for held := 0; ; {
		n, err := io.ReadFull(in, block[held:])
		ended := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
		if err != nil && !ended {
			return err
		}
		whole := block[:held+n]
		if !ended {
			whole = block[:bytes.LastIndexByte(block, lineEnd)+1]
		}
		if !ended && len(whole) == 0 {
			at.Line++
			return at.Errorf("this line is longer than the limit of %d bytes", maxLineBytes)
		}
		suspect := textfile.CheckLine(whole, at) != nil
		for line := range bytes.SplitSeq(bytes.TrimSuffix(whole, []byte{lineEnd}), []byte{lineEnd}) {
			at.Line++
			if suspect && textfile.CheckLine(line, at) != nil {
				return textfile.CheckLine(line, at)
			}
			if err := use(line, at.Line); err != nil {
				return at.Errorf("%v", err)
			}
		}
		switch {
		case ended:
			return nil
		case at.Line > 2*maxRequests:
			return errTooLong
		}
		held = copy(block, block[len(whole):])
	}
}

// The separators that are no single byte.
const (
	bySpaces = ' '
	never    = '\n'
)

func isComment(line []byte) bool { return len(line) > 0 && line[0] == '#' }

// split appends the values of a line, without the spaces round them. A line without any gives none.
func split(values [][]byte, line []byte, separator byte) ([][]byte, error) {
	line = bytes.TrimSuffix(line, []byte("\r"))
	switch {
	case separator == bySpaces:
		return slices.AppendSeq(values, bytes.FieldsSeq(line)), nil
	case bytes.IndexByte(line, '"') >= 0:
		return splitQuoted(values, line, separator)
	}
	filled, start := 0, 0
	for i := 0; i <= len(line); i++ {
		if i == len(line) || line[i] == separator {
			value := line[start:i]
			if len(value) > 0 && (value[0] <= ' ' || value[len(value)-1] <= ' ') {
				value = bytes.TrimSpace(value)
			}
			values = append(values, value)
			filled += len(value)
			start = i + 1
		}
	}
	if filled == 0 {
		return values[:0], nil
	}
	return values, nil
}

func splitQuoted(values [][]byte, line []byte, separator byte) ([][]byte, error) {
	reader := csv.NewReader(bufio.NewReaderSize(bytes.NewReader(line), len(line)))
	if separator != never {
		reader.Comma = rune(separator)
	}
	reader.TrimLeadingSpace = separator != '\t'
	record, err := reader.Read()
	if fault, ok := errors.AsType[*csv.ParseError](err); ok {
		return nil, fault.Err
	}
	for _, value := range record {
		values = append(values, bytes.TrimSpace([]byte(value)))
	}
	if !slices.ContainsFunc(values, func(value []byte) bool { return len(value) > 0 }) {
		return values[:0], err
	}
	return values, err
}

// read adds the request of one line.
func (l *layout) read(line []byte, to *numbering) (err error) {
	if l.values, err = split(l.values[:0], line, l.separator); err != nil || len(l.values) == 0 {
		return err
	}
	if extra := len(l.values) - l.width; extra > 0 && l.idHoldsSeparators {
		id := l.id[0]
		l.values = slices.Replace(l.values, id, id+extra+1, bytes.Join(l.values[id:id+extra+1], []byte{l.separator}))
	}
	for len(l.values) > l.width && len(l.values[len(l.values)-1]) == 0 {
		l.values = l.values[:len(l.values)-1]
	}
	if len(l.values) != l.width {
		return fmt.Errorf("wrong number of columns: %d, and not %d", len(l.values), l.width)
	}
	size, err := l.sum(l.size, "a size in bytes")
	if err != nil {
		return err
	}
	count, err := l.sum(l.count, "a number of requests")
	if err != nil || count == 0 {
		return err
	}
	id := l.values[l.id[0]]
	if len(l.id) > 1 {
		l.joined = l.joined[:0]
		for _, column := range l.id {
			l.joined = append(append(l.joined, l.values[column]...), 0)
		}
		id = l.joined
	}
	if len(id) == 0 {
		return errors.New("the id is empty")
	}
	return to.addNamed(id, size, count)
}

// sum adds up some columns of the line. It is 1 if there are none.
func (l *layout) sum(columns []int, what string) (uint32, error) {
	if columns == nil {
		return 1, nil
	}
	var total uint64
	for _, column := range columns {
		value := l.values[column]
		n, ok := digits(value)
		if !ok {
			n, ok = digits(bytes.TrimSuffix(value, []byte(".0")))
		}
		if unknown := string(value) == "-1"; !ok && !unknown {
			return 0, fmt.Errorf("%.40q is not %s; the file was read as %s, and %s", value, what, l, nameColumns)
		}
		if total += n; n > math.MaxUint32 || total > math.MaxUint32 {
			return 0, fmt.Errorf("%.40q is past the limit of %d for %s", value, uint32(math.MaxUint32), what)
		}
	}
	return uint32(total), nil
}
