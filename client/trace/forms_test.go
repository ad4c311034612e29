package trace_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"moccad/client/policy"
	"moccad/client/trace"
	"moccad/internal/testkit"
)

// vscsiTrace has three reads, of blocks 9, 8 and 9.
func vscsiTrace() string {
	var content []byte
	for i, block := range []uint64{9, 8, 9} {
		for _, field := range []uint32{uint32(i), 512, 1, 0x0100_0028} {
			content = binary.LittleEndian.AppendUint32(content, field)
		}
		content = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(content, block), 7_000_000)
	}
	return string(content)
}

func TestPublishedAndNamedForms(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte("1,a,5\n2,a,5\n"))
	testkit.Check(t, errors.Join(err, w.Close()))
	type counts struct {
		requests, objects int
		bytes             int64
	}
	for name, c := range map[string]struct {
		content, columns string
		want             counts
	}{
		"MSR": {
			"1,web,0,Read,0,512,9\n2,web,0,Write,512,512,9\n3,web,1,Read,0,512,9\n4,web,0,Read,0,512,9", "", counts{4, 3, 1536},
		},
		"MSR with a header": {
			"Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime\n1,w,0,Read,0,8,9\n1,w,1,Read,0,8,9", "", counts{2, 2, 16},
		},
		"Twitter": {"0,k:a,3,97,1,get,0\n0,k,b,3,0,1,gets,0\n1,k:a,3,97,2,set,60\n", "", counts{3, 2, 103}},
		"Meta's key-value": {
			"op_time,key,key_size,op,op_count,size,cache_hits,ttl\n5,x,4,GET,3,6,3,0\n5,y,4,SET,1,16,0,9", "", counts{4, 2, 30},
		},
		"Meta's CDN": {"timestamp,cacheKey,OpType,objectSize,responseSize\n1,ab,1,70,7\n2,cd,1,-1,7\n", "", counts{1, 1, 70}},
		"Meta's blocks": {
			"# block_id io_offset io_size op_time op_count host_name\n4 0 10 1.5 2 a\n4 0 10 2.5 1 b\n", "", counts{3, 1, 10},
		},
		"spaces":          {"1  4 20\r\n2 4 20\r\n", "", counts{2, 1, 20}},
		"ids with spaces": {"GET /a\nGET /b\n", "", counts{2, 2, 0}},
		"a commented header": {
			"# made by a tool\n# time, object, size, next_access_vtime\n0, 7, 30, 2\n# later\n1, 7, 30, -1\n", "", counts{2, 1, 30},
		},
		"leading zeros":                    {"7\n07\n7\n", "", counts{3, 2, 0}},
		"gzip":                             {packed.String(), "", counts{2, 1, 5}},
		"vscsi":                            {vscsiTrace(), "", counts{3, 2, 1024}},
		"by number":                        {"9,GET,/a,200,12\n9,GET,/a,200,12\n", "id=3,size=5", counts{2, 1, 12}},
		"by number, headed, without sizes": {"ts,url\n1,/x\n2,/x\n", "id=2", counts{2, 1, 0}},
		"by heading":                       {"Host,URL,Sent\na,/x,5\nb,/x,6\n", "id=host+url, size=sent", counts{2, 2, 11}},
		"by number, headed":                {"host,url,sent\na,/x,5\nb,/x,6\n", "id=2,size=3", counts{2, 1, 5}},
	} {
		tr, err := trace.ReadAs(strings.NewReader(c.content), name, c.columns)
		testkit.Check(t, err)
		if got := (counts{tr.Len(), tr.Objects(), tr.Footprint()}); got != c.want {
			t.Errorf("%s: got %v, want %v, as %s", name, got, c.want, tr.Reading())
		}
	}
}

