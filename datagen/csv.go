package datagen

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"moccad/client/rows"
	"moccad/internal/atomicfile"
	"moccad/internal/duck"
)

// csv imports delimited text. We read it ourselves, once to find each
// column's type from all its values and once to write them in one plain form,
// because DuckDB's own detection guesses at dates and skips odd rows silently.
func (im importer) csv(ctx context.Context) ([]rows.Field, error) {
	table, err := im.layOut()
	if err != nil {
		return nil, err
	}
	columns := make([]columnReading, len(table.names))
	watched := make([]columnDoubts, len(table.names))
	for i, name := range table.names {
		columns[i] = im.newColumn(name)
	}
	var last []string
	var lastLine line
	err = table.each(ctx, im.doubt, func(record []string, at line) error {
		for i, value := range record {
			if !slices.Contains(im.spec.Nulls, strings.TrimSpace(value)) {
				columns[i].see(value, at)
				watched[i].see(value, at)
			}
		}
		last, lastLine = append(last[:0], record...), at
		return nil
	})
	if err != nil {
		return nil, err
	}
	fields := make([]rows.Field, len(columns))
	declared := make([]string, len(columns))
	for i := range columns {
		if at, err := columns[i].settle(table.files[0].separator); err != nil {
			return nil, at.errorf("column %q: %v", table.names[i], err)
		}
		fields[i] = rows.Field{Name: table.names[i], Type: columns[i].typ}
		if known := table.files[0].types; i < len(known) && columns[i].fitsIn(known[i]) {
			fields[i].Type = known[i]
		} else if !columns[i].keptAsText {
			watched[i].report(im, fields[i])
		}
		declared[i] = fmt.Sprintf("'c%d': '%s'", i, duck.Type(fields[i].Type))
	}
	im.doubtTotal(last, lastLine)
	plain := filepath.Join(im.scratch, "plain.csv")
	if err := atomicfile.Write(plain, func(w io.Writer) error { return table.rewrite(ctx, w, columns) }); err != nil {
		return nil, err
	}
	from := fmt.Sprintf(`read_csv(%s, columns = {%s}, auto_detect = false, header = false,
		delim = ',', quote = '"', escape = '"', new_line = '\n', hive_partitioning = false, max_line_size = %d)`,
		duck.String(plain), strings.Join(declared, ", "), maxRecordBytes)
	return fields, im.create(ctx, fields, []string{"*"}, from)
}

const maxRecordBytes = 8 << 20

// lineEnds turns a Macintosh file's carriage returns into line feeds. It is written whole lines,
// and such a file is one line. In any other file a carriage return can be part of a value.
type lineEnds struct {
	w       io.Writer
	started bool
}

func (l *lineEnds) Write(line []byte) (int, error) {
	if !l.started && !bytes.HasSuffix(line, []byte("\r\n")) {
		line = bytes.ReplaceAll(line, []byte("\r"), []byte("\n"))
	}
	l.started = true
	return l.w.Write(line)
}

// textTable is all of a table's text files.
type textTable struct {
	files []layout
	// names has the files' columns, and then the partitions'.
	names      []string
	partitions []int
}

func (im importer) layOut() (textTable, error) {
	var t textTable
	for i := range im.parts {
		l, err := im.findLayout(i, t.files)
		if err != nil {
			return t, err
		}
		t.files = append(t.files, l)
		if !slices.EqualFunc(l.names, t.files[0].names, sameName) {
			return t, line{l.part, l.headerLine}.errorf("the columns are not those of %s, which has %.200s",
				im.parts[0].name, strings.Join(t.files[0].names, ", "))
		}
	}
	first := t.files[0]
	t.partitions = first.part.partitions(first.names)
	t.names = im.columnNames(slices.Concat(first.names, pickAt(first.part.keys, t.partitions)), line{first.part, first.headerLine})
	return t, nil
}

func sameName(a, b string) bool { return strings.EqualFold(strings.TrimSpace(a), strings.TrimSpace(b)) }

// each calls use on every row, and doubt, if it is not nil, on the first that only repeats a header.
func (t textTable) each(ctx context.Context, doubt func(line, string, ...any), use func([]string, line) error) error {
	var row []string
	for _, l := range t.files {
		width, partitions := len(l.names), pickAt(l.part.values, t.partitions)
		err := l.records(func(record []string, number int) (bool, error) {
			at := line{l.part, number}
			switch {
			case number <= l.headerLine:
				return true, nil
			case len(record) < width || filledValues(record[width:]) > 0:
				return false, l.wrongWidth(record, at)
			case width > 1 && l.headerLine > 0 && slices.Equal(record[:width], l.header):
				if doubt != nil {
					doubt(at, "this row repeats the header, and is left out, as is any other that does")
					doubt = nil
				}
				return true, nil
			}
			row = append(append(row[:0], record[:width]...), partitions...)
			return true, errors.Join(ctx.Err(), use(row, at))
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// rewrite writes the records with every value in quotes and in the spelling that DuckDB reads.
func (t textTable) rewrite(ctx context.Context, w io.Writer, columns []columnReading) error {
	out := bufio.NewWriter(w)
	var text []byte
	err := t.each(ctx, nil, func(record []string, at line) error {
		text = text[:0]
		for i, value := range record {
			text = append(text, '"')
			text = append(text, strings.ReplaceAll(columns[i].plain(value), `"`, `""`)...)
			text = append(text, `",`...)
		}
		text[len(text)-1] = '\n'
		if len(text) >= maxRecordBytes {
			return at.errorf("this row is longer than the limit of %d bytes", maxRecordBytes)
		}
		_, err := out.Write(text)
		return err
	})
	return errors.Join(err, out.Flush())
}
