package link

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"moccad/client/cost"
	"moccad/internal/textfile"
)

// csvColumns is what a CSV trace's header says. The scales turn its numbers into seconds and Mbit/s.
type csvColumns struct {
	timeAt, rateAt, width int
	timeScale, rateScale  float64
	// areDurations is set if each row has its own length, and not its start.
	areDurations bool
	// hasUnit is set if the heading of the rates names theirs.
	hasUnit bool
}

var (
	rateHeading = regexp.MustCompile(`bps|bit|b/s|bandwidth|throughput|rate|downlink|capacity`)
	timeHeading = regexp.MustCompile(`time|duration|^(t|s|secs?|seconds|ms)$`)
	rateUnit    = regexp.MustCompile(`([kmg]?)(bps|bits?|b/s|bytes?)`)
	timeUnit    = regexp.MustCompile(`(^|[^a-z])(ms|millis|msec|us|micros|ns|nanos|min)`)
	unitScales  = map[string]float64{
		"": 1e-6, "k": 1e-3, "m": 1, "g": 1e3,
		"ms": 1e-3, "millis": 1e-3, "msec": 1e-3, "us": 1e-6, "micros": 1e-6, "ns": 1e-9, "nanos": 1e-9, "min": 60,
	}
)

var plainColumns = csvColumns{rateAt: 1, width: 2, timeScale: 1, rateScale: 1}

// onlyMatch returns the place of the one heading that matches, or -1.
func onlyMatch(pattern *regexp.Regexp, header []string) int {
	matches := func(heading string) bool { return pattern.MatchString(strings.ToLower(heading)) }
	first := slices.IndexFunc(header, matches)
	if slices.ContainsFunc(header[first+1:], matches) {
		return -1
	}
	return first
}

func columnsOf(header []string) (csvColumns, error) {
	c := plainColumns
	c.width = len(header)
	switch {
	case c.width > 2:
		c.timeAt, c.rateAt = onlyMatch(timeHeading, header), onlyMatch(rateHeading, header)
		if c.timeAt < 0 || c.rateAt < 0 || c.timeAt == c.rateAt {
			return c, errors.New("the headings do not show one column of times and one of rates; keep only seconds and Mbit/s")
		}
	case rateHeading.MatchString(strings.ToLower(header[0])):
		c.timeAt, c.rateAt = 1, 0
	}
	time, rate := strings.ToLower(header[c.timeAt]), strings.ToLower(header[c.rateAt])
	if m := rateUnit.FindStringSubmatch(rate); m != nil {
		if strings.HasPrefix(m[2], "byte") || strings.Contains(header[c.rateAt], "B/s") || strings.Contains(header[c.rateAt], "Bps") {
			return c, errors.New("the rates seem to be in bytes; give them in Mbit/s or kbit/s")
		}
		if m[1] != "" || !strings.Contains(rate, "bitrate") {
			c.rateScale, c.hasUnit = unitScales[m[1]], true
		}
	}
	if m := timeUnit.FindStringSubmatch(time); m != nil {
		c.timeScale = unitScales[m[2]]
	}
	c.areDurations = strings.Contains(time, "duration")
	return c, nil
}

func isWord(value string) bool {
	return !strings.ContainsAny(value[:min(len(value), 1)], "0123456789.+-#")
}

// readCSV holds each rate until the next row's time, and the last for as long as the one before it.
func readCSV(text string, at textfile.Place) (t *Trace, err error) {
	c := plainColumns
	var times, rates []float64
	for number, values := range rowsOf(text) {
		at.Line = number
		isHeading := times == nil && !slices.ContainsFunc(values, func(value string) bool { return !isWord(value) })
		switch {
		case isHeading && len(values) == 1:
			continue
		case isHeading:
			if c, err = columnsOf(values); err != nil {
				return nil, at.Errorf("%v", err)
			}
			continue
		case len(values) > c.width || len(values) <= max(c.timeAt, c.rateAt):
			return nil, at.Errorf("this row has %d values, and not %d; a CSV trace has seconds and Mbit/s", len(values), c.width)
		}
		time, timeErr := strconv.ParseFloat(values[c.timeAt], 64)
		rate, rateErr := strconv.ParseFloat(values[c.rateAt], 64)
		time, rate = time*c.timeScale, rate*c.rateScale
		switch {
		case timeErr != nil || !(time >= 0 && time < 1e18):
			return nil, at.Errorf("%.40q is not a number of seconds", values[c.timeAt])
		case rateErr != nil || !isRate(rate):
			return nil, at.Errorf("%.40q is not a rate from 0 to %.0f Mbit/s", values[c.rateAt], fastest)
		case !c.areDurations && times != nil && time <= times[len(times)-1]:
			return nil, at.Errorf("the time does not go on; if these are the rows' lengths, head the columns duration_s,mbps")
		}
		times, rates = append(times, time), append(rates, rate)
	}
	t = &Trace{Form: "CSV"}
	for i, rate := range rates {
		end := t.Length() + 1
		switch {
		case c.areDurations:
			end = t.Length() + cost.Seconds(times[i])
		case i+1 < len(times):
			end = cost.Seconds(times[i+1] - times[0])
		case i > 0:
			end = t.Length() + cost.Seconds(times[i]-times[i-1])
		}
		t.extend(end, cost.Mbps(rate))
	}
	const likeliestMbps = 1000
	if !c.hasUnit && t.Length() > 0 && t.Mean() > likeliestMbps {
		at.Line = 0
		return nil, at.Errorf(
			"the rates have no unit, and their mean of %.0f is much for Mbit/s; head them mbps, kbps or bps", t.Mean())
	}
	return t, nil
}
