// Package textfile is the one place where users' text files are decoded, and
// where a fault in them gets its file and line.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"moccad/internal/units"
)

// Place is a position in something that a user wrote. Line and Column count
// from 1 and are 0 when unknown.
type Place struct {
	File         string
	Line, Column int
}

func (p Place) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.File == "":
		return fmt.Sprintf("line %d, column %d", p.Line, p.Column)
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// Errorf returns an Error at p.
func (p Place) Errorf(format string, args ...any) error {
	return &Error{Place: p, Cause: fmt.Sprintf(format, args...)}
}

// Error is a fault in the user's input, as opposed to a failed run.
type Error struct {
	Place Place
	Cause string
}

func (e *Error) Error() string {
	if e.Place == (Place{}) {
		return e.Cause
	}
	return e.Place.String() + ": " + e.Cause
}

// Open opens a user's file, with errors fit to show to them.
func Open(path string) (*os.File, error) {
	f, err := os.Open(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, Place{File: path}.Errorf("%v", pathErr.Err)
	}
	if err != nil {
		return nil, err
	}
	if info, err := f.Stat(); err == nil && info.IsDir() {
		_ = f.Close()
		return nil, Place{File: path}.Errorf("is a folder, not a file")
	}
	return f, nil
}

// Read returns a file as UTF-8 text with "\n" line ends. A file of more than limit bytes is refused.
func Read(path string, limit int64) (string, error) {
	raw, err := ReadBytes(path, limit)
	if err != nil {
		return "", err
	}
	return Text(raw, path, "")
}

// ReadBytes returns a file's content, unpacked if it is compressed. The limit holds before and after unpacking.
func ReadBytes(path string, limit int64) ([]byte, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	at := Place{File: path}
	if info, err := f.Stat(); err == nil && info.Size() > limit {
		return nil, at.Errorf("the file is larger than the limit of %s", units.FormatSize(limit))
	}
	content, err := Unpack(f, path)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	raw, err := io.ReadAll(io.LimitReader(content, limit+1))
	if int64(len(raw)) > limit {
		return nil, at.Errorf("unpacked, the file is larger than the limit of %s", units.FormatSize(limit))
	}
	return raw, err
}

// Text decodes a file's content, and gives it "\n" line ends.
func Text(raw []byte, name, codePage string) (string, error) {
	var text strings.Builder
	if err := Decode(&text, bytes.NewReader(raw), name, codePage); err != nil {
		return "", err
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text.String()), nil
}

// AsUTF8 returns src as UTF-8, without a byte-order mark, and unchecked. It recognises the Unicode encodings
// by their first bytes. A legacy code page cannot be recognised, so codePage must name it.
func AsUTF8(src io.Reader, name, codePage string) (*bufio.Reader, error) {
	buffered := bufio.NewReaderSize(src, bufferBytes)
	head, _ := buffered.Peek(4) // a shorter file has a shorter head
	enc := sniff(head)
	if enc == nil && codePage != "" {
		var err error
		if enc, err = htmlindex.Get(codePage); err != nil {
			return nil, Place{File: name}.Errorf("unknown encoding %q; name one such as windows-1252 or shift_jis", codePage)
		}
	}
	if enc != nil && enc != encoding.Nop {
		buffered = bufio.NewReaderSize(transform.NewReader(buffered, enc.NewDecoder()), bufferBytes)
	}
	const mark = "\uFEFF"
	if head, _ := buffered.Peek(len(mark)); string(head) == mark {
		_, _ = buffered.Discard(len(mark)) // it is in the buffer
	}
	return buffered, nil
}

// IsWide reports whether a file's first bytes are the mark of UTF-32, whose zero bytes would pass for a binary file's.
func IsWide(head []byte) bool {
	return bytes.HasPrefix(head, []byte("\xFF\xFE\x00\x00")) || bytes.HasPrefix(head, []byte("\x00\x00\xFE\xFF"))
}

const notUTF8 = "this line is not UTF-8 text; save the file as UTF-8"

// NeedsCodePage returns the place of an error that a code page would mend, and whether err is one.
func NeedsCodePage(err error) (Place, bool) {
	if fault, ok := errors.AsType[*Error](err); ok && fault.Cause == notUTF8 {
		return fault.Place, true
	}
	return Place{}, false
}

// AskForCodePage returns the error for a line that is not UTF-8, in a file whose code page a key can name.
func AskForCodePage(at Place, key string) error {
	return at.Errorf("%s, or name its code page, as in %s: windows-1252", notUTF8, key)
}

// CheckLine returns an error for a line that is not text.
func CheckLine(line []byte, at Place) error {
	if bytes.IndexByte(line, 0) >= 0 {
		return at.Errorf("this line holds a zero byte, so it is damaged or is not text; save the file as UTF-8")
	}
	if !utf8.Valid(line) {
		return at.Errorf(notUTF8)
	}
	return nil
}

// Decode copies src to dst as AsUTF8 gives it, a line at a time, and refuses a line that is not text.
func Decode(dst io.Writer, src io.Reader, name, codePage string) error {
	buffered, err := AsUTF8(src, name, codePage)
	if err != nil {
		return err
	}
	for number := 1; ; number++ {
		line, err := buffered.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if err := CheckLine(line, Place{File: name, Line: number}); err != nil {
			return err
		}
		if _, err := dst.Write(line); err != nil {
			return err
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
	}
}

// sniff names the encoding that a byte-order mark, or the zero bytes of
// ASCII letters in UTF-16, give away.
func sniff(head []byte) encoding.Encoding {
	has := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case has("\xEF\xBB\xBF"):
		return encoding.Nop
	case has("\xFF\xFE\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case has("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case has("\xFF\xFE"), len(head) > 1 && head[0] != 0 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case has("\xFE\xFF"), len(head) > 1 && head[0] == 0 && head[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
