package scenarios

import (
	"cmp"
	"path/filepath"
	"strings"
	"time"

	"moccad/client"
	"moccad/client/cost"
	"moccad/client/policy"
	"moccad/client/query"
	"moccad/cluster"
	"moccad/datagen"
	"moccad/device"
	"moccad/device/link"
	"moccad/internal/suggest"
)

// setup is one point of a sweep, checked and with its files read. Its profiles are as read, without the scenario's constants.
type setup struct {
	point
	dataset datagen.Spec
	handset device.Profile
	profile cluster.Profile
	radio   link.Radio
	// trace is nil for a steady link.
	trace            *link.Trace
	keepsTimeline    bool
	config           client.Config
	warmup, workload script
	warnings         []string
	cmlPath          string
}

func (p point) setUp(known traces) (s *setup, err error) {
	s = &setup{point: p}
	if err = s.checkValues(); err != nil {
		return nil, err
	}
	if !s.ownData || s.Dataset.Kind != "" {
		if s.dataset, err = s.DatasetSpec(); err != nil {
			return nil, err
		}
	}
	if err = s.readHandset(); err != nil {
		return nil, err
	}
	if s.profile, err = readProfile(s.Scenario, cluster.Profiles, s.earlier().Clouds, "cloud.profile", s.Cloud.Profile); err != nil {
		return nil, err
	}
	if err = s.readLink(known); err != nil {
		return nil, err
	}
	if s.warmup, err = s.script("warmup", s.Warmup); err != nil {
		return nil, err
	}
	if s.workload, err = s.script("workload", s.Workload); err != nil {
		return nil, err
	}
	s.config = s.clientConfig()
	if s.Prefetch.CML != "" {
		s.config.Prefetch.CML, s.cmlPath, err = s.read("prefetch.cml", s.Prefetch.CML)
	}
	return s, err
}

func (s *setup) readHandset() (err error) {
	if name, _, _ := strings.Cut(s.Device, ":"); name == "adb" {
		return s.places.Errorf("device", "this key names the handset's model; a phone is chosen with the flag --device adb")
	}
	_, stored := s.earlier().Handsets[s.Device]
	isPowerProfile := strings.EqualFold(filepath.Ext(s.Device), ".xml")
	if stored || !isPowerProfile {
		s.handset, err = readProfile(s.Scenario, device.Profiles, s.earlier().Handsets, "device", s.Device)
		return err
	}
	text, path, err := s.read("device", s.Device)
	if err != nil {
		return err
	}
	s.handset, s.warnings, err = device.FromPowerProfile(text, path)
	return err
}

func (s *Scenario) earlier() Provenance { return valueOr(s.stored, Provenance{}) }

func valueOr[T any](p *T, fallback T) T {
	if p == nil {
		return fallback
	}
	return *p
}

// choice puts a name in lower case and checks that it is known.
func choice[T ~string](s *Scenario, key string, value *T, known ...string) error {
	for _, name := range known {
		if strings.EqualFold(name, string(*value)) {
			*value = T(name)
			return nil
		}
	}
	noun := key[strings.LastIndexByte(key, '.')+1:]
	return s.places.Errorf(key, "unknown %s %q%s", noun, *value, suggest.Hint(string(*value), known))
}

func (s *Scenario) checkValues() error {
	const (
		positive    = "must be above 0"
		notNegative = "cannot be negative"
		bound       = "must be at least 1, or null for no bound"
		share       = "must be above 0 and at most 1"
	)
	patience := valueOr(s.Link.Patience, 0)
	w, e := s.Weights, s.Environment
	prefetches := !strings.EqualFold(string(s.Prefetch.Method), "none")
	for _, rule := range []struct {
		key   string
		holds bool
		text  string
	}{
		{"cloud.instances", s.Cloud.Instances >= 1, positive},
		{"cloud.price_per_hour", s.Cloud.PricePerHour >= 0, notNegative},
		{"cloud.uplink_mbps", valueOr(s.Cloud.Uplink, 0) >= 0, notNegative},
		{"cloud.timeout", s.Cloud.Timeout > 0 && s.Cloud.Timeout < 1e9, positive},
		{"cache.entries", valueOr(s.Cache.Entries, 1) >= 1, bound},
		{"cache.size", valueOr(s.Cache.Size, 1) >= 1, bound},
		{"cache.estimates.entries", valueOr(s.Cache.Estimates.Entries, 1) >= 1, bound},
		{"cache.estimates.size", valueOr(s.Cache.Estimates.Size, 1) >= 1, bound},
		{"cache.scale_factor", valueOr(s.Cache.ScaleFactor, 1) > 0, positive},
		{"link.start", s.Link.Start >= 0 && s.Link.Start <= 1e8, "must be from 0 to 100 million seconds"},
		{"link.patience", patience >= 0 && patience <= 1e6, "must be from 0 to a million seconds"},
		{"think", s.Think >= 0, notNegative},
		{"prefetch.share", s.Prefetch.Share > 0 && s.Prefetch.Share < 1, "must be above 0 and below 1"},
		{"prefetch.min_support", s.Prefetch.MinSupport >= 0 && s.Prefetch.MinSupport <= 1, "must be from 0 to 1"},
		{"prefetch.min_confidence", s.Prefetch.MinConfidence >= 0 && s.Prefetch.MinConfidence <= 1, "must be from 0 to 1"},
		{"cache.entries", !prefetches || valueOr(s.Cache.Entries, 2) >= 2, "with prefetching, each part of the cache needs an entry"},
		{"weights.time", w.Time >= 0, notNegative},
		{"weights.energy", w.Energy >= 0, notNegative},
		{"weights.money", w.Money >= 0, notNegative},
		{"weights", w.Time+w.Energy+w.Money > 0, "at least one must be above 0"},
		{"environment.battery", e.Battery > 0 && e.Battery <= 1, share},
		{"environment.link_quality", e.LinkQuality > 0 && e.LinkQuality <= 1, share},
		{"limits.time", valueOr(s.Limits.Time, 0) >= 0, notNegative},
		{"limits.energy", valueOr(s.Limits.Energy, 0) >= 0, notNegative},
		{"limits.money", valueOr(s.Limits.Money, 0) >= 0, notNegative},
		{"reference.time", valueOr(s.Reference.Time, 1) > 0, positive},
		{"reference.energy", valueOr(s.Reference.Energy, 1) > 0, positive},
		{"reference.money", valueOr(s.Reference.Money, 1) > 0, positive},
	} {
		if !rule.holds {
			return s.places.Errorf(rule.key, "%s", rule.text)
		}
	}
	return cmp.Or(
		s.checkConstants(),
		choice(s, "cache.mode", &s.Cache.Mode, string(client.None), string(client.Semantic), string(client.MOCCAD)),
		choice(s, "prefetch.method", &s.Prefetch.Method, "none", "semantic", "data", "command"),
		choice(s, "cache.policy", &s.Cache.Policy, policy.Names()...),
		choice(s, "cache.trimming", &s.Cache.Trimming, string(query.Paper), string(query.Full)),
	)
}

