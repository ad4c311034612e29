package trace_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"moccad/client/policy"
	"moccad/client/trace"
	"moccad/internal/testkit"
	"moccad/internal/textfile"
)

func read(t testing.TB, content []byte) *trace.Trace {
	t.Helper()
	tr, err := trace.Read(bytes.NewReader(content), "t")
	testkit.Check(t, err)
	return tr
}

func TestRatiosEqualLibCacheSims(t *testing.T) {
	content, err := os.ReadFile(testkit.Corpus(t, "traces/cloudPhysicsIO.oracleGeneral.bin"))
	testkit.Check(t, err)
	expected, err := os.ReadFile(testkit.Corpus(t, "traces/expected.tsv"))
	testkit.Check(t, err)
	tr := read(t, content)
	lines := strings.Split(strings.TrimSpace(string(expected)), "\n")
	if lines[0] != "policy\t128MiB\t512MiB\t1000 objects\t5000 objects" || len(lines) < 8 {
		t.Fatalf("the table has changed: %q", lines)
	}
	for _, line := range lines[1:] {
		fields := strings.Fields(line)
		for i, config := range []policy.Config{{Bytes: 128 << 20}, {Bytes: 512 << 20}, {Entries: 1000}, {Entries: 5000}} {
			out, err := tr.Replay(t.Context(), fields[0], config)
			testkit.Check(t, err)
			if got, want := fmt.Sprintf("%.4f", out.MissRatio), fields[i+1]; got != want {
				t.Errorf("%s with %d bytes, %d entries: got %s, want %s", fields[0], config.Bytes, config.Entries, got, want)
			}
		}
	}
}

func TestEveryFormGivesTheSameTrace(t *testing.T) {
	var built trace.Builder
	for _, id := range []string{"a", "b", "a", "c", "b", "a"} {
		built.Add(id, 5)
	}
	var binary bytes.Buffer
	testkit.Check(t, built.Write(&binary))
	if next := binary.Bytes()[16:24]; !bytes.Equal(next, []byte{3, 0, 0, 0, 0, 0, 0, 0}) {
		t.Errorf("the first request's next use is %v, want 3", next)
	}
	encoder, err := zstd.NewWriter(nil)
	testkit.Check(t, err)
	const plain = "1,a,5\n2,b,5\n3,a,5\n4,c,5\n5,b,5\n6,a,5\n"
	for name, content := range map[string][]byte{
		"oracleGeneral": binary.Bytes(), "compressed": encoder.EncodeAll(binary.Bytes(), nil),
		"time, id, size": []byte(plain), "compressed CSV": encoder.EncodeAll([]byte(plain), nil),
		"header": []byte("\uFEFFSize;Obj_ID\r\n5;a\r\n5;b\r\n5;a\r\n5;c\r\n5;b\r\n5;a"),
	} {
		for policyName, want := range map[string]int{"lru": 5, "belady": 4} {
			out, err := read(t, content).Replay(t.Context(), policyName, policy.Config{Bytes: 10})
			testkit.Check(t, err)
			if out.Requests != 6 || out.Misses != want {
				t.Errorf("%s: got %+v, want %d misses", name, out, want)
			}
		}
	}
	for content, want := range map[string]string{
		string(binary.Bytes()[:30]): "record 2 has 6 of its 24 bytes",
		"a,5\nb,x\n":                `t:2: "x" is not a size`,
		"a,5\nb\n":                  "t:2: wrong number",
		"":                          "no requests",
	} {
		_, err := trace.Read(strings.NewReader(content), "t")
		testkit.WantError(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte("id,size\na,1\nb,9\na,3\n"))
	f.Add(bytes.Repeat([]byte{1, 0, 0}, 16))
	f.Add([]byte{0x28, 0xb5, 0x2f, 0xfd, 0, 0})
	f.Add([]byte("# time id size\n1 \"a\" 5\n"))
	f.Add([]byte("0,k,3,97,1,get,0\n"))
	f.Fuzz(func(t *testing.T, content []byte) {
		content, columns, _ := bytes.Cut(content, []byte("~"))
		tr, err := trace.ReadAs(bytes.NewReader(content), "t", string(columns))
		if _, input := errors.AsType[*textfile.Error](err); err != nil && !input {
			t.Fatalf("not an input error: %v", err)
		}
		if err != nil {
			return
		}
		for _, name := range policy.Names() {
			_, err := tr.Replay(t.Context(), name, policy.Config{Entries: 2, Bytes: 10})
			testkit.Check(t, err)
		}
	})
}
