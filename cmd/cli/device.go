package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/urfave/cli/v2"

	"moccad/device"
	"moccad/device/link"
	"moccad/device/phone"
	"moccad/internal/progress"
	"moccad/scenarios"
)

func meterFlags() []cli.Flag {
	const category = "On a phone:"
	return []cli.Flag{
		&cli.StringFlag{Category: category, Name: "meter", Usage: "use only `SOURCE`: current, counter or batterystats"},
		&cli.StringFlag{Category: category, Name: "meter-unit", Usage: "the gauge's `UNIT`: uA or mA (for a counter, µAh or mAh)"},
		&cli.StringFlag{Category: category, Name: "meter-sign", Usage: "the `SIGN` of a discharge: positive or negative"},
		&cli.DurationFlag{
			Category: category, Name: "meter-patience", Value: phone.DefaultPatience,
			Usage: "give up on a reading after `TIME`",
		},
		&cli.BoolFlag{
			Category: category, Name: "modelled-energy", DisableDefaultText: true,
			Usage: "go on with modelled energy if it cannot be measured",
		},
	}
}

// phoneSerial reads --device adb or adb:SERIAL.
func phoneSerial(flag string) (serial string, isPhone bool) {
	name, serial, _ := strings.Cut(flag, ":")
	return serial, name == "adb"
}

// phoneOptions returns nil unless --device names a phone.
func phoneOptions(c *cli.Context) (*scenarios.PhoneOptions, error) {
	serial, isPhone := phoneSerial(c.String("device"))
	if !isPhone {
		return nil, nil
	}
	o := &scenarios.PhoneOptions{
		Serial: serial, Source: c.String("meter"), Patience: c.Duration("meter-patience"), ModelledEnergy: c.Bool("modelled-energy"),
	}
	switch strings.ToLower(c.String("meter-unit")) {
	case "ua", "µa", "uah":
		o.Unit = "uA"
	case "ma", "mah":
		o.Unit = "mA"
	}
	switch c.String("meter-sign") {
	case "positive":
		o.Sign = 1
	case "negative":
		o.Sign = -1
	}
	switch {
	case !slices.Contains([]string{"", "current", "counter", "batterystats"}, o.Source):
		return nil, usage("--meter takes current, counter or batterystats")
	case c.IsSet("meter-unit") && o.Unit == "":
		return nil, usage("--meter-unit takes uA or mA")
	case c.IsSet("meter-sign") && o.Sign == 0:
		return nil, usage("--meter-sign takes positive or negative")
	case c.IsSet("meter-patience") && o.Patience <= 0:
		return nil, usage("--meter-patience must be above 0")
	}
	return o, nil
}

// withPhone calls use with the probed phone that the flags name, and cleans it up.
func withPhone(c *cli.Context, use func(*phone.Phone) error) error {
	o, err := phoneOptions(c)
	if err != nil {
		return err
	}
	if o == nil {
		return usage("--device takes adb or adb:SERIAL here")
	}
	p, err := phone.Open(c.Context, phone.Options(*o), c.App.ErrWriter)
	if err != nil {
		return err
	}
	defer p.Close()
	return use(p)
}

func deviceCommand() *cli.Command {
	format := func() cli.Flag {
		return &cli.StringFlag{Name: "format", Value: "table", Usage: "print as `FORMAT`: table or json"}
	}
	return &cli.Command{
		Name: "device", Usage: "list handsets, read saved battery dumps, and check a phone's gauge",
		Description: examples("testbed device list"),
		Subcommands: []*cli.Command{{
			Name: "list", Usage: "the built-in handsets, and the attached phones with advice",
			Description: examples("testbed device list"),
			Flags:       []cli.Flag{format()},
			Action:      deviceList,
		}, {
			Name: "inspect", ArgsUsage: "FILE",
			Usage:       "read a battery dump, a power_profile.xml, a device list, a link's trace, a handset or a radio",
			Description: examples("testbed device inspect lg-v10 > mine.yaml", "testbed device inspect htc-one-m7 --format json"),
			Flags:       []cli.Flag{format()},
			Action:      deviceInspect,
		}, {
			Name: "measure", Usage: "find the phone's best gauge, and read it under load and at rest",
			Description: examples("testbed device measure"),
			Flags: append(meterFlags(), format(),
				&cli.StringFlag{Name: "device", Value: "adb", Usage: "the `PHONE`: adb or adb:SERIAL"}),
			Action: deviceMeasure,
		}, {
			Name: "check", Usage: "try every step on a phone in two minutes, and write a file for a bug report",
			Description: "The file has no serial or address. The exit code is 1 if a step fails.\n\n" + examples("testbed device check"),
			Flags: []cli.Flag{
				&cli.StringFlag{Name: "device", Value: "adb", Usage: "the `PHONE`: adb or adb:SERIAL"},
				&cli.StringFlag{Name: "out", Value: "device-check.json", Usage: "write the report to `FILE`"},
				boolFlag("force", "replace the file if it exists"),
			},
			Action: deviceCheck,
		}},
	}
}

// printValue prints as JSON, or for people as YAML with the same keys.
func printValue[T any](c *cli.Context, value T) error {
	format := c.String("format")
	if format != "table" && format != "json" {
		return usage("--format takes table or json here")
	}
	text, err := json.MarshalIndent(value, "", " ")
	if err != nil {
		return err
	}
	if format == "json" {
		text = append(text, '\n')
	} else if text, err = yaml.JSONToYAML(text); err != nil {
		return err
	}
	_, err = c.App.Writer.Write(text)
	return err
}

func deviceList(c *cli.Context) error {
	if err := arguments(c, 0, 0); err != nil {
		return err
	}
	phones, err := phone.List(c.Context)
	if errors.Is(err, phone.ErrNoADB) {
		progress.Note(c.App.ErrWriter, "No phones can be listed: %v", err)
	} else if err != nil {
		return err
	}
	return printValue(c, struct {
		Profiles []string         `json:"profiles"`
		Radios   []string         `json:"radios"`
		Phones   []phone.Attached `json:"phones"`
	}{device.Profiles.Names(), link.Radios.Names(), phones})
}

func deviceMeasure(c *cli.Context) error {
	if err := arguments(c, 0, 0); err != nil {
		return err
	}
	return withPhone(c, func(p *phone.Phone) error {
		probed, err := p.Probed()
		if err != nil {
			return err
		}
		return printValue(c, probed)
	})
}

func deviceCheck(c *cli.Context) error {
	serial, isPhone := phoneSerial(c.String("device"))
	if !isPhone {
		return usage("--device takes adb or adb:SERIAL here")
	}
	if err := cmp.Or(arguments(c, 0, 0), checkOutFile(c)); err != nil {
		return err
	}
	report, failed := phone.Check(c.Context, serial, c.App.ErrWriter)
	if err := writeOut(c, string(report)+"\n"); err != nil {
		return errors.Join(failed, err)
	}
	progress.Note(c.App.ErrWriter, "The report is in %s", cmp.Or(c.String("out"), "the output"))
	return failed
}
