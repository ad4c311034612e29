package datagen

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"moccad/client/catalog"
	"moccad/internal/atomicfile"
	"moccad/internal/duck"
	"moccad/internal/progress"
	"moccad/internal/textfile"
)

// Dataset is a finished dataset on disk.
type Dataset struct {
	// Name is the name of its folder, and Path its DuckDB file.
	Name, Path string
	Catalog    *catalog.Catalog
	// Fingerprint is the same for two datasets with the same recipe and statistics.
	Fingerprint string
}

// kept is a dataset with the doubts about its files.
type kept struct {
	Dataset
	doubts []doubt
}

// manifest is written last, so that a folder with one is complete.
type manifest struct {
	Format  int              `json:"format"`
	Bytes   int64            `json:"bytes"`
	Catalog *catalog.Catalog `json:"catalog"`
	Doubts  []doubt          `json:"doubts,omitempty"`
	// Fingerprint shows damage to the catalogue, on which answers depend. An older manifest has none.
	Fingerprint string `json:"fingerprint,omitempty"`
}

const (
	manifestFormat = 1
	manifestFile   = "manifest.json"
	databaseFile   = "data.duckdb"
	// fillingMemoryMB leaves room under 2 GB for dbgen's own 300 MB of text.
	fillingMemoryMB = 800
)

// Home returns the folder for generated data: TESTBED_HOME, or one in the user's cache folder.
func Home() (string, error) {
	if home := os.Getenv("TESTBED_HOME"); home != "" {
		return filepath.Abs(home)
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("%w; set TESTBED_HOME to a folder for generated data", err)
	}
	return filepath.Join(cache, "moccad-testbed"), nil
}

// Prepare returns a dataset, making it first if the home lacks it. Progress
// and warnings go to log, which may be nil. Two processes may call it at once,
// and either may die at any point.
func Prepare(ctx context.Context, spec Spec, log io.Writer) (*Dataset, error) {
	d, err := findOrMake(ctx, spec, log)
	if err != nil {
		return nil, err
	}
	files := make(map[string]string)
	for name, path := range spec.Tables {
		files[strings.ToLower(name)] = path
	}
	for _, each := range d.doubts {
		progress.Note(log, "Warning: %s: %s", each.place(files[each.Table]), each.Cause)
	}
	if err := d.addDistributions(ctx); err != nil {
		return nil, fmt.Errorf("reading %s: %w; if it is damaged, delete its folder", d.Path, err)
	}
	return &d.Dataset, nil
}

func findOrMake(ctx context.Context, spec Spec, log io.Writer) (*kept, error) {
	if key, err := spec.Check(); err != nil {
		return nil, textfile.Place{}.Errorf("%s: %v", key, err)
	}
	src, err := spec.source()
	if err != nil {
		return nil, err
	}
	home, err := Home()
	if err != nil {
		return nil, err
	}
	dir := filepath.Join(home, "data", src.name)
	if d, err := load(dir, src); err == nil {
		return d, nil
	}
	if err := os.MkdirAll(filepath.Dir(dir), 0o755); err != nil {
		return nil, fmt.Errorf("%w; set TESTBED_HOME to a folder that can be written", err)
	}
	lock := flock.New(dir + ".lock")
	defer lock.Close()
	free, err := lock.TryLock()
	if err != nil {
		return nil, err
	}
	if !free {
		progress.Note(log, "Waiting for another process that is preparing %s", src.name)
		if _, err := lock.TryLockContext(ctx, 100*time.Millisecond); err != nil {
			return nil, err
		}
	}
	d, err := load(dir, src)
	switch {
	case err == nil:
		return d, nil
	case errors.Is(err, errNewer):
		return nil, err
	case !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, errUnwatched):
		progress.Note(log, "The data in %s is damaged (%v), and is made again", dir, err)
	}
	if err := build(ctx, dir, src, log); err != nil {
		return nil, err
	}
	return load(dir, src)
}

var (
	errNewer     = errors.New("a newer release wrote this data; upgrade, or set TESTBED_HOME to another folder")
	errUnwatched = errors.New("an older release imported these files, and kept no doubts about them")
)

func load(dir string, src source) (*kept, error) {
	text, err := os.ReadFile(filepath.Join(dir, manifestFile))
	if err != nil {
		return nil, err
	}
	var m manifest
	if err := json.Unmarshal(text, &m); err != nil {
		return nil, fmt.Errorf("%s: %w", manifestFile, err)
	}
	if m.Format > manifestFormat {
		return nil, fmt.Errorf("%s: %w", dir, errNewer)
	}
	if src.doubts != nil && m.Fingerprint == "" {
		return nil, errUnwatched
	}
	d := &kept{Dataset{Name: filepath.Base(dir), Path: filepath.Join(dir, databaseFile), Catalog: m.Catalog}, m.Doubts}
	info, err := os.Stat(d.Path)
	if err != nil {
		return nil, err
	}
	if info.Size() != m.Bytes || m.Catalog == nil {
		return nil, fmt.Errorf("%s has %d bytes, not %d", databaseFile, info.Size(), m.Bytes)
	}
	d.Fingerprint = fingerprint(d.Name, m.Catalog)
	if m.Fingerprint != "" && m.Fingerprint != d.Fingerprint {
		return nil, fmt.Errorf("%s does not match its fingerprint", manifestFile)
	}
	return d, nil
}

func fingerprint(name string, cat *catalog.Catalog) string {
	statistics, _ := json.Marshal(cat) // it was or will be written as JSON
	sum := sha256.Sum256(append(statistics, name...))
	return hex.EncodeToString(sum[:8])
}

// build works in a folder of its own, which becomes dir in one step. The caller holds the lock.
func build(ctx context.Context, dir string, src source, log io.Writer) error {
	partial := dir + ".partial"
	scratch := filepath.Join(partial, "scratch")
	if err := errors.Join(os.RemoveAll(partial), os.MkdirAll(scratch, 0o755)); err != nil {
		return err
	}
	defer os.RemoveAll(partial)
	task := progress.Start(log, src.title, src.steps+src.tables)
	defer task.End()

	path := filepath.Join(partial, databaseFile)
	cat, err := fill(ctx, path, scratch, src, task)
	if _, input := errors.AsType[*textfile.Error](err); input {
		return err
	}
	if err != nil {
		return fmt.Errorf("preparing %s: %w", dir, err)
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	m := manifest{Format: manifestFormat, Bytes: info.Size(), Catalog: cat, Fingerprint: fingerprint(src.name, cat)}
	if src.doubts != nil {
		m.Doubts = *src.doubts
	}
	err = atomicfile.Write(filepath.Join(partial, manifestFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(m) })
	if err := errors.Join(err, os.RemoveAll(scratch), os.RemoveAll(dir)); err != nil {
		return err
	}
	return os.Rename(partial, dir)
}

func fill(ctx context.Context, path, scratch string, src source, task *progress.Task) (cat *catalog.Catalog, err error) {
	db, err := duck.Open(ctx, path, duck.Write, fillingMemoryMB, filepath.Join(scratch, "spill"))
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	if cat, err = src.fill(ctx, db, scratch, task); err != nil {
		return nil, err
	}
	for i := range cat.Relations {
		if err := gatherStatistics(ctx, db, &cat.Relations[i]); err != nil {
			return nil, err
		}
		task.Step()
	}
	_, err = db.ExecContext(ctx, "CHECKPOINT dataset")
	return cat, err
}
