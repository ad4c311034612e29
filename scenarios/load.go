package scenarios

import (
	"embed"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"moccad/datagen"
	"moccad/internal/suggest"
	"moccad/internal/textfile"
	"moccad/internal/yamlfile"
)

//go:embed builtin/*.yaml
var builtin embed.FS

// Builtins lists the names of the built-in scenarios.
func Builtins() []string {
	names, _ := fs.Glob(builtin, "builtin/*.yaml") // the pattern is well formed
	for i, name := range names {
		names[i] = strings.TrimSuffix(path.Base(name), ".yaml")
	}
	slices.Sort(names)
	return names
}

// BuiltinText returns the file of a built-in scenario.
func BuiltinText(name string) (string, error) {
	text, err := builtin.ReadFile("builtin/" + name + ".yaml")
	if err != nil {
		return "", textfile.Place{}.Errorf("no file or built-in scenario is called %q%s", name, suggest.Hint(name, Builtins()))
	}
	return string(text), nil
}

// Load reads a built-in scenario by its name, a YAML file by its path, or the
// scenario of stored results by their folder or result.json.
func Load(nameOrPath string) (*Scenario, error) {
	text, err := BuiltinText(nameOrPath)
	if err != nil {
		info, statErr := os.Stat(nameOrPath)
		exists := statErr == nil
		if exists && (info.IsDir() || filepath.Base(nameOrPath) == resultFile) {
			return loadStored(nameOrPath)
		}
		if exists || looksLikePath(nameOrPath) {
			text, err = textfile.Read(nameOrPath, yamlfile.MaxBytes)
		}
	}
	if err != nil {
		return nil, err
	}
	s, err := decode(text, nameOrPath)
	if err != nil {
		return nil, err
	}
	if s.Name == "" {
		s.Name = strings.TrimSuffix(filepath.Base(nameOrPath), filepath.Ext(nameOrPath))
	}
	return s, s.checkCharts()
}

