package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"moccad/client/catalog"
	"moccad/client/cost"
	"moccad/client/internal/cache"
	"moccad/client/internal/guard"
	"moccad/client/policy"
	"moccad/client/query"
	"moccad/client/rows"
	"moccad/internal/hiveql"
)

// Cloud is the data owner's service, as a handset sees it.
type Cloud interface {
	// Catalog describes the database. The client asks once.
	Catalog(ctx context.Context) (*catalog.Catalog, error)
	// Estimate says what the cloud expects to charge, without running the query.
	Estimate(ctx context.Context, q *query.Query) (cost.Bill, error)
	// Execute returns the whole answer, with the columns of q.Fields, or an error.
	Execute(ctx context.Context, q *query.Query) (*rows.Table, cost.Bill, error)
}

// ErrUnavailable marks an error of a Cloud after which no other query can be expected to work.
var ErrUnavailable = errors.New("the cloud is unavailable")

// Mode says how the cache is used.
type Mode string

// The modes that the thesis compares.
const (
	// None always asks the cloud.
	None Mode = "none"
	// Semantic always uses what the cache holds, and ignores limits.
	Semantic Mode = "semantic"
	// MOCCAD weighs the plans, and rejects a query when none is within the limits.
	MOCCAD Mode = "moccad"
)

// Config describes a client. Model must be set; other zero values are the defaults named.
type Config struct {
	// Mode defaults to MOCCAD.
	Mode Mode
	// Policy is a name in the policy registry, by default "lsr".
	Policy string
	// NewPolicy, if set, makes the policy instead.
	NewPolicy func(policy.Config) policy.Policy `json:"-"`
	// Trimming defaults to query.Full.
	Trimming query.Trimming
	// Widen lets trimming full fetch more than a query needs, once queries that it would have answered have cost as much.
	Widen bool
	// Parallel runs the probes of a split while its fetches are on their way.
	Parallel bool
	Prefetch Prefetch
	// Future lists all the queries that the client will get. Only clairvoyant policies see it.
	Future []string
	// Entries and Bytes bound the query cache, and EstimateEntries and
	// EstimateBytes each estimation cache. A bound of 0 is none.
	Entries, EstimateEntries int
	Bytes, EstimateBytes     cost.Bytes
	Model                    cost.Model
	// Mobility is set for a client that will be put on a Link.
	Mobility *Mobility `json:",omitempty"`
	// Goal defaults to equal weights, a full battery and link, and for each
	// reference value the cost of an ordinary query on this database.
	Goal cost.NWSA
	// ScaleFactor multiplies the scores that the policy sees. By default it
	// gives a query that costs the reference values a score of 1.
	ScaleFactor float64
	// Seed is for policies that draw random numbers.
	Seed uint64
}

// New returns a client with empty caches.
func New(ctx context.Context, cloud Cloud, config Config) (*Client, error) {
	config = config.withDefaults()
	if err := config.check(); err != nil {
		return nil, err
	}
	cat, err := cloud.Catalog(ctx)
	if err != nil {
		return nil, fmt.Errorf("reading the catalogue: %w", err)
	}
	c := &Client{
		config:          config,
		cloud:           cloud,
		catalog:         cat,
		bills:           bills{},
		mobileEstimates: cache.NewEstimates(config.EstimateEntries, int64(config.EstimateBytes)),
		cloudEstimates:  cache.NewEstimates(config.EstimateEntries, int64(config.EstimateBytes)),
	}
	c.future = newFuture(c)
	if err := c.setUpPrefetch(); err != nil {
		return nil, err
	}
	if err := c.setUpSegments(); err != nil {
		return nil, err
	}
	if err := c.setReference(ctx); err != nil {
		return nil, fmt.Errorf("estimating the reference query: %w", err)
	}
	c.given = c.config
	return c, nil
}

