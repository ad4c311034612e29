// Package shell lets a person type queries at a client and see what it does with each.
package shell

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"moccad/client"
	"moccad/client/catalog"
	"moccad/client/policy"
	"moccad/cluster"
	"moccad/internal/hiveql"
	"moccad/internal/progress"
	"moccad/internal/suggest"
	"moccad/internal/textfile"
	"moccad/reports"
	"moccad/scenarios"
)

const (
	shownRows = 10
	help      = `End a query with a semicolon. Commands:
  .cache    the segments and the two estimation caches
  .tables   the tables and their columns
  .help     this text
  .quit     leave; so does Ctrl-D
Tab completes a name, Up and Ctrl-R find earlier queries, and Ctrl-C drops a line or cancels a query.
`
)

var commands = []string{"cache", "tables", "help", "quit"}

// Console is where the shell reads and writes.
type Console struct {
	In          io.Reader
	Out, Errors io.Writer
	// Interrupts, which may be nil, gets each Ctrl-C that comes while a query runs.
	Interrupts <-chan struct{}
}

// IsTerminal reports whether a person is typing.
func (c Console) IsTerminal() bool {
	return c.In == os.Stdin && c.Out == os.Stdout && progress.IsTerminal(c.In) && progress.IsTerminal(c.Out)
}

// input is where the lines come from.
type input interface {
	// read returns io.EOF at the end, and errDropped for a line that the user gave up.
	read(ctx context.Context, prompt string) (string, error)
	// remember is told of each whole query or command.
	remember(entry string)
}

var (
	errDropped   = errors.New("the line was dropped")
	errCancelled = errors.New("the query was cancelled")
)

type shell struct {
	Console
	client  *client.Client
	catalog *catalog.Catalog
	refused int
}

// Run reads queries and commands until the input ends. Where the input is not
// a terminal, a query that was refused or failed makes it return an error at the end.
func Run(ctx context.Context, c *client.Client, backend cluster.Backend, console Console) error {
	cat, err := backend.Catalog(ctx)
	if err != nil {
		return err
	}
	s := &shell{Console: console, client: c, catalog: cat}
	basis := "Costs are modelled."
	if backend.Info().Measured {
		basis = "Costs are modelled from the backend's measured time."
	}
	fmt.Fprintln(s.Out, basis)
	if s.IsTerminal() {
		fmt.Fprint(s.Out, help)
		typed := newEditor(cat, s.Errors)
		return errors.Join(s.loop(ctx, typed), typed.close())
	}
	if err := s.loop(ctx, newPipe(s.In)); err != nil || s.refused == 0 {
		return err
	}
	return textfile.Place{}.Errorf("queries or commands that failed: %d", s.refused)
}

func (s *shell) loop(ctx context.Context, in input) error {
	var pending strings.Builder
	for ctx.Err() == nil {
		prompt := "moccad> "
		if pending.Len() > 0 {
			prompt = "   ...> "
		}
		line, err := in.read(ctx, prompt)
		trimmed := strings.TrimSpace(line)
		switch {
		case errors.Is(err, errDropped):
			pending.Reset()
		case errors.Is(err, io.EOF) && s.IsTerminal():
			fmt.Fprintln(s.Out)
			return nil
		case errors.Is(err, io.EOF): // a file's last query needs no semicolon
			return s.queries(ctx, pending.String())
		case err != nil:
			return err
		case pending.Len() == 0 && trimmed == "":
		case pending.Len() == 0 && (strings.IndexAny(trimmed, `.\`) == 0 || trimmed == "exit" || trimmed == "quit"):
			in.remember(trimmed)
			if s.command(strings.Trim(trimmed, `.\; `)) {
				return nil
			}
		default:
			pending.WriteString(line + "\n")
			if hiveql.Ended(pending.String()) {
				in.remember(hiveql.OneLine(pending.String()))
				if err := s.queries(ctx, pending.String()); err != nil {
					return err
				}
				pending.Reset()
			}
		}
	}
	return context.Cause(ctx)
}

// cancellable returns a context that Ctrl-C ends.
func (s *shell) cancellable(ctx context.Context) (context.Context, func()) {
	select {
	case <-s.Interrupts: // it came too late for an earlier query
	default:
	}
	ctx, cancel := context.WithCancelCause(ctx)
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		select {
		case <-s.Interrupts:
			cancel(errCancelled)
		case <-ctx.Done():
		}
	}()
	return ctx, func() {
		cancel(nil)
		<-ended
	}
}

func (s *shell) report(err error) {
	if err != nil {
		s.refused++
		fmt.Fprintln(s.Errors, "error:", err)
	}
}

// queries returns an error only if the cache cannot go on.
func (s *shell) queries(ctx context.Context, text string) error {
	ctx, release := s.cancellable(ctx)
	defer release()
	for parsed, err := range hiveql.Script(text, textfile.Place{}) {
		if err != nil {
			s.report(err)
			continue
		}
		outcome, err := s.client.Ask(ctx, parsed.SQL)
		if errors.Is(err, policy.ErrFault) {
			return err
		}
		if errors.Is(context.Cause(ctx), errCancelled) {
			fmt.Fprintln(s.Out, "\nCancelled. The cache is kept.")
			return nil
		}
		if err != nil {
			s.report(err)
			continue
		}
		if statement, err := parsed.Bind(s.catalog); err == nil && parsed.Doubt(statement) != nil {
			fmt.Fprintln(s.Errors, "warning:", parsed.Doubt(statement))
		}
		if outcome.Rows != nil {
			s.report(reports.WriteRows(s.Out, outcome.Rows, shownRows))
		}
		fmt.Fprint(s.Out, reports.Explain(scenarios.NewRecord(parsed.SQL, outcome, nil), ""))
		if !outcome.Query.Cacheable(s.client.Config().Trimming) {
			fmt.Fprintln(s.Out, "not cached:", outcome.Query.Volatile())
		}
	}
	return nil
}

func (s *shell) command(name string) (quit bool) {
	switch name {
	case "quit", "exit", "q":
		return true
	case "help", "?":
		fmt.Fprint(s.Out, help)
	case "cache", "caches":
		s.report(reports.WriteCaches(s.Out, s.client.Contents()))
	case "tables":
		s.tables()
	default:
		s.report(fmt.Errorf("unknown command %q%s", name, suggest.Hint(name, commands)))
	}
	return false
}

func (s *shell) tables() {
	for _, r := range s.catalog.Relations {
		fmt.Fprintf(s.Out, "%s, %d rows\n", r.Name, r.Rows)
		for _, c := range r.Columns {
			fmt.Fprintf(s.Out, "  %-20s %s\n", hiveql.QuoteName(c.Name), c.Type)
		}
	}
}

// pipe is input that no one types.
type pipe struct{ lines *bufio.Scanner }

func newPipe(in io.Reader) pipe {
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, 2*hiveql.MaxBytes)
	return pipe{lines}
}

func (p pipe) read(context.Context, string) (string, error) {
	if p.lines.Scan() {
		return p.lines.Text(), nil
	}
	return "", cmp.Or(p.lines.Err(), io.EOF)
}

func (pipe) remember(string) {}
