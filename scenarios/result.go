package scenarios

import (
	"cmp"
	"errors"
	"slices"

	"moccad/client"
	"moccad/client/cost"
	"moccad/client/query"
	"moccad/client/rows"
	"moccad/cluster"
	"moccad/device"
	"moccad/device/link"
)

// Format is the version of the result JSON that this release writes.
const Format = 1

// Result is a scenario and its runs. docs/reports.md describes its JSON.
type Result struct {
	Format     int        `json:"format"`
	Scenario   *Scenario  `json:"scenario"`
	Provenance Provenance `json:"provenance"`
	Runs       []Run      `json:"runs"`
	// Incomplete says why some runs are missing, or is "".
	Incomplete string `json:"incomplete,omitempty"`
	// Sensitivity is set by Runner.Vary, and stored in a file of its own.
	Sensitivity *Sensitivity `json:"-"`

	// setups are those of the sweep's points, in a result that has just been run.
	setups []*setup
}

// Provenance says what produced a result.
type Provenance struct {
	Testbed  string       `json:"testbed"`
	Build    string       `json:"build"`
	Go       string       `json:"go"`
	Platform string       `json:"platform"`
	Started  string       `json:"started"`
	Seed     uint64       `json:"seed"`
	Backend  cluster.Info `json:"backend"`
	// Phone is the serial that was asked for, or "adb", if the runs were on one.
	Phone    string `json:"phone,omitempty"`
	Verify   bool   `json:"verify"`
	KeepRows bool   `json:"keep_rows"`
	// Data holds the fingerprint of each dataset, by its name.
	Data map[string]string `json:"data"`
	// Handsets, Clouds and Radios hold the profiles, by the scenario's name for them.
	Handsets map[string]device.Profile  `json:"handsets"`
	Clouds   map[string]cluster.Profile `json:"clouds"`
	Radios   map[string]link.Radio      `json:"radios,omitempty"`
	// Files holds the text of the query, log, trace and profile files, and Paths where the
	// tables' files were, each by KEY=VALUE as the scenario has it.
	Files map[string]string `json:"files,omitempty"`
	Paths map[string]string `json:"paths,omitempty"`
}

// Basis says how a figure was got.
type Basis string

// A figure is measured only if all its parts are.
const (
	Modelled Basis = "modelled"
	Measured Basis = "measured"
)

// Bases gives the basis of each figure of a run.
type Bases struct {
	Time   Basis `json:"time"`
	Energy Basis `json:"energy"`
	Money  Basis `json:"money"`
	// Cloud is for the backend's own time, before it is divided among the instances.
	Cloud Basis `json:"cloud_time"`
}

// Run is one pass over the workload. Its totals and counts leave out the warm-up.
type Run struct {
	Params Params `json:"params"`
	Repeat int    `json:"repeat"`
	Basis  Bases  `json:"basis"`
	Totals Spent  `json:"totals"`
	// Score is the NWSA score of the totals, the weighted cost: about 1 for each ordinary query.
	Score float64 `json:"score"`
	// Yardstick is set for the clairvoyant policy.
	Yardstick Yardstick `json:"yardstick,omitempty"`
	// Bound is set for that policy too where play.Bound holds. No policy has a lower Score.
	Bound *float64 `json:"bound,omitempty"`
	// Prefetch is set for a run with prefetching.
	Prefetch *Prefetched `json:"prefetch,omitempty"`
	// Phone is set for a run on a phone.
	Phone *Phone `json:"phone,omitempty"`
	// Link is set for a run with a radio or a trace.
	Link *Linked `json:"link,omitempty"`
	// Skipped is set for a run whose workload is a log.
	Skipped *Skipped `json:"skipped,omitempty"`
	Events  Events   `json:"events"`
	Plans   Plans    `json:"plans"`
	// Instances, Reference and ScaleFactor are the values that the run used.
	Instances   int       `json:"instances"`
	Reference   cost.Cost `json:"reference"`
	ScaleFactor float64   `json:"scale_factor"`
	Warmup      []Record  `json:"warmup,omitempty"`
	Queries     []Record  `json:"queries"`
}

// Spent is a cost, and where its time went.
type Spent struct {
	cost.Cost
	Usage cost.Usage `json:"usage"`
}

// Events counts queries by their cache event.
type Events struct {
	Exact    int `json:"exact"`
	Extended int `json:"extended"`
	Partial  int `json:"partial"`
	Miss     int `json:"miss"`
}

// Plans counts queries by their plan.
type Plans struct {
	Mobile   int `json:"mobile"`
	Cloud    int `json:"cloud"`
	Split    int `json:"split"`
	Rejected int `json:"rejected"`
	Failed   int `json:"failed"`
}

