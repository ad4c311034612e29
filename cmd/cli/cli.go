// Package cli is the testbed's whole command line, as one function. A program
// that registers a policy of its own and then calls Main has every command.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"moccad/internal/suggest"
	"moccad/internal/textfile"
	"moccad/internal/version"
)

// Exit codes.
const (
	exitFailed = 1 // a run or a check failed
	exitUsage  = 2 // bad usage or input
)

var errInterrupted = errors.New("interrupted")

// Main runs the command that args name, and returns its exit code. As in os.Args, the first is the program.
func Main(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		args = []string{"testbed"}
	}
	ctx, stop := interruptible()
	defer stop()
	app := newApp()
	app.Reader, app.Writer, app.ErrWriter = stdin, stdout, stderr
	if len(args) > 1 && args[1] == completeWord {
		fmt.Fprint(stdout, completions(app.Commands, os.Getenv("COMP_LINE"), os.Getenv("COMP_POINT")))
		return 0
	}
	err := app.RunContext(ctx, append(args[:1:1], flagsFirst(app.Commands, args[1:])...))
	if err == nil {
		return 0
	}
	if ctx.Err() != nil && errors.Is(err, context.Canceled) {
		err = errInterrupted
	}
	for line := range strings.SplitSeq(err.Error(), "\n") {
		if !strings.HasPrefix(line, " ") {
			line = "testbed: " + line
		}
		fmt.Fprintln(stderr, line)
	}
	if _, input := errors.AsType[*textfile.Error](err); input {
		return exitUsage
	}
	return exitFailed
}

func usage(format string, args ...any) error { return textfile.Place{}.Errorf(format, args...) }

func newApp() *cli.App {
	cli.VersionFlag = &cli.BoolFlag{Name: "version", Usage: "print the version", DisableDefaultText: true}
	app := &cli.App{
		Name: "testbed", HelpName: "testbed", Version: version.String(),
		Usage:       "study query caching between a phone and a cloud database",
		Description: "Example:\n   testbed run lsr-paper",
		Commands: []*cli.Command{
			runCommand(), reproduceCommand(), reportCommand(), scenariosCommand(), shellCommand(), datagenCommand(),
			replayCommand(), clusterCommand(), serveCommand(), deviceCommand(), calibrateCommand(), doctorCommand(), completionCommand(),
		},
		DisableSliceFlagSeparator: true,
		ExitErrHandler:            func(*cli.Context, error) {},
		OnUsageError:              usageError,
	}
	app.Action = chooseFrom(app.Commands)
	finish(app.Commands)
	return app
}

// finish gives every command the same handling of bad usage.
func finish(commands []*cli.Command) {
	for _, c := range commands {
		c.OnUsageError = usageError
		c.HideHelpCommand = true
		if c.Subcommands != nil {
			c.Action = chooseFrom(c.Subcommands)
			finish(c.Subcommands)
		}
	}
}

func usageError(c *cli.Context, err error, _ bool) error {
	if name, unknown := strings.CutPrefix(err.Error(), "flag provided but not defined: -"); unknown {
		var known []string
		for _, f := range c.Command.Flags {
			known = append(known, "--"+f.Names()[0])
		}
		return usage("unknown flag --%s%s", name, suggest.Hint("--"+name, known))
	}
	return usage("%v; see %s --help", err, c.Command.HelpName)
}

func chooseFrom(commands []*cli.Command) cli.ActionFunc {
	return func(c *cli.Context) error {
		var names []string
		for _, command := range commands {
			names = append(names, command.Name)
		}
		if c.NArg() > 0 {
			return usage("unknown command %q%s", c.Args().First(), suggest.Hint(c.Args().First(), names))
		}
		return usage("name a command: %s; see %s --help", strings.Join(names, ", "), c.Command.HelpName)
	}
}

// flagsFirst moves a command's flags before its arguments, where the flag package wants them.
func flagsFirst(commands []*cli.Command, args []string) []string {
	i := slices.IndexFunc(commands, func(c *cli.Command) bool { return len(args) > 0 && c.Name == args[0] })
	if i < 0 {
		return args
	}
	command := commands[i]
	if command.Subcommands != nil {
		return append(args[:1:1], flagsFirst(command.Subcommands, args[1:])...)
	}
	flags := []string{args[0]}
	plain := []string{"--"}
	for rest := args[1:]; len(rest) > 0; rest = rest[1:] {
		arg := rest[0]
		switch {
		case arg == "--":
			return slices.Concat(flags, plain, rest[1:])
		case !strings.HasPrefix(arg, "-") || arg == "-":
			plain = append(plain, arg)
		case !takesValue(command, strings.TrimLeft(arg, "-")):
			flags = append(flags, arg)
		case len(rest) == 1:
			return append(flags, arg) // the flag package says what is missing
		default:
			flags = append(flags, arg, rest[1])
			rest = rest[1:]
		}
	}
	wantsHelp := slices.Contains(flags, "--help") || slices.Contains(flags, "-h")
	if len(plain) == 1 || wantsHelp { // an argument would be taken for a topic
		return flags
	}
	return append(flags, plain...)
}

func takesValue(command *cli.Command, name string) bool {
	return slices.ContainsFunc(command.Flags, func(f cli.Flag) bool {
		_, isBool := f.(*cli.BoolFlag)
		return !isBool && slices.Contains(f.Names(), name)
	})
}

// arguments checks how many arguments a command got.
func arguments(c *cli.Context, least, most int) error {
	switch {
	case c.NArg() < least:
		return usage("usage: %s %s", c.Command.HelpName, c.Command.ArgsUsage)
	case c.NArg() > most:
		return usage("unexpected argument %q; see %s --help", c.Args().Get(most), c.Command.HelpName)
	}
	return nil
}

func boolFlag(name, usage string, aliases ...string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, Aliases: aliases, DisableDefaultText: true}
}

func examples(lines ...string) string { return "Example:\n   " + strings.Join(lines, "\n   ") }
