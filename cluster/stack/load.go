package stack

import (
	"archive/tar"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/moby/moby/client"

	"moccad/client/catalog"
	"moccad/cluster/hive"
)

// Dataset is what Load needs to know of a dataset.
type Dataset struct {
	Name, Fingerprint string
	Catalog           *catalog.Catalog
	// Export writes a table as Hive's delimited text.
	Export func(ctx context.Context, table *catalog.Relation, path string) error
	// Scratch is a folder with room for the largest table.
	Scratch string
	// ORC has the tables stored as ORC, in a database of their own.
	ORC bool
}

// Load loads what the cluster lacks of a dataset, and returns the name of its database.
func (c *Cluster) Load(ctx context.Context, d Dataset) (string, error) {
	database := strings.NewReplacer("-", "_", ".", "_").Replace(d.Name)
	if d.ORC {
		database += "_orc"
	}
	// The lock keeps two processes from loading one table, and makes the file's name ours.
	local := filepath.Join(d.Scratch, c.name+".hive-text")
	lock := flock.New(filepath.Join(d.Scratch, "hive-load.lock"))
	if _, err := lock.TryLockContext(ctx, 200*time.Millisecond); err != nil {
		return "", err
	}
	defer lock.Close()
	return database, c.Server.Load(ctx, hive.Source{
		Database: database, Fingerprint: d.Fingerprint, Catalog: d.Catalog, ORC: d.ORC,
		Stage: func(ctx context.Context, table *catalog.Relation) (string, func(), error) {
			defer os.Remove(local)
			if err := d.Export(ctx, table, local); err != nil {
				return "", nil, err
			}
			return c.copyIn(ctx, local, database+"."+table.Name+".txt")
		},
	}, c.options.Log)
}

// copyIn streams a file into HiveServer2's container. Testcontainers' own copy would hold all of it in memory.
func (c *Cluster) copyIn(ctx context.Context, local, name string) (path string, remove func(), err error) {
	target := "moccad-" + c.name + "-" + hiveRole
	path = "/tmp/" + name
	reader, writer := io.Pipe()
	defer reader.Close()
	go func() { writer.CloseWithError(archiveOne(writer, local, name)) }()
	_, err = c.docker.client.CopyToContainer(ctx, target, client.CopyToContainerOptions{DestinationPath: "/tmp", Content: reader})
	remove = func() {
		// A file that stays only takes room until the cluster goes.
		ctx := context.WithoutCancel(ctx)
		exec, err := c.docker.client.ExecCreate(ctx, target, client.ExecCreateOptions{Cmd: []string{"rm", "-f", path}})
		if err == nil {
			_, _ = c.docker.client.ExecStart(ctx, exec.ID, client.ExecStartOptions{Detach: true})
		}
	}
	return path, remove, err
}

func archiveOne(w io.Writer, local, name string) error {
	f, err := os.Open(local)
	if err != nil {
		return err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return err
	}
	archive := tar.NewWriter(w)
	if err := archive.WriteHeader(&tar.Header{Name: name, Mode: 0o644, Size: info.Size()}); err != nil {
		return err
	}
	_, err = io.Copy(archive, f)
	return errors.Join(err, archive.Close())
}
