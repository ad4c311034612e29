package link_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"moccad/client"
	"moccad/client/cost"
	"moccad/device/link"
	"moccad/internal/testkit"
)

var forms = map[string]string{
	`[{"duration_ms": 2000, "bandwidth_kbps": 1500, "latency_ms": 20}, {"duration_ms": 500, "bandwidth_kbps": 0}]`: "2,1.5\n0.5,0\n",

	"1\n":                                      "0.001,12\n",
	"2\n2\n5\n3005\n":                          "0.002,12\n0.003,4\n2.999,0\n0.001,12\n",
	"seconds,mbps\n10,1\n12,0\n13,4\n":         "2,1\n1,0\n1,4\n",
	"# a tram\nkbit/s;time (ms)\n1500,5;0\n":   "1,1.5005\n",
	"duration_s\tmbps\r\n3\t2\r\n3\t2\r\n":     "6,2\n",
	"lat,time,kbps,note\n5,0,2000,a\n5,3,0,\n": "3,2\n3,0\n",
	"0 5\n0.5 7\n":                             "0.5,5\n0.5,7\n",
}

func TestForms(t *testing.T) {
	for text, want := range forms {
		trace, err := link.Parse(text, "f")
		testkit.Check(t, err)
		if got := trace.CSV(); got != "duration_s,mbps\n"+want {
			t.Errorf("%q was read as\n%swant\n%s", text, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"":                                "empty",
		"5\n4\n":                          "f:2: the time goes back",
		"1.5\n2.5\n":                      "f:1: \"1.5\" is not a millisecond",
		"0,1\n1,-2\n":                     "f:2: \"-2\" is not a rate",
		"0,1\n1,NaN\n":                    "f:2: \"NaN\" is not a rate",
		"1,5\n1,6\n":                      "f:2: the time does not go on",
		"s,mbps\n#DIV/0!,5\n1,6\n":        "f:2: \"#DIV/0!\" is not a number",
		"s,up_mbps,down_mbps\n0,1,2\n":    "f:1: the headings do not show one",
		"Timestamp,DL_bitrate\n0,10000\n": "f: the rates have no unit",
		"0,1,2\n":                         "f:1: this row has 3 values",
		"time,MB/s\n0,1\n":                "f:1: the rates seem to be in bytes",
		"0,1\n2e8,1\n":                    "more than the limit",
		"[\n{\"duration_ms\": 1000}\n]":   "f:2: this period lacks",
		`{"duration_ms": 1000}`:           "this is no list",
	} {
		_, err := link.Parse(text, "f")
		testkit.WantError(t, err, want)
	}
}

// The figures were computed from the files by other means, and are rounded to the precision beside them.
func TestPublishedTraces(t *testing.T) {
	for file, want := range map[string]struct{ mean, meanTo, outage, outageTo float64 }{
		"norway-3g/report.2010-09-29_1827CEST.json": {2.5, 0.1, 0, 0},
		"norway-3g/report.2010-09-21_0742CEST.json": {0.7, 0.1, 87, 1},
		"norway-3g/report.2010-09-22_0702CEST.json": {1.6, 0.1, 75, 1},
		"norway-3g/report.2011-01-29_1800CET.json":  {1.3, 0.1, 124, 1},
		"ghent-4g/report_foot_0001.json":            {42, 1, 0, 0},
		"ghent-4g/report_bus_0001.json":             {28, 1, 0, 0},
		"ghent-4g/report_tram_0002.json":            {14, 1, 3, 1},
		"ghent-4g/report_train_0003.json":           {21, 1, 16, 1},
		"mahimahi/ATT-LTE-driving-2016.down":        {4.6, 0.1, 1.1, 0.1},
		"mahimahi/ATT-LTE-driving-2016.up":          {1.9, 0.1, 4.1, 0.1},
		"mahimahi/Verizon-EVDO-driving.down":        {0.5, 0.1, 12, 1},
	} {
		text, err := os.ReadFile(testkit.Corpus(t, filepath.Join("links", file)))
		testkit.Check(t, err)
		trace, err := link.Parse(string(text), file)
		testkit.Check(t, err)
		mean, outage := float64(trace.Mean()), float64(trace.LongestOutage())
		if math.Abs(mean-want.mean) > want.meanTo/2 || math.Abs(outage-want.outage) > want.outageTo/2 {
			t.Errorf("%s has a mean of %v and an outage of %v, want %+v", file, mean, outage, want)
		}
	}
}

func TestARouteHangsOnItsSeedAlone(t *testing.T) {
	for _, route := range link.Routes() {
		first := link.Generate(route, 1).CSV()
		again, err := link.Parse(first, route)
		testkit.Check(t, err)
		if link.Generate(route, 1).CSV() != first || link.Generate(route, 2).CSV() == first || again.CSV() != first {
			t.Errorf("%s does not repeat, ignores its seed, or is read back as another trace", route)
		}
	}
}

// A request on any trace that is accepted must end.
func FuzzParse(f *testing.F) {
	for text := range forms {
		f.Add(text)
	}
	lte := radio(f, "lte")
	f.Fuzz(func(t *testing.T, text string) {
		trace, err := link.Parse(text, "f")
		if err != nil {
			return
		}
		s := link.NewSimulator(link.Setting{Radio: lte, Trace: trace, Patience: 5, RoundTrip: 0.05, Quality: 1})
		usage, _ := s.Exchange(client.Exchange{Until: never, Size: 1000})
		if took := (cost.Model{}).Cost(usage); !(took.Time >= 0 && took.Time < never && took.Energy >= 0) || !(trace.Mean() >= 0) {
			t.Errorf("a request took %+v, on a mean of %v", took, trace.Mean())
		}
	})
}
