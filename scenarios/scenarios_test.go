package scenarios_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"moccad/internal/testkit"
	"moccad/internal/textfile"
	"moccad/scenarios"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func newRunner(t testing.TB, options scenarios.Options) *scenarios.Runner {
	runner, err := scenarios.NewRunner(options)
	testkit.Check(t, err)
	t.Cleanup(func() { testkit.Check(t, runner.Close()) })
	return runner
}

// load reads a built-in name or a scenario's text, and sets pairs of key and value.
func load(t testing.TB, text string, settings ...string) *scenarios.Scenario {
	t.Helper()
	if strings.Contains(text, ":") {
		text = testkit.File(t, "s.yaml", text)
	}
	s, err := scenarios.Load(text)
	testkit.Check(t, err)
	for pair := range slices.Chunk(settings, 2) {
		testkit.Check(t, s.Set(pair[0], pair[1]))
	}
	return s
}

// mustRun also demands that no query failed and, where that was asked, that every answer was verified.
func mustRun(t testing.TB, runner *scenarios.Runner, s *scenarios.Scenario) *scenarios.Result {
	t.Helper()
	result, err := runner.Run(t.Context(), s)
	testkit.Check(t, err)
	for _, run := range result.Runs {
		for _, q := range slices.Concat(run.Warmup, run.Queries) {
			if q.Error != "" || result.Provenance.Verify && q.Plan != "rejected" && (q.Verified == nil || !*q.Verified) {
				t.Fatalf("%s: not verified: %s", q.SQL, q.Error)
			}
		}
	}
	return result
}

func encoded[T any](t *testing.T, value T) string {
	text, err := json.Marshal(value)
	testkit.Check(t, err)
	return string(text)
}

func TestLSRPaperHasThePapersShapeAndRepeatsExactly(t *testing.T) {
	s, options := load(t, "lsr-paper", "dataset.scale", "0.01"), scenarios.Options{Verify: true, KeepRows: true}
	first, second := mustRun(t, newRunner(t, options), s), mustRun(t, newRunner(t, options), s)
	if encoded(t, first.Runs) != encoded(t, second.Runs) {
		t.Error("two invocations gave different runs")
	}
	for _, run := range first.Runs {
		if len(first.Runs) != 3 || len(run.Warmup) != 10 || len(run.Queries) != 20 || run.Events.Extended == 0 || run.Events.Partial == 0 {
			t.Errorf("%s: %d warm-up and %d measured queries, with %+v", run.Params, len(run.Warmup), len(run.Queries), run.Events)
		}
	}
}

const small = "dataset: {kind: exp_table, rows: 100}\nworkload: {queries: [SELECT id FROM exp_table WHERE id < 3]}\n"

func TestBadScenariosNameTheLine(t *testing.T) {
	bomb := "description: &a0 x\nsweep:\n  name:\n"
	for i := range 12 {
		bomb += fmt.Sprintf("    - &a%d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d,", i), 9))
	}
	for extra, want := range map[string]string{
		"cache:\n  polcy: lru":                    `s.yaml:4:3: unknown key "cache.polcy"; did you mean "policy"?`,
		"cache: {policy: lur}":                    `s.yaml:3:17: cache.policy: unknown policy "lur"; did you mean "lru"?`,
		"cache: {entries: ten}":                   `s.yaml:3:18: cache.entries takes a whole number, not "ten"`,
		"cache: {entries: 0}":                     "s.yaml:3:18: cache.entries: must be at least 1",
		"cache: {size: 10 parsecs}":               `s.yaml:3:15: cache.size: "10 parsecs" is not a size`,
		"weights: {time: 0, energy: 0, money: 0}": "at least one must be above 0",
		"weights: {time: .nan}":                   "takes a number",
		"device: lg-v11":                          `did you mean "lg-v10"?`,
		"sweep:\n  cache.mode: [none, some]":      `s.yaml:4:22: cache.mode: unknown mode "some"`,
		"sweep: {cache.polcy: [lru]}":             `s.yaml:3:23: unknown key "cache.polcy"`,
		"sweep: {cache.policy: []}":               "needs a list of values",
		"runs: 9000\nsweep: {seed: [1, 2]}":       "more than the limit",
		"warmup: {file: absent.sql}":              "absent.sql: no such file",
		"warmup:\n  queries:\n    - SELECT 1\n    - |\n      SELECT id\n      FROM exp_tabel": `s.yaml:8:6: unknown table "exp_tabel"`,
		"seed: 1\nseed: 2":                   "s.yaml:4:1",
		"cache: [":                           "not valid YAML",
		"name: " + strings.Repeat("[", 5000): "nested deeper",
		"cache: &c {estimates: *c}":          "unknown key",
		bomb:                                 "with its aliases",
	} {
		s, err := scenarios.Load(testkit.File(t, "s.yaml", small+extra))
		if err == nil {
			_, err = newRunner(t, scenarios.Options{}).Run(t.Context(), s)
		}
		testkit.WantError(t, err, want)
		if _, input := errors.AsType[*textfile.Error](err); !input {
			t.Errorf("%v is not an input error", err)
		}
	}
}

