package datagen_test

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"moccad/cluster/embedded"
	"moccad/datagen"
	"moccad/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func prepare(t *testing.T, spec datagen.Spec) *datagen.Dataset {
	t.Helper()
	d, err := datagen.Prepare(t.Context(), spec, nil)
	testkit.Check(t, err)
	return d
}

// ask returns the types of an answer and then its rows.
func ask(t *testing.T, d *datagen.Dataset, sql string) string {
	t.Helper()
	backend, err := embedded.Open(t.Context(), d.Path, d.Catalog)
	testkit.Check(t, err)
	defer backend.Close()
	answer, err := backend.Execute(t.Context(), sql)
	testkit.Check(t, err)
	return fmt.Sprint(answer.Rows.Fields(), " ", strings.Join(testkit.Lines(answer.Rows), " ; "))
}

func TestTPCHEqualsDbgen(t *testing.T) {
	scales := []float64{0.01}
	if os.Getenv("TESTBED_LONG") != "" { // a minute, and 1 GB of disk
		scales = append(scales, 1)
	}
	for _, scale := range scales {
		sums, err := os.ReadFile(testkit.Corpus(t, fmt.Sprintf("tpch/sf%v.sha256", scale)))
		testkit.Check(t, err)
		d := prepare(t, datagen.Spec{Kind: datagen.TPCH, Scale: scale})
		paths, err := d.Export(t.Context(), t.TempDir(), datagen.TBL, false, nil)
		testkit.Check(t, err)
		var got strings.Builder
		for _, path := range paths {
			f, err := os.Open(path)
			testkit.Check(t, err)
			hash := sha256.New()
			_, err = io.Copy(hash, f)
			testkit.Check(t, err)
			testkit.Check(t, f.Close())
			fmt.Fprintf(&got, "%x  %s\n", hash.Sum(nil), filepath.Base(path))
		}
		if got.String() != string(sums) {
			t.Errorf("scale %v: got\n%swant\n%s", scale, &got, sums)
		}
	}
}

func TestExpTableFollowsTable3(t *testing.T) {
	spec := datagen.Spec{Kind: datagen.ExpTable, Rows: 200_000}
	d := prepare(t, spec)
	got := ask(t, d, `SELECT min(id), max(id), count(DISTINCT id), min(intattr1), max(intattr1),
		round(avg(intattr2), -3), round(avg(intattr3), -3),
		round(avg(length(name)), 1), round(var_pop(length(info))), min(name RLIKE '^[a-z]+$') FROM exp_table`)
	if want := " 1|200000|200000|0|10000|25000.0|50000.0|15.0|5.0|true"; !strings.HasSuffix(got, want) {
		t.Errorf("got %s, want%s", got, want)
	}
	t.Setenv("TESTBED_HOME", t.TempDir())
	const first = "SELECT * FROM exp_table WHERE id < 4"
	if ask(t, prepare(t, spec), first) != ask(t, d, first) {
		t.Error("the same seed gave other rows")
	}
	spec.Seed = new(uint64(2))
	if ask(t, prepare(t, spec), first) == ask(t, d, first) {
		t.Error("another seed gave the same rows")
	}
}

