package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"moccad/client/policy"
	"moccad/client/trace"
	"moccad/internal/atomicfile"
	"moccad/internal/hiveql"
	"moccad/internal/progress"
	"moccad/internal/suggest"
	"moccad/internal/textfile"
	"moccad/reports"
	"moccad/scenarios"
)

func replayCommand() *cli.Command {
	known := strings.Join(policy.Names(), ", ")
	return &cli.Command{
		Name: "replay", Usage: "run policies on an object trace", ArgsUsage: "TRACE",
		Description: "TRACE is oracleGeneral, vscsi or text, and may be compressed. " +
			"Every policy is run in every cache, in parallel.\n\n" +
			examples("testbed run lsr-paper --trace lsr.bin", "testbed replay lsr.bin --policy lru,sieve,belady --entries 10",
				"testbed replay lsr.bin --policy lru,belady --size 10%,20%,50% --curves curves.pdf"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "policy", Value: "lru", Usage: "the `POLICIES`, with commas between: " + known},
			&cli.StringFlag{Name: "size", Usage: "bound the cache by each of `SIZES`, such as 128MiB,1GB or a share of the objects: 10%"},
			&cli.StringFlag{Name: "entries", Usage: "bound the cache by each of `NUMBERS` of objects, such as 1000,5000 or 10%"},
			&cli.StringFlag{
				Name:  "columns",
				Usage: "read the trace's `COLUMNS` so: id=url,size=3, by heading or number; or as " + strings.Join(trace.Forms(), ", "),
			},
			&cli.StringFlag{Name: "curves", Usage: "draw the miss-ratio curves into `FILE`, a .pdf or .svg"},
			&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "the `SEED` of the random policy"},
			formatFlag(),
		},
		Action: replay,
	}
}

// replayPolicies returns the names in --policy as they were registered.
func replayPolicies(c *cli.Context) (names []string, err error) {
	known := policy.Names()
	for name := range strings.SplitSeq(c.String("policy"), ",") {
		name = strings.TrimSpace(name)
		i := slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, name) })
		if i < 0 {
			err = errors.Join(err, usage("unknown policy %q%s", name, suggest.Hint(name, known)))
			continue
		}
		names = append(names, known[i])
	}
	return names, err
}

func replay(c *cli.Context) error {
	format, badFormat := chosenFormat(c)
	bounds, err := replayBounds(c)
	names, unknown := replayPolicies(c)
	if err := errors.Join(arguments(c, 1, 1), badFormat, err, unknown, checkOutputs(c, "curves")); err != nil {
		return err
	}
	f, err := textfile.Open(c.Args().First())
	if err != nil {
		return err
	}
	defer f.Close()
	requests, err := trace.ReadAs(f, f.Name(), c.String("columns"))
	if err != nil {
		return err
	}
	progress.Note(c.App.ErrWriter, "Read %s as %s", f.Name(), requests.Reading())
	if c.IsSet("size") && requests.Footprint() == 0 {
		progress.Note(c.App.ErrWriter, "Warning: the trace has no sizes, so --size counts each object as one byte")
	}
	caches := bounds.caches(requests, c.Uint64("seed"))
	outcomes, err := requests.ReplayAll(c.Context, names, caches)
	if err != nil {
		return err
	}
	if format == reports.LaTeX {
		err = reports.WriteMissRatios(c.App.Writer, outcomes, len(names))
	} else {
		err = writeOutcomes(c.App.Writer, format, outcomes, len(caches) > 1)
	}
	if path := c.String("curves"); path != "" {
		err = errors.Join(err, reports.DrawCurves(path, outcomes))
	}
	return err
}

// writeOutcomes names the bounds only where they vary.
func writeOutcomes(w io.Writer, format reports.Format, outcomes []trace.Outcome, withBounds bool) error {
	headings := []string{"policy", "requests", "misses", "miss_ratio"}
	cells := make([][]string, len(outcomes))
	for i, o := range outcomes {
		cells[i] = []string{o.Policy, strconv.Itoa(o.Requests), strconv.Itoa(o.Misses), fmt.Sprintf("%.4f", o.MissRatio)}
		if !withBounds {
			outcomes[i].Entries, outcomes[i].Bytes = 0, 0
		}
	}
	if format == reports.JSON {
		return json.NewEncoder(w).Encode(outcomes)
	}
	addBound := func(heading string, of func(trace.Outcome) int64) {
		if slices.ContainsFunc(outcomes, func(o trace.Outcome) bool { return of(o) > 0 }) {
			headings = append(headings, heading)
			for i, o := range outcomes {
				cells[i] = append(cells[i], strconv.FormatInt(of(o), 10))
			}
		}
	}
	addBound("entries", func(o trace.Outcome) int64 { return int64(o.Entries) })
	addBound("bytes", func(o trace.Outcome) int64 { return o.Bytes })
	return reports.WriteCounts(w, format, headings, cells)
}

// exportTrace writes the first run's queries as objects. Only exact hits survive that.
func exportTrace(path string, run *scenarios.Run) error {
	var built trace.Builder
	for _, records := range [][]scenarios.Record{run.Warmup, run.Queries} {
		for _, q := range records {
			if q.Answered() {
				built.Add(hiveql.Normalise(q.SQL), q.Bytes)
			}
		}
	}
	return atomicfile.Write(path, built.Write)
}
