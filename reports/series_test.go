package reports

import (
	"fmt"
	"image/color"
	"strings"
	"testing"

	policies "moccad/client/policy"
)

func TestASeriesKeepsItsStyleFromChartToChart(t *testing.T) {
	styles := map[string]int{}
	for _, c := range []struct {
		labels []string
		want   string
	}{
		{[]string{"lru", "lfu", "lsr"}, "[0 1 2]"},
		{[]string{"new", "lsr", "lru"}, "[1 2 0]"},
		{[]string{"lfu", "new"}, "[1 0]"}, // they cannot both keep theirs
	} {
		var f figure
		for _, label := range c.labels {
			f.series = append(f.series, series{label: label})
		}
		f.keepStyles(styles)
		var got []int
		for _, s := range f.series {
			got = append(got, s.style)
		}
		if fmt.Sprint(got) != c.want {
			t.Errorf("%v: got %v, want %s", c.labels, got, c.want)
		}
	}
}

func TestAPolicyHasOneColourOfItsOwn(t *testing.T) {
	owners := map[color.Color]string{}
	for _, name := range policies.Names() {
		f := figure{series: []series{{label: "another"}, {label: name + ", small", policy: name}, {policy: name}}}
		f.keepStyles(map[string]int{})
		colour := f.series[1].line().Color
		if owners[colour] != "" || f.series[2].line().Color != colour || f.series[1].mark().Shape == f.series[2].mark().Shape {
			t.Errorf("%s has the styles %+v, and its colour is also that of %q", name, f.series, owners[colour])
		}
		owners[colour] = name
	}
}

func TestTheValuesChooseTheAxis(t *testing.T) {
	for values, want := range map[string]bool{
		"10kB 100kB 1MB 10MB": true, "1 2 4 8 16": true, "500ms 2s 10s 1m": true,
		"10 20 30 40 50 60 70 80 90 100": false, "0 10 100 1000": false, "1 2 4": false,
	} {
		positions := numbers("key", strings.Fields(values))
		if positions == nil || wantsLog(positions) != want {
			t.Errorf("%s: the positions are %v, and a log scale is wanted: %t", values, positions, want)
		}
	}
	f := figure{positions: []float64{0, 1, 2, 1000}, categories: []string{"0", "1", "2", "1000"}}
	d := newDrawing("", "", "")
	f.setXAxis(d.Plot, 300)
	if got := fmt.Sprint(d.X.Tick.Marker.Ticks(0, 1000)); got != "[{0 0} {1 } {2 } {1000 1000}]" {
		t.Errorf("labels that would overprint gave %s", got)
	}
}

func TestASweptSectionIsNamedByItsSettings(t *testing.T) {
	for value, want := range map[string]string{
		"{mode: none}": "No cache", "{policy: s3fifo, size: 1MB}": "S3-FIFO, 1 MB",
		"{estimates: {warm: true}}": "{estimates: {warm: true}}",
	} {
		if got := valueName("cache", value); got != want {
			t.Errorf("%s is called %q, want %q", value, got, want)
		}
	}
	if got := policyAt(map[string]string{"cache": "{size: 1MB, policy: lfu}"}); got != "lfu" {
		t.Errorf("the policy is %q", got)
	}
}
