// Package backends turns the --backend flag and a dataset into a running backend.
package backends

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"moccad/client/catalog"
	"moccad/cluster"
	"moccad/cluster/embedded"
	"moccad/cluster/hive"
	"moccad/cluster/internal/memo"
	"moccad/cluster/service"
	"moccad/cluster/stack"
	"moccad/datagen"
	"moccad/internal/progress"
	"moccad/internal/suggest"
	"moccad/internal/textfile"
)

// Usage describes the values of the --backend flag.
const Usage = "embedded, hive, hive2://HOST:PORT/DB, jdbc:hive2://… or http://HOST:PORT"

const (
	embeddedName = "embedded"
	hiveName     = "hive"
)

// Options are what a backend may need beside its name.
type Options struct {
	Workers, Connections int
	// Log gets progress. It may be nil.
	Log io.Writer
}

// Source opens the backend for one dataset at a time. A backend at an address
// brings its own data, and serves every dataset alike.
type Source struct {
	name    string
	address *hive.Address
	options Options

	datasets map[string]*datagen.Dataset
	cluster  *stack.Cluster
	server   *hive.Server
	named    named
	current  *Open
}

// Open is a running backend.
type Open struct {
	key     string
	Catalog *catalog.Catalog
	// Live executes every query. Shared executes each distinct query once and gives no times.
	Live, Shared cluster.Backend
}

// ForClients returns the backend whose answers a run may be charged for.
func (o *Open) ForClients() cluster.Backend {
	if o.Live.Info().Timed {
		return o.Live
	}
	return o.Shared
}

// New checks a backend's name or address. It starts nothing.
func New(backend string, options Options) (*Source, error) {
	s := &Source{name: strings.ToLower(backend), options: options, datasets: map[string]*datagen.Dataset{}}
	var err error
	switch {
	case backend == "":
		s.name = embeddedName
	case s.name == embeddedName || s.name == hiveName:
	case strings.Contains(backend, "hive2:"):
		s.address = new(hive.Address)
		*s.address, err = hive.ParseAddress(backend)
		s.name = s.address.String()
	case strings.HasPrefix(s.name, "jdbc:") || strings.HasPrefix(s.name, "hive:"):
		err = textfile.Place{}.Errorf("the address of a HiveServer2 starts with hive2:// or jdbc:hive2://")
	case strings.ContainsAny(backend, ":/@"):
		s.name, err = service.ParseURL(backend)
	default:
		near, _ := suggest.Nearest(backend, []string{embeddedName, hiveName})
		err = textfile.Place{}.Errorf("unknown backend %q%s; it is %s", backend, suggest.Hint(backend, strings.Fields(near)), Usage)
	}
	if err != nil {
		return s, err
	}
	if options.Workers != 0 && s.name != hiveName {
		return s, textfile.Place{}.Errorf("--workers is for --backend hive")
	}
	return s, nil
}

// Name returns the backend's name or address, without any secret.
func (s *Source) Name() string { return s.name }

// IsHive reports whether queries go straight to a Hive, which runs every function.
func (s *Source) IsHive() bool { return s.name == hiveName || s.address != nil }

// OwnData reports whether the backend brings its own data.
func (s *Source) OwnData() bool { return s.name != embeddedName && s.name != hiveName }

// Key is the same for two datasets that one open backend serves.
func (s *Source) Key(spec datagen.Spec) string {
	if s.OwnData() {
		return s.name
	}
	key, _ := json.Marshal(spec) // a checked spec always encodes
	return string(key)
}

func (s *Source) dataset(ctx context.Context, spec datagen.Spec) (d *datagen.Dataset, err error) {
	key := s.Key(spec)
	if s.datasets[key] == nil {
		s.datasets[key], err = datagen.Prepare(ctx, spec, s.options.Log)
	}
	return s.datasets[key], err
}

// Schema returns the tables, doing as little as it can; they may lack statistics.
func (s *Source) Schema(ctx context.Context, spec datagen.Spec) (*catalog.Catalog, error) {
	if schema := spec.Schema(); schema != nil && !s.OwnData() {
		return schema, nil
	}
	data, err := s.Data(ctx, spec)
	return data.Catalog, err
}

// Data describes the rows behind a backend.
type Data struct {
	Name, Fingerprint string
	Catalog           *catalog.Catalog
}

// Data prepares a dataset if need be, but starts no cluster.
func (s *Source) Data(ctx context.Context, spec datagen.Spec) (Data, error) {
	if !s.OwnData() {
		d, err := s.dataset(ctx, spec)
		if err != nil {
			return Data{}, err
		}
		return Data{d.Name, d.Fingerprint, d.Catalog}, nil
	}
	open, err := s.Open(ctx, spec)
	if err != nil {
		return Data{}, err
	}
	fingerprint, err := fingerprintOf(open.Catalog)
	return Data{s.name, fingerprint, open.Catalog}, err
}

