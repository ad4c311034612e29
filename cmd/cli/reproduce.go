package cli

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"moccad/internal/progress"
	"moccad/internal/suggest"
	"moccad/reports"
	"moccad/scenarios"
)

// papers are the prefixes of the built-in scenarios that reproduce a publication.
var papers = []string{"lsr", "thesis", "prefetch"}

func reproduceCommand() *cli.Command {
	return &cli.Command{
		Name: "reproduce", Usage: "run the papers' experiments, and judge their claims",
		ArgsUsage: "[" + strings.Join(papers, "|") + "|all|SCENARIO]",
		Description: "It writes index.html and claims.json, and a folder for each scenario. Each verdict is tested across\n" +
			"the ranges of the profiles' assumptions. After an interruption, the same command goes on where it stopped.\n\n" +
			examples("testbed reproduce all --out results", "testbed reproduce lsr-paper --backend hive --out on-hive"),
		Flags: append(slices.Concat(scenarioFlags(), meterFlags()), formatFlag(),
			&cli.StringFlag{Name: "out", Value: "results", Usage: "write everything into `DIR`"},
			&cli.StringFlag{Name: "query-sets", Usage: "take the thesis's query sets, and the LSR authors' workload, from `DIR`"},
			boolFlag("verify", "compare every answer with the cloud's own"),
			boolFlag("nominal-only", "do not test the verdicts across the assumptions' ranges"),
			boolFlag("force", "replace other results in the --out folder"),
		),
		Action: reproduce,
	}
}

// experimentsOf returns a paper's built-in scenarios, the main one first.
func experimentsOf(paper string) []string {
	var first, others []string
	for _, name := range scenarios.Builtins() {
		if name != paper && !strings.HasPrefix(name, paper+"-") {
			continue
		}
		if name == paper || name == "lsr-paper" || name == "thesis-hits" {
			first = append(first, name)
		} else {
			others = append(others, name)
		}
	}
	return append(first, others...)
}

// experiments returns the built-in scenarios that a name stands for, each paper's main one first.
func experiments(name string) ([]string, error) {
	var all, chosen []string
	for _, paper := range papers {
		own := experimentsOf(paper)
		all = append(all, own...)
		if name == paper || name == "all" {
			chosen = append(chosen, own...)
		}
	}
	switch {
	case chosen != nil:
		return chosen, nil
	case slices.Contains(all, name):
		return []string{name}, nil
	}
	return nil, usage("no experiment is called %q%s", name, suggest.Hint(name, slices.Concat([]string{"all"}, papers, all)))
}

// loadExperiment gives a scenario that generates the thesis's sets the authors' own, which exist at some percentages only.
func loadExperiment(c *cli.Context, name string) (*scenarios.Scenario, error) {
	if slices.Contains(authorsExperiments, name) {
		return loadAuthors(c, name)
	}
	s, err := scenarios.Load(name)
	if err != nil {
		return nil, err
	}
	var settings []string
	if dir := c.String("query-sets"); dir != "" && s.Workload.Generate != nil && s.Workload.Generate.Kind == "hits" {
		settings = []string{"workload.generate.from=" + dir, "workload.skip_invalid=true", "seed=1"}
		if slices.Contains(s.Sweep.Keys(), "workload.generate.percent") {
			settings = append(settings, "sweep.workload.generate.percent=[0, 10, 20, 40, 50, 60, 80, 100]")
		}
	}
	return loadScenario(c, name, settings...)
}

func reproduce(c *cli.Context) error {
	format, err := chosenFormat(c)
	names, unknown := experiments(cmp.Or(c.Args().First(), "all"))
	if err := errors.Join(err, unknown, arguments(c, 0, 1)); err != nil {
		return err
	}
	if wantsAuthors(c) {
		names = withAuthors(names)
	}
	all := make([]*scenarios.Scenario, len(names))
	for i, name := range names {
		if all[i], err = loadExperiment(c, name); err != nil {
			return err
		}
	}
	dir := c.String("out")
	if err := checkOut(c, dir, true); err != nil {
		return err
	}
	return withRunner(c, func(runner *scenarios.Runner) error {
		if backend := strings.ToLower(c.String("backend")); backend == "hive" || strings.Contains(backend, "hive2:") {
			if err := forecast(c, names); err != nil {
				return err
			}
		}
		var results []*scenarios.Result
		var stopped, wrong error
		for i, s := range all {
			result, err := runner.RunInto(c.Context, s, filepath.Join(dir, names[i]))
			if err == nil && !c.Bool("nominal-only") {
				err = runner.Vary(c.Context, result, reports.Questions(result), filepath.Join(dir, names[i]))
			}
			if result != nil && len(result.Runs) > 0 {
				results = append(results, result)
				wrong = errors.Join(wrong, faults(result))
			}
			if err != nil {
				stopped = err
				break
			}
		}
		if results == nil {
			return stopped
		}
		return errors.Join(stopped, wrong, showReproduction(c, dir, results, format))
	})
}

func showReproduction(c *cli.Context, dir string, results []*scenarios.Result, format reports.Format) error {
	progress.Note(c.App.ErrWriter, "Drawing the reports")
	all, _ := readReproduction(dir, results) // the page keeps the folder's other experiments, as far as they can be read
	if err := reports.DrawReproduction(dir, all); err != nil {
		return err
	}
	defer progress.Note(c.App.ErrWriter, "Open %s", filepath.Join(dir, "index.html"))
	return reports.WriteClaims(c.App.Writer, reports.Judge(results), format)
}

// forecast says how long Hive will take, from a rehearsal on the embedded backend with Hive's fitted profile.
func forecast(c *cli.Context, names []string) error {
	progress.Note(c.App.ErrWriter, "Rehearsing on the embedded backend, to see how long Hive will take")
	runner, err := scenarios.NewRunner(scenarios.Options{})
	if err != nil {
		return err
	}
	defer runner.Close()
	var total time.Duration
	for _, name := range names {
		s, err := loadExperiment(c, name)
		if err != nil {
			return err
		}
		if err := s.Set("cloud.profile", "hive"); err != nil {
			return err
		}
		result, err := runner.Run(c.Context, s)
		if err != nil {
			return err
		}
		var own time.Duration
		for _, run := range result.Runs {
			for _, q := range slices.Concat(run.Warmup, run.Queries) {
				own += time.Duration(float64(q.Usage.Cloud) * float64(run.Instances) * float64(time.Second))
			}
		}
		total += own
		progress.Note(c.App.ErrWriter, "  %-20s %v", name, own.Round(time.Second))
	}
	const note = "On Hive this will take about %v (modelled on two cores), and some minutes to start and load the cluster.\n" +
		"Ctrl-C stops it, and the same command goes on from there."
	progress.Note(c.App.ErrWriter, note, total.Round(time.Minute))
	return nil
}
