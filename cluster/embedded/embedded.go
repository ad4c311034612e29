// Package embedded is a cloud without Docker: DuckDB, made to answer HiveQL as Hive does.
package embedded

import (
	"context"
	"crypto/rand"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/duckdb/duckdb-go/v2"

	"moccad/client/catalog"
	"moccad/client/rows"
	"moccad/cluster"
	"moccad/internal/duck"
	"moccad/internal/hiveql"
)

// memoryMB is what DuckDB may hold before it works on disk.
const memoryMB = 1000

type backend struct {
	db      *sql.DB
	path    string
	scratch string
	catalog *catalog.Catalog
	version string
}

// Open serves the DuckDB file at path, whose tables cat describes. The file
// is opened read-only, and DuckDB is then locked out of every other file.
func Open(ctx context.Context, path string, cat *catalog.Catalog) (cluster.Backend, error) {
	// DuckDB makes the folder only if it needs it.
	b := &backend{path: path, catalog: cat, scratch: filepath.Join(os.TempDir(), "testbed-spill-"+rand.Text())}
	var err error
	if b.db, err = duck.Open(ctx, path, duck.Read, memoryMB, b.scratch); err != nil {
		return nil, b.explain(err)
	}
	if err = registerHiveFunction(ctx, b.db); err == nil {
		_, err = b.db.ExecContext(ctx, "SET enable_external_access = false; SET lock_configuration = true")
	}
	if err == nil {
		err = b.db.QueryRowContext(ctx, "SELECT 'DuckDB ' || version()").Scan(&b.version)
	}
	if err != nil {
		return nil, errors.Join(err, b.Close())
	}
	return b, nil
}

func (b *backend) Info() cluster.Info { return cluster.Info{Name: "embedded", Version: b.version} }

func (b *backend) Catalog(context.Context) (*catalog.Catalog, error) { return b.catalog, nil }

func (b *backend) Close() error { return errors.Join(b.db.Close(), os.RemoveAll(b.scratch)) }

func (b *backend) Execute(ctx context.Context, text string) (cluster.Answer, error) {
	statement, err := hiveql.Compile(text, b.catalog)
	if err != nil {
		return cluster.Answer{}, err
	}
	translated, err := translate(statement)
	if err != nil {
		return cluster.Answer{}, err
	}
	// DuckDB holds the whole result before we see a row, so it must stop by itself.
	mostRows := cluster.MaxAnswerBytes / rowBytes(statement.Query)
	if limit := statement.Query.Limit; limit == nil {
		translated += fmt.Sprintf(" LIMIT %d", mostRows+1)
	} else if limit.Count > mostRows {
		translated = fmt.Sprintf("SELECT * FROM (%s) LIMIT %d", translated, mostRows+1)
	}
	conn, err := b.db.Conn(ctx)
	if err != nil {
		return cluster.Answer{}, err
	}
	defer conn.Close()
	var answer cluster.Answer
	// The driver's own rows spare a conversion and a lock for every value.
	err = conn.Raw(func(raw any) error {
		result, err := raw.(driver.QueryerContext).QueryContext(ctx, translated, nil)
		if err != nil {
			return err
		}
		defer result.Close()
		answer.Rows, err = read(ctx, result, statement.Query.Fields, mostRows)
		return err
	})
	if ctx.Err() != nil {
		return cluster.Answer{}, context.Cause(ctx)
	}
	return answer, b.explain(err)
}

// rowBytes estimates the memory that DuckDB takes for one row of a result.
func rowBytes(q *hiveql.Query) int64 {
	const stringHeader, unknownText = 16, 16
	for q.Select == nil {
		q = q.Left
	}
	var total int64
	for _, item := range q.Select.Items {
		switch origin := item.Expr.Origin; {
		case item.Expr.Type.Coded():
			total += 8
		case origin != nil:
			total += stringHeader + int64(origin.TextBytes)
		default:
			total += stringHeader + unknownText
		}
	}
	return total
}

func (b *backend) explain(err error) error {
	fault, ok := errors.AsType[*duckdb.Error](err)
	if !ok {
		if err != nil && strings.Contains(err.Error(), "IO Error") {
			return b.damaged(err.Error())
		}
		return err
	}
	// What follows the first line quotes the translation, which the user never wrote.
	cause, _, _ := strings.Cut(fault.Msg, "\n")
	if fault.Type == duckdb.ErrorTypeIO && !strings.Contains(cause, b.scratch) || fault.Type == duckdb.ErrorTypeSerialization ||
		strings.HasPrefix(cause, "Data Corruption") {
		return b.damaged(cause)
	}
	return fmt.Errorf("the embedded engine: %s", cause)
}

func (b *backend) damaged(cause string) error {
	return fmt.Errorf("%w: its data cannot be read (%s); delete %s to have it made again",
		cluster.ErrUnavailable, cause, filepath.Dir(b.path))
}

func read(ctx context.Context, result driver.Rows, fields []rows.Field, mostRows int64) (*rows.Table, error) {
	const rowsBetweenChecks = 4096
	table := rows.NewBuilder(fields, 0)
	values := make([]driver.Value, len(fields))
	for count := int64(0); ; count++ {
		switch err := result.Next(values); {
		case errors.Is(err, io.EOF):
			return table.Table(), nil
		case err != nil:
			return nil, err
		case count == mostRows || count%rowsBetweenChecks == 0 && table.Bytes() > cluster.MaxAnswerBytes:
			return nil, cluster.ErrTooLarge
		case count%rowsBetweenChecks == 0 && ctx.Err() != nil:
			return nil, ctx.Err()
		}
		for i, value := range values {
			if err := add(table.Column(i), fields[i].Type, value); err != nil {
				return nil, fmt.Errorf("column %s: %w", fields[i].Name, err)
			}
		}
	}
}

func add(column *rows.ColumnBuilder, t rows.Type, value driver.Value) error {
	switch v := value.(type) {
	case nil:
		column.AddNull()
		return nil
	case string:
		return column.AddText(v)
	case int64:
		if t.Integer() {
			column.AddCode(v)
			return nil
		}
	case int32:
		if t.Integer() {
			column.AddCode(int64(v))
			return nil
		}
	case duckdb.Decimal:
		if t.Kind == rows.Decimal && t.Coded() && int(v.Scale) == t.Scale && v.Value.IsInt64() {
			column.AddCode(v.Value.Int64())
			return nil
		}
		return column.AddText(v.String())
	case time.Time:
		if t.Kind != rows.Date {
			return column.AddText(v.Format("2006-01-02 15:04:05.999999999"))
		}
		day := v.Unix() / (24 * 60 * 60)
		if day < hiveql.FirstDay || day > hiveql.LastDay {
			return errors.New("a date is outside the years 0 to 9999")
		}
		column.AddCode(day)
		return nil
	case float64:
		if t.Kind == rows.Double {
			column.AddCode(rows.DoubleCode(v))
			return nil
		}
	}
	return column.AddText(fmt.Sprint(value))
}