// DatasetSpec returns the dataset with its defaults, and its paths resolved.
func (s *Scenario) DatasetSpec() (datagen.Spec, error) {
	const thesisRows = 200_000
	spec := s.Dataset
	_, hasScale := s.places["dataset.scale"]
	_, hasRows := s.places["dataset.rows"]
	spec.Kind = datagen.Kind(strings.ToLower(string(spec.Kind)))
	spec.Storage = datagen.Storage(strings.ToLower(string(spec.Storage)))
	switch spec.Kind {
	case "":
		return spec, s.places.Errorf("dataset", "a scenario needs one, such as {kind: tpch, scale: 0.1}")
	case datagen.TPCH:
		if !hasScale {
			spec.Scale = cmp.Or(spec.Scale, 1)
		}
	case datagen.ExpTable:
		spec.Seed = cmp.Or(spec.Seed, new(s.Seed))
		if !hasRows {
			spec.Rows = cmp.Or(spec.Rows, thesisRows)
		}
	}
	if key, err := spec.Check(); err != nil {
		return spec, s.places.Errorf("dataset."+key, "%v", err)
	}
	if spec.Tables != nil {
		spec.Tables = make(map[string]string)
	}
	for name, file := range s.Dataset.Tables {
		key := "dataset.tables." + name
		spec.Tables[name] = s.path(key, file)
		if absolute, err := filepath.Abs(spec.Tables[name]); err == nil {
			s.inputs.Paths[key+"="+file] = absolute
		}
	}
	return spec, nil
}

func (s *setup) uplink() cost.Mbps { return valueOr(s.Cloud.Uplink, s.cloudFrom(s.profile).Uplink) }

func (s *setup) clientConfig() client.Config {
	c := s.Cache
	return client.Config{
		Prefetch: client.Prefetch{
			Method: s.Prefetch.Method, Share: s.Prefetch.Share,
			MinSupport: s.Prefetch.MinSupport, MinConfidence: s.Prefetch.MinConfidence,
		},
		Trimming: c.Trimming, Widen: c.Widen, Parallel: c.Parallel,
		Mode: c.Mode, Policy: c.Policy, ScaleFactor: valueOr(c.ScaleFactor, 0), Seed: s.Seed,
		Entries: valueOr(c.Entries, 0), Bytes: cost.Bytes(valueOr(c.Size, 0)),
		EstimateEntries: valueOr(c.Estimates.Entries, 0), EstimateBytes: cost.Bytes(valueOr(c.Estimates.Size, 0)),
		Model: s.handsetFrom(s.handset).Model(s.uplink(), s.Environment.LinkQuality), Mobility: s.mobility(),
		Goal: cost.NWSA{
			User: s.Weights, Environment: s.Environment,
			Limits: cost.Limits{Time: (*cost.Seconds)(s.Limits.Time), Energy: s.Limits.Energy, Money: s.Limits.Money},
			Reference: cost.Cost{
				Time:   cost.Seconds(valueOr(s.Reference.Time, 0)),
				Energy: valueOr(s.Reference.Energy, 0),
				Money:  valueOr(s.Reference.Money, 0),
			},
		},
	}
}

// CloudOn returns a backend with the scenario's profile and prices.
func (s *Scenario) CloudOn(backend cluster.Backend) (cluster.Cloud, error) {
	profile, err := readProfile(s, cluster.Profiles, s.earlier().Clouds, "cloud.profile", s.Cloud.Profile)
	return s.Cloud.on(backend, s.cloudFrom(profile)), cmp.Or(s.checkValues(), err)
}

func (s *setup) cloud(backend cluster.Backend) cluster.Cloud {
	return s.Cloud.on(backend, s.cloudFrom(s.profile))
}

func (c Cloud) on(backend cluster.Backend, profile cluster.Profile) cluster.Cloud {
	return cluster.Cloud{
		Backend: backend, Profile: profile, Instances: c.Instances, PricePerHour: c.PricePerHour,
		Timeout: time.Duration(float64(c.Timeout) * float64(time.Second)),
	}
}
