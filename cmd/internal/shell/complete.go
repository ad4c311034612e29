package shell

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"moccad/client/catalog"
	"moccad/internal/hiveql"
)

var (
	names       = regexp.MustCompile(`\w+`)
	beforeTable = regexp.MustCompile(`(?i)\b(from|join)\s+$`)
	keywords    = strings.Fields("SELECT DISTINCT FROM WHERE GROUP HAVING ORDER LIMIT JOIN BETWEEN LIKE UNION")
)

// complete returns what may stand for the word before the cursor, and the line on either side of that word.
func complete(cat *catalog.Catalog, line string, cursor int) (head string, words []string, tail string) {
	letters := []rune(line)
	head, tail = string(letters[:cursor]), string(letters[cursor:])
	start := len(strings.TrimRightFunc(head, func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }))
	if strings.Count(head, "`")%2 == 1 {
		start = strings.LastIndexByte(head, '`')
	}
	head, begun := head[:start], strings.ToLower(strings.TrimPrefix(head[start:], "`"))
	for _, word := range candidates(cat, head, strings.ToLower(line)) {
		if strings.HasPrefix(strings.ToLower(strings.TrimPrefix(word, "`")), begun) {
			words = append(words, word)
		}
	}
	slices.Sort(words)
	return head, slices.Compact(words), tail
}

// candidates offers the columns of the tables that the line names, or of all if it names none.
func candidates(cat *catalog.Catalog, head, line string) (words []string) {
	if strings.TrimSpace(head) == "." {
		return commands
	}
	isNamed := func(r catalog.Relation) bool { return slices.Contains(names.FindAllString(line, -1), r.Name) }
	namesNone := !slices.ContainsFunc(cat.Relations, isNamed)
	wantsTable := beforeTable.MatchString(head)
	for _, r := range cat.Relations {
		words = append(words, hiveql.QuoteTable(r.Name))
		for _, c := range r.Columns {
			if !wantsTable && (namesNone || isNamed(r)) {
				words = append(words, hiveql.QuoteName(c.Name))
			}
		}
	}
	if wantsTable {
		return words
	}
	return append(words, keywords...)
}
