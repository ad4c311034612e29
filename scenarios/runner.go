package scenarios

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"moccad/client"
	"moccad/client/play"
	"moccad/client/query"
	"moccad/cluster"
	"moccad/cluster/backends"
	"moccad/device"
	"moccad/device/link"
	"moccad/device/phone"
	"moccad/internal/progress"
	"moccad/internal/version"
)

// Options say how scenarios are run.
type Options struct {
	// Backend is as the --backend flag takes it. The default is "embedded".
	Backend string
	// Workers is the number of workers in a cluster that the runner starts; 0 is one.
	Workers int
	// Phone, if set, runs the client on an attached phone instead of the emulator.
	Phone *PhoneOptions
	// Verify compares every answer with the cloud's own.
	Verify bool
	// KeepRows puts each answer into its record.
	KeepRows bool
	// Overwrite lets RunInto replace other results.
	Overwrite bool
	// Log gets progress and warnings. It may be nil.
	Log io.Writer
}

// Runner runs scenarios, one at a time. It keeps its backend open between
// them, so that they share a cluster and the answers already fetched.
type Runner struct {
	options Options
	source  *backends.Source
	phone   *phone.Phone
}

// NewRunner returns a runner, which the caller closes. It starts nothing yet.
func NewRunner(options Options) (*Runner, error) {
	source, err := backends.New(options.Backend, backends.Options{Workers: options.Workers, Log: options.Log})
	return &Runner{options: options, source: source}, err
}

// Close stops whatever the runner started.
func (r *Runner) Close() error {
	if r.phone != nil {
		r.phone.Close()
		r.phone = nil
	}
	return r.source.Close()
}

// Run checks all of a scenario, then plays every run of its sweep. If it is
// stopped on the way, it returns the finished runs together with the error.
func (r *Runner) Run(ctx context.Context, s *Scenario) (*Result, error) { return r.RunInto(ctx, s, "") }

// RunInto is Run that also stores each run in the folder dir as it ends. If
// the folder holds part of the same experiment, it goes on from there.
func (r *Runner) RunInto(ctx context.Context, s *Scenario, dir string) (*Result, error) {
	_, runsIsSet := s.places["runs"]
	if r.options.Phone != nil && !runsIsSet && s.stored == nil {
		s = s.clone()
		s.Runs = phoneRepeats
	}
	setups, err := s.setUpAll(r.source.OwnData())
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(s.checkExpect(r.options.Phone != nil), checkLinks(setups, r.options.Phone != nil)); err != nil {
		return nil, err
	}
	result := r.newResult(s, setups)
	if r.source.OwnData() && s.Dataset.Kind != "" {
		progress.Note(r.options.Log, "%s brings its own tables, so the scenario's dataset is not used", r.source.Name())
	}
	if err := r.source.Expect(textsOf(setups)); err != nil {
		return nil, err
	}
	checked := checkedScripts{}
	for _, su := range setups {
		if err := r.check(ctx, su, checked, result); err != nil {
			return nil, err
		}
	}
	store, err := openStore(dir, result, r.options)
	if err != nil {
		return nil, err
	}
	jobs := slices.DeleteFunc(schedule(setups, s.Runs), func(j job) bool { return store.has(j.index) })
	if r.options.Phone != nil {
		shuffleWithinRepeats(jobs, s.Seed)
	}
	err = r.playAll(ctx, jobs, store)
	result.Runs = store.finished()
	if err != nil {
		result.Incomplete = fmt.Sprintf("stopped after %d of %d runs: %v", len(result.Runs), len(setups)*s.Runs, err)
	}
	return result, errors.Join(err, store.close())
}

// Client returns a client set up as the first run of a scenario would be, and warmed up. The workload is not used.
func (r *Runner) Client(ctx context.Context, s *Scenario) (*client.Client, cluster.Backend, error) {
	setups, err := s.setUpAll(r.source.OwnData())
	if err != nil {
		return nil, nil, err
	}
	su := setups[0]
	if su.config.Mobility != nil {
		progress.Note(r.options.Log, "Warning: there is no run's clock here, so the scenario's link is not used")
		su.config.Mobility = nil
	}
	if err := r.source.Expect(nil); err != nil {
		return nil, nil, err
	}
	open, err := r.source.Open(ctx, su.dataset)
	if err != nil {
		return nil, nil, err
	}
	if err := r.checkScript(ctx, su, "warmup", &su.warmup, checkedScripts{}); err != nil {
		return nil, nil, err
	}
	backend := open.ForClients()
	player, err := play.Warm(ctx, su.cloud(backend), su.config, su.playScript(), func(step play.Step) error { return step.Err })
	if err != nil {
		return nil, nil, err
	}
	return player.Client(), backend, nil
}

// Workload returns the measured queries of a scenario's first run.
func (r *Runner) Workload(ctx context.Context, s *Scenario) ([]string, error) {
	setups, err := s.setUpAll(r.source.OwnData())
	if err != nil {
		return nil, err
	}
	if err := r.source.Expect(textsOf(setups[:1])); err != nil {
		return nil, err
	}
	err = r.check(ctx, setups[0], checkedScripts{}, r.newResult(s, nil))
	return setups[0].workload.checked.queries, err
}

