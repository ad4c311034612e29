package reports

import (
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"moccad/scenarios"
)

var (
	//go:embed page.html
	pageText string
	//go:embed overview.html
	overviewText string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

var pageTemplate = template.Must(template.New("page").Funcs(template.FuncMap{
	"number": func(index int) int { return index + 1 },
}).Parse(pageText + overviewText))

type page struct {
	Title  string
	Style  template.CSS
	Script template.JS
	// Overview is set for a reproduction.
	Overview *overview
	Sections []section
}

type section struct {
	Name, Description, Provenance string
	Images                        []image
	Warnings                      []string
	// Pivot is nil unless two keys or more are swept.
	Pivot         *htmlTable
	Summary       htmlTable
	Spreads       []htmlTable
	Accuracy      *htmlTable
	AccuracyImage image
	Timelines     timelines
}

type image struct {
	name   string
	Source template.URL
	Alt    string
}

// An SVG inside an img can neither run nor load anything.
func imageOf(name string, svg []byte, alt string) image {
	return image{name, template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)), alt}
}

type htmlTable struct {
	Title   string
	Heading []cell
	Rows    [][]cell
	Notes   []string
}

type cell struct {
	Text    string
	Numeric bool
}

func (t *table) html() htmlTable {
	cells := func(texts []string) []cell {
		row := make([]cell, len(texts))
		for i, text := range texts {
			row[i] = cell{text, t.columns[i].numeric}
		}
		return row
	}
	out := htmlTable{Title: t.title, Heading: cells(t.headings()), Notes: t.allNotes()}
	for _, row := range t.rows {
		out.Rows = append(out.Rows, cells(row))
	}
	return out
}

func provenanceText(p scenarios.Provenance) string {
	backend := strings.TrimSpace(p.Backend.Name + " " + p.Backend.Version)
	return "Backend " + backend + "; testbed " + p.Testbed + "; started " + p.Started + "."
}

func (p page) write(w io.Writer) error {
	p.Style = template.CSS(pageStyle)
	p.Script = template.JS(pageScript)
	return pageTemplate.Execute(w, p)
}
