package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"

	"moccad/internal/testkit"
)

// terminal is the shell at the other end of a pseudo-terminal.
type terminal struct {
	t       *testing.T
	program *exec.Cmd
	keys    *os.File
	screen  chan string
}

func openShell(t *testing.T) *terminal {
	term := &terminal{t: t, program: exec.CommandContext(t.Context(), "testbed", "shell"), screen: make(chan string, 1000)}
	term.program.Env = append(os.Environ(), "TERM=xterm")
	var err error
	term.keys, err = pty.StartWithSize(term.program, &pty.Winsize{Rows: 40, Cols: 200})
	testkit.Check(t, err)
	t.Cleanup(func() { _ = term.keys.Close() })
	go func() {
		defer close(term.screen)
		for buffer := make([]byte, 4096); ; {
			n, err := term.keys.Read(buffer)
			if err != nil {
				return
			}
			term.screen <- string(buffer[:n])
		}
	}()
	term.press("", "moccad> ")
	return term
}

// press types keys, waits until the texts have been shown in turn, and returns all that was.
func (term *terminal) press(keys string, texts ...string) string {
	term.t.Helper()
	// The editor shows its prompt just before it takes the keys over from the terminal.
	time.Sleep(100 * time.Millisecond)
	_, err := term.keys.WriteString(keys)
	testkit.Check(term.t, err)
	shown, from := "", 0
	for _, text := range texts {
		for !strings.Contains(shown[from:], text) {
			select {
			case more, open := <-term.screen:
				if !open {
					term.t.Fatalf("the shell ended before %q, after\n%s", text, shown)
				}
				shown += more
			case <-time.After(2 * time.Minute):
				term.t.Fatalf("%q did not come, after\n%s", text, shown)
			}
		}
		from += strings.Index(shown[from:], text) + len(text)
	}
	return shown
}

func TestTheShellInATerminal(t *testing.T) {
	t.Parallel()
	const ctrlC, ctrlD, ctrlR, up = "\x03", "\x04", "\x12", "\x1b[A"
	term := openShell(t)
	term.press("SELECT n_na\tm\t FROM nat\t -- all of them\r", "...> ")
	term.press("WHERE n_reg\t = 1;\r", "event miss", "moccad> ")

	term.press("SELECT * FROM region\r", "...> ")
	if shown := term.press(ctrlC, "moccad> "); strings.Contains(shown, "event") {
		t.Errorf("the unfinished query ran:\n%s", shown)
	}
	term.press("SELECT max(a.l_tax + b.l_tax + c.l_tax) FROM lineitem a, lineitem b, lineitem c;\r", "\n")
	time.Sleep(time.Second)
	term.press(ctrlC, "Cancelled", "moccad> ")
	term.press(up+up+"\r", "event exact", "moccad> ")
	term.press(ctrlD)
	testkit.Check(t, term.program.Wait())

	term = openShell(t)
	term.press(ctrlR+"n_regionk", "SELECT n_name FROM nation WHERE n_regionkey = 1;")
	term.press("\r", "ARGENTINA", "moccad> ")
	term.press(".q\t\r")
	testkit.Check(t, term.program.Wait())
}