func TestPrepareSurvivesInterruptionRivalsAndDamage(t *testing.T) {
	t.Setenv("TESTBED_HOME", t.TempDir())
	spec := datagen.Spec{Kind: datagen.ExpTable, Rows: 1000}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	_, err := datagen.Prepare(stopped, spec, nil)
	testkit.WantError(t, err, "canceled")

	// What a killed process leaves behind.
	partial := filepath.Join(os.Getenv("TESTBED_HOME"), "data", "exp_table-1000-seed1.partial")
	testkit.Check(t, os.MkdirAll(partial, 0o755))
	testkit.Check(t, os.WriteFile(filepath.Join(partial, "data.duckdb"), []byte("half"), 0o644))
	logs := make([]strings.Builder, 4)
	var rivals sync.WaitGroup
	for i := range logs {
		rivals.Go(func() {
			if _, err := datagen.Prepare(t.Context(), spec, &logs[i]); err != nil {
				t.Error(err)
			}
		})
	}
	rivals.Wait()
	if all := logs[0].String() + logs[1].String() + logs[2].String() + logs[3].String(); strings.Count(all, "Generating") != 1 {
		t.Errorf("the data was not generated exactly once:\n%s", all)
	}

	testkit.Check(t, os.Truncate(prepare(t, spec).Path, 5000))
	if got := ask(t, prepare(t, spec), "SELECT count(*) AS n FROM exp_table"); got != "[{n bigint}] 1000" {
		t.Errorf("after damage, got %s", got)
	}

	sound := prepare(t, spec)
	manifest := filepath.Join(filepath.Dir(sound.Path), "manifest.json")
	text, err := os.ReadFile(manifest)
	testkit.Check(t, err)
	testkit.Check(t, os.WriteFile(manifest, []byte(strings.Replace(string(text), `"rows":1000`, `"rows":1001`, 1)), 0o644))
	var log strings.Builder
	d, err := datagen.Prepare(t.Context(), spec, &log)
	testkit.Check(t, err)
	if d.Fingerprint != sound.Fingerprint || !strings.Contains(log.String(), "is damaged") {
		t.Errorf("a changed statistic went unnoticed: %s", &log)
	}
}

func files(t *testing.T, content string) datagen.Spec {
	return datagen.Spec{Kind: datagen.Files, Tables: map[string]string{"T": testkit.File(t, "it's [1]*.csv", content)}}
}

