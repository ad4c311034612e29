package reports

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"moccad/client/query"
	"moccad/internal/atomicfile"
	"moccad/scenarios"
)

const pageFile = "index.html"

// Save makes a folder that `testbed report` opens: it stores the result there, and draws its reports.
func Save(dir string, r *scenarios.Result) error {
	if err := r.Store(dir); err != nil {
		return err
	}
	return Draw(dir, r)
}

// Draw writes the reports on one result into a folder: its tables, its charts and its page.
func Draw(dir string, r *scenarios.Result) error {
	_, err := save(dir, r)
	return err
}

func writeBytes(path string, content []byte) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func save(dir string, r *scenarios.Result) (section, error) {
	s := section{
		Name: r.Scenario.Name, Description: r.Scenario.Description,
		Provenance: provenanceText(r.Provenance), Timelines: timelinesOf(r),
	}
	if err := os.MkdirAll(filepath.Join(dir, "charts"), 0o755); err != nil {
		return s, err
	}
	type tableFile struct {
		name   string
		tables []*table
		format Format
	}
	files := []tableFile{
		{"runs.csv", []*table{runsTable(r)}, CSV},
		{"queries.csv", []*table{queriesTable(r)}, CSV},
		{"table.md", tablesOf(r, Markdown), Markdown},
		{"table.tex", tablesOf(r, LaTeX), LaTeX},
	}
	if hasSessions(r) {
		files = append(files, tableFile{"sessions.csv", []*table{sessionsTable(r)}, CSV})
	}
	for _, file := range files {
		write := func(w io.Writer) error { return writeTables(w, file.format, file.tables) }
		if err := atomicfile.Write(filepath.Join(dir, file.name), write); err != nil {
			return s, err
		}
	}
	for _, t := range furtherTables(r) {
		s.Spreads = append(s.Spreads, forPaper(r, t).html())
	}
	s.Summary, s.Warnings = forPaper(r, summary(r)).html(), r.Warnings()
	if t := pivot(r); t != nil {
		t.notes = nil
		s.Pivot = new(t.html())
	}
	for _, f := range append(figures(r), spreadFigures(r)...) {
		svg, err := saveChart(dir, f.name, f.drawing)
		if err != nil {
			return s, err
		}
		s.Images = append(s.Images, imageOf(f.name, svg, cmp.Or(f.title, f.yLabel+" by "+f.xLabel)))
	}
	for i, run := range runsWithTimelines(r) {
		name := fmt.Sprint("link.", i+1)
		svg, err := saveChart(dir, name, func() (*drawing, error) { return linkDrawing(r, run) })
		if err != nil {
			return s, err
		}
		s.Images = append(s.Images, imageOf(name, svg, "Bandwidth, radio, queries and energy over time"))
	}
	if all := estimatesOf(r); all != nil {
		basis := r.Runs[0].Basis
		svg, err := saveChart(dir, "estimates", func() (*drawing, error) { return accuracyDrawing(all, basis.Time) })
		if err != nil {
			return s, err
		}
		accuracy := accuracyTable(all, basis)
		accuracy.notes = append(accuracy.notes, sizeErrorNotes(r)...)
		if r.Scenario.Cache.Trimming == query.Paper {
			accuracy.notes = append(accuracy.notes, "Trimming paper estimates as the thesis does, with uniform values, "+
				"so a range of text or the thin tail of a column can be a hundred times out.")
		}
		s.Accuracy = new(accuracy.html())
		s.AccuracyImage = imageOf("estimates", svg, "Estimated against actual time")
	}
	return s, atomicfile.Write(filepath.Join(dir, pageFile), page{Title: "MOCCAD Testbed", Sections: []section{s}}.write)
}

// saveChart writes a chart in both formats, and returns the SVG.
func saveChart(dir, name string, build func() (*drawing, error)) ([]byte, error) {
	failed := func(err error) error { return fmt.Errorf("drawing the chart %s: %w", name, err) }
	d, err := build()
	if err != nil {
		return nil, failed(err)
	}
	path := filepath.Join(dir, "charts", name)
	if _, err := d.save(path, "pdf"); err != nil {
		return nil, failed(err)
	}
	svg, err := d.save(path, "svg")
	if err != nil {
		return nil, failed(err)
	}
	return svg, nil
}

// save writes the drawing to path, with the format as its extension, and returns what it wrote.
func (d *drawing) save(path, format string) ([]byte, error) {
	content, err := d.render(format)
	if err != nil {
		return nil, err
	}
	return content, writeBytes(path+"."+format, content)
}

// SaveReproduction is DrawReproduction that also stores each result beside its reports.
func SaveReproduction(dir string, results []*scenarios.Result) error {
	for _, r := range results {
		folder, err := folderOf(dir, r)
		if err != nil {
			return err
		}
		if err := r.Store(folder); err != nil {
			return err
		}
	}
	return DrawReproduction(dir, results)
}

func folderOf(dir string, r *scenarios.Result) (string, error) {
	if !safeName(r.Scenario.Name) {
		return "", fmt.Errorf("a scenario called %q cannot have a folder of its name", r.Scenario.Name)
	}
	return filepath.Join(dir, r.Scenario.Name), nil
}

// DrawReproduction writes each result's reports into a folder of its name, and
// beside those the claims and one page with everything.
func DrawReproduction(dir string, results []*scenarios.Result) error {
	claims := Judge(results)
	p := page{Title: "MOCCAD Testbed: the papers, reproduced"}
	for _, r := range results {
		folder, err := folderOf(dir, r)
		if err != nil {
			return err
		}
		s, err := save(folder, r)
		if err != nil {
			return err
		}
		p.Sections = append(p.Sections, s)
	}
	p.Overview = overviewOf(results, claims, p.Sections)
	text, err := json.MarshalIndent(claims, "", " ")
	return errors.Join(err, writeBytes(filepath.Join(dir, "claims.json"), append(text, '\n')),
		atomicfile.Write(filepath.Join(dir, "claims.md"), func(w io.Writer) error {
			return errors.Join(WriteClaims(w, claims, Markdown), writeOverrides(w, p.Overview.Overrides))
		}),
		atomicfile.Write(filepath.Join(dir, pageFile), p.write))
}
