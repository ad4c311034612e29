package scenarios

import (
	"fmt"
	"regexp"
	"slices"

	"moccad/internal/suggest"
)

// Chart asks the reports for one chart. It has a line or bar for each
// combination of the swept keys that X, Where and Sum leave open.
type Chart struct {
	// Name is that of its files.
	Name  string `json:"name"`
	Title string `json:"title,omitempty"`
	// X is a swept key, and XLabel what its axis is called.
	X      string   `json:"x"`
	XLabel string   `json:"x_label,omitempty"`
	Y      []Metric `json:"y"`
	Where  Where    `json:"where,omitempty"`
	// Sum lists swept keys over which the runs are added up.
	Sum []string `json:"sum,omitempty"`
	// Without either of these, the values choose the scale of X.
	LogX    bool `json:"log_x,omitempty"`
	LinearX bool `json:"linear_x,omitempty"`
}

var chartName = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]*$`)

// checkCharts judges the charts by the sweep as the file has it. Those that --set later leaves without their X are not drawn.
func (s *Scenario) checkCharts() error {
	keys := s.Sweep.Keys()
	for i, c := range s.Charts {
		key := fmt.Sprint("charts.", i)
		taken := slices.ContainsFunc(s.Charts[:i], func(other Chart) bool { return other.Name == c.Name })
		if taken || !chartName.MatchString(c.Name) {
			return s.places.Errorf(key+".name", "each chart needs a name of its own, of small letters, digits and hyphens")
		}
		if len(c.Y) == 0 {
			return s.places.Errorf(key, "y must name a metric, such as time")
		}
		used := append([]string{c.X}, c.Sum...)
		for name := range c.Where {
			used = append(used, name)
		}
		for _, name := range used {
			if !slices.Contains(keys, name) {
				return s.places.Errorf(key, "the sweep has no key %q%s", name, suggest.Hint(name, keys))
			}
		}
	}
	return nil
}

// charts reports whether any chart draws a point of the sweep.
func (s *Scenario) charts(params Params) bool {
	return slices.ContainsFunc(s.Charts, func(c Chart) bool { return params[c.X] != nil && c.Where.Matches(&Run{Params: params}) })
}
