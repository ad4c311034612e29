package hiveql

import (
	"slices"
	"strings"

	"moccad/client/catalog"
	"moccad/client/rows"
	"moccad/internal/textfile"
)

// Doubt returns the first thing in a query that is valid, but may not do what it seems to; or nil. The statement is p's.
func (p *Parsed) Doubt(statement *Statement) error {
	l := lexer{src: p.SQL, at: p.tree.At}
	for t := l.next(); t.kind != tokenEnd; t = l.next() {
		if t.kind != tokenString {
			continue
		}
		if what := textfile.Lookalike(t.text); what != "" {
			return t.at.Errorf("%.40q holds %s, and text is compared byte for byte", t.text, what)
		}
		if name := strings.ToLower(t.text); p.SQL[t.start] == '"' && statement.hasColumn(name) {
			return t.at.Errorf("%.40q is a string in HiveQL, and not the column; write `%s` for that, or '%s' for the string",
				t.text, name, t.text)
		}
	}
	return statement.textAsNumber()
}

func (s *Statement) hasColumn(name string) bool {
	return slices.ContainsFunc(s.Scans, func(r *catalog.Relation) bool {
		return slices.ContainsFunc(r.Columns, func(c catalog.Column) bool { return c.Name == name })
	})
}

// textAsNumber finds a column of text that is read as a number without a CAST.
func (s *Statement) textAsNumber() (doubt error) {
	s.Visit(func(e *Expr) {
		if doubt != nil || e.Op != Cast || e.written || !e.Type.Numeric() {
			return
		}
		if column := e.Args[0]; column.Origin != nil && column.Type.Kind == rows.String {
			doubt = e.At.Errorf("the column %q is text, and is used as a number; a value that is no plain number counts as NULL. "+
				"If that is meant, CAST it", column.Name)
		}
	})
	return doubt
}

// LineOfCodeWith returns the first line on which a script has a character outside its comments, or 0.
func LineOfCodeWith(script string, r rune) int {
	l := lexer{src: script, at: textfile.Place{Line: 1}}
	for t := l.next(); t.kind != tokenEnd; t = l.next() {
		if before, _, found := strings.Cut(script[t.start:t.end], string(r)); found {
			return t.at.Line + strings.Count(before, "\n")
		}
	}
	return 0
}
