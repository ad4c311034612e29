package datagen

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"moccad/internal/textfile"
	"moccad/tpch"
)

// sample is the first records of a file, from the one that may be its header.
type sample struct {
	records [][]string
	line    int
	// score is how evenly the separator cuts them.
	score int
}

var dbgenFile = regexp.MustCompile(`^(\w+)\.tbl(\.|$)`)

// dbgenName returns the table's name from that of a file such as orders.tbl.2.gz, or "".
func dbgenName(path string) string {
	if m := dbgenFile.FindStringSubmatch(strings.ToLower(filepath.Base(path))); m != nil {
		return m[1]
	}
	return ""
}

// findLayout works out that of one part. The earlier parts give it their separator, and their lack of a header.
func (im importer) findLayout(index int, earlier []layout) (layout, error) {
	l := layout{part: &im.parts[index], decoded: im.copyOf(index), comments: im.spec.Comments != nil && *im.spec.Comments}
	var lastComment string
	err := l.lines(func(text string, number int) bool {
		isComment := im.spec.Comments == nil && strings.HasPrefix(text, "#")
		if isComment {
			lastComment, l.skipped = text, number
		}
		return isComment || strings.TrimSpace(text) == ""
	})
	if err != nil {
		return l, err
	}
	separators := []rune(im.spec.Separator)
	if earlier != nil {
		separators = []rune{earlier[0].separator}
	}
	first, err := l.findSeparator(separators)
	if err == nil && lastComment != "" {
		first, err = im.placeComment(&l, lastComment, first)
	}
	switch {
	case err != nil:
		return l, err
	case first.records == nil && earlier != nil:
		l.names = earlier[0].names
		return l, nil
	case first.records == nil:
		return l, line{part: l.part}.errorf("the file is empty; it needs at least a header")
	case earlier != nil && earlier[0].headerLine == 0:
		l.names = earlier[0].names
	default:
		if err := im.findNames(&l, first); err != nil {
			return l, err
		}
	}
	return l, im.findComments(&l)
}

// findSeparator takes the one that cuts the first records most evenly, from those given or else the usual ones.
func (l *layout) findSeparator(separators []rune) (sample, error) {
	if len(separators) == 0 {
		separators = []rune{',', ';', '\t', '|', hiveSeparator}
	}
	best := sample{score: -1}
	var fault error
	for _, separator := range separators {
		tried := *l
		tried.separator = separator
		first, err := tried.sample()
		if first.score > best.score {
			best, fault, *l = first, err, tried
		}
	}
	if _, input := errors.AsType[*textfile.Error](fault); input && best.records != nil {
		return best, nil // it shows again when the rows are read
	}
	return best, fault
}

// sample passes over title lines: those with one value, above a header with more.
func (l *layout) sample() (s sample, err error) {
	const sampled = 50
	l.unquoted = l.separator == hiveSeparator
	if l.separator == '|' && dbgenName(l.part.path) != "" {
		err = l.lines(func(text string, number int) bool {
			l.unquoted = strings.HasSuffix(text, "|")
			return number <= l.skipped
		})
	}
	seen := 0
	err = errors.Join(err, l.records(func(record []string, number int) (bool, error) {
		isTitle := seen > 0 && filledValues(s.records[0]) == 1 && filledValues(record) > 1 && s.score == 0 && looksLikeHeader(record)
		switch {
		case seen == 0 || isTitle && !l.unquoted:
			s.records, s.line = nil, number
		case len(record) == len(s.records[0]) && filledValues(record) > 1:
			s.score += len(record)
		}
		s.records = append(s.records, slices.Clone(record))
		seen++
		return seen < sampled, nil
	}))
	if s.records != nil && len(s.records[0]) > 1 {
		s.score += len(s.records[0])
	}
	return s, err
}

// looksLikeHeader is false for a record that starts with a number or a date, or holds nothing else.
func looksLikeHeader(record []string) bool {
	return !startsLikeNumber(record[0]) && slices.ContainsFunc(record, func(value string) bool {
		return strings.TrimSpace(value) != "" && !startsLikeNumber(value)
	})
}

// isSurelyHeaded reports whether the first record has a word above a column of numbers or dates.
func (s sample) isSurelyHeaded() bool {
	if len(s.records) < 2 || !looksLikeHeader(s.records[0]) {
		return false
	}
	for i := range s.records[0] {
		isNumber := func(record []string) bool { return i < len(record) && startsLikeNumber(record[i]) }
		isWord := func(record []string) bool { return i < len(record) && !isNumber(record) && !nullMarks[record[i]] }
		if isWord(s.records[0]) && slices.ContainsFunc(s.records[1:], isNumber) &&
			!slices.ContainsFunc(s.records[1:], isWord) {
			return true
		}
	}
	return false
}

func (s sample) startsWithNumbers() bool { return slices.ContainsFunc(s.records[0], startsLikeNumber) }

