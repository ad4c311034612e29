package device

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"moccad/client/cost"
	"moccad/internal/textfile"
)

// IsPowerProfile reports whether a file's text is XML, and so meant as an Android power_profile.xml.
func IsPowerProfile(text string) bool { return strings.HasPrefix(strings.TrimSpace(text), "<") }

// powerValues holds the items and arrays of a power profile; an item is an array of one.
type powerValues map[string][]float64

func readPowerValues(text, file string) (powerValues, error) {
	values := powerValues{}
	name := ""
	inValue := false // Android passes over any other text
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil } // it is UTF-8 by now
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if errors.Is(err, io.EOF) {
			return values, nil
		}
		if err != nil {
			return nil, textfile.Place{File: file, Line: line}.Errorf("%v", err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			if i := slices.IndexFunc(t.Attr, func(a xml.Attr) bool { return a.Name.Local == "name" }); i >= 0 {
				name = t.Attr[i].Value
			} else if t.Name.Local != "value" {
				name = ""
			}
			inValue = t.Name.Local == "item" || t.Name.Local == "value"
		case xml.EndElement:
			inValue = false
		case xml.CharData:
			used := strings.HasPrefix(name, "cpu.") || strings.HasPrefix(name, "wifi.") || name == "battery.capacity"
			content := strings.TrimSpace(string(t))
			if !used || !inValue || content == "" {
				continue
			}
			n, err := strconv.ParseFloat(content, 64)
			if err != nil || !(n >= 0) || math.IsInf(n, 0) {
				return nil, textfile.Place{File: file, Line: line}.Errorf("%s: %.40q is not a number of 0 or more", name, content)
			}
			values[name] = append(values[name], n)
		}
	}
}

// item returns the first of the named items that is above 0, and its name.
func (v powerValues) item(names ...string) (float64, string) {
	for _, name := range names {
		if len(v[name]) > 0 && v[name][0] > 0 {
			return v[name][0], name
		}
	}
	return 0, ""
}

// activeCurrent returns the current of one core at the greatest speed of any
// cluster, as in the papers' tables. Speeds may be listed in either order.
func (v powerValues) activeCurrent() (current float64, source string) {
	fastest := 0.0
	consider := func(speeds, currents string, base float64) {
		if len(v[speeds]) > 0 && len(v[speeds]) == len(v[currents]) && slices.Max(v[speeds]) > fastest {
			fastest = slices.Max(v[speeds])
			current = base + v[currents][slices.Index(v[speeds], fastest)]
			source = fmt.Sprintf("%s at %.0f kHz", currents, fastest)
			if base > 0 {
				source += ", with cpu.active and the cluster's own"
			}
		}
	}
	consider("cpu.speeds", "cpu.active", 0)
	const mostClusters = 16
	for n := range mostClusters {
		cluster := ".cluster" + strconv.Itoa(n)
		consider("cpu.speeds"+cluster, "cpu.active"+cluster, 0)
		shared, _ := v.item("cpu.active")
		own, _ := v.item("cpu.cluster_power" + cluster)
		consider("cpu.core_speeds"+cluster, "cpu.core_power"+cluster, shared+own)
	}
	return math.Round(current*1e6) / 1e6, source
}

// FromPowerProfile makes a profile from Android's power_profile.xml, of any
// generation. Such a file has no bandwidth or speed of scanning, so those are the LG V10's.
func FromPowerProfile(text, file string) (p Profile, warnings []string, err error) {
	values, err := readPowerValues(text, file)
	if err != nil {
		return p, nil, err
	}
	base, _ := Profiles.Text("lg-v10")
	if p, err = Profiles.Decode(base, file); err != nil {
		return p, nil, err
	}
	p.Name = strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	p.Description = "From an Android power profile"
	p.Sources["downlink_mbps"] = "Not in a power profile; the LG V10's, from the LSR paper."
	take := func(key string, value float64, source string) float64 {
		p.Sources[key] = "Power profile: " + cmp.Or(source, "not given") + "."
		return value
	}
	from := func(key string, names ...string) float64 {
		value, name := values.item(names...)
		return take(key, value, name)
	}
	active, source := values.activeCurrent()
	p.CPUActive = cost.Milliamps(take("cpu_active_ma", active, source))
	p.CPUIdle = cost.Milliamps(from("cpu_idle_ma", "cpu.idle"))
	// Android itself prefers the controller's values where a file has both.
	p.NetworkLow = cost.Milliamps(from("network_low_ma", "wifi.controller.idle", "wifi.on"))
	p.NetworkHigh = cost.Milliamps(from("network_high_ma", "wifi.controller.rx", "wifi.active"))
	p.Battery = cost.MilliampHours(from("battery_mah", "battery.capacity"))
	if p.CPUActive == 0 || p.NetworkHigh == 0 {
		const why = "a power profile needs CPU speeds with as many currents, and wifi.active or wifi.controller.rx"
		return p, nil, textfile.Place{File: file}.Errorf(why)
	}
	const placeholder = 0.1
	if p.CPUActive <= placeholder || p.NetworkHigh <= placeholder {
		warnings = append(warnings, file+" holds AOSP's placeholder values; energy modelled from it means nothing")
	}
	return p, warnings, nil
}
