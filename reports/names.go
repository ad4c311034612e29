package reports

import (
	"cmp"
	"path"
	"regexp"
	"strings"

	"moccad/internal/units"
	"moccad/scenarios"
)

const policyKey = "cache.policy"

var keyNames = map[string]string{
	policyKey: "Policy", "cache.size": "Cache size", "cache.entries": "Cache size (entries)", "cache.mode": "Cache",
	"cache": "Cache", "cache.trimming": "Trimming", "cache.widen": "Widening", "cache.scale_factor": "Scale factor of LSR",
	"dataset.scale": "TPC-H scale factor", "dataset.rows": "Rows in the table", "dataset.seed": "Seed of the data",
	"device": "Handset", "device.profile": "Handset", "cloud.profile": "Cloud", "cloud.instances": "Cloud instances",
	"cloud.price_per_hour": "Price of an instance ($/h)", "think": "Mean think time", "prefetch.method": "Prefetching",
	"prefetch": "Prefetching", "prefetch.share": "Prefetched share of the cache", "environment.battery": "Battery left",
	"limits.time": "Time limit", "limits.energy": "Energy limit (mAh)", "limits.money": "Money limit ($)",
	"weights.time": "Weight of time", "weights.energy": "Weight of energy", "weights.money": "Weight of money",
	"workload.generate": "Workload", "workload.generate.kind": "Workload", "workload.file": "Workload", "workload.log": "Log",
	"link.trace": "Link", "link.blind": "Client",
}

var unitSuffixes = map[string]string{"mbps": "Mbit/s", "s": "s", "ma": "mA", "mah": "mAh", "mw": "mW", "ns": "ns", "v": "V"}

// keyName is what a paper would call a scenario's key, with its unit.
func keyName(key string) string {
	if name, ok := keyNames[key]; ok {
		return name
	}
	words := strings.Split(key[strings.LastIndexByte(key, '.')+1:], "_")
	if unit, ok := unitSuffixes[words[len(words)-1]]; ok && len(words) > 1 {
		words[len(words)-1] = "(" + unit + ")"
	}
	return capitalised(strings.Join(words, " "))
}

func capitalised(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

var valueNames = map[string]map[string]string{
	"cache.mode":      {"none": "No cache", "semantic": "Semantic cache", "moccad": "MOCCAD"},
	"cache.trimming":  {"paper": "Paper's trimming", "full": "Full trimming"},
	"cache.widen":     {"true": "Widening", "false": "No widening"},
	"prefetch.method": {"none": "No prefetching", "semantic": "Semantic-driven", "data": "Data-driven", "command": "Command-driven"},
	"device":          {"lg-v10": "LG V10", "htc-one-m7": "HTC One M7", "modern": "Modern handset"},
	"link.blind":      {"true": "Blind to the radio", "false": "Knows the radio"},
	"link.radio": {
		"paper": "Paper's radio", "wifi": "Wi-Fi", "3g": "3G", "lte-2012": "LTE, 2012", "lte": "LTE", "5g": "5G",
	},
}

// valueName is what a paper would call a swept value.
func valueName(key, value string) string {
	var size scenarios.Size
	var seconds scenarios.Duration
	switch {
	case key == policyKey:
		return cmp.Or(policyLooks[strings.ToLower(value)].name, value)
	case valueNames[key][strings.ToLower(value)] != "":
		return valueNames[key][strings.ToLower(value)]
	case value == "null":
		return "No bound"
	case isSizeKey(key) && size.UnmarshalText([]byte(value)) == nil:
		return spaced.ReplaceAllString(pick(isNumber(value), units.FormatSize(int64(size)), value), "$1 $2")
	case isTimeKey(key) && seconds.UnmarshalText([]byte(value)) == nil:
		return timeName(float64(seconds))
	case key == "workload.file" || key == "workload.log" || key == "link.trace":
		return path.Base(value)
	}
	settings := partsOf(key, value)
	if settings == nil {
		return value
	}
	names := make([]string, len(settings))
	for i, s := range settings {
		names[i] = seriesName(s.key, s.value)
	}
	return strings.Join(names, ", ")
}

type setting struct{ key, value string }

var flatSection = regexp.MustCompile(`^\{\w+: [^{}\[\],]+(, \w+: [^{}\[\],]+)*\}$`)

// partsOf takes a swept value such as {policy: lru, size: 1MB} apart. It returns nil for any other.
func partsOf(key, value string) (settings []setting) {
	if !flatSection.MatchString(value) {
		return nil
	}
	for part := range strings.SplitSeq(value[1:len(value)-1], ", ") {
		inner, text, _ := strings.Cut(part, ": ")
		settings = append(settings, setting{key + "." + inner, text})
	}
	return settings
}

// policyAt returns the policy that a point of a sweep names, or "".
func policyAt(point scenarios.Where) string {
	for _, s := range partsOf("cache", point["cache"]) {
		if s.key == policyKey {
			return cmp.Or(point[policyKey], s.value)
		}
	}
	return point[policyKey]
}

var spaced = regexp.MustCompile(`^([\d.]+)\s*(\pL+)$`)

func isNumber(value string) bool { return strings.Trim(value, "0123456789.") == "" }

func isSizeKey(key string) bool { return strings.HasSuffix(key, ".size") }

func isTimeKey(key string) bool {
	switch key {
	case "think", "limits.time", "reference.time", "cloud.timeout", "link.start", "link.patience":
		return true
	}
	return false
}

func timeName(seconds float64) string {
	if seconds > 0 && seconds < 0.1 {
		return tickLabel(1000*seconds) + " ms"
	}
	return tickLabel(seconds) + " s"
}

// seriesName names a value where its key is not at hand, as in a legend.
func seriesName(key, value string) string {
	name := valueName(key, value)
	if !isNumber(name) && name != "true" && name != "false" && !isTimeKey(key) && value != "null" {
		return name
	}
	what, unit, hasUnit := strings.Cut(strings.TrimSuffix(keyName(key), ")"), " (")
	if hasUnit && value != "null" {
		name += " " + unit
	}
	return what + ": " + name
}

func namesOf(point scenarios.Where, keys []string, name func(key, value string) string) []string {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = name(key, point[key])
	}
	return names
}
