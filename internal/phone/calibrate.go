package phone

import (
	"context"
	"fmt"
	"strings"

	"moccad/cluster"
	"moccad/internal/handset"
	"moccad/internal/meter"
	"moccad/internal/progress"
)

// Calibrate measures the phone's constants, and returns them as a handset
// profile in YAML. The backend must serve exp_table with handset.CalibrationRows rows.
func (p *Phone) Calibrate(ctx context.Context, backend cluster.Backend, name string) (string, error) {
	progress.Note(p.options.Log, "Measuring scans, the cache analysis and the link")
	cloud, request := cluster.Cloud{Backend: backend, Instances: 1}, handset.Request{Task: handset.Calibrate}
	reply, err := p.Do(ctx, cloud, false, request)
	if err == nil && reply.Refusal != "" { // the gauge is dropped now, so this gets to the end
		reply, err = p.Do(ctx, cloud, false, request)
	}
	if err != nil {
		return "", err
	}
	var values, sources strings.Builder
	add := func(key string, value float64, source string) {
		fmt.Fprintf(&values, "%s: %.4g\n", key, value)
		fmt.Fprintf(&sources, "  %s: %q\n", key, source)
	}
	k, link := reply.Constants, "Measured over "+p.Info.Link
	add("scan_per_tuple_s", float64(k.PerTuple), "Measured on a range that keeps half of a segment.")
	add("analysis_per_inequality_s", float64(k.PerInequality), "Measured on misses, with the parsing of the query.")
	add("round_trip_s", float64(k.RoundTrip), link+".")
	add("downlink_mbps", float64(k.Bandwidth), link+", with the decoding of the rows.")
	if g := p.Info.Gauge; g != nil {
		source := "Measured by " + g.Source
		if g.Kind == meter.Stats {
			source = "Modelled by Android's batterystats"
		}
		add("cpu_idle_ma", float64(g.Idle), source+", for the whole phone at rest.")
		add("cpu_active_ma", float64(k.Active), source+", above the idle current.")
		add("network_low_ma", float64(k.Waiting), source+", above the idle current, over "+p.Info.Link+".")
		add("network_high_ma", float64(k.Receiving), source+", above the idle current, over "+p.Info.Link+".")
	}
	return fmt.Sprintf("# Written by `testbed calibrate`. What is not listed is the LG V10's.\nname: %q\ndescription: %q\nbase: lg-v10\n%ssources:\n%s",
		name, p.Info.Model+", Android "+p.Info.Android, &values, &sources), nil
}
