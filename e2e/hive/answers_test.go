package hive

import (
	"database/sql"
	"maps"
	"os"
	"path/filepath"
	"testing"

	"pgregory.net/rapid"

	"moccad/client"
	"moccad/client/cost"
	"moccad/client/query"
	"moccad/client/rows"
	"moccad/cluster"
	"moccad/cluster/backends"
	"moccad/datagen"
	"moccad/e2e/internal/conformance"
	"moccad/internal/duck"
	"moccad/internal/hiveql"
	"moccad/internal/testkit"
	"moccad/internal/textfile"
	"moccad/tpch"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func needHive(t *testing.T) {
	if os.Getenv("TESTBED_HIVE") == "" {
		testkit.Missing(t, "Docker and Hive; set TESTBED_HIVE=1")
	}
}

func everything() bool { return os.Getenv("TESTBED_HIVE") == "all" }

func source(t *testing.T, backend string) *backends.Source {
	s, err := backends.New(backend, backends.Options{})
	testkit.Check(t, err)
	t.Cleanup(func() { testkit.Check(t, s.Close()) })
	return s
}

// pair is both backends, on one dataset.
type pair struct{ hive, embedded *backends.Open }

func (p pair) agree(t *testing.T, text string) {
	t.Helper()
	q, err := query.Parse(text, p.embedded.Catalog)
	testkit.Check(t, err)
	want, err := p.embedded.Live.Execute(t.Context(), text)
	testkit.Check(t, err)
	got, err := p.hive.Shared.Execute(t.Context(), text)
	if err == nil {
		err = rows.Diff(got.Rows, want.Rows, q.Ordered())
	}
	if err != nil {
		t.Errorf("on Hive, %v\n%s", err, text)
	}
}

// corpus returns every nth of the distinct valid queries in the files that match.
func (p pair) corpus(t *testing.T, pattern string, nth int) (texts []string) {
	paths, err := filepath.Glob(testkit.Corpus(t, pattern))
	testkit.Check(t, err)
	seen := map[string]bool{}
	for _, path := range paths {
		text, err := textfile.Read(path, 1<<20)
		testkit.Check(t, err)
		for parsed, slip := range hiveql.Script(text, textfile.Place{}) {
			if slip != nil {
				continue
			}
			statement, slip := parsed.Bind(p.embedded.Catalog)
			if slip != nil || seen[statement.Normal] {
				continue
			}
			seen[statement.Normal] = true
			if everything() || len(seen)%nth == 0 {
				texts = append(texts, parsed.SQL)
			}
		}
	}
	t.Logf("%d of %d distinct queries", len(texts), len(seen))
	if texts == nil {
		t.Fatal("no queries match ", pattern)
	}
	return texts
}

func TestHiveAndEmbeddedAgree(t *testing.T) {
	needHive(t)
	hive, embedded := source(t, "hive"), source(t, "embedded")
	open := func(t *testing.T, spec datagen.Spec) (p pair) {
		var err error
		p.hive, err = hive.Open(t.Context(), spec)
		testkit.Check(t, err)
		p.embedded, err = embedded.Open(t.Context(), spec)
		testkit.Check(t, err)
		return p
	}
	awkward := conformance.Dataset(t)
	t.Run("dialect", func(t *testing.T) { conformance.CheckDialect(t.Context(), t, open(t, awkward).hive.Live) })
	t.Run("orc", func(t *testing.T) {
		inORC := awkward
		inORC.Storage = datagen.AsORC
		_, err := hive.Open(t.Context(), inORC)
		testkit.WantError(t, err, "mixed.moment has a time within the last second of 1969")

		inORC.Tables = maps.Clone(inORC.Tables)
		inORC.Tables["mixed"] = filepath.Join(t.TempDir(), "mixed.parquet")
		const moved = "SELECT * REPLACE (if(year(moment) = 1969, moment - INTERVAL 1 SECOND, moment) AS moment) FROM mixed"
		_, err = conformance.Oracle(t).ExecContext(t.Context(), "COPY ("+moved+") TO "+duck.String(inORC.Tables["mixed"]))
		testkit.Check(t, err)
		p, count := open(t, inORC), 1
		if everything() {
			conformance.CheckExpressions(t, p.hive.Shared, p.embedded.Shared, 40)
			count = 15
		}
		randomSequences(t, p, count)
	})
	t.Run("random", func(t *testing.T) {
		count := 4
		if everything() {
			count = 60
		}
		randomSequences(t, open(t, awkward), count)
	})
	t.Run("expressions", func(t *testing.T) {
		p := open(t, awkward)
		count := 15
		if everything() {
			count = 300
		}
		conformance.CheckExpressions(t, p.hive.Shared, p.embedded.Shared, count)
	})
	t.Run("dashboards", func(t *testing.T) {
		p, count := open(t, awkward), 3
		if everything() {
			count = 60
		}
		t.Log(conformance.CheckDashboards(t, p.hive.Shared, p.embedded.Shared, count))
	})
	t.Run("tools", func(t *testing.T) {
		p := open(t, conformance.ToolsDataset(t))
		conformance.CheckTools(t, p.hive.Shared)
	})
	t.Run("tpch", func(t *testing.T) {
		p := open(t, datagen.Spec{Kind: datagen.TPCH, Scale: 0.01})
		db, err := sql.Open("duckdb", "")
		testkit.Check(t, err)
		defer db.Close()
		queries, err := tpch.Queries(t.Context(), db)
		testkit.Check(t, err)
		for _, text := range append(queries, p.corpus(t, "workloads/tpch_*", 25)...) {
			p.agree(t, text)
		}
	})
	t.Run("exp_table", func(t *testing.T) {
		p := open(t, datagen.Spec{Kind: datagen.ExpTable, Rows: 200_000})
		for _, text := range p.corpus(t, "workloads/[cq]*", 150) {
			p.agree(t, text)
		}
	})
}

// randomSequences also sends remainders to Hive, and compares what the client makes of them.
func randomSequences(t *testing.T, p pair, count int) {
	p.agree(t, "SELECT * FROM mixed")
	const crashesVectorised = "SELECT j + 1, sum(d), max(day), count(*) FROM mixed " +
		"WHERE (nan IS NULL OR nan IS NULL) AND d * 2 < e GROUP BY j + 1"
	p.agree(t, crashesVectorised)
	sequences := rapid.Custom(func(t *rapid.T) []conformance.Query { return conformance.Queries(t, 6) })
	for seed := range count {
		cloud := cluster.Cloud{Backend: p.hive.Shared, Instances: 1}
		config := client.Config{Mode: client.Semantic, Widen: seed%2 == 0, Model: cost.Model{Bandwidth: 1}}
		c, err := client.New(t.Context(), cloud, config)
		testkit.Check(t, err)
		for _, q := range sequences.Example(seed) {
			want, err := p.embedded.Live.Execute(t.Context(), q.Hive)
			testkit.Check(t, err)
			out, err := c.Ask(t.Context(), q.Hive)
			if err == nil {
				err = rows.Diff(out.Rows, want.Rows, out.Query.Ordered())
			}
			if err != nil {
				t.Errorf("through the cache: %v\n%s\n%s", err, q.Hive, out.Remainders)
			}
			if out.Plan != client.InCloud {
				p.agree(t, q.Hive)
			}
		}
	}
}
