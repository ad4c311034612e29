package datagen_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"moccad/datagen"
	"moccad/internal/testkit"
	"moccad/internal/textfile"
)

// folder writes files, given as names and contents in turn, and returns a table that is the path within them.
func folder(t *testing.T, path string, files ...string) datagen.Spec {
	dir := filepath.Join(t.TempDir(), "it's [1]")
	for i := 0; i < len(files); i += 2 {
		name := filepath.Join(dir, files[i])
		testkit.Check(t, os.MkdirAll(filepath.Dir(name), 0o755))
		testkit.Check(t, os.WriteFile(name, []byte(files[i+1]), 0o644))
	}
	return datagen.Spec{Kind: datagen.Files, Tables: map[string]string{"t": filepath.Join(dir, path)}}
}

// wantTable checks a table's types and rows, and that it gives one warning with a text, or none for "".
func wantTable(t *testing.T, spec datagen.Spec, want, warning string) {
	t.Helper()
	var log strings.Builder
	d, err := datagen.Prepare(t.Context(), spec, &log)
	testkit.Check(t, err)
	if got := ask(t, d, "SELECT * FROM t ORDER BY 1"); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got := log.String(); strings.Count(got, "Warning") != min(len(warning), 1) || !strings.Contains(got, warning) {
		t.Errorf("the log is %s\nwant %s", got, warning)
	}
}

func gzipped(t *testing.T, content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte(content))
	testkit.Check(t, errors.Join(err, w.Close()))
	return packed.String()
}

func TestTextTables(t *testing.T) {
	const two = "[{k int} {v int}] 5|6 ; 7|8"
	encoder, err := zstd.NewWriter(nil)
	testkit.Check(t, err)
	for name, c := range map[string]struct{ content, want, warning string }{
		"gzip":               {gzipped(t, "k,v\n5,6\n7,8\n"), two, ""},
		"zstd":               {string(encoder.EncodeAll([]byte("k,v\n5,6\n7,8\n"), nil)), two, ""},
		"comments":           {"# by \"me\"; 2024\n\n# in km, h\nk,v\n5,6\n7,8\n", two, ""},
		"a commented header": {"# made by hand\n# k,v\n5,6\n7,8\n", two, ""},
		"a comment below":    {"k,v\n5,6\n# 1,2\n7,8\n#end\n", two, ":3: this line, and any other"},
		"a column called #":  {"#,v\n5,6\n", "[{# int} {v int}] 5|6", ""},
		"values with #":      {"rgb,n\n#f00,1\n#00f,2\n", "[{rgb string} {n int}] #00f|2 ; #f00|1", ""},
		"text below a #":     {"# two, words\na,b\nx,y\n", "[{a string} {b string}] x|y", "dataset.comments"},
		"a repeated header":  {"k,v\n5,6\nk,v\n7,8\n", two, ":3: this row repeats the header"},
		"a repeated heading": {"a,A,a_2\n1,2,3\n", "[{a int} {a_3 int} {a_2 int}] 1|2|3", `column 2 is called "a_3"`},
		"a wrapped heading":  {"\"unit\nprice\"\n1\n", "[{unit price int}] 1", "cannot be written"},
		"dollars": {
			"k,v\n1,\"$1,200.50\"\n2,-$3\n3,($40)\n4,0\n", "[{k int} {v decimal(6,2)}] 1|1200.50 ; 2|-3.00 ; 3|-40.00 ; 4|0.00", "",
		},
		"euros":             {"k;v\n1;1.200,5\u00a0€\n2;3 €\n", "[{k int} {v decimal(5,1)}] 1|1200.5 ; 2|3.0", ""},
		"a currency's code": {"k,v\n1,USD 5\n2,USD 10\n", "[{k int} {v string}] 1|USD 5 ; 2|USD 10", `code is not dropped`},
		"two currencies":    {"k,v\n1,$5\n2,£6\n", "[{k int} {v string}] 1|$5 ; 2|£6", `not all written like "£6"`},
		"percent":           {"k,v\n1,12.5%\n2,7 %\n", "[{k int} {v decimal(3,1)}] 1|12.5 ; 2|7.0", "dataset.percent"},
		"some percent":      {"k,v\n1,12%\n2,0.5\n", "[{k int} {v string}] 1|12% ; 2|0.5", "not all written like"},
		"a NaN":             {"k,v\n1,1.25\n2,NaN\n", "[{k int} {v double}] 1|1.25 ; 2|NaN", `dataset.nulls: ["NaN"]`},
		"Hive's text": {
			"1\x01\"a, b\x01\\N\n2\x01c\x01d\n", `[{_c0 int} {_c1 string} {_c2 string}] 1|"a, b|NULL ; 2|c|d`, "dataset.columns.t",
		},
		"Hive's text with a header": {"k\x01v\n5\x016\n7\x018\n", two, ""},
	} {
		t.Run(name, func(t *testing.T) { wantTable(t, folder(t, "t.csv", "t.csv", c.content), c.want, c.warning) })
	}
}

