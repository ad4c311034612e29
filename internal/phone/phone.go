// Package phone puts the handset program on an attached phone, gives it
// tasks, and takes it away again.
package phone

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"slices"
	"strings"
	"time"

	"moccad/cluster"
	"moccad/internal/adb"
	"moccad/internal/battery"
	"moccad/internal/handset"
	"moccad/internal/meter"
	"moccad/internal/progress"
)

// Options say which phone is used, and how its energy is measured.
type Options struct {
	// Serial may be "" if there is only one phone.
	Serial string
	Meter  meter.Settings
	// ModelledEnergy lets the work go on when the energy cannot be measured.
	ModelledEnergy bool
	// Log gets progress and warnings. It may be nil.
	Log io.Writer
}

// Info describes a phone, and how it was measured.
type Info struct {
	Model   string `json:"model"`
	Android string `json:"android"`
	ABI     string `json:"abi"`
	// Link is "wifi" or "adb reverse"; over the second the radio is not measured.
	Link string `json:"link,omitempty"`
	// Gauge is nil if there is none, and Refusal then says why.
	Gauge   *meter.Gauge `json:"gauge,omitempty"`
	Refusal string       `json:"refusal,omitempty"`
}

// Phone is a phone with the handset program on it.
type Phone struct {
	Info Info
	// State is the battery's at the start of the last task.
	State battery.State

	options Options
	device  adb.Device
	dir     string
	// listen is this machine's address on the phone's network, once that is known to work.
	listen netip.Addr
}

// Open pushes the program. The caller closes the phone.
func Open(ctx context.Context, options Options) (*Phone, error) {
	options.Meter.Patience = cmp.Or(options.Meter.Patience, meter.DefaultPatience)
	devices, err := adb.List(ctx)
	if err != nil {
		return nil, err
	}
	p := &Phone{options: options, dir: "/data/local/tmp/" + handset.FolderPrefix + strings.ToLower(rand.Text()[:10])}
	if p.device, err = adb.Choose(devices, options.Serial); err != nil {
		return nil, err
	}
	property := func(name string) string {
		value, failed := p.device.Shell(ctx, "getprop "+name)
		err = cmp.Or(err, failed)
		return value
	}
	p.Info = Info{Model: property("ro.product.model"), Android: property("ro.build.version.release"), ABI: property("ro.product.cpu.abi")}
	arch, unknown := architectureFor(strings.Trim(p.Info.ABI+","+property("ro.product.cpu.abilist"), ","))
	if err := cmp.Or(err, unknown); err != nil {
		return nil, err
	}
	program, err := binary(ctx, arch, options.Log)
	if err != nil {
		return nil, err
	}
	progress.Note(options.Log, "Using %s (Android %s, %s)", p.Info.Model, p.Info.Android, p.Info.ABI)
	if _, err = p.device.Shell(ctx, "mkdir "+p.dir); err == nil {
		err = p.device.Push(ctx, program, p.dir+"/handset")
	}
	if err == nil {
		_, err = p.device.Shell(ctx, "chmod 700 "+p.dir+" "+p.dir+"/handset")
	}
	if err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// Close stops the program and removes it. If the phone has gone, the program removes itself.
func (p *Phone) Close() {
	ctx, cancel := context.WithTimeout(context.Background(), 15*time.Second)
	defer cancel()
	// The process is checked by name, for its number may have passed to another.
	_, err := p.device.Shell(ctx, fmt.Sprintf(`n=$(cat %s/pid); grep -q %[2]s /proc/$n/cmdline && kill $n; rm -r %[1]s`, p.dir, p.dir[strings.LastIndex(p.dir, "/")+1:]))
	if err != nil {
		progress.Note(p.options.Log, "Warning: the phone could not be reached to clean up. If %s is still on it, remove it with adb shell.", p.dir)
	}
}

// do gives the program one task and waits for its reply.
func (p *Phone) do(ctx context.Context, request handset.Request) (reply handset.Reply, err error) {
	request.Meter, request.Gauge = p.options.Meter, p.Info.Gauge
	file, err := os.CreateTemp("", "testbed-request-")
	if err != nil {
		return reply, err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(json.NewEncoder(file).Encode(request), file.Close()); err != nil {
		return reply, err
	}
	var text string
	if err = p.device.Push(ctx, file.Name(), p.dir+"/request"); err == nil {
		text, err = p.device.Shell(ctx, fmt.Sprintf("TMPDIR=%s %[1]s/handset %[1]s/request 2>&1", p.dir))
	}
	_, encoded, found := strings.Cut(text, handset.Marker)
	if !found || json.NewDecoder(strings.NewReader(encoded)).Decode(&reply) != nil {
		return reply, cmp.Or(context.Cause(ctx), p.silence(ctx, text, err))
	}
	if reply.State != nil {
		p.State = *reply.State
	}
	if reply.Error != "" {
		return reply, fmt.Errorf("on the phone: %s", reply.Error)
	}
	return reply, nil
}

// silence explains a task that ended without a reply.
func (p *Phone) silence(ctx context.Context, output string, err error) error {
	devices, _ := adb.List(ctx) // if adb fails too, the phone is as good as gone
	if !slices.ContainsFunc(devices, func(d adb.Device) bool { return d.Serial == p.device.Serial && d.Advice == "" }) || err == nil && output == "" {
		return fmt.Errorf("%w: the phone %s disconnected in mid-run; attach it again and repeat the command", cluster.ErrUnavailable, p.device.Serial)
	}
	return errors.Join(fmt.Errorf("the program on the phone gave no reply: %.600s", output), err)
}

// refused ends the work on a refusal, unless modelled energy will do.
func (p *Phone) refused(why string) error {
	if why == "" {
		return nil
	} else if !p.options.ModelledEnergy {
		return fmt.Errorf("%s\n  With --modelled-energy the run goes on, with measured time and modelled energy.", why) //nolint:staticcheck // the advice is a sentence
	}
	progress.Note(p.options.Log, "Warning: %s\nEnergy is modelled instead.", why)
	p.Info.Gauge, p.Info.Refusal = nil, why
	return nil
}

// Probe settles the gauge and measures the idle current.
func (p *Phone) Probe(ctx context.Context) error {
	progress.Note(p.options.Log, "Probing the battery's gauge under load and at rest; leave the phone alone")
	reply, err := p.do(ctx, handset.Request{Task: handset.Probe})
	if p.Info.Gauge = reply.Gauge; err != nil {
		return err
	}
	return p.refused(reply.Refusal)
}
