package reports

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A chart is as wide as the text of a one-column paper.
const chartWidth, chartHeight = 12.2 * vg.Centimeter, 8 * vg.Centimeter

// drawing is a plot and the entries of its legend, which goes below it.
type drawing struct {
	*plot.Plot
	legend []legendEntry
	// panels, if there are any, are drawn in place of the plot, which gives only its title and the labels of its axes.
	panels []*plot.Plot
	// columns is the number of panels side by side, and panelHeight the height of each.
	columns     int
	panelHeight vg.Length
}

type legendEntry struct {
	label  string
	thumbs []plot.Thumbnailer
}

func newDrawing(title, xLabel, yLabel string) *drawing {
	p := plot.New()
	p.Title.Text = oneLine(title)
	p.X.Label.Text = oneLine(xLabel)
	p.Y.Label.Text = yLabel
	sans := func(size font.Length) font.Font {
		return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	}
	p.Title.TextStyle.Font = sans(10)
	p.Title.Padding = 6
	p.Legend.TextStyle.Font = sans(8.5)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font = sans(9)
		axis.Label.Padding = 3
		axis.Tick.Label.Font = sans(8)
		axis.Tick.Length = 3
		axis.Padding = 0
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color = nil
	grid.Horizontal.Color = grey
	p.Add(grid)
	return &drawing{Plot: p}
}

// bar is one bar, placed in the units of the x axis so that groups fit any number of series.
type bar struct {
	from, to float64
	sample
	fill color.Color
}

func (b bar) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	area := vg.Rectangle{Min: vg.Point{X: x(b.from), Y: y(0)}, Max: vg.Point{X: x(b.to), Y: y(b.mean)}}
	b.Thumbnail(&draw.Canvas{Canvas: c.Canvas, Rectangle: area})
}

func (b bar) Thumbnail(c *draw.Canvas) {
	corners := []vg.Point{c.Min, {X: c.Min.X, Y: c.Max.Y}, c.Max, {X: c.Max.X, Y: c.Min.Y}, c.Min}
	c.FillPolygon(b.fill, corners)
	c.StrokeLines(draw.LineStyle{Color: color.Black, Width: 0.4}, corners)
}

type intervals struct {
	plotter.XYs
	plotter.YErrors
}

func (f figure) drawing() (*drawing, error) {
	values := f.span()
	logScale := func(is bool) string { return pick(is, ", log scale", "") }
	d := newDrawing(f.title, f.xLabel+logScale(f.logX), f.yLabel+logScale(f.isLogY(values)))
	const axisRoom = 60
	if f.panels == nil {
		return d, f.plotOn(d, values, chartWidth-axisRoom)
	}
	d.columns, d.panelHeight = 2, 4.8*vg.Centimeter
	for _, panel := range f.panels {
		part := newDrawing(panel.title, "", "")
		part.Title.TextStyle.Font.Size, part.Title.Padding = 8.5, 3
		if err := panel.plotOn(part, values, chartWidth/2-axisRoom); err != nil {
			return nil, err
		}
		d.panels = append(d.panels, part.Plot)
		for _, entry := range part.legend {
			if !slices.ContainsFunc(d.legend, func(e legendEntry) bool { return e.label == entry.label }) {
				d.legend = append(d.legend, entry)
			}
		}
	}
	return d, nil
}

func (f figure) span() span {
	values := span{low: math.Inf(1)}
	for _, part := range append([]figure{f}, f.panels...) {
		for _, s := range part.series {
			for _, value := range s.points {
				if !math.IsNaN(value.mean) {
					values = span{min(values.low, value.mean), max(values.high, value.mean+value.margin)}
				}
			}
		}
	}
	return values
}

func (f figure) plotOn(d *drawing, values span, room vg.Length) error {
	f.setYAxis(d.Plot, values)
	floor, ceiling := d.Y.Min, d.Y.Max
	for i, s := range f.series {
		thumbs, err := f.plotSeries(d, i, floor)
		if err != nil {
			return err
		}
		if s.label != "" {
			d.legend = append(d.legend, legendEntry{oneLine(s.label), thumbs})
		}
	}
	d.Y.Min, d.Y.Max = floor, ceiling
	f.setXAxis(d.Plot, room)
	return nil
}

// plotSeries adds the bars or the line of one series, with whiskers that end at the floor.
func (f figure) plotSeries(d *drawing, index int, floor float64) (thumbs []plot.Thumbnailer, err error) {
	s := f.series[index]
	var points plotter.XYs
	var bars intervals
	for k, value := range s.points {
		if math.IsNaN(value.mean) {
			continue
		}
		at := plotter.XY{Y: value.mean}
		if f.positions != nil {
			at.X = f.positions[k]
		} else {
			const groupWidth = 0.7
			width := groupWidth / float64(len(f.series))
			at.X = float64(k) - groupWidth/2 + width*(float64(index)+0.5)
			b := bar{at.X - width/2, at.X + width/2, value, barColour(s.style, s.variant)}
			if f.barStyles != nil {
				b.fill = barColour(f.barStyles[k], 0)
			}
			thumbs = []plot.Thumbnailer{b}
			d.Add(b)
		}
		points = append(points, at)
		if value.margin > 0 {
			bars.XYs = append(bars.XYs, at)
			down := min(value.margin, (value.mean-floor)*(1-1e-9))
			bars.YErrors = append(bars.YErrors, struct{ Low, High float64 }{down, value.margin})
		}
	}
	if f.positions != nil {
		slices.SortFunc(points, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
		line, dots, err := plotter.NewLinePoints(points)
		if err != nil {
			return nil, err
		}
		line.LineStyle, dots.GlyphStyle = s.line(), s.mark()
		thumbs = []plot.Thumbnailer{line, dots}
		d.Add(line, dots)
	}
	if bars.XYs == nil {
		return thumbs, nil
	}
	whiskers, err := plotter.NewYErrorBars(bars)
	if err != nil {
		return nil, err
	}
	whiskers.LineStyle = draw.LineStyle{Color: pick[color.Color](f.positions != nil, s.line().Color, color.Black), Width: 0.5}
	whiskers.CapWidth = 3
	d.Add(whiskers)
	return thumbs, nil
}
