package cli_test

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"moccad/client/trace"
	"moccad/cmd/cli"
	"moccad/internal/atomicfile"
	"moccad/internal/testkit"
)

// BenchmarkReplay times the whole command, from opening the file to printing the table. The baseline is
// the least that a plain program does: it reads the same file, and counts the ids in a map.
func BenchmarkReplay(b *testing.B) {
	const requests, objects, recordBytes = 10_000_000, 1_000_000, 24
	var built trace.Builder
	zipf := rand.NewZipf(rand.New(rand.NewPCG(1, 1)), 1.001, 1, objects-1)
	for range requests {
		built.Add(strconv.FormatUint(zipf.Uint64(), 10), 4096)
	}
	path := filepath.Join(b.TempDir(), "zipf.bin")
	testkit.Check(b, atomicfile.Write(path, built.Write))
	built = trace.Builder{}

	var counting testkit.Baseline
	b.Run("map", func(b *testing.B) {
		for b.Loop() {
			f, err := os.Open(path)
			testkit.Check(b, err)
			counts, in, record := map[uint64]int{}, bufio.NewReaderSize(f, 1<<16), make([]byte, recordBytes)
			for range requests {
				_, err = io.ReadFull(in, record)
				counts[binary.LittleEndian.Uint64(record[4:])]++
			}
			testkit.Check(b, errors.Join(err, f.Close()))
		}
		counting.Set(b)
	})
	for _, name := range []string{"lru", "s3fifo", "gdsf"} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				args := []string{"testbed", "replay", path, "--policy", name, "--entries", "100000"}
				if code := cli.Main(args, nil, io.Discard, io.Discard); code != 0 {
					b.Fatal("exit code ", code)
				}
			}
			b.ReportMetric(float64(b.N)*requests/b.Elapsed().Seconds()/1e6, "Mreq/s")
			counting.Report(b, "×map")
		})
	}
}
