package datagen

import (
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"moccad/internal/textfile"
)

const maxParts = 10_000

// part is one of a table's files.
type part struct {
	path string
	// name is the path below the table's folder, and "" for a table that is one file.
	name string
	// keys and values are those of the folders on that path that are called KEY=VALUE, as Hive and Spark name partitions.
	keys, values []string
}

// rootOf returns the folder to which the names of a table's parts are relative.
func rootOf(path string) string {
	for hasPattern(path) && !exists(path) {
		path = filepath.Dir(path)
	}
	return path
}

func hasPattern(path string) bool { return strings.ContainsAny(path, "*?[") }

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// isHidden knows the files that Hadoop passes over, such as _SUCCESS and the checksums.
func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_") && !strings.Contains(name, "=")
}

// partsOf returns the files that a path names, in order: itself, those in a folder, or those that match a pattern.
func partsOf(path string) ([]part, error) {
	at := textfile.Place{File: path}
	root := rootOf(path)
	info, err := os.Stat(root)
	isFolder := err == nil && info.IsDir()
	if root == path && !isFolder { // whoever opens it says if it is missing
		return []part{{path: path}}, nil
	}
	pattern, err := filepath.Rel(root, path)
	if err != nil {
		return nil, err
	}
	if strings.Contains(pattern, "**") {
		return nil, at.Errorf("a pattern takes no **; name the folder, and all below it is read")
	}
	matches, err := fs.Glob(os.DirFS(root), filepath.ToSlash(pattern))
	if err != nil {
		return nil, at.Errorf("%v", err)
	}
	var parts []part
	for _, match := range matches {
		if err := fs.WalkDir(os.DirFS(root), match, collect(root, &parts)); err != nil {
			return nil, at.Errorf("%v", err)
		}
	}
	if parts == nil {
		return nil, at.Errorf("there is no file with any content here")
	}
	for _, p := range parts {
		if !slices.Equal(p.keys, parts[0].keys) {
			return nil, at.Errorf("%s and %s are not partitioned alike; name a pattern that picks one table's files",
				parts[0].name, p.name)
		}
	}
	return parts, nil
}

func collect(root string, parts *[]part) fs.WalkDirFunc {
	return func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.Name() == "_delta_log" || entry.Name() == ".hoodie":
			return errors.New("a Delta Lake or Hudi table keeps the files of its old versions too; export it as plain Parquet")
		case isHidden(entry.Name()) && entry.IsDir():
			return fs.SkipDir
		case isHidden(entry.Name()) || entry.IsDir():
			return nil
		case len(*parts) == maxParts:
			return errors.New("the table has more than the limit of 10,000 files")
		}
		p := part{path: filepath.Join(root, name), name: name}
		if info, err := os.Stat(p.path); err != nil || info.Size() == 0 {
			return err
		}
		for folder := range strings.SplitSeq(filepath.ToSlash(filepath.Dir(name)), "/") {
			if key, value, found := strings.Cut(folder, "="); found {
				p.keys, p.values = append(p.keys, unescaped(key)), append(p.values, unescaped(value))
			}
		}
		*parts = append(*parts, p)
		return nil
	}
}

func unescaped(text string) string {
	if text == "__HIVE_DEFAULT_PARTITION__" {
		return ""
	}
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

// partitions returns the positions of the keys that are not also columns within the files.
func (p part) partitions(columns []string) (positions []int) {
	for i, key := range p.keys {
		if !slices.ContainsFunc(columns, func(name string) bool { return strings.EqualFold(name, key) }) {
			positions = append(positions, i)
		}
	}
	return positions
}

func pickAt(all []string, positions []int) []string {
	picked := make([]string, len(positions))
	for i, at := range positions {
		picked[i] = all[at]
	}
	return picked
}
