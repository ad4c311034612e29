package reports

import (
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"moccad/client"
	"moccad/client/cost"
	"moccad/device/link"
	"moccad/scenarios"
)

func hasLink(r *scenarios.Result) bool {
	return slices.ContainsFunc(r.Runs, func(run scenarios.Run) bool { return run.Link != nil })
}

// linkTable is nil for a result without a link.
func linkTable(r *scenarios.Result) *table {
	if !hasLink(r) {
		return nil
	}
	metrics := []scenarios.Metric{"answered_percent", "wait_median_s", "wait_p95_s", "wakings", "tail_energy_mah"}
	t := tableOf(r, "Waiting and the radio", metrics)
	t.notes = []string{"All is modelled. A query that failed in an outage counts with the time that it waited."}
	return t
}

func runsWithTimelines(r *scenarios.Result) (runs []*scenarios.Run) {
	for i := range r.Runs {
		if l := r.Runs[i].Link; l != nil && l.Timeline != nil && len(l.Timeline.Spans) > 0 {
			runs = append(runs, &r.Runs[i])
		}
	}
	return runs
}

// lanes is rows of bars along the time axis.
type lanes struct {
	names []string
	bars  []laneBar
	end   cost.Seconds
}

type laneBar struct {
	lane     int
	from, to cost.Seconds
}

func (l *lanes) add(name string, from, to cost.Seconds) {
	if lane := slices.Index(l.names, name); lane >= 0 && from <= l.end {
		l.bars = append(l.bars, laneBar{lane, from, min(to, l.end)})
	}
}

var laneColours = []color.Color{rgb(0x999999), rgb(0xe69f00), rgb(0x0072b2), rgb(0xd55e00)}

func (l *lanes) Plot(c draw.Canvas, p *plot.Plot) {
	const thinnest, halfHeight = 0.6, 0.36
	x, y := p.Transforms(&c)
	for _, b := range l.bars {
		left, low, high := x(float64(b.from)), y(float64(b.lane)-halfHeight), y(float64(b.lane)+halfHeight)
		right := max(x(float64(b.to)), left+thinnest)
		corners := []vg.Point{{X: left, Y: low}, {X: left, Y: high}, {X: right, Y: high}, {X: right, Y: low}}
		c.FillPolygon(nth(laneColours, b.lane), corners)
	}
}

func (l *lanes) panel(label string) *plot.Plot {
	d := newDrawing("", "", label)
	var ticks plot.ConstantTicks
	for i, name := range l.names {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: name})
	}
	d.Add(l)
	d.Y.Tick.Marker = ticks
	d.Y.Min, d.Y.Max = -0.5, float64(len(l.names))-0.5
	return d.Plot
}

func linePanel(label string, points plotter.XYs) (*plot.Plot, error) {
	d := newDrawing("", "", label)
	line, err := plotter.NewLine(points)
	if err != nil {
		return nil, err
	}
	line.Width = 0.8
	d.Add(line)
	ticks := roundTicks(d.Y.Max)
	d.Y.Min, d.Y.Max = 0, ticks[len(ticks)-1].Value
	for i := 1; i < len(ticks); i += 2 { // the panel is low
		ticks[i].Label = ""
	}
	d.Y.Tick.Marker = ticks
	return d.Plot, nil
}

func queryLanes(run *scenarios.Run, end cost.Seconds) *lanes {
	l := &lanes{names: []string{"prefetch", "cache", "cloud", "no answer"}, end: end}
	for _, q := range run.Queries {
		if q.Start == nil {
			continue
		}
		answered := *q.Start + q.Time
		l.add(pick(q.Answered(), pick(q.Plan == client.Mobile, "cache", "cloud"), "no answer"), *q.Start, answered)
		if q.Prefetch != nil && q.Prefetch.Time > 0 {
			l.add("prefetch", answered, answered+q.Prefetch.Time)
		}
	}
	return l
}

// energyLine adds the handset's own work to what the radio has drawn.
func energyLine(run *scenarios.Run, spans []link.Span) plotter.XYs {
	points := plotter.XYs{{}}
	var computing cost.MilliampHours
	queries := run.Queries
	for _, span := range spans {
		for ; len(queries) > 0 && queries[0].Start != nil && *queries[0].Start < span.Until; queries = queries[1:] {
			computing += queries[0].Energy - queries[0].Usage.Radio
		}
		points = append(points, plotter.XY{X: float64(span.Until), Y: float64(span.Energy + computing)})
	}
	return points
}

// linkDrawing shows the start of a run on one time axis: the bandwidth, the radio's state, the queries and the energy.
func linkDrawing(r *scenarios.Result, run *scenarios.Run) (*drawing, error) {
	timeline := run.Link.Timeline
	end := timeline.Spans[len(timeline.Spans)-1].Until
	var rates plotter.XYs
	for i, rate := range timeline.Mbps {
		width := float64(end) / float64(len(timeline.Mbps))
		from := float64(i) * width
		rates = append(rates, plotter.XY{X: from, Y: float64(rate)}, plotter.XY{X: from + width, Y: float64(rate)})
	}
	states := &lanes{names: []string{string(link.Idle), string(link.Tail), string(link.Transfer), string(link.Promotion)}, end: end}
	var from cost.Seconds
	for _, span := range timeline.Spans {
		states.add(string(span.State), from, span.Until)
		from = span.Until
	}
	bandwidth, err := linePanel("Mbit/s", rates)
	if err != nil {
		return nil, err
	}
	energy, err := linePanel("Energy (mAh)", energyLine(run, timeline.Spans))
	if err != nil {
		return nil, err
	}

	var title []string
	for _, axis := range r.Scenario.Sweep {
		title = append(title, seriesName(axis.Key, run.Params.Text(axis.Key)))
	}
	label := "Time (s)"
	if end < run.Link.Span {
		label += " of " + rounded(run.Link.Span) + " in all"
	}
	d := newDrawing(strings.Join(title, ", "), label+"; everything is modelled", "")
	d.Title.TextStyle.Font.Size = 8.5
	d.columns, d.panelHeight = 1, 2.7*vg.Centimeter
	d.panels = []*plot.Plot{bandwidth, states.panel("Radio"), queryLanes(run, end).panel("Queries"), energy}
	for _, panel := range d.panels {
		panel.X.Min, panel.X.Max = 0, math.Max(float64(end), 1e-6)
		panel.X.Tick.Marker = slices.DeleteFunc(roundTicks(float64(end)), func(t plot.Tick) bool { return t.Value > float64(end) })
	}
	return d, nil
}
