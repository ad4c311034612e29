package datagen

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"moccad/client/catalog"
	"moccad/client/rows"
	"moccad/internal/atomicfile"
	"moccad/internal/duck"
	"moccad/internal/progress"
	"moccad/internal/textfile"
)

// Format is a kind of file that a table can be written as. It is also the file's extension.
type Format string

// The formats.
const (
	// TBL is what TPC's dbgen writes: no header, and a bar after every value.
	TBL     Format = "tbl"
	CSV     Format = "csv"
	Parquet Format = "parquet"
)

var copyOptions = map[Format]string{
	TBL:     "FORMAT csv, HEADER false, DELIMITER '|', QUOTE ''",
	CSV:     "FORMAT csv, HEADER true",
	Parquet: "FORMAT parquet",
}

// Export writes each table to a file in dir, and returns the files. Unless
// overwrite is set, it writes nothing if one of them exists.
func (d *Dataset) Export(ctx context.Context, dir string, format Format, overwrite bool, log io.Writer) ([]string, error) {
	if copyOptions[format] == "" {
		return nil, textfile.Place{}.Errorf("unknown format %q; choose from tbl, csv, parquet", format)
	}
	var paths []string
	for _, r := range d.Catalog.Relations {
		path := filepath.Join(dir, r.Name+"."+string(format))
		if _, err := os.Lstat(path); err == nil && !overwrite {
			return nil, textfile.Place{File: path}.Errorf("the file exists; choose another folder, or pass --force")
		}
		paths = append(paths, path)
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	task := progress.Start(log, "Writing "+dir, len(paths))
	defer task.End()
	return paths, d.read(ctx, func(db *sql.DB) error {
		for i := range d.Catalog.Relations {
			err := atomicfile.Create(paths[i], func(temporary string) error {
				_, err := db.ExecContext(ctx, fmt.Sprintf("COPY (%s) TO %s (%s)",
					exported(&d.Catalog.Relations[i], format), duck.String(temporary), copyOptions[format]))
				return err
			})
			if err != nil {
				return err
			}
			task.Step()
		}
		return nil
	})
}

func exported(r *catalog.Relation, format Format) string {
	if format != TBL {
		return "SELECT * FROM " + duck.Name(r.Name)
	}
	var values []string
	for _, c := range r.Columns {
		if r.Name == "lineitem" && c.Name == "l_quantity" { // dbgen prints it without places
			values = append(values, "CAST(l_quantity AS INTEGER)")
		} else {
			values = append(values, duck.Name(c.Name))
		}
	}
	return "SELECT " + strings.Join(values, ", ") + ", NULL FROM " + duck.Name(r.Name)
}

// ExportForHive writes one table as Hive's delimited text: \001 between
// values, \N for NULL, and a backslash before whatever could be taken for either.
func (d *Dataset) ExportForHive(ctx context.Context, r *catalog.Relation, path string) error {
	const options = "FORMAT csv, HEADER false, DELIMITER '\x01', QUOTE '', ESCAPE '', NULLSTR '\\N'"
	return d.read(ctx, func(db *sql.DB) (err error) {
		values := make([]string, len(r.Columns))
		for i, c := range r.Columns {
			if values[i], err = hiveText(ctx, db, r.Name, c.Field); err != nil {
				return err
			}
		}
		selection := fmt.Sprintf("SELECT %s FROM %s", strings.Join(values, ", "), duck.Name(r.Name))
		_, err = db.ExecContext(ctx, fmt.Sprintf("COPY (%s) TO %s (%s)", selection, duck.String(path), options))
		return err
	})
}

// hiveText returns the expression for a column as Hive reads it.
func hiveText(ctx context.Context, db *sql.DB, table string, f rows.Field) (string, error) {
	text := duck.Name(f.Name)
	var replacements []string
	switch f.Type.Kind {
	case rows.Double:
		// Hive would group negative zero apart from zero.
		text = fmt.Sprintf("CASE WHEN %s = 0 THEN '0.0' ELSE CAST(%[1]s AS VARCHAR) END", text)
		replacements = []string{"inf", "Infinity", "-nan", "NaN", "nan", "NaN"}
	case rows.String:
		// Looking is far quicker than replacing, and few columns need it.
		var needed bool
		const look = `SELECT EXISTS (FROM %s WHERE contains(%s, '\') OR contains(%[2]s, chr(1)) OR ` +
			`contains(%[2]s, chr(10)) OR contains(%[2]s, chr(13)))`
		if err := db.QueryRowContext(ctx, fmt.Sprintf(look, duck.Name(table), text)).Scan(&needed); err != nil || !needed {
			return text, err
		}
		replacements = []string{`\`, `\\`, "\x01", "\\\x01", "\n", `\n`, "\r", `\r`}
	default:
	}
	for pair := range slices.Chunk(replacements, 2) {
		text = fmt.Sprintf("replace(%s, %s, %s)", text, duck.String(pair[0]), duck.String(pair[1]))
	}
	return text, nil
}

// CheckORC refuses a dataset that ORC would change: it reads a timestamp within the last second of 1969 back a second later.
func (d *Dataset) CheckORC(ctx context.Context) error {
	const look = "SELECT EXISTS (FROM %s WHERE %s > TIMESTAMP '1969-12-31 23:59:59' AND %[2]s < TIMESTAMP '1970-01-01')"
	return d.read(ctx, func(db *sql.DB) error {
		for _, r := range d.Catalog.Relations {
			for _, c := range r.Columns {
				if c.Type.Kind != rows.Timestamp {
					continue
				}
				var found bool
				if err := db.QueryRowContext(ctx, fmt.Sprintf(look, duck.Name(r.Name), duck.Name(c.Name))).Scan(&found); err != nil {
					return err
				}
				if found {
					return textfile.Place{}.Errorf("%s.%s has a time within the last second of 1969, which ORC would change; "+
						"set dataset.storage: text", r.Name, c.Name)
				}
			}
		}
		return nil
	})
}

func (d *Dataset) read(ctx context.Context, use func(*sql.DB) error) error {
	db, err := duck.Open(ctx, d.Path, duck.Read, fillingMemoryMB, "")
	if err != nil {
		return err
	}
	return errors.Join(use(db), db.Close())
}