// placeComment decides whether the last of the lines at the top that start with # is the header after all.
func (im importer) placeComment(l *layout, comment string, below sample) (sample, error) {
	if below.records != nil {
		fits := len(withoutBlankEnd(l.split(comment))) == len(withoutBlankEnd(below.records[0])) ||
			len(l.split(comment)) == len(below.records[0])
		headless := im.named != nil || im.spec.Header != nil && !*im.spec.Header
		if !fits || headless || below.isSurelyHeaded() {
			return below, nil
		}
		if !below.startsWithNumbers() {
			isProse := strings.HasPrefix(comment, "# ")
			im.doubt(line{l.part, l.skipped}, "this line is read as %s; dataset.comments, true or false, settles that",
				map[bool]string{true: "a comment", false: "the header"}[isProse])
			if isProse {
				return below, nil
			}
		}
	}
	l.skipped--
	if below.records == nil {
		return l.findSeparator([]rune(im.spec.Separator))
	}
	return l.findSeparator([]rune{l.separator})
}

func withoutBlankEnd(record []string) []string {
	for len(record) > 1 && strings.TrimSpace(record[len(record)-1]) == "" {
		record = record[:len(record)-1]
	}
	return record
}

// commentedName is a first heading with the mark of a comment before it, and not one such as "#" or "# of items".
var commentedName = regexp.MustCompile(`^#+\s*(\pL[\pL\d_]*)$`)

// findNames decides whether there is a header, and names the columns.
func (im importer) findNames(l *layout, first sample) error {
	at := line{l.part, first.line}
	top := first.records[0]
	isHeaded, err := im.isHeaded(*l, first)
	if err != nil {
		return at.errorf("%v", err)
	}
	if isHeaded {
		l.headerLine, l.header = first.line, withoutBlankEnd(top)
		l.names = slices.Clone(l.header)
		if im.spec.Comments == nil {
			l.names[0] = commentedName.ReplaceAllString(l.names[0], "$1")
		}
		unpadded := func(name string) bool { return !strings.HasPrefix(name, " ") }
		l.padded = l.separator != '\t' && len(l.names) > 1 && !slices.ContainsFunc(l.names[1:], unpadded)
		top = l.header
	} else if l.unquoted && l.separator == '|' {
		top = top[:len(top)-1] // dbgen ends every row with a bar
	}
	known := tpch.Schema().Relation(dbgenName(l.part.path))
	switch {
	case im.named != nil && (len(im.named) > len(top) || len(im.named) < len(withoutBlankEnd(top))):
		return at.errorf("this row has %d values, and dataset.columns.%s names %d", len(top), im.table, len(im.named))
	case im.named != nil:
		l.names = im.named
	case isHeaded:
	case known != nil && len(known.Columns) == len(top):
		for _, c := range known.Columns {
			l.names, l.types = append(l.names, c.Name), append(l.types, c.Type)
		}
	default:
		l.names = make([]string, len(top))
		im.doubt(at, "there is no header, so the columns are called _c0 to _c%d; dataset.columns.%s can name them",
			len(top)-1, im.table)
	}
	return nil
}

func (im importer) isHeaded(l layout, first sample) (bool, error) {
	top := withoutBlankEnd(first.records[0])
	isUsuallyBare := l.unquoted || l.separator == '|' && dbgenName(l.part.path) != ""
	switch {
	case im.spec.Header != nil:
		return *im.spec.Header, nil
	case im.named != nil:
		return slices.EqualFunc(top, im.named, sameName) || first.isSurelyHeaded(), nil
	case first.isSurelyHeaded():
		return true, nil
	case isUsuallyBare && first.startsWithNumbers():
		return false, nil
	case l.separator == hiveSeparator:
		return false, errors.New("this row may be a header or data; set dataset.header to true or false")
	case !looksLikeHeader(top):
		return false, fmt.Errorf("this looks like data; name the columns in the first row or in dataset.columns.%s, "+
			"or set dataset.header: true", im.table)
	}
	return true, nil
}

// findComments takes the lines below the header that start with # for comments, unless one of them looks like a row.
func (im importer) findComments(l *layout) error {
	if im.spec.Comments != nil {
		return nil
	}
	first := 0
	isRow := false
	err := l.lines(func(text string, number int) bool {
		if number > max(l.headerLine, l.skipped) && strings.HasPrefix(text, "#") {
			isRow = len(l.split(text)) >= len(l.names) && !strings.HasPrefix(text, "# ") && text != "#"
			if first == 0 {
				first = number
			}
		}
		return !isRow
	})
	if l.comments = first > 0 && !isRow; l.comments {
		im.doubt(line{l.part, first}, "this line, and any other that starts with #, is read as a comment; "+
			"dataset.comments, true or false, settles that")
	}
	return err
}
