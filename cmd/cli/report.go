package cli

import (
	"cmp"
	"errors"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"moccad/internal/atomicfile"
	"moccad/internal/progress"
	"moccad/reports"
	"moccad/scenarios"
)

func reportCommand() *cli.Command {
	return &cli.Command{
		Name: "report", Usage: "redraw stored results, or compare two", ArgsUsage: "DIR [DIR]",
		Description: "A DIR is the --out folder of run or reproduce, or a result's JSON file.\n\n" +
			examples("testbed run example --out lg", "testbed report lg",
				"testbed run example --device htc-one-m7 --out htc", "testbed report lg htc --format markdown",
				"testbed report htc lg --fail-above 20% --junit gate.xml"),
		Flags: []cli.Flag{
			formatFlag(), &cli.StringFlag{Name: "out", Usage: "draw into `DIR` instead of beside the results"},
			&cli.StringFlag{Name: "fail-above", Usage: "exit 1 if a cost of the second DIR is more than `PERCENT` above the first's"},
			&cli.StringFlag{Name: "junit", Usage: "write the outcome of --fail-above to `FILE` as JUnit XML"},
			boolFlag("verbose", "show each query's event, plans, costs and victims", "v"),
		},
		Action: report,
	}
}

func report(c *cli.Context) error {
	format, err := chosenFormat(c)
	if err := errors.Join(err, arguments(c, 1, 2)); err != nil {
		return err
	}
	switch {
	case c.IsSet("fail-above") && c.NArg() != 2:
		return usage("--fail-above compares two results: testbed report BASE NEW --fail-above 5%%")
	case c.IsSet("junit") && !c.IsSet("fail-above"):
		return usage("--junit goes with --fail-above")
	}
	path := c.Args().First()
	a, err := readStored(path)
	if err != nil {
		return err
	}
	if c.NArg() == 2 {
		return compare(c, a, format)
	}
	dir := c.String("out")
	if dir != "" && filepath.Clean(dir) != filepath.Clean(path) {
		if _, err := readStored(dir); err == nil {
			return usage("%s holds other results, whose reports would be replaced; choose another folder", dir)
		}
		if err := checkForeignFiles(dir, "choose another folder"); err != nil {
			return err
		}
	}
	if a.reproduction {
		return showReproduction(c, cmp.Or(dir, path), a.results, format)
	}
	if dir == "" && isFolder(path) {
		dir = path
	}
	if dir != "" {
		if err := reports.Draw(dir, a.results[0]); err != nil {
			return err
		}
		defer progress.Note(c.App.ErrWriter, "Open %s", filepath.Join(dir, "index.html"))
	}
	return show(c, a.results[0], format)
}

func compare(c *cli.Context, a stored, format reports.Format) error {
	b, err := readStored(c.Args().Get(1))
	switch {
	case err != nil:
		return err
	case a.reproduction != b.reproduction:
		return usage("one folder is a whole reproduction and the other one scenario; name the scenario's folder inside it")
	case a.reproduction && c.IsSet("fail-above"):
		return usage("--fail-above compares one scenario; name its folder inside each reproduction")
	case a.reproduction:
		return reports.CompareClaims(c.App.Writer, reports.Judge(a.results), reports.Judge(b.results), format)
	}
	for _, warning := range reports.Unlike(a.results[0], b.results[0]) {
		progress.Note(c.App.ErrWriter, "Warning: %s", warning)
	}
	if c.IsSet("fail-above") {
		return gate(c, a.results[0], b.results[0], format)
	}
	return reports.Compare(c.App.Writer, a.results[0], b.results[0], format)
}

// percentage reads one such as 5%, as a share. A bare 5 or 0.05 could mean either.
func percentage(text string) (float64, bool) {
	digits, marked := strings.CutSuffix(strings.TrimSpace(text), "%")
	n, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	return n / 100, err == nil && (marked || n == 0) && n >= 0 && n < 1e9
}

func gate(c *cli.Context, base, after *scenarios.Result, format reports.Format) error {
	allowed, ok := percentage(c.String("fail-above"))
	if !ok {
		return usage("--fail-above takes a percentage with its sign, such as 5%%, and not %q", c.String("fail-above"))
	}
	if err := checkOutputs(c, "junit"); err != nil {
		return err
	}
	verdict, err := reports.NewGate(base, after, allowed)
	if err != nil {
		return usage("%v", err)
	}
	err = verdict.Write(c.App.Writer, format)
	if format == reports.JSON || format == reports.CSV {
		progress.Note(c.App.ErrWriter, "%s", strings.Join(verdict.Notes(), "\n"))
	}
	if path := c.String("junit"); path != "" {
		err = errors.Join(err, atomicfile.Write(path, verdict.WriteJUnit))
	}
	for _, failure := range verdict.Failures() {
		err = errors.Join(err, errors.New(failure))
	}
	return err
}