func TestNothingIsGuessed(t *testing.T) {
	noise, counters := make([]byte, 2400), []byte{}
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise) // it never fails
	copy(noise, "\x00\x00")
	for n := range uint32(600) {
		counters = binary.LittleEndian.AppendUint32(counters, n)
	}
	for _, c := range []struct{ content, columns, want string }{
		{"1,2,3,4\n", "", "t:1: there are 4 columns, and no header"},
		{"1 2 3 4 5 6 7\n", "", "--columns"},
		{"when,url,sent\n1,/a,5\n", "", "t:1: this looks like a header"},
		{"id,key,size\n1,a,5\n", "", `either of the columns "id" and "key"`},
		{"1,a,5\n", "id=4", "they count from 1 to 3"},
		{"url,n\na,5\n", "id=uri", `did you mean "url"`},
		{"key,size,op_count\na,1,4000000000\n", "", "limit of 500 million"},
		{"a,5000000000\n", "", "past the limit"},
		{strings.Repeat("x", 2<<20), "", "t:1: this line is longer"},
		{string(noise), "", "neither oracleGeneral nor vscsi"},
		{string(counters), "", "neither oracleGeneral nor vscsi"},
		{string(noise[2:]), "", "t:1: this line"},
	} {
		_, err := trace.ReadAs(strings.NewReader(c.content), "t", c.columns)
		testkit.WantError(t, err, c.want)
	}
}

func TestWhatMayBeMisreadIsPointedOut(t *testing.T) {
	for content, want := range map[string]string{
		"time,id,size\n#N/A,7,30\n2,7,30\n#3,7,30\n": "line 2 looks like a request, but starts with # " +
			"and is left out as a comment (2 ",
		"url\n" + strings.Repeat("/a\n", 20):                 "line 1 counts as a request",
		strings.Repeat("1700000000 17\n", 20):                "column 1 only rises",
		strings.Repeat("7 50 1\n3 60 1\n", 10) + "7 50 2\n":  "column 3 only rises",
		strings.Repeat("1 7 50\n1 3 50\n", 10):               "",
		"cats\n#dogs\n":                                      "line 2 looks like a request",
		"cats\n\"#dogs\"\n":                                  "",
		"#time,id,size\n1,7,30\n# one, two, three\n#later\n": "",
	} {
		got := read(t, []byte(content)).Reading()
		if !strings.Contains(got, want) || strings.Contains(got, "Warning") != (want != "") {
			t.Errorf("%q was read as %s; want the warning %q", content, got, want)
		}
	}
}

func TestTheCorpusOfFaults(t *testing.T) {
	for file, want := range map[string]trace.Outcome{
		"trace-msr.csv":      {Entries: 10, Requests: 4, Misses: 4},
		"trace-twitter.csv":  {Bytes: 1000, Requests: 4, Misses: 4},
		"trace-spaces.txt":   {Entries: 10, Requests: 3, Misses: 1},
		"trace-op-count.csv": {Entries: 2, Requests: 4, Misses: 2},
		"trace.vscsi":        {Entries: 10, Requests: 6, Misses: 1},
	} {
		content, err := os.ReadFile(testkit.Corpus(t, "faults/"+file))
		testkit.Check(t, err)
		got, err := read(t, content).Replay(t.Context(), "lru", policy.Config{Entries: want.Entries, Bytes: want.Bytes})
		testkit.Check(t, err)
		if got.Requests != want.Requests || got.Misses != want.Misses {
			t.Errorf("%s: got %+v, want %+v", file, got, want)
		}
	}
}

func TestALongTextEqualsItsRecordsAndReplaysAlikeInParallel(t *testing.T) {
	var built trace.Builder
	var text, records bytes.Buffer
	random := rand.New(rand.NewPCG(1, 1))
	for range 150_000 { // past a page, and a block of text
		id := strings.Repeat("k", random.IntN(2)) + strconv.Itoa(random.IntN(1+random.IntN(20_000)))
		built.Add(id, 100)
		text.WriteString(id + ",100\n")
	}
	testkit.Check(t, built.Write(&records))
	names, caches := []string{"lfu", "belady"}, []policy.Config{{Entries: 50}, {Bytes: 400_000}}
	for _, content := range [][]byte{text.Bytes(), records.Bytes()} {
		all, err := read(t, content).ReplayAll(t.Context(), names, caches)
		testkit.Check(t, err)
		for i, got := range all {
			want, err := built.Replay(t.Context(), names[i%2], caches[i/2])
			if testkit.Check(t, err); got != want {
				t.Errorf("got %+v, want %+v", got, want)
			}
		}
	}
}
