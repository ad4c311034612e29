package reports

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"moccad/client/trace"
	"moccad/internal/units"
)

// DrawCurves draws each policy's miss ratio against the cache's size, into a file that ends in .svg or .pdf.
// The caches must differ in their bytes alone, or in their entries alone.
func DrawCurves(path string, outcomes []trace.Outcome) error {
	inBytes := slices.ContainsFunc(outcomes, func(o trace.Outcome) bool { return o.Bytes != outcomes[0].Bytes })
	f := figure{xLabel: pick(inBytes, "Cache size", "Cache size (objects)"), yLabel: "Miss ratio, counted"}
	for _, o := range outcomes {
		position := pick(inBytes, float64(o.Bytes), float64(o.Entries))
		if !slices.Contains(f.positions, position) {
			f.positions = append(f.positions, position)
			f.categories = append(f.categories, pick(inBytes, sizeName(o.Bytes), strconv.Itoa(o.Entries)))
		}
		i := slices.IndexFunc(f.series, func(s series) bool { return s.policy == o.Policy })
		if i < 0 {
			i = len(f.series)
			f.series = append(f.series, series{label: valueName(policyKey, o.Policy), policy: o.Policy})
		}
		if len(f.series[i].points) < len(f.positions) {
			f.series[i].points = append(f.series[i].points, sample{mean: o.MissRatio})
		}
	}
	if len(f.positions) < 2 {
		return fmt.Errorf("%s: a curve needs two sizes of cache or more", path)
	}
	f.logX = wantsLog(f.positions)
	f.keepStyles(map[string]int{})
	d, err := f.drawing()
	if err != nil {
		return err
	}
	content, err := d.render(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if err != nil {
		return err
	}
	return writeBytes(path, content)
}

// sizeName writes a size exactly if that is short.
func sizeName(bytes int64) string {
	const short = 6
	if text := units.FormatSize(bytes); len(text) <= short {
		return spaced.ReplaceAllString(text, "$1 $2")
	}
	return units.RoughSize(bytes)
}

// WriteMissRatios prints a LaTeX table, with the policies across and the caches down.
// The outcomes are in the order of trace.Trace.ReplayAll.
func WriteMissRatios(w io.Writer, outcomes []trace.Outcome, policies int) error {
	t := &table{
		title: fmt.Sprintf("Miss ratios over %d requests, counted", outcomes[0].Requests), label: "miss-ratios",
		columns: textColumns("Cache size"), over: "Policy", overFrom: 1,
	}
	for _, o := range outcomes[:policies] {
		t.columns = append(t.columns, column{valueName(policyKey, o.Policy), true})
	}
	for atCache := range slices.Chunk(outcomes, policies) {
		var bounds []string
		if bytes := atCache[0].Bytes; bytes > 0 {
			bounds = append(bounds, sizeName(bytes))
		}
		if entries := atCache[0].Entries; entries > 0 {
			bounds = append(bounds, strconv.Itoa(entries)+" objects")
		}
		row := []string{strings.Join(bounds, ", ")}
		for _, o := range atCache {
			row = append(row, fmt.Sprintf("%.4f", o.MissRatio))
		}
		t.add(row...)
	}
	return t.write(w, LaTeX)
}
