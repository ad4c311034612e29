package scenarios

import (
	"context"
	"errors"

	"moccad/client/catalog"
	"moccad/cluster"
	"moccad/cluster/embedded"
	"moccad/datagen"
	"moccad/internal/memo"
	"moccad/internal/textfile"
)

// clouds opens the backend for each dataset, and keeps the last one open.
type clouds struct {
	options  Options
	datasets map[string]*datagen.Dataset
	current  *openCloud
}

type openCloud struct {
	key     string
	catalog *catalog.Catalog
	// backend serves the clients, and truth the verification.
	backend, truth cluster.Backend
}

func newClouds(options Options) (*clouds, error) {
	if options.Backend != "" && options.Backend != "embedded" {
		return nil, textfile.Place{}.Errorf("unknown backend %q", options.Backend)
	}
	return &clouds{options: options, datasets: map[string]*datagen.Dataset{}}, nil
}

func (c *clouds) name() string { return "embedded" }

func (c *clouds) embedded() bool { return true }

func (c *clouds) dataset(ctx context.Context, spec datagen.Spec) (d *datagen.Dataset, err error) {
	key := datasetKey(spec)
	if c.datasets[key] == nil {
		c.datasets[key], err = datagen.Prepare(ctx, spec, c.options.Log)
	}
	return c.datasets[key], err
}

func (c *clouds) schema(ctx context.Context, spec datagen.Spec) (*catalog.Catalog, error) {
	if schema := spec.Schema(); schema != nil {
		return schema, nil
	}
	d, err := c.dataset(ctx, spec)
	if err != nil {
		return nil, err
	}
	return d.Catalog, nil
}

func (c *clouds) fingerprint(ctx context.Context, spec datagen.Spec) (name, fingerprint string, err error) {
	d, err := c.dataset(ctx, spec)
	if err != nil {
		return "", "", err
	}
	return d.Name, d.Fingerprint, nil
}

func (c *clouds) open(ctx context.Context, spec datagen.Spec) (*openCloud, error) {
	key := datasetKey(spec)
	if c.current != nil && c.current.key == key {
		return c.current, nil
	}
	d, err := c.dataset(ctx, spec)
	if err := errors.Join(err, c.close()); err != nil {
		return nil, err
	}
	backend, err := embedded.Open(ctx, d.Path, d.Catalog)
	if err != nil {
		return nil, err
	}
	shared := memo.Wrap(backend, memo.DefaultBytes)
	c.current = &openCloud{key: key, catalog: d.Catalog, backend: shared, truth: shared}
	return c.current, nil
}

func (c *clouds) close() error {
	if c.current == nil {
		return nil
	}
	defer func() { c.current = nil }()
	return c.current.truth.Close()
}