// fingerprintOf leaves out the distributions, which one server of the same tables may have and another lack.
func fingerprintOf(cat *catalog.Catalog) (string, error) {
	plain := *cat
	plain.Relations = slices.Clone(cat.Relations)
	for i := range plain.Relations {
		columns := slices.Clone(plain.Relations[i].Columns)
		for j := range columns {
			columns[j].Distribution = nil
		}
		plain.Relations[i].Columns = columns
	}
	statistics, err := json.Marshal(&plain)
	return fmt.Sprintf("%.8x", sha256.Sum256(statistics)), err
}

// Open returns the backend for a dataset, and closes the one before.
func (s *Source) Open(ctx context.Context, spec datagen.Spec) (*Open, error) {
	key := s.Key(spec)
	if s.current != nil && s.current.key == key {
		return s.current, nil
	}
	if err := s.closeCurrent(); err != nil {
		return nil, err
	}
	live, err := s.start(ctx, spec)
	if err != nil {
		return nil, err
	}
	cat, err := live.Catalog(ctx)
	if err != nil {
		return nil, errors.Join(err, live.Close())
	}
	s.current = &Open{key: key, Catalog: cat, Live: live, Shared: memo.Wrap(live, memo.DefaultBytes)}
	return s.current, nil
}

func (s *Source) start(ctx context.Context, spec datagen.Spec) (cluster.Backend, error) {
	switch {
	case s.address != nil:
		if s.server == nil {
			s.server = hive.NewServer(*s.address, s.options.Connections)
			s.server.Log = s.options.Log
		}
		return s.server.BackendOf(ctx, s.name, hive.Tables{Database: s.address.Database, Wanted: s.named.has, Others: s.named.pairs()})
	case s.OwnData():
		return service.Dial(ctx, s.name, os.Getenv(service.TokenVariable))
	}
	d, err := s.dataset(ctx, spec)
	if err != nil {
		return nil, err
	}
	if s.name == embeddedName {
		if spec.Storage == datagen.AsORC {
			progress.Note(s.options.Log,
				"Warning: dataset.storage changes nothing on the embedded backend, whose times are cloud.profile's")
		}
		return embedded.Open(ctx, d.Path, d.Catalog)
	}
	if s.cluster == nil {
		options := stack.Options{Workers: s.options.Workers, Connections: s.options.Connections, Log: s.options.Log}
		s.cluster, err = stack.Start(ctx, options)
		if err != nil {
			return nil, err
		}
	}
	database, err := LoadAs(ctx, s.cluster, d, spec.Storage)
	if err != nil {
		return nil, err
	}
	backend, err := s.cluster.Server.Backend(ctx, s.name, database)
	if err != nil {
		return nil, err
	}
	cat, err := backend.Catalog(ctx)
	if err != nil {
		return nil, err
	}
	lendDistributions(d.Catalog, cat)
	return backend, nil
}

// lendDistributions gives Hive's catalogue of a dataset what Hive's statistics lack.
func lendDistributions(dataset, inHive *catalog.Catalog) {
	for _, r := range inHive.Relations {
		own := dataset.Relation(r.Name)
		if own == nil || len(own.Columns) != len(r.Columns) {
			continue
		}
		for i := range r.Columns {
			r.Columns[i].Distribution, r.Columns[i].Nulls = own.Columns[i].Distribution, own.Columns[i].Nulls
		}
	}
}

// Load loads a dataset into a cluster as text, and returns its database.
func Load(ctx context.Context, c *stack.Cluster, d *datagen.Dataset) (string, error) {
	return LoadAs(ctx, c, d, datagen.AsText)
}

// LoadAs is Load with a choice of storage.
func LoadAs(ctx context.Context, c *stack.Cluster, d *datagen.Dataset, storage datagen.Storage) (string, error) {
	if storage == datagen.AsORC {
		if err := d.CheckORC(ctx); err != nil {
			return "", err
		}
	}
	return c.Load(ctx, stack.Dataset{
		Name: d.Name, Fingerprint: d.Fingerprint, Catalog: d.Catalog, Export: d.ExportForHive, Scratch: filepath.Dir(d.Path),
		ORC: storage == datagen.AsORC,
	})
}

func (s *Source) closeCurrent() error {
	if s.current == nil {
		return nil
	}
	defer func() { s.current = nil }()
	return s.current.Shared.Close()
}

// Close stops all that the source started.
func (s *Source) Close() error {
	err := s.closeCurrent()
	if s.server != nil {
		s.server.Close()
	}
	if s.cluster != nil {
		err = errors.Join(err, s.cluster.Close())
		s.cluster = nil
	}
	return err
}