func TestSweepsAndSet(t *testing.T) {
	s := load(t, small+"runs: 2\nsweep: {cache.size: [1kB, null], cache.policy: [lru, lfu], limits.time: [1ms, 1m]}",
		"cache.policy", "LSR", "sweep.seed", "[7]")
	var got []string
	for _, run := range mustRun(t, newRunner(t, scenarios.Options{}), s).Runs {
		got = append(got, fmt.Sprint(s.Sweep.Label(run.Params), " #", run.Repeat, " ", run.Queries[0].Plan))
	}
	want := []string{
		"cache.size=1kB limits.time=1ms seed=7 #1 rejected", "cache.size=1kB limits.time=1ms seed=7 #2 rejected",
		"cache.size=1kB limits.time=1m seed=7 #1 cloud", "cache.size=1kB limits.time=1m seed=7 #2 cloud",
		"cache.size=null limits.time=1ms seed=7 #1 rejected",
	}
	if len(got) != 8 || !slices.Equal(got[:5], want) {
		t.Errorf("got %q", got)
	}
}

func TestTheResolvedScenarioRunsAgain(t *testing.T) {
	runner := newRunner(t, scenarios.Options{})
	first := mustRun(t, runner, load(t, small+"limits: {time: 1.5s}\ncache: {size: 1.5MiB, entries: null}\nsweep: {weights: [{money: 0}, {time: 2}]}"))
	second := mustRun(t, runner, load(t, encoded(t, first.Scenario)))
	if encoded(t, first.Scenario) != encoded(t, second.Scenario) || encoded(t, first.Runs) != encoded(t, second.Runs) {
		t.Errorf("got %s\nwant %s", encoded(t, second), encoded(t, first))
	}
}

func TestAFolderResumesAndIsNotOverwritten(t *testing.T) {
	dir, s := t.TempDir(), load(t, small+"sweep: {cache.policy: [lru, lfu, lsr]}")
	runner := newRunner(t, scenarios.Options{})
	whole, err := runner.RunInto(t.Context(), s, dir)
	testkit.Check(t, err)
	_, err = runner.RunInto(t.Context(), load(t, small), dir)
	testkit.WantError(t, err, "holds results of another scenario")
	stored, err := scenarios.ReadResult(dir)
	if testkit.Check(t, err); encoded(t, stored) != encoded(t, whole) {
		t.Errorf("read back %s\nwant %s", encoded(t, stored), encoded(t, whole))
	}

	// What a kill leaves: the head, one run, marked so that we can tell it was kept, and half a line.
	kept := whole.Runs[1]
	kept.ScaleFactor, stored.Runs = 42, nil
	journal := fmt.Sprintf("%s\n{\"index\":1,\"run\":%s}\n{\"index\":2,\"ru", encoded(t, stored), encoded(t, kept))
	testkit.Check(t, os.Remove(filepath.Join(dir, "result.json")))
	testkit.Check(t, os.WriteFile(filepath.Join(dir, "unfinished.jsonl"), []byte(journal), 0o644))
	if partial, err := scenarios.ReadResult(dir); err != nil || len(partial.Runs) != 1 || partial.Incomplete == "" {
		t.Fatalf("the unfinished folder reads as %+v, %v", partial, err)
	}
	resumed, err := runner.RunInto(t.Context(), s, dir)
	if testkit.Check(t, err); encoded(t, resumed.Runs) != encoded(t, []scenarios.Run{whole.Runs[0], kept, whole.Runs[2]}) {
		t.Errorf("resumed to %s", encoded(t, resumed.Runs))
	}

	var newer bytes.Buffer
	whole.Format++
	testkit.Check(t, whole.WriteJSON(&newer))
	_, err = scenarios.ReadResult(testkit.File(t, "result.json", newer.String()))
	testkit.WantError(t, err, "upgrade the testbed")
}
