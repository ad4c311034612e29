package reports

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// roundTicks returns ticks at round steps from 0, the last at or above high.
func roundTicks(high float64) plot.ConstantTicks {
	if high <= 0 {
		high = 1
	}
	unit := math.Pow10(int(math.Floor(math.Log10(high / 6))))
	step := unit
	for _, multiple := range []float64{1, 2, 5, 10} {
		if high/(unit*multiple) <= 6.001 {
			step = unit * multiple
			break
		}
	}
	var ticks plot.ConstantTicks
	for n := 0.0; (n-1)*step < high*(1-1e-9); n++ {
		ticks = append(ticks, plot.Tick{Value: n * step, Label: tickLabel(n * step)})
	}
	return ticks
}

// decades returns ticks at the powers of ten that span two values.
func decades(low, high float64) plot.ConstantTicks {
	var ticks plot.ConstantTicks
	for power := math.Floor(math.Log10(low)); len(ticks) < 2 || power-1 < math.Log10(high); power++ {
		ticks = append(ticks, plot.Tick{Value: math.Pow(10, power), Label: tickLabel(math.Pow(10, power))})
	}
	return ticks
}

func tickLabel(value float64) string {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 10, 64), 64) // drops the dust of a product
	switch {
	case value >= 1e9:
		return strconv.FormatFloat(value, 'g', -1, 64)
	case value >= 1e6:
		return exact(value/1e6) + " M"
	}
	return exact(value)
}

// wantsLog reports whether values span a wide range, and lie more evenly on a logarithmic scale.
func wantsLog(values []float64) bool {
	const wide = 8
	sorted := slices.Compact(slices.Sorted(slices.Values(values)))
	if len(sorted) < 3 || sorted[0] <= 0 || sorted[len(sorted)-1] < wide*sorted[0] {
		return false
	}
	widestGap := func(scale func(float64) float64) (share float64) {
		for i := range sorted[1:] {
			share = max(share, scale(sorted[i+1])-scale(sorted[i]))
		}
		return share / (scale(sorted[len(sorted)-1]) - scale(sorted[0]))
	}
	return widestGap(math.Log) < widestGap(func(x float64) float64 { return x })
}

// span is the range of a figure's values, with their whiskers.
type span struct{ low, high float64 }

// setYAxis starts at 0, unless that would flatten the lower lines.
func (f figure) setYAxis(p *plot.Plot, values span) {
	ticks := roundTicks(values.high)
	if f.isLogY(values) {
		ticks = decades(values.low, values.high)
		p.Y.Scale = plot.LogScale{}
	}
	p.Y.Tick.Marker = ticks
	p.Y.Min, p.Y.Max = ticks[0].Value, ticks[len(ticks)-1].Value
}

func (f figure) isLogY(values span) bool {
	const wide = 100
	return f.positions != nil && f.scalesY && values.low > 0 && values.high > wide*values.low
}

// setXAxis is given the room that the axis has.
func (f figure) setXAxis(p *plot.Plot, room vg.Length) {
	var ticks plot.ConstantTicks
	for k, category := range f.categories {
		ticks = append(ticks, plot.Tick{Value: float64(k), Label: oneLine(category)})
	}
	if f.positions == nil {
		setCategories(p, ticks, room)
		return
	}
	for k := range ticks {
		ticks[k].Value = f.positions[k]
	}
	slices.SortFunc(ticks, func(a, b plot.Tick) int { return cmp.Compare(a.Value, b.Value) })
	p.X.Min, p.X.Max = ticks[0].Value, ticks[len(ticks)-1].Value
	if f.logX {
		p.X.Scale = plot.LogScale{}
	}
	// A label that would touch the one before it is left out, and its tick stays.
	const gap = 5
	taken := vg.Length(math.Inf(-1))
	for k, tick := range ticks {
		middle, half := room*vg.Length(p.X.Norm(tick.Value)), p.X.Tick.Label.Width(tick.Label)/2
		if middle-half < taken+gap {
			ticks[k].Label = ""
		} else {
			taken = middle + half
		}
	}
	p.X.Tick.Marker = ticks
}

func setCategories(p *plot.Plot, ticks plot.ConstantTicks, room vg.Length) {
	p.X.Tick.Marker = ticks
	p.X.Min, p.X.Max = -0.6, float64(len(ticks))-0.4
	var widest vg.Length
	for k, tick := range ticks {
		if inner, several := strings.CutPrefix(tick.Label, "{"); several { // a line for each key
			ticks[k].Label = strings.ReplaceAll(strings.TrimSuffix(inner, "}"), ", ", "\n")
		}
		widest = max(widest, p.X.Tick.Label.Width(ticks[k].Label))
	}
	each := room / vg.Length(len(ticks))
	if widest+2 <= each {
		return
	}
	const slantedRoom = 14
	p.X.Tick.Label.Rotation = pick(each < 2*slantedRoom, math.Pi/4, math.Pi/8)
	p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = draw.XRight, draw.YTop
	for k := range ticks {
		if k%int(math.Ceil(float64(slantedRoom/each))) != 0 {
			ticks[k].Label = ""
		}
	}
}
