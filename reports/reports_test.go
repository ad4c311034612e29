package reports_test

import (
	"context"
	"encoding/csv"
	"encoding/xml"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"moccad/client/cost"
	"moccad/internal/testkit"
	"moccad/reports"
	"moccad/scenarios"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func run(t *testing.T, name string, settings ...string) *scenarios.Result {
	return newVarier(t).run(name, settings...)
}

func printed(t *testing.T, r *scenarios.Result, format reports.Format) string {
	var out strings.Builder
	testkit.Check(t, reports.Write(&out, r, format))
	return out.String()
}

func TestIntervalsAreForRunsThatDiffer(t *testing.T) {
	got := printed(t, run(t, "example", "runs", "3"), reports.Text)
	if strings.Contains(got, "±") || !strings.Contains(got, "no interval") {
		t.Errorf("identical repeats gave\n%s", got)
	}
	result := run(t, "example", "cache.mode", "none", "sweep.seed", "[1, 2, 3]", "runs", "2")
	for i := range result.Runs {
		result.Runs[i].Totals.Time = cost.Seconds(10 + 2*(i/2))
	}
	// The mean of 10, 12 and 14, with t = 4.303 for two degrees of freedom.
	got = printed(t, result, reports.Markdown)
	if !strings.Contains(got, "12.00 ± 4.97") || !strings.Contains(got, "means of 3 runs") {
		t.Errorf("three seeds gave\n%s", got)
	}
}

const hostile = `=cmd|' </script><script>alert(1)</script> %_& \input{x} $a^b#`

func hostileResult(t *testing.T) *scenarios.Result {
	quoted := `"` + strings.ReplaceAll(hostile, `\`, `\\`) + `"`
	sql := "SELECT * FROM nation WHERE n_name <> " + quoted
	yaml := "'" + strings.ReplaceAll(hostile, "'", "''") + "'"
	return run(t, "example", "name", hostile, "description", hostile, "sweep.description", "["+yaml+", plain]",
		"workload.queries", "['"+strings.ReplaceAll(sql, "'", "''")+"', SELECT * FROM region]")
}

func TestUsersTextStaysText(t *testing.T) {
	result := hostileResult(t)
	dir := t.TempDir()
	testkit.Check(t, reports.Save(dir, result))
	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join(dir, name))
		testkit.Check(t, err)
		return string(text)
	}
	for _, name := range []string{"runs.csv", "queries.csv"} {
		records, err := csv.NewReader(strings.NewReader(read(name))).ReadAll()
		testkit.Check(t, err)
		if records[1][0] != "'"+hostile || records[1][2] != "'"+hostile {
			t.Errorf("%s has %q", name, records[1])
		}
	}
	for name, want := range map[string]string{
		"table.md": `=cmd\|' &lt;/script&gt;&lt;script&gt;alert(1)&lt;/script&gt; %\_&amp; \\input{x} \$a^b\#`,
		"table.tex": `=cmd\textbar{}' \textless{}/script\textgreater{}\textless{}script\textgreater{}` +
			`alert(1)\textless{}/script\textgreater{} \%\_\& \textbackslash{}input\{x\} \$a\textasciicircum{}b\#`,
	} {
		// The pivot has it in its title and a heading. Markdown also has the long table: its title, and a row for each mode.
		if strings.Count(read(name), want) != map[string]int{"table.md": 6, "table.tex": 2}[name] {
			t.Errorf("%s is\n%s", name, read(name))
		}
	}
	var junit strings.Builder
	testkit.Check(t, reports.WriteJUnit(&junit, result))
	for _, text := range []string{read("charts/time.svg"), junit.String(), read("index.html")} {
		if strings.Contains(text, "<script>alert") || !strings.Contains(text, "alert(1)") {
			t.Errorf("got %.300s", text)
		}
	}
	decoder := xml.NewDecoder(strings.NewReader(read("charts/time.svg")))
	for {
		if _, err := decoder.Token(); err != nil {
			testkit.WantError(t, err, io.EOF.Error())
			break
		}
	}
	if !strings.HasPrefix(read("charts/time.pdf"), "%PDF") {
		t.Error("the PDF is not one")
	}
}

func TestThePageInABrowser(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil {
		testkit.Missing(t, "the program chromium")
	}
	dir := t.TempDir()
	hostileRuns := hostileResult(t)
	hostileRuns.Scenario.Name = "hostile"
	testkit.Check(t, reports.SaveReproduction(dir, []*scenarios.Result{hostileRuns, run(t, "lsr-paper", "dataset.scale", "0.01")}))

	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(browser), chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.NoSandbox) // root has none, nor has an ordinary user on Ubuntu; the page is our own
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	defer cancel()
	ctx, cancel = chromedp.NewContext(ctx)
	defer cancel()
	var lock sync.Mutex
	var faults []string
	page := "file://" + filepath.Join(dir, "index.html")
	testkit.Check(t, chromedp.Listen(ctx, func(event any) {
		lock.Lock()
		defer lock.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if e.Request.URL != page && !strings.HasPrefix(e.Request.URL, "data:") {
				faults = append(faults, "a request for "+e.Request.URL)
			}
		case *runtime.EventExceptionThrown:
			faults = append(faults, e.ExceptionDetails.Text)
		case *log.EventEntryAdded:
			faults = append(faults, e.Entry.Text)
		}
	}))
	for _, width := range []int64{1280, 375} {
		type view struct {
			Overflow, BrokenImages, Verdicts int
			Stays                            string
		}
		testkit.Check(t, chromedp.Do(ctx, chromedp.EmulateViewport(width, 800), chromedp.Navigate(page),
			chromedp.Evaluate[chromedp.Void](`document.querySelectorAll("details").forEach(d => d.open = true)`),
			chromedp.WaitReady(chromedp.CSS("#lsr-paper .stay"))))
		const look = `({
			Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
			BrokenImages: [...document.images].filter(i => !i.naturalWidth).length,
			Verdicts: document.querySelectorAll(".verdict").length,
			Stays: (() => {
				const s = document.querySelector("#hostile select");
				s.selectedIndex = 4;
				s.dispatchEvent(new Event("change"));
				return [...document.querySelectorAll(".stays")].map(e => e.textContent).join();
			})()})`
		seen, err := chromedp.Run(ctx, chromedp.Evaluate[view](look))
		testkit.Check(t, err)
		if seen.Overflow > 0 || seen.BrokenImages > 0 || seen.Verdicts == 0 ||
			!strings.Contains(seen.Stays, "<script>alert(1)</script> %_&") || !strings.Contains(seen.Stays, "evicted by query") {
			t.Errorf("at %d pixels: %+v", width, seen)
		}
	}
	lock.Lock()
	defer lock.Unlock()
	if faults != nil {
		t.Errorf("the browser saw %q", faults)
	}
}
