// Package reports owns how results are shown: tables, charts, the HTML page,
// and the verdicts on the papers' claims.
package reports

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"
)

// Format is a way to print results.
type Format string

// The formats.
const (
	Text     Format = "table"
	JSON     Format = "json"
	CSV      Format = "csv"
	Markdown Format = "markdown"
	LaTeX    Format = "latex"
)

// Formats lists the formats.
func Formats() []Format { return []Format{Text, JSON, CSV, Markdown, LaTeX} }

// table is what the formats print. Its cells are plain text; each format escapes them.
type table struct {
	title   string
	columns []column
	rows    [][]string
	notes   []string
	// remarks are notes that a paper's caption would not have.
	remarks []string
	// label names it in LaTeX.
	label string
	// over, if it is set, is a heading above the columns from overFrom on. rules has the rows that start a block.
	over     string
	overFrom int
	rules    map[int]bool
}

func (t *table) allNotes() []string { return slices.Concat(t.notes, t.remarks) }

type column struct {
	heading string
	numeric bool
}

func textColumns(headings ...string) []column {
	var columns []column
	for _, heading := range headings {
		columns = append(columns, column{heading: heading})
	}
	return columns
}

func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

func (t *table) headings() []string {
	headings := make([]string, len(t.columns))
	for i, c := range t.columns {
		headings[i] = c.heading
	}
	return headings
}

func (t *table) write(w io.Writer, format Format) error {
	var out strings.Builder
	switch format {
	case CSV:
		return t.writeCSV(w)
	case JSON:
		return t.writeJSON(w)
	case Markdown:
		t.writeMarkdown(&out)
	case LaTeX:
		t.writeLaTeX(&out)
	default:
		if err := t.writeText(&out); err != nil {
			return err
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// oneLine keeps users' text from breaking a row or steering the terminal.
func oneLine(text string) string {
	lines := strings.Split(text, "\n")
	if len(lines) > 1 {
		for i, line := range lines {
			lines[i] = strings.TrimSpace(line)
		}
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return ' '
		}
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, strings.Join(lines, " "))
}

func mapped(cells []string, escape func(string) string) []string {
	out := make([]string, len(cells))
	for i, cell := range cells {
		out[i] = escape(oneLine(cell))
	}
	return out
}

func (t *table) writeText(out *strings.Builder) error {
	if t.title != "" {
		fmt.Fprintln(out, oneLine(t.title))
	}
	alignments := make([]tw.Align, len(t.columns))
	for i, c := range t.columns {
		alignments[i] = pick(c.numeric, tw.AlignRight, tw.AlignLeft)
	}
	aligned := tw.CellAlignment{PerColumn: alignments}
	grid := tablewriter.NewTable(out, tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithHeaderAlignmentConfig(aligned), tablewriter.WithRowAlignmentConfig(aligned))
	plain := func(text string) string { return text }
	grid.Header(mapped(t.headings(), plain))
	for _, row := range t.rows {
		if err := grid.Append(mapped(row, plain)); err != nil {
			return err
		}
	}
	err := grid.Render()
	for _, note := range t.allNotes() {
		fmt.Fprintln(out, oneLine(note))
	}
	return err
}

func (t *table) writeCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	for _, row := range append([][]string{t.headings()}, t.rows...) {
		cells := make([]string, len(row))
		for i, cell := range row {
			// A spreadsheet would run text that starts like a formula.
			startsLikeFormula := strings.IndexAny(strings.TrimLeft(cell, " "), "=+-@\t\r") == 0
			if _, err := strconv.ParseFloat(cell, 64); err != nil && startsLikeFormula {
				cell = "'" + cell
			}
			cells[i] = cell
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// writeJSON writes a list of objects, keyed by the headings.
func (t *table) writeJSON(w io.Writer) error {
	objects := make([]map[string]string, len(t.rows))
	for i, row := range t.rows {
		objects[i] = make(map[string]string)
		for n, c := range t.columns {
			objects[i][c.heading] = row[n]
		}
	}
	return json.NewEncoder(w).Encode(objects)
}

var markdownText = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "`", "\\`", "[", `\[`, "]", `\]`, "~", `\~`, "$", `\$`, "#", `\#`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;",
).Replace

func (t *table) writeMarkdown(out *strings.Builder) {
	if t.title != "" {
		fmt.Fprintf(out, "**%s**\n\n", markdownText(oneLine(t.title)))
	}
	line := func(cells []string) { fmt.Fprintf(out, "| %s |\n", strings.Join(cells, " | ")) }
	rules := make([]string, len(t.columns))
	for i, c := range t.columns {
		rules[i] = pick(c.numeric, "---:", "---")
	}
	line(mapped(t.headings(), markdownText))
	line(rules)
	for _, row := range t.rows {
		line(mapped(row, markdownText))
	}
	if notes := t.allNotes(); len(notes) > 0 {
		fmt.Fprintf(out, "\n%s\n", strings.Join(mapped(notes, markdownText), "\n"))
	}
}

var latexText = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"[", "{[}", "]", "{]}", "*", "{*}", "--", "-{}-", "±", `$\pm$`, "×", `$\times$`, "÷", `$\div$`, "…", `\ldots{}`,
	"≤", `$\leq$`, "≥", `$\geq$`,
).Replace

func (t *table) writeLaTeX(out *strings.Builder) {
	alignments := ""
	for _, c := range t.columns {
		alignments += pick(c.numeric, "r", "l")
	}
	line := func(cells []string) { fmt.Fprintf(out, "%s \\\\\n", strings.Join(mapped(cells, latexText), " & ")) }
	caption := strings.Join(mapped(append(pick(t.title == "", nil, []string{t.title + "."}), t.notes...), latexText), " ")
	out.WriteString("% Needs \\usepackage{booktabs}.\n\\begin{table}\n\\centering\n")
	fmt.Fprintf(out, "\\caption{%s}\n", caption)
	if t.label != "" {
		fmt.Fprintf(out, "\\label{tab:%s}\n", strings.Trim(notInLabel.ReplaceAllString(t.label, "-"), "-"))
	}
	fmt.Fprintf(out, "\\small\n\\begin{tabular}{%s}\n\\toprule\n", alignments)
	if t.over != "" {
		fmt.Fprintf(out, "%s\\multicolumn{%d}{c}{%s} \\\\\n\\cmidrule(l){%d-%d}\n", strings.Repeat("& ", t.overFrom),
			len(t.columns)-t.overFrom, latexText(oneLine(t.over)), t.overFrom+1, len(t.columns))
	}
	line(t.headings())
	for i, row := range t.rows {
		if i == 0 || t.rules[i] {
			out.WriteString("\\midrule\n")
		}
		line(row)
	}
	out.WriteString("\\bottomrule\n\\end{tabular}\n\\end{table}\n")
}

var notInLabel = regexp.MustCompile(`[^A-Za-z0-9]+`)

// placesFor returns the decimal places that show a value to four digits.
func placesFor(largest float64) int {
	largest = math.Abs(largest)
	if largest == 0 || math.IsNaN(largest) || math.IsInf(largest, 0) {
		return 0
	}
	return min(max(3-int(math.Floor(math.Log10(largest))), 0), 10)
}

// rounded writes a value to four digits, without an exponent.
func rounded[T ~float64](value T) string {
	return strconv.FormatFloat(float64(value), 'f', placesFor(float64(value)), 64)
}

// exact writes a value so that it reads back the same.
func exact[T ~float64](value T) string { return strconv.FormatFloat(float64(value), 'f', -1, 64) }
