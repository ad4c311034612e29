package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"moccad/datagen"
	"moccad/datagen/workload"
	"moccad/device/link"
	"moccad/internal/suggest"
	"moccad/scenarios"
)

func datagenCommand() *cli.Command {
	flags := func(format datagen.Format, own ...cli.Flag) []cli.Flag {
		return append(own,
			&cli.StringFlag{Name: "out", Usage: "write the tables into `DIR`; without it, only prepare them for runs"},
			&cli.StringFlag{Name: "format", Value: string(format), Usage: "write as `FORMAT`: tbl, csv or parquet"},
			boolFlag("force", "replace files that exist"))
	}
	return &cli.Command{
		Name: "datagen", Usage: "generate a dataset, a workload or a link, and write it out",
		Description: examples("testbed datagen tpch --scale 0.1 --out tpch"),
		Subcommands: []*cli.Command{{
			Name: "tpch", Usage: "the TPC-H tables, as dbgen writes them",
			Description: examples("testbed datagen tpch --scale 0.1 --out tpch"),
			Flags:       flags(datagen.TBL, &cli.Float64Flag{Name: "scale", Value: 1, Usage: "the scale factor `N`; 1 is about 1 GB"}),
			Action: func(c *cli.Context) error {
				return generate(c, datagen.Spec{Kind: datagen.TPCH, Scale: c.Float64("scale")})
			},
		}, {
			Name: "exp_table", Usage: "the thesis's table",
			Description: examples("testbed datagen exp_table --rows 200000 --out exp"),
			Flags: flags(datagen.CSV,
				&cli.Int64Flag{Name: "rows", Value: 200_000, Usage: "`N` rows"},
				&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "the random `SEED`"}),
			Action: func(c *cli.Context) error {
				return generate(c, datagen.Spec{Kind: datagen.ExpTable, Rows: c.Int64("rows"), Seed: new(c.Uint64("seed"))})
			},
		}, {
			Name: "workload", Usage: "the queries of a generator, or of a scenario's first run", ArgsUsage: "KIND|SCENARIO",
			Description: "KIND is hits, contexts, zipf, loop, scan, drift, sales, brush, reading or reading-warmup.\n" +
				"hits is over the thesis's table and cache, and the others over TPC-H at scale 0.01.\n\n" + examples(
				"testbed datagen workload hits --event partial --percent 40",
				"testbed datagen workload zipf --queries 500 --seed 7 --out zipf.sql"),
			Flags: append(generatorFlags(), setFlag(),
				&cli.StringFlag{Name: "out", Usage: "write to `FILE` instead of printing"},
				boolFlag("force", "replace the file if it exists")),
			Action: generateWorkload,
		}, {
			Name: "link", Usage: "an hour of a link's bandwidth, as link.trace generates it", ArgsUsage: strings.Join(link.Routes(), "|"),
			Description: examples("testbed datagen link lte-train --seed 7 --out train.csv"),
			Flags: []cli.Flag{
				&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "the random `SEED`"},
				&cli.StringFlag{Name: "out", Usage: "write to `FILE` instead of printing"},
				boolFlag("force", "replace the file if it exists"),
			},
			Action: generateLink,
		}},
	}
}

func generateLink(c *cli.Context) error {
	if err := cmp.Or(arguments(c, 1, 1), checkOutFile(c)); err != nil {
		return err
	}
	name := c.Args().First()
	trace := link.Generate(name, c.Uint64("seed"))
	if trace == nil {
		return usage("unknown route %q%s", name, suggest.Hint(name, link.Routes()))
	}
	return writeOut(c, trace.CSV())
}

var generatorKeys = []string{
	"queries", "event", "percent", "length", "switch", "returns",
	"pool", "skew", "phases", "scans", "vary", "predictability", "max_rows",
	"table", "columns", "bins", "sessions",
}

func flagName(key string) string { return strings.ReplaceAll(key, "_", "-") }

func generatorFlags() []cli.Flag {
	flags := []cli.Flag{
		&cli.StringFlag{Name: "kind", Usage: "the `KIND`, if the argument is a scenario or missing"},
		&cli.StringFlag{Name: "seed", Usage: "the random `SEED`"},
	}
	for _, key := range generatorKeys {
		flags = append(flags, &cli.StringFlag{Name: flagName(key), Usage: "the `VALUE` of workload.generate." + key})
	}
	return flags
}

func generateWorkload(c *cli.Context) error {
	name := c.Args().First()
	kind := c.String("kind")
	if _, err := (workload.Spec{Kind: name}).Check(); err == nil {
		name, kind = "", name
	}
	leastArguments := 1
	if kind != "" {
		leastArguments = 0
	}
	if err := errors.Join(checkOutFile(c), arguments(c, leastArguments, 1)); err != nil {
		return err
	}
	var settings []string
	if kind != "" {
		settings = append(settings, "workload.generate={kind: "+strconv.Quote(kind)+"}")
		if name == "" && kind == "hits" {
			name = "thesis-hits"
		}
	}
	for _, key := range generatorKeys {
		if flag := flagName(key); c.IsSet(flag) {
			value := c.String(flag)
			if key == "columns" && !strings.HasPrefix(value, "[") {
				value = "[" + value + "]"
			}
			settings = append(settings, "workload.generate."+key+"="+value)
		}
	}
	if c.IsSet("seed") {
		settings = append(settings, "seed="+c.String("seed"))
	}
	s, err := loadScenario(c, cmp.Or(name, "example"), settings...)
	if err != nil {
		return err
	}
	return withRunner(c, func(runner *scenarios.Runner) error {
		queries, err := runner.Workload(c.Context, s)
		if err != nil {
			return err
		}
		return writeOut(c, strings.Join(queries, ";\n")+";\n")
	})
}

func generate(c *cli.Context, spec datagen.Spec) error {
	if err := arguments(c, 0, 0); err != nil {
		return err
	}
	d, err := datagen.Prepare(c.Context, spec, c.App.ErrWriter)
	if err != nil {
		return err
	}
	paths := []string{d.Path}
	if dir := c.String("out"); dir != "" {
		format := datagen.Format(c.String("format"))
		if paths, err = d.Export(c.Context, dir, format, c.Bool("force"), c.App.ErrWriter); err != nil {
			return err
		}
	}
	for _, path := range paths {
		fmt.Fprintln(c.App.Writer, path)
	}
	return nil
}
