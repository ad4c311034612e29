package cli

import (
	"errors"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"moccad/client/policy"
	"moccad/client/trace"
	"moccad/internal/units"
)

// bound is an amount of bytes or objects, or else a share of those in a trace. The zero value is no bound.
type bound struct {
	amount int64
	share  float64
}

func (b bound) of(whole int64) int64 {
	if b.share > 0 {
		return max(int64(math.Round(b.share*float64(whole))), 1)
	}
	return b.amount
}

// cacheBounds are those of replay. Each list has at least one.
type cacheBounds struct{ sizes, entries []bound }

const (
	mostBounds = 100
	// curveShares are the sizes of a curve for which none were given.
	curveShares = "0.1%,0.2%,0.5%,1%,2%,5%,10%,20%,50%,100%"
)

// groupedSize is such as 1,500kB.
var groupedSize = regexp.MustCompile(`\b\d{1,3},\d+ ?[kKMGT]i?B`)

func parseBounds(flag, list string, amount func(string) (int64, error)) (bounds []bound, err error) {
	if list == "" {
		return []bound{{}}, nil
	}
	if grouped := groupedSize.FindString(list); grouped != "" {
		return nil, usage("--%s: commas part the values, so %q is two; write it without one, or give each its unit", flag, grouped)
	}
	for text := range strings.SplitSeq(list, ",") {
		var b bound
		text = strings.TrimSpace(text)
		if share, ok := percentage(text); ok && share <= 1 {
			b.share = share
		} else if ok {
			return nil, usage("--%s: %q is more than all of the trace's objects", flag, text)
		} else if b.amount, err = amount(text); err != nil {
			return nil, usage("--%s: %v", flag, err)
		}
		if b.amount < 0 || b == (bound{}) && strings.Contains(list, ",") {
			return nil, usage("--%s: %q is not above 0; commas part the values, so write 1000 without one", flag, text)
		}
		bounds = append(bounds, b)
	}
	if len(bounds) > mostBounds {
		return nil, usage("--%s has more than the limit of %d values", flag, mostBounds)
	}
	return bounds, nil
}

func parseCount(text string) (int64, error) {
	n, err := strconv.ParseInt(text, 0, strconv.IntSize)
	if err != nil {
		return 0, errors.New(strconv.Quote(text) + " is not a number of objects, or a share such as 10%")
	}
	return n, nil
}

func replayBounds(c *cli.Context) (b cacheBounds, err error) {
	curves, entries := c.String("curves"), c.String("entries")
	if curves != "" && entries == "" && c.String("size") == "" {
		entries = curveShares
	}
	if b.sizes, err = parseBounds("size", c.String("size"), units.ParseSize); err != nil {
		return b, err
	}
	if b.entries, err = parseBounds("entries", entries, parseCount); err != nil {
		return b, err
	}
	switch extension := strings.ToLower(filepath.Ext(curves)); {
	case b.sizes[0] == bound{} && b.entries[0] == bound{}:
		return b, usage("give the cache a --size or a number of --entries above 0")
	case curves == "":
	case extension != ".pdf" && extension != ".svg":
		return b, usage("--curves takes a file that ends in .pdf or .svg")
	case len(b.sizes) > 1 == (len(b.entries) > 1):
		return b, usage("--curves needs several values of either --size or --entries")
	}
	return b, nil
}

// caches returns every combination of the bounds, once each.
func (b cacheBounds) caches(t *trace.Trace, seed uint64) (all []policy.Config) {
	objects := int64(t.Objects())
	for _, size := range b.sizes {
		for _, entries := range b.entries {
			c := policy.Config{Bytes: size.of(max(t.Footprint(), objects)), Entries: int(entries.of(objects)), Seed: seed}
			if !slices.ContainsFunc(all, func(other policy.Config) bool { return other.Bytes == c.Bytes && other.Entries == c.Entries }) {
				all = append(all, c)
			}
		}
	}
	return all
}