func TestCSVAsPeopleSaveIt(t *testing.T) {
	const want = "[{id int} {full name string} {kg decimal(5,1)} {born date}] 1|Zoé, A|1072.5|2001-12-25 ; 2|NULL|55.0|NULL"
	utf16 := []byte{0xff, 0xfe}
	for _, r := range "id\tfull name\tkg\tborn\r\n1\tZoé, A\t1072.5\t2001-12-25\r\n2\t\t55\t\r\n" {
		utf16 = append(utf16, byte(r), byte(r>>8))
	}
	for name, content := range map[string]string{
		"clean":         "id,full name,kg,born\n1,\"Zoé, A\",1072.5,2001-12-25\n2,,55,\n",
		"mark and CRLF": "\uFEFFID, Full Name ,KG,Born\r\n1,\"Zoé, A\", 1072.5 ,2001/12/25\r\n2,,55,NULL",
		"UTF-16":        string(utf16),
		"European":      "id;full name;kg;born\n1;Zoé, A;1.072,5;25.12.2001\n2;;55;\n",
		"American":      "id,full name,kg,born\n1,\"Zoé, A\",\"1,072.5\",12/25/2001\n2,,55,N/A\n",
		"Macintosh":     "id,full name,kg,born\r1,\"Zoé, A\",1072.5,2001-12-25\r2,,55,\r",
		"padded":        "id, full name, kg, born\n1, \"Zoé, A\", 1072.5, 2001-12-25\n2, , ５５,\n",
		"spreadsheet":   "Patients,,,,\n,,,,\nid,full name,kg,born,\n1,\"Zoé, A\",1072.5,25-Dec-2001,\n,,,,\n\n2,,55,,\n",
	} {
		if got := ask(t, prepare(t, files(t, content)), "SELECT * FROM t"); got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
	spec := files(t, "name\nZo\xe9\n")
	spec.Encoding = "windows-1252"
	if got := ask(t, prepare(t, spec), "SELECT * FROM t"); got != "[{name string}] Zoé" {
		t.Errorf("code page: got %s", got)
	}
}

func TestCSVTypesLoseNothing(t *testing.T) {
	d := prepare(t, files(t, "zip,big,f,ok,note,late\n01234,9007199254740993,1e-3,TRUE,\"a\nb\",1\n90210,1,2,false,NULL,x\n"))
	got := ask(t, d, "SELECT * FROM t")
	want := "[{zip string} {big bigint} {f double} {ok boolean} {note string} {late string}] " +
		"01234|9007199254740993|0.001|true|a\nb|1 ; 90210|1|2.0|false|NULL|x"
	if got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func TestCSVNegatives(t *testing.T) {
	d := prepare(t, files(t, "id,a,code\n1,(1.50),(20)\n2,2.25-,x\n3,\u22123,y\nTotal,-6.75,z\n"))
	got := ask(t, d, "SELECT a, code FROM t")
	want := "[{a decimal(3,2)} {code string}] -1.50|(20) ; -2.25|x ; -3.00|y ; -6.75|z"
	if got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func TestWhatMayNotBeMeantIsWarnedOfEveryTime(t *testing.T) {
	for content, want := range map[string]string{
		"id,a\n1,x\n2,y\nn/k,z\n":         `.csv:4: column "id" is mostly numbers or dates, but is read as text because of "n/k"`,
		"name,a\nx,1\ny,2\nTotal,3\n":     `.csv:4: the last row, "Total", is read as data`,
		"id,a\n1,x\n2, y\n":               `.csv:3: column "a": " y" starts or ends with a space`,
		"id,a\n1,New\u00a0York\n":         `.csv:2: column "a": "New\u00a0York" holds a no-break space`,
		"id,a\n1,Zoe\u0301\n":             "holds an accent that is a character of its own",
		"id,a\n1,O’Neil\n":                "holds a curly quote",
		"id,a\n1,0.5\n2,7.25E+01\n":       `.csv:3: column "a" is read as doubles, which are not exact, because of "7.25E+01"`,
		"id,Born\n1,31041\n2,\n3,36893\n": `.csv:2: column "born" is read as numbers; if "31041" is a spreadsheet's date`,
		"id,salary,end,a\n 1,31041,7,Zoé 👨\u200d🔧 हिन्दी\n": "",
	} {
		for range 2 { // the second file is not imported again, but is named
			var log strings.Builder
			spec := files(t, content)
			_, err := datagen.Prepare(t.Context(), spec, &log)
			testkit.Check(t, err)
			wantWarnings := 1
			if want == "" {
				wantWarnings = 0
			}
			got := log.String()
			if strings.Count(got, "Warning: "+spec.Tables["T"]) != wantWarnings || !strings.Contains(got, want) {
				t.Errorf("%q: the log is %s", content, got)
			}
		}
	}
}

func TestAnImportByAnOlderReleaseGetsItsWarningsAndKeepsItsFingerprint(t *testing.T) {
	spec := files(t, "id,a\n1,older \n")
	d := prepare(t, spec)
	path := filepath.Join(filepath.Dir(d.Path), "manifest.json")
	text, err := os.ReadFile(path)
	testkit.Check(t, err)
	older, _, _ := strings.Cut(string(text), `,"doubts"`)
	testkit.Check(t, os.WriteFile(path, []byte(older+"}"), 0o644))
	var log strings.Builder
	again, err := datagen.Prepare(t.Context(), spec, &log)
	testkit.Check(t, err)
	got := log.String()
	if again.Fingerprint != d.Fingerprint || !strings.Contains(got, "Warning") || strings.Contains(got, "damaged") {
		t.Errorf("the log is %s", got)
	}
}

func TestBadFilesAreRefusedWithTheirLine(t *testing.T) {
	for content, want := range map[string]string{
		"a,b\n1,2\n3\n":                   ".csv:3: this row has 1 values",
		"a,b\n1,2\n3,4,5\n":               ".csv:3: this row has 3 values",
		"a,b\n1,\"x\n2,y\n":               ".csv:2: ",
		"a\nx\nZo\xe9\n":                  ".csv:3: this line is not UTF-8",
		"a,b\nx,1/1/2024\ny,01/02/2024\n": `.csv:3: column "b": "01/02/2024" can be read with the day first or with the month first`,
		"a;b\nx;1.234\n":                  `"1.234" can be read with a decimal point or with a decimal comma`,
		"a,b\n1,x\x00\n":                  ".csv:2: this line holds a zero byte",
		"1,2\n3,4\n":                      "name the columns in the first row or in dataset.columns.t",
		"":                                "the file is empty",
		"PAR1 and no more":                "not a readable Parquet file",
	} {
		_, err := datagen.Prepare(t.Context(), files(t, content), nil)
		testkit.WantError(t, err, want)
	}
}
