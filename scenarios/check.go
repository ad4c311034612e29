package scenarios

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
)

// checkedScripts holds the queries of each script once, however many runs share it.
type checkedScripts map[[sha256.Size]byte][]string

func (sc *script) key(dataset string) [sha256.Size]byte {
	hash := sha256.New()
	fmt.Fprint(hash, dataset, sc.skipInvalid)
	for _, p := range sc.pieces {
		fmt.Fprintf(hash, "%d:%s", len(p.text), p.text)
	}
	return [sha256.Size]byte(hash.Sum(nil))
}

// check refuses a slip in any query before any run starts, and where the
// schema is known, before any data is generated.
func (r *Runner) check(ctx context.Context, su *setup, checked checkedScripts, result *Result) error {
	schema, err := r.source.Schema(ctx, su.dataset)
	if err != nil {
		return err
	}
	var faults []error
	for _, sc := range []*script{&su.warmup, &su.workload} {
		key := sc.key(r.source.Key(su.dataset))
		if _, done := checked[key]; !done {
			checked[key], err = sc.queries(schema, !r.source.IsHive(), r.options.Log)
			faults = append(faults, err)
		}
		sc.checked = checked[key]
	}
	if err := errors.Join(faults...); err != nil {
		return err
	}
	if len(su.workload.checked) == 0 {
		return su.places.Errorf("workload", "it has no queries; give some, as in {queries: [SELECT …]} or {file: queries.sql}")
	}
	data, err := r.source.Data(ctx, su.dataset)
	result.Provenance.Data[data.Name] = data.Fingerprint
	return err
}
