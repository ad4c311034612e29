package workload_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"golang.org/x/text/encoding/unicode"

	"moccad/datagen/workload"
	"moccad/internal/testkit"
	"moccad/internal/textfile"
)

// described writes a log, or its fault, as the files in testdata/logs do. A query has its line, and its time in the session.
func described(text, name string) string {
	log, err := workload.ParseLog(text, name)
	if err != nil {
		return "error: " + err.Error() + "\n"
	}
	var out strings.Builder
	for _, warning := range log.Warnings {
		fmt.Fprintf(&out, "warning: %s\n", warning)
	}
	for _, s := range log.Sessions {
		fmt.Fprintf(&out, "session %s, user %q, %d others\n", s.Name, s.User, s.NotQueries)
		for _, q := range s.Queries {
			fmt.Fprintf(&out, "  %d %v %s\n", q.Line, q.Time.Sub(s.Queries[0].Time), strings.ReplaceAll(q.SQL, "\n", "⏎"))
		}
	}
	return out.String()
}

// cases returns the files of an archive in pairs: a log, and what is to be read from it.
func cases(t testing.TB, format string) [][]txtar.File {
	archive, err := txtar.ParseFile(filepath.Join("testdata", "logs", format+".txtar"))
	testkit.Check(t, err)
	return slices.Collect(slices.Chunk(archive.Files, 2))
}

func TestEachFormat(t *testing.T) {
	for _, format := range []string{"table", "jsonlines", "postgres", "hive"} {
		for _, pair := range cases(t, format) {
			log, want := pair[0], string(pair[1].Data)
			if got := described(string(log.Data), log.Name); got != want {
				t.Errorf("%s: got\n%swant\n%s", log.Name, got, want)
			}
		}
	}
}

func gzipped(t *testing.T, text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte(text))
	testkit.Check(t, errors.Join(err, w.Close()))
	return packed.String()
}

func TestALogIsReadAsPeopleSaveIt(t *testing.T) {
	const plain = "user,query\nzoë,\"SELECT a\nFROM t\"\n"
	windows := strings.ReplaceAll(plain, "\n", "\r\n")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows)
	testkit.Check(t, err)
	for name, content := range map[string]string{
		"marked": "\uFEFF" + windows, "mac": strings.ReplaceAll(plain, "\n", "\r"), "wide": wide, "plain.gz": plain,
		"packed.csv": gzipped(t, wide), "joined.gz": gzipped(t, plain[:11]) + gzipped(t, plain[11:]),
	} {
		if text, err := workload.ReadLog(testkit.File(t, name, content), 1000); text != plain {
			t.Errorf("%s: got %q, %v", name, text, err)
		}
	}
	for want, content := range map[string]string{
		"q: the file is larger than the limit of 1kB":    strings.Repeat("x", 1001),
		"q: unpacked, the file is larger":                gzipped(t, strings.Repeat("x", 100_000)),
		"q: the compressed file is damaged or cut short": gzipped(t, plain)[:30],
		"q:2: this line is not UTF-8":                    "query\nSELECT 'zo\xeb'\n",
	} {
		_, err := workload.ReadLog(testkit.File(t, "q", content), 1000)
		testkit.WantError(t, err, want)
	}
	_, err = workload.ReadLog(os.TempDir(), 1000)
	testkit.WantError(t, err, "is a folder")
}

func TestALogOfTooManyEntriesIsRefused(t *testing.T) {
	_, err := workload.ParseLog("sql\n"+strings.Repeat("x\n", 1_000_001), "q")
	testkit.WantError(t, err, "q:1000002: the log has more than the limit of 1000000 entries")
}

// fuzz demands of any text a fault that names the file, or sessions that keep their promises.
func fuzz(f *testing.F, format string) {
	for _, pair := range cases(f, format) {
		f.Add(string(pair[0].Data))
	}
	f.Fuzz(func(t *testing.T, text string) {
		lines := strings.Count(text, "\n") + 1
		log, err := workload.ParseLog(text, "q")
		fault, ok := errors.AsType[*textfile.Error](err)
		if err != nil && (!ok || fault.Place.File != "q" || fault.Place.Line > lines) {
			t.Fatalf("a fault without its place: %v", err)
		}
		for _, s := range log.Sessions {
			inOrder := slices.IsSortedFunc(s.Queries, func(a, b workload.Query) int { return a.Time.Compare(b.Time) })
			misplaced := slices.ContainsFunc(s.Queries, func(q workload.Query) bool { return q.Line < 1 || q.Line > lines })
			if s.Name == "" || !inOrder || misplaced || len(s.Queries)+s.NotQueries == 0 {
				t.Fatalf("got %+v", s)
			}
		}
	})
}

func FuzzTable(f *testing.F)     { fuzz(f, "table") }
func FuzzJSONLines(f *testing.F) { fuzz(f, "jsonlines") }
func FuzzPostgres(f *testing.F)  { fuzz(f, "postgres") }
func FuzzHive(f *testing.F)      { fuzz(f, "hive") }
