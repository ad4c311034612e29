package trace

import (
	"bytes"
	"slices"
	"strings"

	"moccad/internal/textfile"
)

// layout is how the lines of a text trace are read.
type layout struct {
	columns
	separator byte
	width     int
	// headerLine is 0 if there is no header.
	headerLine int
	headings   []string
	// doubts are what may have been misread.
	doubts []string
	// doubtful counts the comments that could be requests, and firstDoubtful is the line of the first.
	doubtful, firstDoubtful int
	// values and joined are room for the line at hand.
	values [][]byte
	joined []byte
}

const nameColumns = "--columns can name its columns, as in id=2,size=3"

// row is one of a file's first lines.
type row struct {
	line    int
	values  []string
	comment bool
}

// findLayout looks at a file's first lines. named is as ReadAs takes it.
func findLayout(first [][]byte, at textfile.Place, named string) (*layout, error) {
	l := &layout{separator: separatorOf(first), columns: columns{id: []int{0}}}
	rows, err := rowsOf(first, l.separator, at)
	start := slices.IndexFunc(rows, func(r row) bool { return !r.comment })
	if err != nil || start < 0 {
		return l, err
	}
	if isTitle := len(rows) > start+1 && len(rows[start].values) == 1 && len(rows[start+1].values) > 1; isTitle {
		if namesAnID(rows[start+1].values) {
			start++
		}
	}
	// The header is the first row or, as libCacheSim writes it, a comment above.
	header := rows[start]
	for _, comment := range rows[:start] {
		if len(comment.values) == len(header.values) && (namesAnID(comment.values) || isNamedIn(named, comment.values)) {
			header = comment
		}
	}
	if namesAnID(rows[start].values) {
		header = rows[start]
	}
	l.width, at.Line = len(header.values), header.line
	hasHeader := namesAnID(header.values) || isNamedIn(named, header.values)
	switch {
	case named != "":
		l.columns, err = parseColumns(named, header.values)
		hasHeader = hasHeader || err == nil && l.isHeading(header, rows[len(rows)-1])
	case hasHeader:
		l.columns, err = headedColumns(header.values)
	default:
		l.columns, err = bareColumns(header.values)
		if err == nil && l.isHeading(header, rows[len(rows)-1]) {
			return nil, at.Errorf("this looks like a header, but names no column id, obj_id or key; %s", nameColumns)
		}
	}
	if err != nil {
		return nil, at.Errorf("%v", err)
	}
	if hasHeader {
		l.headerLine, l.headings = header.line, header.values
	} else {
		l.checkGuess(rows[start:], named == "")
	}
	return l, nil
}

// isHeading reports whether a row has words in the columns that are read, where a later one has numbers.
func (c columns) isHeading(first, later row) bool {
	isWord := func(column int) bool { return !strings.ContainsAny(first.values[column], "0123456789") }
	if c.size != nil {
		return isWord(c.size[0])
	}
	if len(later.values) != len(first.values) {
		return false
	}
	hasDigits := strings.ContainsAny(strings.Join(first.values, ""), "0123456789")
	return isWord(c.id[0]) && isNumber(later.values[c.id[0]]) || !hasDigits && slices.ContainsFunc(later.values, isNumber)
}

func isNumber(value string) bool { return value != "" && strings.Trim(value, "0123456789.") == "" }

const sampledRows = 100

func rowsOf(lines [][]byte, separator byte, at textfile.Place) (rows []row, err error) {
	data := 0
	for i := 0; i < len(lines) && data < sampledRows; i++ {
		at.Line = i + 1
		if err := textfile.CheckLine(lines[i], at); err != nil {
			return nil, err
		}
		r := row{line: at.Line, comment: isComment(lines[i])}
		values, err := split(nil, bytes.TrimLeft(lines[i], "#"), separator)
		if err != nil && !r.comment {
			return nil, at.Errorf("%v", err)
		}
		for _, value := range values {
			r.values = append(r.values, string(value))
		}
		for len(r.values) > 1 && r.values[len(r.values)-1] == "" && data == 0 {
			r.values = r.values[:len(r.values)-1]
		}
		if r.values == nil || r.comment && data > 0 {
			continue
		}
		if !r.comment {
			data++
		}
		rows = append(rows, r)
	}
	return rows, nil
}

// separatorOf goes by a line some way down, below any title.
func separatorOf(lines [][]byte) byte {
	const looked = 3
	var line []byte
	var separator byte
	seen := 0
	for _, each := range lines {
		if seen == looked || isComment(each) || len(bytes.Trim(each, ",;\t\r ")) == 0 {
			continue
		}
		line = each
		seen++
		if i := bytes.IndexAny(line, ",;\t"); i >= 0 {
			separator = line[i]
		}
	}
	if separator != 0 {
		return separator
	}
	words := strings.Fields(string(line))
	hasNumber := func(values []string) bool {
		return len(values) > 1 && (isNumber(values[0]) || isNumber(values[len(values)-1]))
	}
	switch {
	case hasNumber(strings.Split(strings.Join(words, ""), "|")):
		return '|'
	case hasNumber(words):
		return bySpaces
	}
	return never
}

// String names the columns that are read.
func (l *layout) String() string {
	parts := []string{"id " + l.listed(l.id), "no sizes"}
	if l.size != nil {
		parts[1] = "size " + l.listed(l.size)
	}
	if l.count != nil {
		parts = append(parts, "count "+l.listed(l.count))
	}
	return strings.TrimSpace(l.form+" text with ") + " " + strings.Join(parts, ", ")
}
