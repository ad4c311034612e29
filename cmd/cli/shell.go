package cli

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"moccad/cmd/internal/shell"
	"moccad/scenarios"
)

func shellCommand() *cli.Command {
	return &cli.Command{
		Name: "shell", Usage: "type SQL and watch the cache decide", ArgsUsage: "[SCENARIO]",
		Description: "The scenario gives the dataset, handset, cache and warm-up; by default it is \"example\".\n\n" +
			examples("testbed shell", "testbed shell lsr-paper --set cache.policy=lsr"),
		Flags: scenarioFlags(),
		Action: func(c *cli.Context) error {
			if err := arguments(c, 0, 1); err != nil {
				return err
			}
			if _, isPhone := phoneSerial(c.String("device")); isPhone {
				return usage("the shell runs on the emulator; a gauge cannot resolve single queries")
			}
			s, err := loadScenario(c, cmp.Or(c.Args().First(), "example"))
			if err != nil {
				return err
			}
			s.Sweep = nil
			return withRunner(c, func(runner *scenarios.Runner) error {
				handset, backend, err := runner.Client(c.Context, s)
				if err != nil {
					return err
				}
				console := shell.Console{In: c.App.Reader, Out: c.App.Writer, Errors: c.App.ErrWriter}
				if console.IsTerminal() {
					var restore func()
					console.Interrupts, restore = divertInterrupts(c.Context)
					defer restore()
				}
				return shell.Run(c.Context, handset, backend, console)
			})
		},
	}
}
