package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"moccad/internal/atomicfile"
	"moccad/internal/progress"
	"moccad/internal/suggest"
	"moccad/reports"
	"moccad/scenarios"
)

// scenarioFlags are those of every command that sets a client up from a scenario.
func scenarioFlags() []cli.Flag {
	return []cli.Flag{
		backendFlag("embedded"), workersFlag(),
		&cli.StringFlag{
			Name:  "device",
			Usage: "the `HANDSET`: lg-v10, htc-one-m7, a profile file, a power_profile.xml, or the phone adb or adb:SERIAL",
		},
		setFlag(),
	}
}

func formatFlag() cli.Flag {
	return &cli.StringFlag{Name: "format", Value: "table", Usage: "print as `FORMAT`: table, json, csv, markdown or latex"}
}

func runCommand() *cli.Command {
	return &cli.Command{
		Name: "run", Usage: "run a scenario and print its costs", ArgsUsage: "SCENARIO",
		Description: "SCENARIO is a built-in name, a YAML file, or a folder of results to run again.\n\n" + examples(
			"testbed run lsr-paper",
			"testbed run lsr-paper --set dataset.scale=0.1 --set cache.policy=lsr --verify -v"),
		Flags: append(slices.Concat(scenarioFlags(), meterFlags()),
			boolFlag("verify", "compare every answer with the cloud's own; any difference is exit 1"),
			boolFlag("keep-rows", "put each answer into the JSON"),
			formatFlag(),
			&cli.StringFlag{Name: "out", Usage: "store results and reports in `DIR`, and resume from it"},
			&cli.StringFlag{Name: "junit", Usage: "write the outcome of the expect block to `FILE` as JUnit XML"},
			&cli.StringFlag{Name: "trace", Usage: "write the first run's queries to `FILE` as an oracleGeneral trace"},
			boolFlag("force", "replace other results in the --out folder"),
			boolFlag("verbose", "show each query's event, plans, costs and victims", "v"),
		),
		Action: run,
	}
}

func chosenFormat(c *cli.Context) (reports.Format, error) {
	format := reports.Format(strings.ToLower(c.String("format")))
	if slices.Contains(reports.Formats(), format) {
		return format, nil
	}
	var known []string
	for _, f := range reports.Formats() {
		known = append(known, string(f))
	}
	return "", usage("unknown format %q%s", format, suggest.Hint(string(format), known))
}

// loadScenario reads a scenario and applies the settings given, then --set and --device.
func loadScenario(c *cli.Context, name string, settings ...string) (*scenarios.Scenario, error) {
	s, err := scenarios.Load(name)
	if err != nil {
		return nil, err
	}
	settings = append(settings, c.StringSlice("set")...)
	if _, isPhone := phoneSerial(c.String("device")); c.IsSet("device") && !isPhone {
		settings = append(settings, "device="+c.String("device"))
	}
	for _, setting := range settings {
		key, value, ok := strings.Cut(setting, "=")
		if !ok {
			return nil, usage("--set takes KEY=VALUE, such as cache.policy=lru, not %q", setting)
		}
		if err := s.Set(key, value); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// withRunner calls use with a runner made from the flags, and closes it.
func withRunner(c *cli.Context, use func(*scenarios.Runner) error) error {
	phone, err := phoneOptions(c)
	if err != nil {
		return err
	}
	runner, err := scenarios.NewRunner(scenarios.Options{
		Phone:   phone,
		Backend: c.String("backend"), Workers: c.Int("workers"), Verify: c.Bool("verify"), KeepRows: c.Bool("keep-rows"),
		Overwrite: c.Bool("force"), Log: c.App.ErrWriter,
	})
	if err != nil {
		return err
	}
	return errors.Join(use(runner), runner.Close())
}

func run(c *cli.Context) error {
	format, err := chosenFormat(c)
	if err := errors.Join(err, arguments(c, 1, 1)); err != nil {
		return err
	}
	s, err := loadScenario(c, c.Args().First())
	if err != nil {
		return err
	}
	if err := cmp.Or(checkOut(c, c.String("out"), false), checkOutputs(c, "junit", "trace")); err != nil {
		return err
	}
	return withRunner(c, func(runner *scenarios.Runner) error {
		result, err := runner.RunInto(c.Context, s, c.String("out"))
		if path := c.String("junit"); path != "" && result != nil {
			err = errors.Join(err, atomicfile.Write(path, func(w io.Writer) error { return reports.WriteJUnit(w, result) }))
		}
		if result == nil || len(result.Runs) == 0 {
			return err
		}
		if path := c.String("trace"); path != "" {
			err = errors.Join(err, exportTrace(path, &result.Runs[0]))
		}
		return errors.Join(err, show(c, result, format), save(c, result), faults(result), unmet(result))
	})
}

func show(c *cli.Context, result *scenarios.Result, format reports.Format) error {
	if c.Bool("verbose") {
		details := c.App.ErrWriter // a program reads the other formats
		if format == reports.Text {
			details = c.App.Writer
		}
		if err := reports.WriteQueries(details, result); err != nil {
			return err
		}
	}
	err := reports.Write(c.App.Writer, result, format)
	for _, warning := range result.Warnings() {
		progress.Note(c.App.ErrWriter, "Warning: %s", warning)
	}
	return err
}

func save(c *cli.Context, result *scenarios.Result) error {
	dir := c.String("out")
	if dir == "" {
		return nil
	}
	if c.Bool("force") {
		if err := errors.Join(removeCharts(dir), removeSessions(dir)); err != nil {
			return err
		}
	}
	if err := reports.Draw(dir, result); err != nil {
		return err
	}
	if result.Incomplete != "" {
		progress.Note(c.App.ErrWriter, "The finished runs are in %s; the same command goes on from there", dir)
	} else {
		progress.Note(c.App.ErrWriter, "Results are in %s", dir)
	}
	return nil
}

// unmet returns an error for each line of the expect block that does not hold.
func unmet(result *scenarios.Result) (err error) {
	for _, check := range result.Checks() {
		if !check.Holds && result.Incomplete == "" {
			err = errors.Join(err, fmt.Errorf("expected %s, and got %s", check.Expect, check.Detail))
		}
	}
	return err
}

// faults returns an error that lists the first queries that failed or were answered wrongly.
func faults(result *scenarios.Result) error {
	const mostListed = 5
	var lines []string
	total := 0
	for _, run := range result.Runs {
		for _, q := range run.Faults() {
			total++
			sql := strings.Join(strings.Fields(q.SQL), " ")
			cause := strings.ReplaceAll(q.Error, "\n", "\n    ")
			line := fmt.Sprintf("\n  %.200s\n    %s", sql, cause)
			if len(lines) < mostListed && !slices.Contains(lines, line) {
				lines = append(lines, line)
			}
		}
	}
	if total == 0 {
		return nil
	}
	return fmt.Errorf("queries that failed or differed from the cloud: %d%s", total, strings.Join(lines, ""))
}
