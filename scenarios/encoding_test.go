package scenarios_test

import (
	"testing"

	"moccad/internal/testkit"
	"moccad/scenarios"
)

func TestQueriesInALegacyCodePage(t *testing.T) {
	runner := newRunner(t, scenarios.Options{KeepRows: true})
	inComment := testkit.File(t, "q.sql", "-- gr\xf6\xdfer\nSELECT 'x' /* \xe9 */;")
	inString := testkit.File(t, "q.sql", "-- gr\xf6\xdfer\nSELECT\n'Z\xfcrich';")
	inLog := testkit.File(t, "q.csv", "query\nSELECT 'Z\xfcrich'\n")
	for _, c := range []struct {
		settings []string
		want     string
	}{
		{[]string{"workload.file", inComment}, "x"},
		{[]string{"workload.encoding", "windows-1252", "workload.file", inString}, "Zürich"},
		{[]string{"workload.log", inLog, "workload.encoding", "latin1"}, "Zürich"},
	} {
		if got := *mustRun(t, runner, load(t, small, c.settings...)).Runs[0].Queries[0].Result[0][0]; got != c.want {
			t.Errorf("%v: got %q", c.settings, got)
		}
	}
	_, err := runner.Run(t.Context(), load(t, small, "workload.file", inString))
	testkit.WantError(t, err, "q.sql:3: ", "workload.encoding: windows-1252")
	_, err = runner.Run(t.Context(), load(t, small, "workload.log", inLog))
	testkit.WantError(t, err, "q.csv:2: ", "workload.encoding")
}

func TestTheCorpussFileWithAnAccent(t *testing.T) {
	s := load(t, "dataset: {kind: tpch, scale: 0.001}", "workload.file", testkit.Corpus(t, "faults/windows-1252.sql"))
	if got := mustRun(t, newRunner(t, scenarios.Options{}), s).Runs[0].Queries[0].Rows; got != 5 {
		t.Errorf("got %d rows", got)
	}
}
