package datagen

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"moccad/client/catalog"
	"moccad/client/rows"
	"moccad/internal/atomicfile"
	"moccad/internal/duck"
	"moccad/internal/progress"
	"moccad/internal/suggest"
	"moccad/internal/textfile"
)

var tableName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)

// importRules changes whenever the same files would be imported differently,
// so that the data of an older import is not taken for the new.
const importRules = 2

// filesSource names the dataset by its files' contents: a changed file is another dataset.
func filesSource(spec Spec) (source, error) {
	names := slices.Sorted(maps.Keys(spec.Tables))
	hash := sha256.New()
	reading := spec
	reading.Tables, reading.Storage = nil, ""
	if err := json.NewEncoder(hash).Encode(reading); err != nil {
		return source{}, err
	}
	doubts := new([]doubt)
	importers := make([]importer, len(names))
	for i, name := range names {
		parts, err := partsOf(spec.Tables[name])
		if err != nil {
			return source{}, err
		}
		importers[i] = importer{spec: spec, doubts: doubts, table: strings.ToLower(name), parts: parts, named: spec.Columns[name]}
		if err := importers[i].addTo(hash); err != nil {
			return source{}, err
		}
	}
	return source{
		doubts: doubts,
		name:   fmt.Sprintf("files-%x", hash.Sum(nil)[:10]), title: "Importing " + strings.Join(names, ", "),
		steps: len(names), tables: len(names),
		fill: func(ctx context.Context, db *sql.DB, scratch string, task *progress.Task) (*catalog.Catalog, error) {
			cat := &catalog.Catalog{}
			for _, im := range importers {
				im.db, im.scratch = db, filepath.Join(scratch, "input")
				relation, err := im.run(ctx)
				if err != nil {
					return nil, err
				}
				cat.Relations = append(cat.Relations, relation)
				task.Step()
			}
			return cat, checkTextColumns(spec.Text, cat)
		},
	}, nil
}

func checkTextColumns(names []string, cat *catalog.Catalog) error {
	var known []string
	for _, r := range cat.Relations {
		for _, c := range r.Columns {
			known = append(known, c.Name)
		}
	}
	for _, name := range names {
		if !slices.Contains(known, strings.ToLower(name)) {
			return textfile.Place{}.Errorf("dataset.text: no table has a column %q%s", name, suggest.Hint(name, known))
		}
	}
	return nil
}

// importer loads a user's files as one table. DuckDB reads copies in scratch,
// because it would take a * or [ in a file's name for a pattern.
type importer struct {
	spec   Spec
	table  string
	parts  []part
	doubts *[]doubt
	// named is what the spec calls the columns, if anything.
	named []string

	db      *sql.DB
	scratch string
}

func (im importer) addTo(hash io.Writer) error {
	for _, p := range im.parts {
		f, err := textfile.Open(p.path)
		if err != nil {
			return err
		}
		size, err := io.Copy(hash, f)
		if err := errors.Join(err, f.Close()); err != nil {
			return err
		}
		fmt.Fprintln(hash, importRules, im.table, p.name, size, dbgenName(p.path))
	}
	return nil
}

// line is a place in one of a table's files.
type line struct {
	part   *part
	number int
}

func (l line) errorf(format string, args ...any) error {
	return textfile.Place{File: l.part.path, Line: l.number}.Errorf(format, args...)
}

func (im importer) doubt(at line, format string, args ...any) {
	*im.doubts = append(*im.doubts, doubt{Table: im.table, Part: at.part.name, Line: at.number, Cause: fmt.Sprintf(format, args...)})
}