// Record is the account of one query. Segments are named by their queries.
type Record struct {
	SQL string `json:"sql"`
	// Session and User are set in a workload with sessions. Reset reports that the cache started afresh for this query.
	Session string `json:"session,omitempty"`
	User    string `json:"user,omitempty"`
	Reset   bool   `json:"reset,omitempty"`

	// Start is when it was asked, on the clock of a run with a link.
	Start *cost.Seconds `json:"start_s,omitempty"`

	Event query.Event `json:"event"`
	Plan  client.Plan `json:"plan"`
	Rows  int         `json:"rows"`
	// EstimatedRows is as in client.Outcome.
	EstimatedRows float64 `json:"estimated_rows,omitempty"`
	// Bytes is the memory that the answer takes.
	Bytes int64 `json:"bytes"`
	// Verified is nil when no comparison was asked for or possible.
	Verified *bool `json:"verified,omitempty"`
	Spent
	OverLimit  bool             `json:"over_limit,omitempty"`
	Options    []client.Option  `json:"options,omitempty"`
	Used       []string         `json:"used,omitempty"`
	Remainders []string         `json:"remainders,omitempty"`
	Widened    bool             `json:"widened,omitempty"`
	Stored     bool             `json:"stored,omitempty"`
	Covered    []string         `json:"covered,omitempty"`
	Evicted    []string         `json:"evicted,omitempty"`
	Evictions  client.Evictions `json:"evictions,omitzero"`
	// Prefetch is what the prefetcher did after the query. Its cost is not the query's.
	Prefetch *client.Idle `json:"prefetch,omitempty"`
	// Error says why the query failed, or how its answer differed from the cloud's.
	Error string `json:"error,omitempty"`
	// Outage reports that it failed for want of a link. That is an outcome, and no fault of the run.
	Outage bool `json:"outage,omitempty"`
	// Columns and Result are the answer, if it was kept. Without ORDER BY its rows are sorted as text.
	Columns []rows.Field `json:"columns,omitempty"`
	Result  [][]*string  `json:"result,omitzero"`
}

// NewRecord makes the record of what a client did with a query.
func NewRecord(sql string, out client.Outcome, err error) Record {
	r := Record{
		SQL: sql, Event: out.Event, Plan: out.Plan, Spent: Spent{out.Cost, out.Usage}, OverLimit: out.OverLimit,
		Options: out.Options, Used: out.Used, Remainders: out.Remainders, Widened: out.Widened,
		Stored: out.Stored, Covered: out.Covered, Evicted: out.Evicted, EstimatedRows: out.EstimatedRows,
		Evictions: out.Evictions,
	}
	if err != nil {
		r.Error, r.Outage = err.Error(), errors.Is(err, client.ErrOutage)
	}
	if out.Rows != nil {
		r.Rows, r.Bytes = out.Rows.Len(), out.Rows.Bytes()
	}
	return r
}

// Answered reports whether the query got an answer.
func (r *Record) Answered() bool { return r.Plan != client.Rejected && r.Plan != client.Failed }

func (r *Record) keep(answer *rows.Table, ordered bool) {
	r.Columns = answer.Fields()
	r.Result = make([][]*string, answer.Len())
	for i := range r.Result {
		r.Result[i] = answer.Row(i)
	}
	if ordered {
		return
	}
	slices.SortFunc(r.Result, func(a, b []*string) int {
		return slices.CompareFunc(a, b, func(x, y *string) int {
			if x == nil || y == nil {
				return one(x == nil) - one(y == nil)
			}
			return cmp.Compare(*x, *y)
		})
	})
}

func (r *Run) add(record Record) {
	r.Queries = append(r.Queries, record)
	r.Totals = Spent{r.Totals.Plus(record.Cost), r.Totals.Usage.Plus(record.Usage)}
	r.Events.count(record.Event)
	r.Plans.count(record.Plan)
}

func (e *Events) count(event query.Event) {
	switch event {
	case query.Exact:
		e.Exact++
	case query.Extended:
		e.Extended++
	case query.Partial:
		e.Partial++
	case query.Miss:
		e.Miss++
	}
}

func (p *Plans) count(plan client.Plan) {
	switch plan {
	case client.Mobile:
		p.Mobile++
	case client.InCloud:
		p.Cloud++
	case client.Split:
		p.Split++
	case client.Rejected:
		p.Rejected++
	case client.Failed:
		p.Failed++
	}
}

// Faults returns the records, the warm-up's included, of queries that were answered wrongly, or failed other than by an outage.
func (r *Run) Faults() []Record {
	return slices.DeleteFunc(slices.Concat(r.Warmup, r.Queries), func(record Record) bool {
		return record.Error == "" || record.Outage
	})
}
