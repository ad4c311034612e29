package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/peterh/liner"

	"moccad/client/catalog"
	"moccad/datagen"
)

// editor reads from the terminal, with editing, completion, and a history that is kept in the testbed's home.
type editor struct {
	lines    *liner.State
	warnings io.Writer
	// history is the path of its file, or "" if there can be none.
	history string
}

func newEditor(cat *catalog.Catalog, warnings io.Writer) *editor {
	e := &editor{lines: liner.NewLiner(), warnings: warnings}
	e.lines.SetCtrlCAborts(true)
	e.lines.SetMultiLineMode(true)
	e.lines.SetTabCompletionStyle(liner.TabPrints)
	e.lines.SetWordCompleter(func(line string, at int) (string, []string, string) { return complete(cat, line, at) })
	if home, err := datagen.Home(); err == nil {
		e.history = filepath.Join(home, "history")
	}
	kept, _ := os.ReadFile(e.history) // at first there is none
	for entry := range strings.Lines(string(kept)) {
		e.lines.AppendHistory(strings.TrimSpace(entry))
	}
	return e
}

func (e *editor) close() error { return e.lines.Close() }

func (e *editor) read(ctx context.Context, prompt string) (string, error) {
	type typed struct {
		line string
		err  error
	}
	done := make(chan typed, 1)
	go func() {
		line, err := e.lines.Prompt(prompt)
		done <- typed{line, err}
	}()
	select {
	case <-ctx.Done():
		return "", context.Cause(ctx)
	case got := <-done:
		if errors.Is(got.err, liner.ErrPromptAborted) {
			return "", errDropped
		}
		return got.line, got.err
	}
}

// remember appends to the file at once, so that two shells lose nothing of each other's.
func (e *editor) remember(entry string) {
	if entry == "" {
		return
	}
	e.lines.AppendHistory(entry)
	if e.history == "" {
		return
	}
	if err := appendLine(e.history, entry); err != nil {
		fmt.Fprintln(e.warnings, "warning: the history is not kept:", err)
		e.history = ""
	}
}

func appendLine(path, line string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(f, line)
	return errors.Join(err, f.Close())
}
