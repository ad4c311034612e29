package link

import (
	"encoding/json"
	"iter"
	"regexp"
	"strconv"
	"strings"

	"moccad/client/cost"
	"moccad/internal/textfile"
)

// Limits on a trace, which keep the clock's arithmetic exact enough.
const (
	MaxBytes = 64 << 20

	longest      cost.Seconds = 1e8
	shortestPass cost.Seconds = 1e-3
	fastest      cost.Mbps    = 1e6
)

// Parse reads a trace in Sabre's or Mahimahi's format, or as CSV. The file's name is for errors.
func Parse(text, file string) (*Trace, error) {
	at := textfile.Place{File: file}
	if len(text) > MaxBytes {
		return nil, at.Errorf("the trace is larger than the limit of 64 MiB")
	}
	read := readCSV
	for _, values := range rowsOf(text) {
		if len(values) == 1 {
			read = readMahimahi
			continue // it may be a title
		}
		read = readCSV
		break
	}
	if strings.IndexAny(strings.TrimSpace(text), "[{") == 0 {
		read = readSabre
	}
	t, err := read(text, at)
	switch {
	case err != nil:
		return nil, err
	case t.Length() < shortestPass:
		return nil, at.Errorf("the trace is empty, or lasts less than a millisecond")
	case t.Length() > longest:
		return nil, at.Errorf("the trace lasts more than the limit of %.0f s", longest)
	}
	return t, nil
}

// readSabre passes over the latencies, which in the published files are no measurements.
func readSabre(text string, at textfile.Place) (*Trace, error) {
	t := &Trace{Form: "Sabre"}
	decoder := json.NewDecoder(strings.NewReader(text))
	fail := func(cause string) error {
		at.Line = 1 + strings.Count(text[:decoder.InputOffset()], "\n")
		return at.Errorf(`%s; Sabre's format is a list of {"duration_ms": 1000, "bandwidth_kbps": 2500}`, cause)
	}
	if open, err := decoder.Token(); err != nil || open != json.Delim('[') {
		return nil, fail("this is no list")
	}
	var elapsed float64
	for decoder.More() {
		var period struct {
			Milliseconds *float64 `json:"duration_ms"`
			Kbps         *float64 `json:"bandwidth_kbps"`
		}
		if err := decoder.Decode(&period); err != nil {
			return nil, fail(err.Error())
		}
		if period.Milliseconds == nil || period.Kbps == nil || *period.Milliseconds < 0 || !isRate(*period.Kbps/1000) {
			return nil, fail("this period lacks a duration or a bandwidth, or has one out of range")
		}
		elapsed += *period.Milliseconds
		t.extend(cost.Seconds(elapsed/1000), cost.Mbps(*period.Kbps/1000))
	}
	if _, err := decoder.Token(); err != nil || strings.TrimSpace(text[decoder.InputOffset():]) != "" {
		return nil, fail("the list is not closed, or something follows it")
	}
	return t, nil
}

func isRate(mbps float64) bool { return mbps >= 0 && cost.Mbps(mbps) <= fastest }

// rowsOf yields the values of each line that is neither blank nor a comment, with its number.
func rowsOf(text string) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		number := 0
		for line := range strings.Lines(text) {
			number++
			values := strings.Fields(line)
			if i := strings.IndexAny(line, ";\t"); i >= 0 { // beside these, a comma is a decimal mark
				values = strings.Split(strings.ReplaceAll(line, ",", "."), line[i:i+1])
			} else if strings.Contains(line, ",") {
				values = strings.Split(line, ",")
			}
			for i, value := range values {
				values[i] = strings.Trim(strings.TrimSpace(value), `"`)
			}
			for len(values) > 0 && values[len(values)-1] == "" {
				values = values[:len(values)-1]
			}
			if len(values) > 0 && !isComment(values[0]) && !yield(number, values) {
				return
			}
		}
	}
}

// spreadsheetError starts as a comment does, but stands for a value.
var spreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])$`)

func isComment(first string) bool {
	return strings.HasPrefix(first, "#") && !spreadsheetError.MatchString(first)
}

// readMahimahi spreads the packets of each millisecond over the time since the last, unless that is an outage.
func readMahimahi(text string, at textfile.Place) (*Trace, error) {
	const packetKilobits, longestGap = 12, 1000
	t := &Trace{Form: "Mahimahi"}
	var from, to, packets int64
	deliver := func() {
		if to-from > longestGap {
			from = to - 1
			t.extend(cost.Seconds(from)/1000, 0)
		}
		t.extend(cost.Seconds(to)/1000, cost.Mbps(packets*packetKilobits)/cost.Mbps(to-from))
		from, packets = to, 0
	}
	for number, values := range rowsOf(text) {
		at.Line = number
		time, err := strconv.ParseInt(values[0], 10, 64)
		switch {
		case err != nil || time < 0:
			return nil, at.Errorf("%.40q is not a millisecond, as in Mahimahi's format; a CSV trace has two columns, seconds and Mbit/s",
				values[0])
		case time < to:
			return nil, at.Errorf("the time goes back, which in Mahimahi's format it cannot; " +
				"a CSV trace has two columns, seconds and Mbit/s")
		case time > to && to > 0:
			deliver()
		}
		to = time
		packets++
	}
	if to > 0 {
		deliver()
	}
	return t, nil
}
