package scenarios_test

import (
	"os/exec"
	"regexp"
	"testing"

	"moccad/internal/testkit"
)

func TestAPolicyFromAnotherModule(t *testing.T) {
	scenario := testkit.File(t, "s.yaml", "base: lsr-paper\ndataset: {scale: 0.01}")
	command := exec.CommandContext(t.Context(), "go", "run", ".", scenario)
	command.Dir = "../examples/mypolicy"
	out, err := command.CombinedOutput()
	// It keeps the costly context, so two of the returns are exact hits; under LRU none is.
	if err != nil || !regexp.MustCompile(`(?s)│ lru( +│ +[\d.]+){3} │ +0 │.*│ cheapest( +│ +[\d.]+){3} │ +2 │.*and 0 do not`).Match(out) {
		t.Errorf("got %v\n%s", err, out)
	}
}
