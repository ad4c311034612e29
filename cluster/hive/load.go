package hive

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"moccad/client/catalog"
	"moccad/internal/hiveql"
	"moccad/internal/progress"
)

// Source is a dataset to load.
type Source struct {
	Database    string
	Fingerprint string
	Catalog     *catalog.Catalog
	// ORC has the tables stored as ORC, and not as text.
	ORC bool
	// Stage puts a table's rows, in the text form that Load declares, where
	// HiveServer2 can read them. It returns that path, and a way to remove the file.
	Stage func(ctx context.Context, table *catalog.Relation) (path string, remove func(), err error)
}

// Load copies each table that is not there yet into HDFS, gives Hive its
// statistics and checks its row count. A table is marked as loaded last, so
// Load is safe to interrupt and to repeat.
func (s *Server) Load(ctx context.Context, source Source, log io.Writer) error {
	if _, err := s.command(ctx, "", "CREATE DATABASE IF NOT EXISTS "+quote(source.Database)); err != nil {
		return err
	}
	present, err := s.tables(ctx, source.Database)
	if err != nil {
		return err
	}
	var missing []*catalog.Relation
	for i := range source.Catalog.Relations {
		r := &source.Catalog.Relations[i]
		var properties map[string]string
		if slices.Contains(present, r.Name) {
			if properties, err = s.pairs(ctx, source.Database, "SHOW TBLPROPERTIES "+quote(r.Name)); err != nil {
				return err
			}
		}
		if properties[fingerprintProperty] != source.Fingerprint {
			missing = append(missing, r)
		}
	}
	if missing == nil {
		return nil
	}
	const stepsPerTable = 3
	task := progress.Start(log, "Loading "+source.Database+" into HDFS", stepsPerTable*len(missing))
	defer task.End()
	// Tables are staged ahead while Hive works, the small ones first so that it can start.
	slices.SortStableFunc(missing, func(a, b *catalog.Relation) int { return cmp.Compare(a.Bytes(), b.Bytes()) })
	ready := make(chan staged, len(missing))
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		defer close(ready)
		for _, r := range missing {
			path, remove, err := source.Stage(ctx, r)
			if err != nil {
				return fmt.Errorf("loading %s: %w", r.Name, err)
			}
			ready <- staged{r, path, remove}
			task.Step()
		}
		return nil
	})
	group.Go(func() error {
		for table := range ready {
			err := s.loadTable(ctx, source, table, task)
			table.remove()
			if err != nil {
				return fmt.Errorf("loading %s: %w", table.Name, err)
			}
		}
		return nil
	})
	err = group.Wait()
	for table := range ready {
		table.remove()
	}
	return err
}

// staged is a table whose file HiveServer2 can read.
type staged struct {
	*catalog.Relation
	path   string
	remove func()
}

func (s *Server) loadTable(ctx context.Context, source Source, table staged, task *progress.Task) error {
	run := func(statements ...string) error {
		for _, statement := range statements {
			if _, err := s.command(ctx, source.Database, statement); err != nil {
				return err
			}
		}
		return nil
	}
	if err := run(table.filling(source.ORC)...); err != nil {
		return err
	}
	task.Step()
	properties, err := s.pairs(ctx, source.Database, "SHOW TBLPROPERTIES "+quote(table.Name))
	if err != nil {
		return err
	}
	if counted := int64(number(properties["numRows"])); counted != table.Rows {
		return fmt.Errorf("the table has %d rows in Hive, and %d in the dataset", counted, table.Rows)
	}
	defer task.Step()
	return run(append(settingStatistics(table.Relation), table.marking(source.Fingerprint))...)
}

// filling returns the statements that make the table. They read every row, so the count that they leave is Hive's own.
func (t staged) filling(asORC bool) []string {
	var declared []string
	for _, c := range t.Columns {
		declared = append(declared, quote(c.Name)+" "+c.Type.String())
	}
	columns := " (" + strings.Join(declared, ", ") + ") "
	asText := func(name string) []string {
		return []string{
			"DROP TABLE IF EXISTS " + name + " PURGE",
			"CREATE TABLE " + name + columns + `ROW FORMAT DELIMITED FIELDS TERMINATED BY '\001' ESCAPED BY '\\'` +
				" STORED AS TEXTFILE TBLPROPERTIES ('serialization.escape.crlf' = 'true')",
			"LOAD DATA LOCAL INPATH " + hiveql.QuoteString(t.path) + " OVERWRITE INTO TABLE " + name,
		}
	}
	name := quote(t.Name)
	if !asORC {
		return append(asText(name), "ANALYZE TABLE "+name+" COMPUTE STATISTICS")
	}
	text := quote("0_staged") // no table of a dataset starts with a digit
	return append(asText(text),
		"DROP TABLE IF EXISTS "+name+" PURGE",
		"CREATE TABLE "+name+columns+"STORED AS ORC TBLPROPERTIES ('orc.proleptic.gregorian' = 'true')",
		"SET hive.stats.column.autogather=false",
		"INSERT OVERWRITE TABLE "+name+" SELECT * FROM "+text,
		"RESET hive.stats.column.autogather",
		"DROP TABLE "+text+" PURGE")
}

// marking returns the statement that marks the table as loaded.
func (t staged) marking(fingerprint string) string {
	var key, noNaN []string
	for i, c := range t.Columns {
		if c.NoNaN {
			noNaN = append(noNaN, strconv.Itoa(i))
		}
		if slices.Contains(t.Key, c.Name) {
			key = append(key, strconv.Itoa(i))
		}
	}
	return "ALTER TABLE " + quote(t.Name) + " SET TBLPROPERTIES " + propertyList(map[string]string{
		keyProperty:         strings.Join(key, " "),
		noNaNProperty:       strings.Join(noNaN, " "),
		rowBytesProperty:    fmt.Sprint(t.RowBytes),
		maxRowBytesProperty: fmt.Sprint(t.MaxRowBytes),
		fingerprintProperty: fingerprint,
	})
}

func propertyList(properties map[string]string) string {
	var listed []string
	for _, name := range slices.Sorted(maps.Keys(properties)) {
		listed = append(listed, hiveql.QuoteString(name)+" = "+hiveql.QuoteString(properties[name]))
	}
	return "(" + strings.Join(listed, ", ") + ")"
}

// Databases lists the server's databases.
func (s *Server) Databases(ctx context.Context) ([]string, error) {
	listed, err := s.command(ctx, "", "SHOW DATABASES")
	var names []string
	for _, row := range listed {
		names = append(names, row[0])
	}
	return names, err
}