func (im importer) run(ctx context.Context) (catalog.Relation, error) {
	relation := catalog.Relation{Name: im.table}
	if err := os.MkdirAll(im.scratch, 0o755); err != nil {
		return relation, err
	}
	defer os.RemoveAll(im.scratch)
	read := im.csv
	var firstIsParquet bool
	for i := range im.parts {
		isParquet, err := im.copyPart(i)
		if err != nil {
			return relation, err
		}
		if i == 0 && isParquet {
			read, firstIsParquet = im.parquet, true
		}
		if isParquet != firstIsParquet {
			return relation, line{part: &im.parts[i]}.errorf("only one of this file and %s is Parquet; "+
				"name a pattern that picks the table's files", im.parts[0].name)
		}
	}
	fields, err := read(ctx)
	if err != nil {
		return relation, err
	}
	if fields[0].Type.Kind != rows.Double {
		relation.Key = []string{fields[0].Name} // a candidate, which the statistics check
	}
	for _, f := range fields {
		relation.Columns = append(relation.Columns, catalog.Column{Field: f})
	}
	return relation, nil
}

func (im importer) copyOf(part int) string { return filepath.Join(im.scratch, strconv.Itoa(part)) }

// maxPartBytes keeps a small compressed file from filling the disk.
const maxPartBytes = 64 << 30

// copyPart unpacks a file, and decodes it unless it is Parquet.
func (im importer) copyPart(i int) (isParquet bool, err error) {
	at := textfile.Place{File: im.parts[i].path}
	f, err := textfile.Open(at.File)
	if err != nil {
		return false, err
	}
	defer f.Close()
	content, err := textfile.Unpack(f, at.File)
	if err != nil {
		return false, err
	}
	defer content.Close()
	head, _ := content.Peek(8) // a shorter file has a shorter head
	isParquet = bytes.HasPrefix(head, []byte("PAR1"))
	if otherFormats.Match(head) {
		return false, at.Errorf("this is ORC, Avro or Arrow, and a table is text or Parquet; convert it")
	}
	limited := &io.LimitedReader{R: content, N: maxPartBytes}
	err = atomicfile.Write(im.copyOf(i), func(w io.Writer) error {
		if !isParquet {
			return textfile.Decode(&lineEnds{w: w}, limited, at.File, im.spec.Encoding)
		}
		_, err := io.Copy(w, limited)
		return err
	})
	if place, legacy := textfile.NeedsCodePage(err); legacy {
		return false, textfile.AskForCodePage(place, "dataset.encoding")
	}
	if fault, ok := errors.AsType[*textfile.Error](err); ok {
		return false, fault
	}
	if limited.N == 0 {
		return false, at.Errorf("unpacked, the file is larger than the limit of 64 GiB; split it")
	}
	return isParquet, err
}

var (
	otherFormats = regexp.MustCompile(`^(ORC[^[:print:]\t]|ORC\n[^[:print:]]|Obj\x01|ARROW1\x00)`)
	// unwritable matches what HiveQL cannot have in a name.
	unwritable = regexp.MustCompile("\\s*\\p{Cc}+\\s*|`|\\$\\{")
)

// columnNames puts names in lower case, and changes those that HiveQL cannot write or that are taken.
func (im importer) columnNames(names []string, at line) []string {
	clean := make([]string, len(names))
	taken := map[string]bool{}
	for i, name := range names {
		clean[i] = strings.ToLower(strings.TrimSpace(name))
		taken[clean[i]] = true
	}
	given := map[string]bool{}
	for i, written := range clean {
		stem := cmp.Or(strings.TrimSpace(unwritable.ReplaceAllString(written, " ")), fmt.Sprintf("_c%d", i))
		name := stem
		for n := 2; given[name] || name != written && taken[name]; n++ {
			name = fmt.Sprintf("%s_%d", stem, n)
		}
		if name != written && written != "" {
			im.doubt(at, "column %d is called %q, since %q is taken or cannot be written in HiveQL", i+1, name, written)
		}
		clean[i] = name
		given[name] = true
	}
	return clean
}

func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}

func (im importer) create(ctx context.Context, fields []rows.Field, values []string, from string) error {
	_, err := im.db.ExecContext(ctx, fmt.Sprintf("%s; INSERT INTO %s SELECT %s FROM %s",
		duck.CreateTable(im.table, fields), duck.Name(im.table), strings.Join(values, ", "), from))
	return err
}
