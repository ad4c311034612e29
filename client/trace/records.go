package trace

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"

	"moccad/internal/textfile"
)

// recordForm is a binary form, of little-endian records of one length. None has a header, so it is known by its values.
type recordForm struct {
	name string
	// bytes is the length of a record; id and size are where those fields start.
	bytes, id, size int
	// fits reports whether the record at a position, from 0, can be of this form.
	fits func(record []byte, position int) bool
}

var oracleGeneral = recordForm{name: "oracleGeneral", bytes: 24, id: 4, size: 12, fits: func(record []byte, position int) bool {
	// Tools write "never" and "unknown" in several ways. No trace has a million million requests.
	next := int64(binary.LittleEndian.Uint64(record[16:]))
	return next >= -2 && next <= 0 || next == math.MaxInt64 || next > int64(position) && next < 1<<40
}}

// CloudPhysics' two forms have their version in the high byte of a field, and a SCSI command in the low byte of another.
var vscsi = []recordForm{
	{name: "vscsi 1", bytes: 32, id: 16, size: 4, fits: func(r []byte, _ int) bool {
		return r[15] == 1 && r[13] == 0 && isTransfer(r[12])
	}},
	{name: "vscsi 2", bytes: 40, id: 16, size: 8, fits: func(r []byte, _ int) bool {
		return r[3] == 2 && r[1] == 0 && isTransfer(r[0])
	}},
}

// isTransfer knows SCSI's reads and writes of 6, 10, 12 and 16 bytes.
func isTransfer(command byte) bool { return command&0x1f == 0x08 || command&0x1f == 0x0a }

// startsWith reports whether a file has whole records, and this share of the first ones fit.
func (f recordForm) startsWith(head []byte, share float64) bool {
	fitting, records := 0, len(head)/f.bytes
	for i := range records {
		if f.fits(head[i*f.bytes:], i) {
			fitting++
		}
	}
	return records > 0 && float64(fitting) >= share*float64(records)
}

// timeRuns reports whether the times of oracleGeneral records go forward, but for the few of merged logs.
func timeRuns(head []byte) bool {
	back, records := 0, len(head)/oracleGeneral.bytes
	for i := 1; i < records; i++ {
		if binary.LittleEndian.Uint32(head[i*oracleGeneral.bytes:]) < binary.LittleEndian.Uint32(head[(i-1)*oracleGeneral.bytes:]) {
			back++
		}
	}
	return 4*back <= records
}

const notOracleGeneral = "this binary file is neither oracleGeneral nor vscsi, by its values; " +
	"if it is oracleGeneral all the same, pass --columns oracleGeneral"

// formOf returns a form whose fits is nil if the later records need not be checked.
func formOf(in *bufio.Reader, at textfile.Place, named string) (recordForm, error) {
	head, _ := in.Peek(in.Size()) // a shorter file has a shorter head
	const mostlyTransfers = 0.9
	form := oracleGeneral
	i := slices.IndexFunc(vscsi, func(f recordForm) bool { return f.startsWith(head, mostlyTransfers) })
	switch {
	case named == oracleGeneral.name:
		form.fits = nil
	case named != "":
		return form, at.Errorf("this file is binary, and has no columns to name")
	case oracleGeneral.startsWith(head, 1) && timeRuns(head):
	case i >= 0:
		form = vscsi[i]
		form.fits = nil
	default:
		return form, at.Errorf(notOracleGeneral)
	}
	return form, nil
}

func readRecords(in *bufio.Reader, at textfile.Place, named string, to *numbering) (reading string, err error) {
	form, err := formOf(in, at, named)
	if err != nil {
		return "", err
	}
	block := make([]byte, 2*batchRequests*form.bytes)
	for position := 0; ; {
		n, err := io.ReadFull(in, block)
		rest := block[:n]
		for ; len(rest) >= form.bytes; rest = rest[form.bytes:] {
			if form.fits != nil && !form.fits(rest, position) {
				return "", at.Errorf("record %d: %s", position+1, notOracleGeneral)
			}
			id, size := binary.LittleEndian.Uint64(rest[form.id:]), binary.LittleEndian.Uint32(rest[form.size:])
			if err := to.add(unnumbered{key: id, size: size, count: 1}); err != nil {
				return "", err
			}
			position++
		}
		switch {
		case position > maxRequests:
			return "", errTooLong
		case err == nil:
		case !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF):
			return "", err
		case len(rest) > 0:
			return "", at.Errorf("record %d has %d of its %d bytes; the file is cut short, or is not %s",
				position+1, len(rest), form.bytes, form.name)
		default:
			return form.name, nil
		}
	}
}
