package embedded

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"moccad/cluster"
	"moccad/datagen"
	"moccad/internal/duck"
	"moccad/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func open(t *testing.T) *backend {
	d, err := datagen.Prepare(t.Context(), datagen.Spec{Kind: datagen.ExpTable, Rows: 100_000}, nil)
	testkit.Check(t, err)
	b, err := Open(t.Context(), d.Path, d.Catalog)
	testkit.Check(t, err)
	t.Cleanup(func() { testkit.Check(t, b.Close()) })
	return b.(*backend)
}

// The parser lets none of these through. This is the second line of defence.
func TestDuckDBItselfIsLockedDown(t *testing.T) {
	b, path := open(t), duck.String(testkit.File(t, "own.csv", "a\n1\n"))
	for _, text := range []string{
		"SELECT * FROM read_csv(" + path + ")", "COPY exp_table TO " + path, "DELETE FROM exp_table", "SET enable_external_access = true",
	} {
		if _, err := b.db.ExecContext(t.Context(), text); err == nil {
			t.Errorf("DuckDB ran %s", text)
		}
	}
}

func TestRefusals(t *testing.T) {
	b := open(t)
	for sql, want := range map[string]string{
		"SELECT getenv('HOME')":            `does not run the function "getenv"`,
		"SELECT uper(name) FROM exp_table": `did you mean "upper"`,
		"SELECT " + strings.Repeat("upper(", 50) + "'a'" + strings.Repeat(")", 50): "nests too many functions",
	} {
		_, err := b.Execute(t.Context(), sql)
		testkit.WantError(t, err, want)
	}
}

func TestAQueryCanBeStopped(t *testing.T) {
	b := open(t)
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	_, err := b.Execute(ctx, "SELECT max(a.id + b.id + c.id) FROM exp_table a, exp_table b, exp_table c")
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestDamagedDataSaysWhatToDo(t *testing.T) {
	t.Setenv("TESTBED_HOME", t.TempDir())
	d, err := datagen.Prepare(t.Context(), datagen.Spec{Kind: datagen.ExpTable, Rows: 100_000}, nil)
	testkit.Check(t, err)
	data, err := os.ReadFile(d.Path)
	testkit.Check(t, err)
	for i := len(data) / 2; i < len(data); i += 4096 {
		data[i] ^= 0xff
	}
	testkit.Check(t, os.WriteFile(d.Path, data, 0o644))
	b, err := Open(t.Context(), d.Path, d.Catalog)
	if err == nil {
		defer b.Close()
		_, err = b.Execute(t.Context(), "SELECT * FROM exp_table")
	}
	if testkit.WantError(t, err, "delete "); !errors.Is(err, cluster.ErrUnavailable) {
		t.Errorf("got %v", err)
	}
}
