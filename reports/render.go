package reports

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"sync"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// drawLock guards gonum's cache of fonts, whose faces are not safe to share.
var drawLock sync.Mutex

func (d *drawing) render(format string) (content []byte, err error) {
	drawLock.Lock()
	defer drawLock.Unlock()
	defer func() {
		if r := recover(); r != nil { // how gonum reports that it cannot write a font to the temporary folder
			err = fmt.Errorf("%v", r)
		}
	}()
	const margin, rowHeight, thumbWidth, gap = 6, 12, 20, 12
	style := d.Legend.TextStyle
	style.XAlign, style.YAlign = draw.XLeft, draw.YCenter
	var cell vg.Length
	for _, entry := range d.legend {
		cell = max(cell, thumbWidth+4+style.Width(entry.label)+gap)
	}
	fitting := int((chartWidth - 2*margin) / max(cell, 1))
	across := max(min(fitting, len(d.legend)), 1)
	below := rowHeight * vg.Length((len(d.legend)+across-1)/across)

	var canvas vg.CanvasWriterTo = vgsvg.New(chartWidth, d.height()+below)
	if format == "pdf" {
		pdf := vgpdf.New(chartWidth, d.height()+below)
		pdf.EmbedFonts(true)
		canvas = pdf
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	d.drawOn(draw.Crop(page, margin, -2*margin, margin+below, -margin))
	left := max(margin, (chartWidth-cell*vg.Length(across))/2)
	for i, entry := range d.legend {
		at := vg.Point{X: left + cell*vg.Length(i%across), Y: below - rowHeight*vg.Length(i/across) - 3}
		area := vg.Rectangle{Min: vg.Point{X: at.X, Y: at.Y - 3.5}, Max: vg.Point{X: at.X + thumbWidth, Y: at.Y + 3.5}}
		thumb := draw.Canvas{Canvas: canvas, Rectangle: area}
		for _, t := range entry.thumbs {
			t.Thumbnail(&thumb)
		}
		page.FillText(style, vg.Point{X: at.X + thumbWidth + 4, Y: at.Y}, entry.label)
	}
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, err
	}
	if format != "svg" {
		return out.Bytes(), nil
	}
	// Liberation Sans has Arial's measures, so either draws the text where it was laid out.
	const family = "font-family:Liberation Sans"
	return bytes.ReplaceAll(out.Bytes(), []byte(family), []byte(family+",Arial,sans-serif")), nil
}

// labelRoom is the room for a title or the label of an axis beside panels.
const labelRoom = 15

func (d *drawing) panelRows() int { return (len(d.panels) + d.columns - 1) / d.columns }

func (d *drawing) height() vg.Length {
	if d.panels == nil {
		return chartHeight
	}
	return max(d.panelHeight*vg.Length(d.panelRows())+2*labelRoom, chartHeight*0.85)
}

func (d *drawing) drawOn(c draw.Canvas) {
	if d.panels == nil {
		d.Draw(c)
		return
	}
	write := func(text string, style draw.TextStyle, at vg.Point, y draw.YAlignment) {
		style.XAlign, style.YAlign = draw.XCenter, y
		c.FillText(style, at, text)
	}
	write(d.Title.Text, d.Title.TextStyle, vg.Point{X: c.Center().X, Y: c.Max.Y}, draw.YTop)
	write(d.X.Label.Text, d.X.Label.TextStyle, vg.Point{X: c.Center().X + labelRoom, Y: c.Min.Y}, draw.YBottom)
	upright := d.Y.Label.TextStyle
	upright.Rotation = math.Pi / 2
	write(d.Y.Label.Text, upright, vg.Point{X: c.Min.X, Y: c.Center().Y}, draw.YTop)

	roomFor := func(text string) vg.Length { return pick[vg.Length](text == "", 0, labelRoom) }
	area := draw.Crop(c, roomFor(d.Y.Label.Text), 0, labelRoom, -roomFor(d.Title.Text))
	grid := make([][]*plot.Plot, d.panelRows())
	for row := range grid {
		grid[row] = make([]*plot.Plot, d.columns)
		copy(grid[row], d.panels[row*d.columns:])
	}
	tiles := plot.Align(grid, draw.Tiles{Rows: len(grid), Cols: d.columns, PadX: 10, PadY: 7}, area)
	for i, panel := range d.panels {
		panel.Draw(tiles[i/d.columns][i%d.columns])
	}
}
