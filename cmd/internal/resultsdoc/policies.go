package main

import (
	"cmp"
	"fmt"
	"image/color"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"moccad/scenarios"
)

const policyKey, ours = "cache.policy", "asr-adaptive"

// contest is the weighted cost of each online policy on one workload.
type contest struct {
	name   string
	scores map[string]float64
	// bySize has the contests that it adds up, if it is over several sizes of cache.
	bySize []contest
}

func contestAt(r *scenarios.Result, point scenarios.Where) contest {
	c := contest{scores: map[string]float64{}}
	for _, policy := range r.Points([]string{policyKey}) {
		if name := policy[policyKey]; name != "belady" && name != "clairvoyant" {
			c.scores[name] = scenarios.Mean(r.Samples("score", point.And(policy)))
		}
	}
	return c
}

// ratio is a policy's cost over that of the best other.
func (c contest) ratio(policy string) float64 {
	return c.scores[policy] / c.scores[c.bestBeside(policy)]
}

func (c contest) atWorstSize() string {
	if c.bySize == nil {
		return ""
	}
	worst := slices.MaxFunc(c.bySize, func(a, b contest) int { return cmp.Compare(a.ratio(ours), b.ratio(ours)) })
	return change(worst.ratio(ours), 1)
}

// bestBeside returns the best policy but one.
func (c contest) bestBeside(policy string) string {
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(c.scores)), func(name string) bool { return name == policy })
	return slices.MinFunc(others, func(a, b string) int { return cmp.Compare(c.scores[a], c.scores[b]) })
}

func (c contest) against(rival string) string { return change(c.scores[ours], c.scores[rival]) }

func (f folder) contests() (all []contest, err error) {
	for _, source := range []struct{ name, key, label string }{
		{"policies", "workload.generate", "%s"},
		{"policies-unseen", "workload.generate", "%s, other pool and sizes"},
		{"corpus-log-policies", "cache", "Log, %s"},
		{"corpus-policies", "cache.entries", "TPC-H, %s entries"},
	} {
		r, err := f.read(source.name)
		if err != nil {
			return nil, err
		}
		plain := strings.NewReplacer("entries: null, size: ", "", "{", "", "}", "", ": true", "")
		for _, point := range r.Points([]string{source.key}) {
			c := contestAt(r, point)
			c.name = fmt.Sprintf(source.label, plain.Replace(short(point[source.key])))
			if source.key == "workload.generate" {
				for _, size := range r.Points([]string{"cache"}) {
					c.bySize = append(c.bySize, contestAt(r, point.And(size)))
				}
			}
			all = append(all, c)
		}
	}
	return all, nil
}

// Contests tabulates our policy against its rivals on each workload, and draws policies.svg in the folder.
func (f folder) Contests() (string, error) {
	all, err := f.contests()
	if err != nil {
		return "", err
	}
	cells := [][]string{{
		"Workload", "Best other online policy", "`" + ours + "` against it", "At its worst size", "Against LSR", "Against LRU",
	}}
	for _, c := range all {
		rival := c.bestBeside(ours)
		cells = append(cells, []string{
			c.name, "`" + rival + "`", c.against(rival), c.atWorstSize(), c.against("lsr"), c.against("lru"),
		})
	}
	return markdown(cells), drawContests(all, filepath.Join(string(f), "policies.svg"))
}

// AboveBound tabulates how far each policy's weighted cost is above the bound, by generator.
func (f folder) AboveBound(name string) (string, error) {
	r, err := f.read(name)
	if err != nil {
		return "", err
	}
	policies := r.Points([]string{policyKey})
	cells := [][]string{{""}}
	for _, policy := range policies {
		cells[0] = append(cells[0], "`"+policy[policyKey]+"`")
	}
	for _, point := range r.Points([]string{"workload.generate"}) {
		bound := scenarios.Mean(r.Samples("score_bound", point.And(scenarios.Where{policyKey: "clairvoyant"})))
		line := []string{short(point["workload.generate"])}
		for _, policy := range policies {
			line = append(line, change(scenarios.Mean(r.Samples("score", point.And(policy))), bound))
		}
		cells = append(cells, line)
	}
	return markdown(cells), nil
}

// drawn has the colours that these policies have in every report.
var drawn = []struct {
	policy, name string
	colour       color.Color
	shape        draw.GlyphDrawer
}{
	{"lru", "LRU", color.RGBA{0x00, 0x72, 0xb2, 0xff}, draw.RingGlyph{}},
	{"lsr", "LSR", color.Black, draw.CrossGlyph{}},
	{"lnc-ra", "LNC-RA", color.RGBA{0x11, 0x77, 0x33, 0xff}, draw.SquareGlyph{}},
	{"asr", "ASR", color.RGBA{0xd5, 0x5e, 0x00, 0xff}, draw.TriangleGlyph{}},
	{ours, "ASR-adaptive", color.RGBA{0xcc, 0x33, 0x11, 0xff}, draw.CircleGlyph{}},
}

func drawContests(all []contest, path string) error {
	p := plot.New()
	p.X.Label.Text = "Weighted cost above the best other online policy (%), modelled"
	p.Add(plotter.NewGrid())
	names := make([]string, len(all))
	for _, d := range drawn {
		points := make(plotter.XYs, len(all))
		for i, c := range all {
			row := len(all) - 1 - i
			names[row] = c.name
			points[i] = plotter.XY{X: 100 * (c.ratio(d.policy) - 1), Y: float64(row)}
		}
		marks, err := plotter.NewScatter(points)
		if err != nil {
			return err
		}
		marks.GlyphStyle = draw.GlyphStyle{Color: d.colour, Radius: 3, Shape: d.shape}
		p.Add(marks)
		p.Legend.Add(d.name, marks)
	}
	p.NominalY(names...)
	p.Y.Min, p.Y.Max = -0.5, float64(len(all))-0.5
	p.Legend.XOffs, p.Legend.YOffs = -2*vg.Centimeter, 2*vg.Centimeter
	var ticks plot.ConstantTicks
	for value := -10.0; value < p.X.Max+10; value += 10 {
		ticks = append(ticks, plot.Tick{Value: value, Label: fmt.Sprint(value)})
	}
	p.X.Tick.Marker, p.X.Min, p.X.Max = ticks, min(p.X.Min, -10), ticks[len(ticks)-1].Value
	return p.Save(19*vg.Centimeter, 11*vg.Centimeter, path)
}