func (c Config) withDefaults() Config {
	c.Mode = cmp.Or(c.Mode, MOCCAD)
	c.Policy = cmp.Or(c.Policy, "lsr")
	c.Trimming = cmp.Or(c.Trimming, query.Full)
	c.Prefetch.Method = cmp.Or(c.Prefetch.Method, NoPrefetch)
	if c.Mobility != nil && !c.Mobility.Blind {
		c.Model = c.Model.On(c.Mobility.Radio)
	}
	goal := &c.Goal
	goal.User = cmp.Or(goal.User, cost.Weights{Time: 1, Energy: 1, Money: 1})
	goal.Environment.Battery = cmp.Or(goal.Environment.Battery, 1)
	goal.Environment.LinkQuality = cmp.Or(goal.Environment.LinkQuality, 1)
	return c
}

func (c Config) check() error {
	switch {
	case c.Mode != None && c.Mode != Semantic && c.Mode != MOCCAD:
		return fmt.Errorf("unknown mode %q; choose from none, semantic, moccad", c.Mode)
	case c.Trimming != query.Paper && c.Trimming != query.Full:
		return fmt.Errorf("unknown trimming %q; choose from paper, full", c.Trimming)
	case c.Model.Bandwidth <= 0:
		return errors.New("the model needs a bandwidth above 0")
	case c.Mobility != nil && math.IsInf(float64(c.Model.Bandwidth), 1):
		return errors.New("a client on a link needs a finite bandwidth to start from")
	}
	return nil
}

func (c *Client) setUpSegments() (err error) {
	config := c.config
	basic := policy.Config{
		Entries: config.Entries, Bytes: int64(config.Bytes), Seed: config.Seed,
		NextUse: c.future.nextUse, Position: c.future.position, Support: c.support,
	}
	if config.Prefetch.Method != NoPrefetch && config.Mode != None {
		var prefetched policy.Config
		basic, prefetched = split(basic, config.Prefetch.Share)
		// As in the paper, the baselines replace in both parts alike.
		name := config.Policy
		if config.Prefetch.Method == SemanticDriven {
			name = twoLevelLRU
		}
		if c.segments.Prefetched, err = c.newPart(name, prefetched); err != nil {
			return err
		}
	}
	c.segments.Basic, err = c.newPart(config.Policy, basic)
	return err
}

// newPart returns an empty part of the query cache, under the named policy.
func (c *Client) newPart(name string, bounds policy.Config) (*cache.Segments, error) {
	replacement, err := guard.New(name, func() (policy.Policy, error) {
		if c.config.NewPolicy != nil && name == c.config.Policy {
			return c.config.NewPolicy(bounds), nil
		}
		return policy.New(name, bounds)
	})
	if err != nil {
		return nil, err
	}
	return cache.NewSegments(bounds, replacement, c.config.Trimming), nil
}

// referenceRows is the size of an ordinary answer: what a person could scroll through.
const referenceRows = 1000

// setReference fills in what NWSA and LSR measure against. It is the mean,
// over the relations, of the estimated cost of fetching referenceRows rows,
// and so hangs on the database and the devices but never on the workload.
func (c *Client) setReference(ctx context.Context) error {
	var sum cost.Cost
	for _, relation := range c.catalog.Relations {
		sql := fmt.Sprintf("SELECT * FROM %s LIMIT %d", hiveql.QuoteTable(relation.Name), referenceRows)
		q, err := query.Parse(sql, c.catalog)
		if err != nil {
			return err
		}
		estimate, err := c.estimateCloud(ctx, q)
		if err != nil {
			return err
		}
		sum = sum.Plus(estimate.Cost).Plus(c.wake())
	}
	n := max(1, len(c.catalog.Relations))
	reference := &c.config.Goal.Reference
	reference.Time = cmp.Or(reference.Time, sum.Time/cost.Seconds(n))
	reference.Energy = cmp.Or(reference.Energy, sum.Energy/cost.MilliampHours(n))
	reference.Money = cmp.Or(reference.Money, sum.Money/cost.Dollars(n))
	if factor := 1 / c.config.Goal.Score(*reference); !math.IsInf(factor, 0) {
		c.config.ScaleFactor = cmp.Or(c.config.ScaleFactor, factor)
	}
	return nil
}

// Config returns the client's configuration, with the defaults filled in.
func (c *Client) Config() Config { return c.given }
