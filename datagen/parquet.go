package datagen

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"moccad/client/rows"
	"moccad/internal/duck"
)

// parquetTypes gives the Hive type for each of DuckDB's that Hive calls otherwise or lacks.
var parquetTypes = map[string]string{
	"FLOAT": "double", "UTINYINT": "smallint", "USMALLINT": "int", "UINTEGER": "bigint", "UBIGINT": "decimal(20,0)",
	"UUID": "string", "JSON": "string", "TIME": "string", "TIME_NS": "string", `"NULL"`: "string", "BLOB": "string",
	"TIMESTAMP_NS": "timestamp", "TIMESTAMP_MS": "timestamp", "TIMESTAMP_S": "timestamp", withZone: "timestamp",
}

const (
	withZone = "TIMESTAMP WITH TIME ZONE"
	// fileColumn is what DuckDB is to call each row's file.
	fileColumn = "moccad file"
)

// parquetColumn is a column as DuckDB reads it.
type parquetColumn struct{ name, typ string }

// parquetFiles is a table's Parquet files, as one relation with the columns c0, c1 and so on.
type parquetFiles struct {
	importer
	from    string
	columns []parquetColumn
}

func (im importer) parquet(ctx context.Context) ([]rows.Field, error) {
	fields, err := im.readParquet(ctx)
	if err == nil || ctx.Err() != nil {
		return fields, ctx.Err()
	}
	at, cause := line{part: &im.parts[0]}, firstLine(err)
	for i := range slices.Backward(im.parts) { // the longer names first
		if strings.Contains(cause, im.copyOf(i)) {
			at.part, cause = &im.parts[i], strings.ReplaceAll(cause, im.copyOf(i), im.parts[i].path)
		}
	}
	return nil, at.errorf("not a readable Parquet file: %s", cause)
}

func (im importer) readParquet(ctx context.Context) ([]rows.Field, error) {
	files, err := im.describe(ctx)
	if err != nil {
		return nil, err
	}
	at := line{part: &im.parts[0]}
	var written, values []string
	var fields []rows.Field
	for i, c := range files.columns {
		value, typ, why, err := files.reading(ctx, i)
		if err != nil {
			return nil, err
		}
		if why != "" {
			im.doubt(at, "the column %q is left out, for %s", c.name, why)
			continue
		}
		written, values, fields = append(written, c.name), append(values, value), append(fields, rows.Field{Type: typ})
	}
	for _, key := range im.parts[0].partitions(written) {
		value, typ := files.partition(key)
		written, values, fields = append(written, im.parts[0].keys[key]), append(values, value), append(fields, rows.Field{Type: typ})
	}
	if fields == nil {
		return nil, errors.New("it has no column of a type that the testbed holds")
	}
	for i, name := range im.columnNames(written, at) {
		fields[i].Name = name
	}
	return fields, im.create(ctx, fields, values, files.from)
}

func (im importer) describe(ctx context.Context) (parquetFiles, error) {
	files := parquetFiles{importer: im}
	const read = "read_parquet(%s, hive_partitioning = false, union_by_name = true, filename = '%s')"
	from := fmt.Sprintf(read, im.copies(), fileColumn)
	described, err := im.db.QueryContext(ctx, "SELECT column_name, column_type FROM (DESCRIBE FROM "+from+")")
	if err != nil {
		return files, err
	}
	defer described.Close()
	var aliases []string
	for described.Next() {
		var c parquetColumn
		if err := described.Scan(&c.name, &c.typ); err != nil {
			return files, err
		}
		if c.name != fileColumn {
			aliases = append(aliases, fmt.Sprint("c", len(aliases)))
			files.columns = append(files.columns, c)
		}
	}
	files.from = from + " AS files (" + strings.Join(append(aliases, "file"), ", ") + ")"
	return files, described.Err()
}

func (im importer) copies() string {
	paths := make([]string, len(im.parts))
	for i := range paths {
		paths[i] = duck.String(im.copyOf(i))
	}
	return "[" + strings.Join(paths, ", ") + "]"
}

// reading returns the expression and the type for a column, or else why it cannot be held.
func (f parquetFiles) reading(ctx context.Context, column int) (value string, typ rows.Type, why string, err error) {
	c := f.columns[column]
	value = fmt.Sprint("c", column)
	typ = rows.ParseType(c.typ)
	if hive, ok := parquetTypes[c.typ]; ok {
		typ = rows.ParseType(hive)
	}
	anyRow := func(condition string) (found bool) {
		err = errors.Join(err, f.db.QueryRowContext(ctx, "SELECT EXISTS (FROM "+f.from+" WHERE "+condition+")").Scan(&found))
		return found
	}
	switch {
	case typ.Kind == rows.Other || strings.HasSuffix(c.typ, "]"):
		why = fmt.Sprintf("the testbed does not hold its type, %.60s", c.typ)
	case c.typ == "BLOB": // as Impala and old Hive write text
		if anyRow(fmt.Sprintf("%s IS NOT NULL AND try(decode(%[1]s)) IS NULL", value)) {
			why = "it holds bytes that are not UTF-8 text"
		}
		value = "decode(" + value + ")"
	case typ.Kind == rows.Date || typ.Kind == rows.Timestamp:
		if c.typ == "TIMESTAMP_NS" && anyRow("isfinite("+value+") AND epoch_ns("+value+") % 1000 <> 0") {
			f.doubt(line{part: &f.parts[0]}, "the column %q is rounded from nanoseconds to microseconds", c.name)
		}
		if c.typ == withZone {
			value = "make_timestamp(epoch_us(" + value + "))"
		}
		if anyRow(fmt.Sprintf("NOT isfinite(c%d) OR year(%s) NOT BETWEEN 0 AND 9999", column, value)) {
			why = "it has a value outside the years 0 to 9999"
		}
	}
	return value, typ, why, err
}

// partition returns the expression and the type for the column that one key of the folders makes.
func (f parquetFiles) partition(key int) (value string, typ rows.Type) {
	column := f.newColumn(f.parts[0].keys[key])
	for i := range f.parts {
		column.see(f.parts[i].values[key], line{part: &f.parts[i]})
	}
	if _, err := column.settle(','); err != nil { // what can be read two ways stays as it is
		column.chosen, column.typ = nil, rows.Type{Kind: rows.String}
	}
	values := make([]string, len(f.parts))
	for i, p := range f.parts {
		values[i] = duck.String(column.plain(p.values[key]))
	}
	const partNumber = `CAST(regexp_extract(file, '\d+$') AS INTEGER)`
	return fmt.Sprintf("nullif([%s][1 + %s], '')", strings.Join(values, ", "), partNumber), column.typ
}
