package reports

import (
	"io"
	"path/filepath"

	"moccad/internal/atomicfile"
	"moccad/scenarios"
)

// Save writes the reports on a result into a folder.
func Save(dir string, r *scenarios.Result) error {
	for name, t := range map[string]*table{"runs.csv": runsTable(r), "queries.csv": queriesTable(r)} {
		if err := atomicfile.Write(filepath.Join(dir, name), func(w io.Writer) error { return t.write(w, CSV) }); err != nil {
			return err
		}
	}
	return nil
}
