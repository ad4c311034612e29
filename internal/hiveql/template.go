package hiveql

import (
	"strings"
)

// Template cuts a query at its constants. It returns the normalised text
// between them, which is one piece more than there are constants, and each constant as SQL.
func Template(sql string) (pieces, constants []string) {
	var piece strings.Builder
	l := lexer{src: sql}
	for t := l.next(); t.kind != tokenEnd; t = l.next() {
		switch {
		case t.kind == tokenString || t.kind == tokenNumber:
			pieces, constants = append(pieces, piece.String()), append(constants, t.normal())
			piece.Reset()
			piece.WriteByte(' ')
		case !t.is(";"):
			piece.WriteString(t.normal() + " ")
		}
	}
	return append(pieces, piece.String()), constants
}
