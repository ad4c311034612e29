package cli

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"moccad/datagen"
)

func datagenCommand() *cli.Command {
	flags := func(format datagen.Format, own ...cli.Flag) []cli.Flag {
		return append(own,
			&cli.StringFlag{Name: "out", Usage: "write the tables into `DIR`; without it, only prepare them for runs"},
			&cli.StringFlag{Name: "format", Value: string(format), Usage: "write as `FORMAT`: tbl, csv or parquet"},
			boolFlag("force", "replace files that exist"))
	}
	return &cli.Command{
		Name: "datagen", Usage: "generate a dataset and write it out",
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
		}},
	}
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
		if paths, err = d.Export(c.Context, dir, datagen.Format(c.String("format")), c.Bool("force"), c.App.ErrWriter); err != nil {
			return err
		}
	}
	for _, path := range paths {
		fmt.Fprintln(c.App.Writer, path)
	}
	return nil
}