func TestTheKeyThatAMessageNamesSettlesIt(t *testing.T) {
	for _, c := range []struct {
		content, message, want string
		set                    func(*datagen.Spec)
	}{
		{"n\n\"2,500\"\n7\n", "dataset.decimal to point or comma", "[{n int}] 7 ; 2500", func(s *datagen.Spec) { s.Decimal = "point" }},
		{"n\n\"2,500\"\n7\n", "dataset.decimal", "[{n decimal(4,3)}] 2.500 ; 7.000", func(s *datagen.Spec) { s.Decimal = "comma" }},
		{"d\n03/04/2020\n", "dataset.dates", "[{d date}] 2020-04-03", func(s *datagen.Spec) { s.Dates = "day-first" }},
		{"d\n03/04/2020\n", "dataset.dates", "[{d date}] 2020-03-04", func(s *datagen.Spec) { s.Dates = "month-first" }},
		{"1,2\n", "dataset.columns.t", "[{a int} {b int}] 1|2", func(s *datagen.Spec) {
			s.Columns = map[string][]string{"t": {"a", "b"}}
		}},
		{"2023,2024\n1,2\n", "dataset.header", "[{2023 int} {2024 int}] 1|2", func(s *datagen.Spec) { s.Header = new(true) }},
		{"a,b\n#1,2\n#x\n3,4\n", "dataset.comments", "[{a int} {b int}] 3|4", func(s *datagen.Spec) { s.Comments = new(true) }},
		{"a\n\xe5\n", "dataset.encoding", "[{a string}] å", func(s *datagen.Spec) { s.Encoding = "latin1" }},
		{"p\n12.5%\n", "dataset.percent", "[{p decimal(3,3)}] 0.125", func(s *datagen.Spec) { s.Percent = "fraction" }},
		{"v\n1.5\nNaN\n", "dataset.nulls", "[{v decimal(2,1)}] 1.5 ; NULL", func(s *datagen.Spec) { s.Nulls = []string{"NaN"} }},
		{"v\n5%\n", "", "[{v string}] 5%", func(s *datagen.Spec) { s.Text = []string{"V"} }},
		{"a:b\n1:2\n", "", "[{a int} {b int}] 1|2", func(s *datagen.Spec) { s.Separator = ":" }},
	} {
		spec := folder(t, "t.csv", "t.csv", c.content)
		var log strings.Builder
		if _, err := datagen.Prepare(t.Context(), spec, &log); err != nil {
			log.WriteString(err.Error())
		}
		if !strings.Contains(log.String(), c.message) {
			t.Errorf("%q: got %s, want %s", c.content, &log, c.message)
		}
		c.set(&spec)
		wantTable(t, spec, c.want, "")
	}
}