func (s *Scenario) setUpAll(ownData bool) ([]*setup, error) {
	if s.inputs == nil {
		return nil, errors.New("a scenario must come from Load")
	}
	s.inputs, s.ownData = newInputs(), ownData
	points, err := s.expand()
	if err != nil {
		return nil, err
	}
	setups := make([]*setup, len(points))
	known := traces{}
	for i, p := range points {
		if setups[i], err = p.setUp(known); err != nil {
			return nil, err
		}
	}
	markTimelines(setups)
	return setups, nil
}

func (r *Runner) newResult(s *Scenario, setups []*setup) *Result {
	p := Provenance{
		Testbed: version.String(), Build: version.Build(), Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH,
		Started: time.Now().UTC().Format(time.RFC3339), Seed: s.Seed, Backend: cluster.Info{Name: r.source.Name()},
		Verify: r.options.Verify, KeepRows: r.options.KeepRows, Files: s.inputs.Files, Paths: s.inputs.Paths,
		Data: map[string]string{}, Handsets: map[string]device.Profile{}, Clouds: map[string]cluster.Profile{},
		Radios: map[string]link.Radio{},
	}
	if r.options.Phone != nil {
		p.Phone = cmp.Or(r.options.Phone.Serial, "adb")
	}
	if slices.ContainsFunc(setups, func(su *setup) bool { return su.Cache.Widen && su.Cache.Trimming == query.Paper }) {
		progress.Note(r.options.Log, "Warning: cache.widen does nothing under trimming paper; it needs full")
	}
	for _, su := range setups {
		for _, warning := range su.warnings {
			if _, told := p.Handsets[su.Device]; !told {
				progress.Note(r.options.Log, "Warning: %s", warning)
			}
		}
		// A constant that is swept stays the profile's here, and each run's params give its value.
		p.Handsets[su.Device] = s.handsetFrom(su.handset)
		p.Clouds[su.Cloud.Profile] = s.cloudFrom(su.profile)
		if su.Link.hasRadio() {
			p.Radios[su.Link.Radio] = s.radioFrom(su.radio)
		}
	}
	return &Result{Format: Format, Scenario: s, Provenance: p, setups: setups}
}

// schedule orders the runs. Each repeat starts one place further into the
// sweep, because a real cluster gets faster as it goes.
func schedule(setups []*setup, repeats int) []job {
	var jobs []job
	for repeat := range repeats {
		for k := range setups {
			i := (k + repeat) % len(setups)
			jobs = append(jobs, job{setup: setups[i], repeat: repeat + 1, index: i*repeats + repeat})
		}
	}
	return jobs
}

// shuffleWithinRepeats interleaves the sweep at random, so that a battery's
// drift and warming fall on no policy in particular.
func shuffleWithinRepeats(jobs []job, seed uint64) {
	rand.New(rand.NewPCG(seed, 0)).Shuffle(len(jobs), func(i, j int) { jobs[i], jobs[j] = jobs[j], jobs[i] })
	slices.SortStableFunc(jobs, func(a, b job) int { return a.repeat - b.repeat })
}

// playAll takes one dataset at a time, so that only one backend is open.
func (r *Runner) playAll(ctx context.Context, jobs []job, store *store) error {
	for len(jobs) > 0 {
		key := r.source.Key(jobs[0].dataset)
		same := func(j job) bool { return r.source.Key(j.dataset) == key }
		batch := slices.DeleteFunc(slices.Clone(jobs), func(j job) bool { return !same(j) })
		jobs = slices.DeleteFunc(jobs, same)
		if err := r.openPhone(ctx); err != nil {
			return err
		}
		if r.phone != nil {
			r.phone.Forecast(len(batch) + len(jobs))
		}
		open, err := r.source.Open(ctx, batch[0].dataset)
		if err != nil {
			return err
		}
		store.describe(open.Live.Info())
		if err := r.playBatch(ctx, batch, open, store); err != nil {
			return err
		}
	}
	return nil
}

// interleaved takes from the two halves in turn. Neighbours in a sweep mostly
// ask the same queries, so side by side they would only wait for each other's answers.
func interleaved(jobs []job) []job {
	half := (len(jobs) + 1) / 2
	first, second := jobs[:half], jobs[half:]
	mixed := make([]job, 0, len(jobs))
	for i := range first {
		mixed = append(mixed, first[i])
		if i < len(second) {
			mixed = append(mixed, second[i])
		}
	}
	return mixed
}

func (r *Runner) playBatch(ctx context.Context, batch []job, open *backends.Open, store *store) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	if open.Live.Info().Timed || r.phone != nil {
		group.SetLimit(1) // runs must not slow one another
	} else {
		batch = interleaved(batch)
	}
	task := progress.Start(r.options.Log, fmt.Sprintf("Running %s: %s", batch[0].Name, count(len(batch), "run")), len(batch))
	defer task.End()
	for _, j := range batch {
		group.Go(func() error {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			run, err := r.play(ctx, j, open)
			if err != nil {
				return err
			}
			task.Step()
			return store.add(j.index, run)
		})
	}
	return group.Wait()
}

func (r *Runner) play(ctx context.Context, j job, open *backends.Open) (Run, error) {
	rec := newRecorder(j, r.options, open.Shared, open.Live.Info())
	if r.phone != nil {
		return rec.measure(ctx, j, r.phone, open.ForClients())
	}
	return rec.emulate(ctx, j, open.ForClients())
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
