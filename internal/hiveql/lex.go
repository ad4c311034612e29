package hiveql

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"moccad/internal/textfile"
)

type tokenKind uint8

const (
	tokenEnd    tokenKind = iota
	tokenWord             // a keyword or plain name, in lower case
	tokenName             // a name in backticks, in lower case
	tokenNumber           // with its suffix, in lower case
	tokenString           // with its escapes resolved
	tokenSymbol
	tokenBad // text says what is wrong
)

type token struct {
	kind       tokenKind
	text       string
	start, end int // bytes of the source
	at         textfile.Place
	firstOnRow bool
}

// lexer cuts HiveQL into tokens on demand, so that a long file of queries is never held as tokens.
type lexer struct {
	src      string
	offset   int
	at       textfile.Place
	lastLine int
}

// symbols has each before any that it starts with.
var symbols = strings.Fields("<=> <= >= <> != == || ( ) , . ; * + - / % = < > !")

func (l *lexer) skip(n int) {
	for _, b := range []byte(l.src[l.offset : l.offset+n]) {
		if b == '\n' {
			l.at.Line, l.at.Column = l.at.Line+1, 1
		} else if utf8.RuneStart(b) {
			l.at.Column++
		}
	}
	l.offset += n
}

// skipBlank passes over space and comments. It stops at a comment that never ends.
func (l *lexer) skipBlank() {
	for {
		rest := l.src[l.offset:]
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case unicode.IsSpace(r) || r == '\uFEFF':
			l.skip(size)
		case strings.HasPrefix(rest, "--"):
			line, _, _ := strings.Cut(rest, "\n")
			l.skip(len(line))
		case strings.HasPrefix(rest, "/*") && strings.Contains(rest[2:], "*/"):
			l.skip(strings.Index(rest[2:], "*/") + 4)
		default:
			return
		}
	}
}

func (l *lexer) next() token {
	l.skipBlank()
	t := token{start: l.offset, at: l.at, firstOnRow: l.at.Line > l.lastLine}
	var size int
	t.kind, t.text, size = scan(l.src[l.offset:])
	l.skip(size)
	t.end, l.lastLine = l.offset, l.at.Line
	return t
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

func isWordByte(b byte) bool { return b == '_' || isDigit(b) || b|0x20 >= 'a' && b|0x20 <= 'z' }

func span(s string, from int, ok func(byte) bool) int {
	for from < len(s) && ok(s[from]) {
		from++
	}
	return from
}

// scan reads the token at the start of s.
func scan(s string) (kind tokenKind, text string, size int) {
	switch {
	case s == "":
		return tokenEnd, "", 0
	case isDigit(s[0]) || len(s) > 1 && s[0] == '.' && isDigit(s[1]):
		size = span(s, 0, func(b byte) bool { return isDigit(b) || b == '.' })
		if size+2 < len(s) && s[size]|0x20 == 'e' && (s[size+1] == '-' || s[size+1] == '+') {
			size += 2
		}
		size = span(s, size, isWordByte)
		return tokenNumber, strings.ToLower(s[:size]), size
	case isWordByte(s[0]):
		size = span(s, 0, isWordByte)
		return tokenWord, strings.ToLower(s[:size]), size
	case s[0] == '\'' || s[0] == '"':
		return scanString(s)
	case s[0] == '`':
		name, _, closed := strings.Cut(s[1:], "`")
		if !closed || name == "" {
			return tokenBad, "this ` starts no name", 1
		} else if strings.Contains(name, "${") || strings.ContainsFunc(name, unicode.IsControl) {
			return tokenBad, "a name cannot hold ${ or a control character", len(name) + 2
		}
		return tokenName, strings.ToLower(name), len(name) + 2
	case strings.HasPrefix(s, "/*"):
		return tokenBad, "this comment is never closed", len(s)
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(s, symbol) {
			return tokenSymbol, symbol, len(symbol)
		}
	}
	r, size := utf8.DecodeRuneInString(s)
	if strings.ContainsRune("‘’“”", r) {
		return tokenBad, "the curly quote " + string(r) + " is not SQL; type a straight one", size
	}
	return tokenBad, "unexpected character " + strconv.QuoteRune(r), size
}

var escapes = map[byte]string{
	'0': "\x00", 'b': "\b", 'n': "\n", 'r': "\r", 't': "\t", 'Z': "\x1a",
	'%': `\%`, '_': `\_`, // kept for LIKE
}

// scanString reads a string with Hive's backslash escapes.
func scanString(s string) (tokenKind, string, int) {
	var out []byte
	for i := 1; i < len(s); i++ {
		switch {
		case s[i] == s[0] && !utf8.Valid(out):
			return tokenBad, "this string is not valid UTF-8", i + 1
		case s[i] == s[0]:
			return tokenString, string(out), i + 1
		case s[i] != '\\' || i+1 == len(s):
			out = append(out, s[i])
		default:
			if r, size := codedRune(s[i:]); size > 0 {
				out = utf8.AppendRune(out, r)
				i += size - 1
				continue
			}
			i++
			if escapes[s[i]] != "" {
				out = append(out, escapes[s[i]]...)
			} else {
				out = append(out, s[i])
			}
		}
	}
	return tokenBad, "this string is never closed", len(s)
}

// codedRune reads \uXXXX, a surrogate pair of them, or three octal digits.
func codedRune(s string) (rune, int) {
	hex := func(s string) (rune, bool) {
		if len(s) < 6 || !strings.HasPrefix(s, `\u`) {
			return 0, false
		}
		n, err := strconv.ParseUint(s[2:6], 16, 16)
		return rune(n), err == nil
	}
	if r, ok := hex(s); ok {
		if low, ok := hex(s[6:]); ok && utf16.DecodeRune(r, low) != unicode.ReplacementChar {
			return utf16.DecodeRune(r, low), 12
		}
		return r, 6
	}
	if len(s) >= 4 {
		if n, err := strconv.ParseUint(s[1:4], 8, 7); err == nil {
			return rune(n), 4
		}
	}
	return 0, 0
}

func (t token) normal() string {
	switch t.kind {
	case tokenString:
		return QuoteString(t.text)
	case tokenName:
		return "`" + t.text + "`"
	}
	return t.text
}

// Normalise writes tokens so that two texts are equal exactly when they
// differ in nothing but spacing, comments, quotes and the case of words.
func Normalise(src string) string {
	var out strings.Builder
	l := lexer{src: src}
	for t := l.next(); t.kind != tokenEnd; t = l.next() {
		if out.Len() > 0 {
			out.WriteByte(' ')
		}
		out.WriteString(t.normal())
	}
	return out.String()
}

// Ended reports whether a text is empty but for comments, or ends with a semicolon outside any string or comment.
func Ended(src string) bool {
	l, ended := lexer{src: src}, true
	for t := l.next(); t.kind != tokenEnd; t = l.next() {
		ended = t.is(";")
	}
	return ended
}

// OneLine returns a text on one line, as it was written but for its comments and spacing.
func OneLine(src string) string {
	var out strings.Builder
	l, end := lexer{src: src}, 0
	for t := l.next(); t.kind != tokenEnd; t = l.next() {
		if out.Len() > 0 && t.start > end {
			out.WriteByte(' ')
		}
		out.WriteString(strings.ReplaceAll(src[t.start:t.end], "\n", `\n`)) // which only a string can hold
		end = t.end
	}
	return out.String()
}