func TestDbgensFilesAreKnownByTheirNames(t *testing.T) {
	made := prepare(t, datagen.Spec{Kind: datagen.TPCH, Scale: 0.001})
	dir := t.TempDir()
	_, err := made.Export(t.Context(), dir, datagen.TBL, false, nil)
	testkit.Check(t, err)
	spec := datagen.Spec{Kind: datagen.Files, Tables: map[string]string{}}
	for _, name := range made.Catalog.Names() {
		spec.Tables[name] = filepath.Join(dir, name+".tbl")
	}
	read := prepare(t, spec)
	for name := range spec.Tables {
		sql := "SELECT * FROM " + name + " ORDER BY 1 LIMIT 30"
		if got, want := ask(t, read, sql), ask(t, made, sql); got != want {
			t.Errorf("got  %.400s\nwant %.400s", got, want)
		}
	}
	wantTable(t, folder(t, "own.tbl", "own.tbl", "1|\"x|\n"), `[{_c0 int} {_c1 string}] 1|"x`, "dataset.columns.t")
}

func TestPartitions(t *testing.T) {
	files := []string{
		"year=2023/city=S%C3%A3o/part-0.csv", "k\n1\n", "year=2024/city=__HIVE_DEFAULT_PARTITION__/part-0.csv.gz", gzipped(t, "K\n2\n"),
		"year=2024/city=Oslo/empty.csv", "", "_SUCCESS", "x", "_temporary/part-9.csv", "k\n9\n",
		"year=2023/city=S%C3%A3o/.part-0.crc", "x",
	}
	const both = "[{k int} {year int} {city string}] 1|2023|São ; 2|2024|NULL"
	wantTable(t, folder(t, ".", files...), both, "")
	wantTable(t, folder(t, "*/*/part-*", files...), both, "")
	wantTable(t, folder(t, "year=2023", files...), "[{k int} {city string}] 1|São", "")
	wantTable(t, folder(t, "?.csv", "a.csv", "k\n1\n", "b.csv", "k\n x\n"), "[{k string}]  x ; 1", "b.csv:2: ")

	for want, spec := range map[string]datagen.Spec{
		"b.csv:1: the columns are not those of a.csv": folder(t, ".", "a.csv", "k,v\n1,2\n", "b.csv", "v,k\n1,2\n"),
		"b.csv:3: this row has 1":                     folder(t, ".", "a.csv", "k,v\n1,2\n", "b.csv", "k,v\n1,2\n3\n"),
		"not partitioned alike":                       folder(t, ".", "a.csv", "k\n1\n", "x=1/b.csv", "k\n1\n"),
		"Delta Lake":                                  folder(t, ".", "_delta_log/0.json", "{}", "a.parquet", "PAR1"),
		"only one of this file and a.csv is Parquet":  folder(t, ".", "a.csv", "k\n1\n", "b.parquet", "PAR1"),
		"there is no file":                            folder(t, "*.tsv", "a.csv", "k\n1\n"),
		"damaged or cut short":                        folder(t, "a.gz", "a.gz", gzipped(t, "k\n1\n2\n3\n")[:22]),
		"a zip archive or a spreadsheet":              folder(t, "a.xlsx", "a.xlsx", "PK\x03\x04"),
	} {
		_, err := datagen.Prepare(t.Context(), spec, nil)
		testkit.WantError(t, err, want)
	}
}

func FuzzTextTable(f *testing.F) {
	for _, seed := range []string{"a,b\n1,$2\n", "# a;b\n1;5%\n#\n", "1\x01x\n", "t\n\na|b\n\"x\ny\"|(3.5)\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		t.Setenv("TESTBED_HOME", t.TempDir())
		_, err := datagen.Prepare(t.Context(), folder(t, "t.tbl", "t.tbl", content), nil)
		if _, input := errors.AsType[*textfile.Error](err); err != nil && !input {
			t.Fatalf("not an input error: %v", err)
		}
	})
}
