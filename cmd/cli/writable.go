package cli

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"
)

// checkOutputs refuses, before any long work, a file named by one of the flags that could not be written.
// Its folder must be there, unless --out is to make it.
func checkOutputs(c *cli.Context, flags ...string) error {
	out, _ := filepath.Abs(c.String("out")) // without a working folder, the probe fails
	for _, flag := range flags {
		path := c.String(flag)
		dir, _ := filepath.Abs(filepath.Dir(path))
		const separator = string(filepath.Separator)
		switch {
		case path == "":
		case isFolder(path) || strings.HasSuffix(path, separator):
			return usage("--%s: %s is a folder; name a file", flag, path)
		case !exists(dir) && c.Command.Name == "run" && strings.HasPrefix(out+separator, dir+separator):
		default:
			if err := probe(dir); err != nil {
				return usage("--%s: %s cannot be written: %v", flag, path, err)
			}
		}
	}
	return nil
}

// checkOutWritable is checkOutputs for a folder, which is made with its parents.
func checkOutWritable(dir string) error {
	nearest := filepath.Clean(dir)
	for !exists(nearest) && nearest != filepath.Dir(nearest) {
		nearest = filepath.Dir(nearest)
	}
	if err := probe(nearest); err != nil {
		return usage("%s: results cannot be stored here: %v", dir, err)
	}
	return nil
}

func probe(dir string) error {
	f, err := os.CreateTemp(dir, ".probe")
	if err != nil {
		return errors.Unwrap(err)
	}
	return errors.Join(f.Close(), os.Remove(f.Name()))
}
