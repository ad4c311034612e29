package scenarios

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"

	"moccad/datagen"
)

// checkedScripts holds the queries of each script once, however many runs share it.
type checkedScripts map[[sha256.Size]byte][]string

func datasetKey(spec datagen.Spec) string {
	key, _ := json.Marshal(spec) // a checked spec always encodes
	return string(key)
}

func (sc script) key(spec datagen.Spec) (key [sha256.Size]byte) {
	hash := sha256.New()
	fmt.Fprint(hash, datasetKey(spec), sc.skipInvalid)
	for _, p := range sc.pieces {
		fmt.Fprintf(hash, "%d:%s", len(p.text), p.text)
	}
	return [sha256.Size]byte(hash.Sum(nil))
}

func (c checkedScripts) of(su *setup) (warmup, workload []string) {
	return c[su.warmup.key(su.dataset)], c[su.workload.key(su.dataset)]
}

// check refuses a slip in any query before any run starts, and where the
// schema is known, before any data is generated.
func (r *Runner) check(ctx context.Context, su *setup, checked checkedScripts, result *Result) error {
	schema, err := r.clouds.schema(ctx, su.dataset)
	if err != nil {
		return err
	}
	var faults []error
	for _, sc := range []script{su.warmup, su.workload} {
		key := sc.key(su.dataset)
		if _, done := checked[key]; !done {
			checked[key], err = sc.queries(schema, r.clouds.embedded(), r.options.Log)
			faults = append(faults, err)
		}
	}
	if err := errors.Join(faults...); err != nil {
		return err
	}
	if _, workload := checked.of(su); len(workload) == 0 {
		return su.places.Errorf("workload", "it has no queries; give some, as in {queries: [SELECT …]} or {file: queries.sql}")
	}
	name, fingerprint, err := r.clouds.fingerprint(ctx, su.dataset)
	result.Provenance.Data[name] = fingerprint
	return err
}
