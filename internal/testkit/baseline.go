package testkit

import "testing"

// Baseline is the time of one benchmark's step, against which others of the same run are reported.
type Baseline float64

// Set takes the time from a benchmark whose loop has ended.
func (base *Baseline) Set(b *testing.B) { *base = Baseline(b.Elapsed()) / Baseline(b.N) }

// Report adds the ratio to the baseline, unless -bench left the baseline out.
func (base *Baseline) Report(b *testing.B, unit string) {
	if *base > 0 {
		b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(*base), unit)
	}
}
