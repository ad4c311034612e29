package trace

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"moccad/internal/suggest"
)

// columns says where a line has what, counting from 0. Several make one id together; sizes and counts are added up.
type columns struct {
	id, size, count []int
	// form is the name of a published one.
	form              string
	idHoldsSeparators bool
}

// The published forms without a header. Both have seven columns.
var (
	// MSR Cambridge: time, host, disk, type, offset, size, response time.
	msr = columns{form: "MSR", id: []int{1, 2, 4}, size: []int{5}}
	// Twitter: time, key, key size, value size, client, operation, time to live.
	twitter = columns{form: "Twitter", id: []int{1}, size: []int{2, 3}, idHoldsSeparators: true}

	published = map[string]columns{"msr": msr, "twitter": twitter}
)

const publishedWidth = 7

// Forms lists the names that ReadAs takes in place of columns.
func Forms() []string { return append(slices.Sorted(maps.Keys(published)), oracleGeneral.name) }

// bareColumns returns the columns of a file without a header, by its first row.
func bareColumns(first []string) (columns, error) {
	isOneOf := func(column int, words string) bool {
		return len(first) == publishedWidth && slices.Contains(strings.Fields(words), strings.ToLower(first[column]))
	}
	switch {
	case len(first) == 1:
		return columns{id: []int{0}}, nil
	case len(first) == 2:
		return columns{id: []int{0}, size: []int{1}}, nil
	case len(first) == 3:
		return columns{id: []int{1}, size: []int{2}}, nil
	case isOneOf(3, "read write") && isNumber(first[2]) && isNumber(first[4]) && isNumber(first[5]):
		return msr, nil
	case isOneOf(5, "get gets set add replace cas append prepend delete incr decr") && isNumber(first[2]) && isNumber(first[3]):
		return twitter, nil
	}
	return columns{}, fmt.Errorf("there are %d columns, and no header that names one id, obj_id or key; %s", len(first), nameColumns)
}

// Headings are compared as plain gives them.
var (
	idHeadings = strings.Fields("objid objectid id key object obj lbn cachekey anonymizedkey")
	// A block is named by its offset within what these name: MSR's, Alibaba's and Tencent's, and Meta's.
	offsetHeadings = strings.Fields("offset iooffset")
	volumeHeadings = strings.Fields("hostname disknumber deviceid volumeid blockid")
	sizeHeadings   = strings.Fields("objsize objectsize size bytes valuesize iosize length len")
)

func plain(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

// headed returns the columns with any of some headings.
func headed(header []string, headings ...string) (found []int) {
	for i, heading := range header {
		if slices.Contains(headings, plain(heading)) {
			found = append(found, i)
		}
	}
	return found
}

func namesAnID(row []string) bool {
	return headed(row, slices.Concat(idHeadings, offsetHeadings)...) != nil && !slices.ContainsFunc(row, isNumber)
}

func headedColumns(header []string) (columns, error) {
	c := columns{id: headed(header, idHeadings...), size: headed(header, sizeHeadings...), count: headed(header, "opcount")}
	offsets := headed(header, offsetHeadings...)
	for _, rivals := range [][]int{slices.Concat(c.id, offsets), c.size} {
		if len(rivals) > 1 {
			return c, fmt.Errorf("either of the columns %q and %q may be meant; %s", header[rivals[0]], header[rivals[1]], nameColumns)
		}
	}
	if block := headed(header, "blockid"); offsets != nil && block != nil {
		c.id = slices.Concat(block, offsets) // Meta's host is the one that served the block
	} else if offsets != nil {
		c.id = append(headed(header, volumeHeadings...), offsets...)
	}
	if c.size != nil {
		c.size = append(c.size, headed(header, "keysize")...)
	}
	return c, nil
}

// isNamedIn reports whether columns, as ReadAs takes them, name a heading of a row.
func isNamedIn(named string, row []string) bool {
	for part := range strings.SplitSeq(named, ",") {
		_, list, _ := strings.Cut(part, "=")
		for name := range strings.SplitSeq(list, "+") {
			if name = strings.TrimSpace(name); name != "" && !isNumber(name) && headed(row, plain(name)) != nil {
				return true
			}
		}
	}
	return false
}

// parseColumns reads columns as ReadAs takes them, for a file with this first row.
func parseColumns(named string, first []string) (columns, error) {
	if form, known := published[strings.ToLower(named)]; known {
		if len(first) != publishedWidth {
			return form, fmt.Errorf("a trace of the form %s has %d columns, and this has %d", named, publishedWidth, len(first))
		}
		return form, nil
	}
	var c columns
	roles := map[string]*[]int{"id": &c.id, "size": &c.size, "count": &c.count}
	for part := range strings.SplitSeq(named, ",") {
		name, list, _ := strings.Cut(part, "=")
		role := roles[strings.ToLower(strings.TrimSpace(name))]
		if role == nil || list == "" || *role != nil {
			return c, fmt.Errorf("--columns: cannot read %q; give id, size and count once each, as in id=url,size=3, or one of %s",
				part, strings.Join(Forms(), ", "))
		}
		for each := range strings.SplitSeq(list, "+") {
			column, err := columnIn(first, strings.TrimSpace(each))
			if err != nil {
				return c, err
			}
			*role = append(*role, column)
		}
	}
	if c.id == nil {
		return c, errors.New("--columns must name the id, as in id=2")
	}
	return c, nil
}

func columnIn(first []string, name string) (int, error) {
	n, err := strconv.Atoi(name)
	found := headed(first, plain(name))
	switch {
	case err == nil && (n < 1 || n > len(first)):
		return 0, fmt.Errorf("--columns names column %d, and they count from 1 to %d", n, len(first))
	case err == nil:
		return n - 1, nil
	case len(found) > 1:
		return 0, fmt.Errorf("two columns are called %q; give --columns its number", name)
	case found == nil:
		return 0, fmt.Errorf("no column is called %q%s", name, suggest.Hint(name, first))
	}
	return found[0], nil
}

func (l *layout) listed(columns []int) string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = strconv.Itoa(column + 1)
		if l.headings != nil {
			names[i] = strconv.Quote(l.headings[column])
		}
	}
	return "in column " + strings.Join(names, "+")
}
