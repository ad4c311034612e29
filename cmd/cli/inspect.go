package cli

import (
	"cmp"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"moccad/client/cost"
	"moccad/device"
	"moccad/device/link"
	"moccad/device/phone"
	"moccad/internal/profile"
	"moccad/internal/progress"
	"moccad/internal/textfile"
)

func deviceInspect(c *cli.Context) error {
	if err := arguments(c, 1, 1); err != nil {
		return err
	}
	path := c.Args().First()
	if _, builtin := device.Profiles.Text(path); builtin {
		return printProfile(c, device.Profiles, path)
	}
	if _, builtin := link.Radios.Text(path); builtin {
		return printProfile(c, link.Radios, path)
	}
	if slices.Contains(link.Routes(), path) {
		return printTrace(c, link.Generate(path, 1))
	}
	if path == link.Paper {
		return usage("the radio paper is two currents of the handset; inspect that, as in: testbed device inspect lg-v10")
	}
	return inspectFile(c, path)
}

func inspectFile(c *cli.Context, path string) error {
	text, err := textfile.Read(path, link.MaxBytes)
	if err != nil {
		return err
	}
	extension := strings.ToLower(filepath.Ext(path))
	if extension == ".yaml" || extension == ".yml" {
		return printOwnProfile(c, text, path)
	}
	if device.IsPowerProfile(text) {
		profile, warnings, err := device.FromPowerProfile(text, path)
		if err != nil {
			return err
		}
		for _, warning := range warnings {
			progress.Note(c.App.ErrWriter, "Warning: %s", warning)
		}
		return printValue(c, profile)
	}
	dump, err := phone.Inspect(text)
	if err != nil {
		return err
	}
	if dump != nil {
		return printValue(c, dump)
	}
	trace, err := link.Parse(text, path)
	switch {
	case err == nil:
		return printTrace(c, trace)
	case slices.Contains([]string{".csv", ".tsv", ".json", ".down", ".up"}, extension):
		return err
	}
	const known = "the output of `dumpsys battery` or `adb devices`, a power supply's uevent, a power_profile.xml, a link's trace"
	return textfile.Place{File: path}.Errorf("this is none of: %s\n  As a trace: %v", known, err)
}

// printOwnProfile prints a handset or a radio with what its base adds.
func printOwnProfile(c *cli.Context, text, path string) error {
	handset, asHandset := device.Profiles.Decode(text, path)
	if asHandset == nil {
		return printValue(c, handset)
	}
	radio, asRadio := link.Radios.Decode(text, path)
	if asRadio == nil {
		return printValue(c, radio)
	}
	return textfile.Place{File: path}.Errorf("this is no profile\n  As a handset: %v\n  As a radio: %v", asHandset, asRadio)
}

func printTrace(c *cli.Context, trace *link.Trace) error {
	return printValue(c, struct {
		Form   string       `json:"form"`
		Length cost.Seconds `json:"length_s"`
		Mean   cost.Mbps    `json:"mean_mbps"`
		Outage cost.Seconds `json:"longest_outage_s"`
	}{trace.Form, toThousandths(trace.Length()), toThousandths(trace.Mean()), toThousandths(trace.LongestOutage())})
}

func toThousandths[T ~float64](value T) T { return T(math.Round(float64(value)*1000) / 1000) }

func printProfile[T any](c *cli.Context, set profile.Set[T], name string) error {
	text, _ := set.Text(name)
	if c.String("format") == "table" {
		_, err := io.WriteString(c.App.Writer, text)
		return err
	}
	decoded, err := set.Decode(text, name)
	return cmp.Or(err, printValue(c, decoded))
}