// looksLikePath tells a file that is missing from a built-in name that is misspelt.
func looksLikePath(name string) bool { return strings.ContainsAny(name, `./\`) }

func decode(text, file string) (s *Scenario, err error) {
	s = defaults()
	s.places, err = s.decodeOver(text, file)
	if err != nil || s.Base == "" {
		return s, err
	}
	baseText, err := BuiltinText(s.Base)
	if err != nil {
		return nil, s.places.Errorf("base", "%v", err)
	}
	base, err := decode(baseText, s.Base)
	if err != nil {
		return nil, err
	}
	// A base gives the setting. What is asked of it, and how that is shown, is the file's own.
	base.Name, base.Description = "", ""
	base.Sweep, base.Expect, base.Charts = nil, nil, nil
	base.ChartedOnly = false
	for key := range s.places {
		if isSource(key) && strings.Contains(key, ".") || key == "dataset.kind" {
			base.clear(section(key))
		}
	}
	own, err := base.decodeOver(text, file)
	maps.Copy(base.places, own)
	base.Base = "" // it is all spelt out now
	return base, err
}

func loadStored(path string) (*Scenario, error) {
	result, err := ReadResult(path)
	if err != nil {
		return nil, err
	}
	s := result.Scenario
	s.places = yamlfile.Places{"": {File: path}}
	s.inputs = newInputs()
	s.stored = &result.Provenance
	return s, nil
}

// Set gives a dotted key a value, written as in YAML, and ends any sweep over
// that key. A path in the value is relative to the working folder.
func (s *Scenario) Set(key, value string) error {
	key = strings.ToLower(strings.TrimSpace(key))
	origin := textfile.Place{File: setOrigin + key}
	if axis, ok := strings.CutPrefix(key, "sweep."); ok {
		return s.setAxis(axis, value, origin)
	}
	s.Sweep = slices.DeleteFunc(slices.Clone(s.Sweep), func(a Axis) bool { return overlaps(a.Key, key) })
	return s.set(key, value, origin)
}

// setOrigin starts the place of a value that came from Set and not from a file.
const setOrigin = "--set "

// overlaps reports whether setting key would undo what an axis sets.
func overlaps(axis, key string) bool {
	if namesHandset(key) { // the constants that are swept are those of whichever profile is named
		return namesHandset(axis)
	}
	inSource := isSource(axis) || strings.HasPrefix(axis, section(axis)+".generate.")
	return axis == key || strings.HasPrefix(axis, key+".") || inSource && isSource(key) && section(axis) == section(key)
}

func namesHandset(key string) bool { return key == "device" || key == "device.profile" }

func section(key string) string {
	first, _, _ := strings.Cut(key, ".")
	return first
}

// isSource reports whether a key says where a list of queries comes from.
func isSource(key string) bool {
	first, rest, _ := strings.Cut(key, ".")
	return (first == "warmup" || first == "workload") && slices.Contains([]string{"", "file", "queries", "log", "generate"}, rest)
}

// set first clears what cannot stand beside the new value.
func (s *Scenario) set(key, value string, origin textfile.Place) error {
	startsGenerating := strings.HasPrefix(key, section(key)+".generate.") && !s.generates(section(key))
	warmup, workload := s.Warmup, s.Workload
	if isSource(key) || startsGenerating || key == "dataset" {
		s.clear(section(key))
	}
	// Another log is played as the one before it was.
	switch key {
	case "warmup.log":
		s.Warmup.Users = warmup.Users
	case "workload.log":
		s.Workload.Users, s.Workload.Reset = workload.Users, workload.Reset
	}
	kind := s.Dataset.Kind
	if s.places == nil {
		s.places = yamlfile.Places{}
	}
	if namesHandset(key) {
		s.places["device"] = origin // a path is relative to where it was written
	}
	err := s.edit(func(w *written) error { return yamlfile.Set(w, s.places, key, value, origin) })
	if key == "dataset.kind" && s.Dataset.Kind != kind {
		s.Dataset = onlyOfKind(s.Dataset)
	}
	return err
}

func (s *Scenario) generates(section string) bool {
	switch section {
	case "warmup":
		return s.Warmup.Generate != nil
	case "workload":
		return s.Workload.Generate != nil
	}
	return false
}

func (s *Scenario) clear(section string) {
	switch section {
	case "warmup":
		s.Warmup = Queries{SkipInvalid: s.Warmup.SkipInvalid, Encoding: s.Warmup.Encoding}
	case "workload":
		s.Workload = Queries{SkipInvalid: s.Workload.SkipInvalid, Encoding: s.Workload.Encoding}
	case "dataset":
		s.Dataset = datagen.Spec{}
	}
	maps.DeleteFunc(s.places, func(key string, _ textfile.Place) bool { return strings.HasPrefix(key, section+".") })
}

func onlyOfKind(d datagen.Spec) datagen.Spec {
	switch d.Kind {
	case datagen.TPCH:
		return datagen.Spec{Kind: d.Kind, Storage: d.Storage, Scale: d.Scale}
	case datagen.ExpTable:
		return datagen.Spec{Kind: d.Kind, Storage: d.Storage, Rows: d.Rows, Seed: d.Seed}
	}
	d.Scale, d.Rows, d.Seed = 0, 0, nil
	return d
}

func (s *Scenario) clone() *Scenario {
	c := *s
	c.places = maps.Clone(s.places)
	return &c
}

// path resolves the path that a key holds, against the file in which the key was written.
func (s *Scenario) path(key, value string) string {
	if s.stored != nil && s.stored.Paths[key+"="+value] != "" {
		return s.stored.Paths[key+"="+value]
	}
	file := s.places.Of(key).File
	if filepath.IsAbs(value) || strings.HasPrefix(file, setOrigin) {
		return value
	}
	return filepath.Join(filepath.Dir(file), value)
}
