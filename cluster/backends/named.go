package backends

import (
	"maps"
	"regexp"
	"slices"
	"strings"
)

// named is the words of the queries that a source is to serve, and each two of them that a dot joins.
// A nil one stands for any query.
type named map[string]bool

var (
	word = regexp.MustCompile(`\w+`)
	pair = regexp.MustCompile("([a-z_]\\w*)`?\\s*\\.\\s*`?(\\w+)")
	// In a log, a line's end before a name may be written as an escape.
	escapes = strings.NewReplacer(`\n`, " ", `\r`, " ", `\t`, " ", "#012", " ")
)

func namedIn(texts []string) named {
	if texts == nil {
		return nil
	}
	n := named{}
	for _, text := range texts {
		text = strings.ToLower(escapes.Replace(text))
		for _, each := range word.FindAllString(text, -1) {
			n[each] = true
		}
		for _, names := range pair.FindAllStringSubmatch(text, -1) {
			n[names[1]+"."+names[2]] = true
		}
	}
	return n
}

// has errs towards yes: a column may be called like a table.
func (n named) has(table string) bool {
	for _, part := range word.FindAllString(strings.ToLower(table), -1) {
		if n != nil && !n[part] {
			return false
		}
	}
	return true
}

// pairs returns all that may be DATABASE.TABLE.
func (n named) pairs() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(n)), func(name string) bool { return !strings.Contains(name, ".") })
}

// Expect says which queries are to come, as texts that hold them, or nil if any may. Of a Hive
// at an address, only the tables that they name are described.
func (s *Source) Expect(texts []string) error {
	if s.address == nil {
		return nil
	}
	next := namedIn(texts)
	if (next == nil) == (s.named == nil) && maps.Equal(next, s.named) {
		return nil
	}
	s.named = next
	return s.closeCurrent()
}
