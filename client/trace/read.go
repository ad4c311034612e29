package trace

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"moccad/internal/textfile"
)

// Read reads a trace of any form that it can recognise, perhaps compressed. The name is for errors.
func Read(r io.Reader, name string) (*Trace, error) { return ReadAs(r, name, "") }

// ReadAs is Read for a file whose columns are given: by a name from Forms, or as in "id=url,size=3".
// docs/traces.md has the notation. With "" they are recognised.
func ReadAs(r io.Reader, name, columns string) (*Trace, error) {
	in, err := textfile.Unpack(r, name)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	at := textfile.Place{File: name}
	t := &Trace{reading: reading{sized: true}}
	n := startNumbering(t)
	if isBinary(in.Reader) || columns == oracleGeneral.name {
		t.reading.form, err = readRecords(in.Reader, at, columns, n)
	} else {
		t.reading, err = readText(in.Reader, at, columns, n)
	}
	t.leftOut = n.finish()
	_, placed := errors.AsType[*textfile.Error](err)
	switch {
	case placed:
		return nil, err
	case err != nil:
		return nil, at.Errorf("%v", err)
	case t.length == 0 && t.leftOut > 0:
		return nil, at.Errorf("the trace has no requests with a size, read as %s", t.reading.form)
	case t.length == 0:
		return nil, at.Errorf("the trace has no requests")
	}
	return t, nil
}

// isBinary goes by the sizes and ids, which are small against their fields: every record has zero bytes side by side.
func isBinary(in *bufio.Reader) bool {
	head, _ := in.Peek(4 * oracleGeneral.bytes) // a shorter file has a shorter head
	return !textfile.IsWide(head) && (bytes.Contains(head, []byte{0, 0}) || bytes.Contains(head, []byte{0xff, 0xff}))
}

// Reading says how the trace's file was read, and what it held. A line follows for each warning.
func (t *Trace) Reading() string {
	text := fmt.Sprintf("%s: %d requests for %d objects", t.reading.form, t.length, t.objects)
	if t.leftOut > 0 {
		text += fmt.Sprintf(", and %d without a size, which are left out", t.leftOut)
	}
	for _, doubt := range t.reading.doubts {
		text += "\nWarning: " + doubt
	}
	return text
}
