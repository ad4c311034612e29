package trace

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// reading is how a file was read.
type reading struct {
	form  string
	sized bool
	// doubts are what may have been meant otherwise.
	doubts []string
}

func (l *layout) described() reading {
	r := reading{l.String(), l.size != nil, l.doubts}
	if l.doubtful > 0 {
		r.doubts = append(r.doubts, fmt.Sprintf("line %d looks like a request, but starts with # and is left out as a comment "+
			"(%d such in all); a first value in double quotes is read", l.firstDoubtful, l.doubtful))
	}
	return r
}

// noteComment counts a comment that could be a request, whose id is a hashtag or whose time is a spreadsheet's #N/A.
func (l *layout) noteComment(line []byte, number int) {
	values, err := split(nil, line, l.separator)
	if err != nil || len(values) != l.width || len(line) == 1 || line[1] == ' ' {
		return
	}
	if l.doubtful == 0 {
		l.firstDoubtful = number
	}
	l.doubtful++
}

// checkGuess looks at the first rows of a file that seems to have no header. byPlace is set if nobody named its columns.
func (l *layout) checkGuess(rows []row, byPlace bool) {
	const fewest = 10
	if len(rows) < fewest {
		return
	}
	isWords := func(r row) bool {
		return !strings.ContainsFunc(strings.Join(r.values, ""), func(c rune) bool { return !unicode.IsLetter(c) })
	}
	if isWords(rows[0]) && !slices.ContainsFunc(rows[1:], isWords) {
		l.doubts = append(l.doubts, fmt.Sprintf("line %d counts as a request; if it is a header, --columns can name its headings, "+
			"as in id=url", rows[0].line))
	}
	if !byPlace || l.form != "" || l.width == 1 {
		return
	}
	for _, column := range slices.Concat(l.id, l.size) {
		if rises(rows, column) {
			l.doubts = append(l.doubts, fmt.Sprintf("column %d only rises in the first rows, as a time would; %s", column+1, nameColumns))
		}
	}
}

func rises(rows []row, column int) bool {
	var numbers []float64
	for _, r := range rows {
		if column >= len(r.values) {
			return false
		}
		number, err := strconv.ParseFloat(r.values[column], 64)
		if err != nil {
			return false
		}
		numbers = append(numbers, number)
	}
	const earliestTime = 1e9 // many requests may share one second
	return slices.IsSorted(numbers) && (numbers[0] < numbers[len(numbers)-1] || numbers[0] > earliestTime)
}
