package datagen_test

import (
	"database/sql"
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"moccad/datagen"
	"moccad/internal/duck"
	"moccad/internal/testkit"
)

// parquetOf returns the file that DuckDB writes for a query.
func parquetOf(t *testing.T, query string) string {
	db, err := sql.Open("duckdb", "")
	testkit.Check(t, err)
	defer db.Close()
	path := filepath.Join(t.TempDir(), "made.parquet")
	_, err = db.ExecContext(t.Context(), "COPY ("+query+") TO "+duck.String(path))
	testkit.Check(t, err)
	content, err := os.ReadFile(path)
	testkit.Check(t, err)
	return string(content)
}

func TestParquetAsOthersWriteIt(t *testing.T) {
	for values, c := range map[string]struct{ want, warning string }{
		"encode('Tromsø') AS s":                              {"[{k int} {s string}] 1|Tromsø", ""},
		"TIMESTAMPTZ '2022-03-04 07:00:00+02' AS at":         {"[{k int} {at timestamp}] 1|2022-03-04 05:00:00", ""},
		`'x' AS " Town "`:                                    {"[{k int} {town string}] 1|x", ""},
		"TIMESTAMP_NS '2022-03-04 05:06:07.000001999' AS at": {"[{k int} {at timestamp}] 1|2022-03-04 05:06:07.000002", "is rounded"},
		"{'a': 1} AS nested, 2 AS after":                     {"[{k int} {after int}] 1|2", `"nested" is left out`},
		"[1.5, 2] AS list":                                   {"[{k int}] 1", `"list" is left out`},
		"MAP {'a': 1} AS tags":                               {"[{k int}] 1", `"tags" is left out`},
		`'\xff'::BLOB AS picture`:                            {"[{k int}] 1", "not UTF-8"},
		"DATE '12000-01-01' AS far":                          {"[{k int}] 1", "outside the years"},
		"'infinity'::TIMESTAMP AS never":                     {"[{k int}] 1", "outside the years"},
	} {
		t.Run(values, func(t *testing.T) {
			wantTable(t, folder(t, "t.parquet", "t.parquet", parquetOf(t, "SELECT 1 AS k, "+values)), c.want, c.warning)
		})
	}
}

func TestParquetPartitionsMayGainColumns(t *testing.T) {
	spec := folder(t, ".", "day=2024-01-01/a.parquet", parquetOf(t, "SELECT 1 AS k"),
		"day=2024-01-02/a.parquet", parquetOf(t, "SELECT 'x' AS note, 2::BIGINT AS k"), "_SUCCESS", "")
	wantTable(t, spec, "[{k bigint} {note string} {day date}] 1|NULL|2024-01-01 ; 2|x|2024-01-02", "")
}

// int96File is a Parquet file of one row, with an integer k of 1 and Spark's kind of timestamp.
// Its metadata is in Thrift's compact form: a byte of each field's step and type, and then its value, which is doubled.
func int96File(julianDay uint32, nanoseconds uint64) string {
	page := func(value []byte) string {
		size := string([]byte{byte(2 * len(value))})
		return "\x15\x00\x15" + size + "\x15" + size + "\x2c\x15\x02\x15\x00\x15\x06\x15\x06\x00\x00" + string(value)
	}
	chunk := func(kind, name string, start, length int) string {
		at, size := string([]byte{byte(2 * start)}), string([]byte{byte(2 * length)})
		return "\x26" + at + "\x1c\x15" + kind + "\x19\x15\x00\x19\x18\x01" + name +
			"\x15\x00\x16\x02\x16" + size + "\x16" + size + "\x26" + at + "\x00\x00"
	}
	const int32Kind, int96Kind = "\x02", "\x06"
	first := page([]byte{1, 0, 0, 0})
	second := page(binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint64(nil, nanoseconds), julianDay))
	footer := "\x15\x02\x19\x3c\x48\x01s\x15\x04\x00" +
		"\x15" + int32Kind + "\x25\x00\x18\x01k\x00\x15" + int96Kind + "\x25\x00\x18\x01t\x00\x16\x02\x19\x1c\x19\x2c" +
		chunk(int32Kind, "k", 4, len(first)) + chunk(int96Kind, "t", 4+len(first), len(second)) + "\x16\x64\x16\x02\x00\x00"
	return "PAR1" + first + second + footer + string(binary.LittleEndian.AppendUint32(nil, uint32(len(footer)))) + "PAR1"
}

func TestSparksTimestamps(t *testing.T) {
	const epoch, hour = 2_440_588, 3_600_000_000_000
	for day, c := range map[uint32]struct{ want, warning string }{
		epoch + 1:           {"[{k int} {t timestamp}] 1|1970-01-02 01:00:00", ""},
		epoch + 2_932_896:   {"[{k int} {t timestamp}] 1|9999-12-31 01:00:00", ""},
		epoch + 105_201_161: {"[{k int}] 1", "outside the years"}, // the year 290000
	} {
		wantTable(t, folder(t, "t.parquet", "t.parquet", int96File(day, hour)), c.want, c.warning)
	}
}

func TestTheCorpusOfFaults(t *testing.T) {
	for file, c := range map[string]struct{ sql, want string }{
		"dollars.csv":         {"SELECT id FROM t WHERE amount > 100 ORDER BY id", "] 1 ; 3"},
		"comment.csv":         {"SELECT * FROM t", "[{id int} {a int}] 1|2 ; 2|3"},
		"packed.csv.gz":       {"SELECT count(*) FROM t", "] 1"},
		"binary-text.parquet": {"SELECT count(*) FROM t", "] 1"},
		"utc.parquet":         {"SELECT count(*) FROM t", "] 1"},
		"padded-name.parquet": {"SELECT count(state) FROM t", "] 1"},
	} {
		var log strings.Builder
		spec := datagen.Spec{Kind: datagen.Files, Tables: map[string]string{"t": testkit.Corpus(t, "faults/"+file)}}
		d, err := datagen.Prepare(t.Context(), spec, &log)
		testkit.Check(t, err)
		if got := ask(t, d, c.sql); !strings.HasSuffix(got, c.want) || strings.Contains(log.String(), "Warning") {
			t.Errorf("%s: got %s, want %s\n%s", file, got, c.want, &log)
		}
	}
}
