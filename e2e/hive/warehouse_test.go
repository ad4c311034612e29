package hive

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/beltran/gohive"

	"moccad/client/query"
	"moccad/cluster/hive"
	"moccad/cmd/cli"
	"moccad/datagen"
	"moccad/internal/testkit"
)

// runOn verifies some queries on a backend, and returns all that the command printed.
func runOn(t *testing.T, backend string, code int, queries ...string) string {
	t.Helper()
	listed, err := json.Marshal(queries)
	testkit.Check(t, err)
	file := testkit.File(t, "s.yaml", "cache: {mode: semantic}\nworkload: {queries: "+string(listed)+"}")
	var output strings.Builder
	if got := cli.Main([]string{"testbed", "run", file, "--backend", backend, "--verify"}, nil, &output, &output); got != code {
		t.Fatalf("exit %d, want %d\n%s", got, code, &output)
	}
	return output.String()
}

// administer runs statements that the testbed itself would refuse.
func administer(t *testing.T, address hive.Address, statements ...string) {
	config := gohive.NewConnectConfiguration()
	config.Username, config.PollIntervalInMillis = address.User, 10
	conn, err := gohive.Connect(address.Host, address.Port, "NONE", config)
	testkit.Check(t, err)
	defer conn.Close()
	for _, statement := range statements {
		cursor := conn.Cursor()
		cursor.Exec(t.Context(), statement)
		if fault, ok := errors.AsType[gohive.HiveError](cursor.Err); ok {
			t.Fatalf("%s: %s", statement, fault.Message)
		}
		testkit.Check(t, cursor.Err)
		cursor.Close()
	}
}

func TestAWarehouseOfAnotherKind(t *testing.T) {
	needHive(t)
	address := keptCluster(t)
	other := address.Database + ".exp_table"
	from := " FROM " + other + " WHERE id <= "
	administer(t, address,
		"DROP DATABASE IF EXISTS warehouse CASCADE", "CREATE DATABASE warehouse", "USE warehouse",
		"SET hive.exec.dynamic.partition.mode=nonstrict",
		"CREATE TABLE sales (id bigint, name string, tags map<string,bigint>) PARTITIONED BY (shop int) STORED AS ORC",
		"INSERT INTO sales PARTITION (shop) SELECT id, name, map('k', id), id % 4"+from+"10000",
		"SET hive.stats.autogather=false", "SET hive.stats.column.autogather=false",
		"CREATE TABLE unanalysed STORED AS PARQUET AS SELECT id, name"+from+"5000",
		"CREATE VIEW early AS SELECT id, shop FROM sales WHERE id <= 3000",
		"CREATE VIEW lucky AS SELECT id FROM unanalysed WHERE rand() < 0.5", "CREATE VIEW on_lucky AS SELECT id FROM lucky",
		"CREATE TABLE unnamed (id int)")
	address.Database = "warehouse"

	output := runOn(t, address.String(), 0,
		"SELECT * FROM sales WHERE shop = 1", "SELECT id, tags FROM sales WHERE shop = 1 AND id < 500",
		"SELECT * FROM early", "SELECT shop, count(*) FROM early GROUP BY shop",
		"SELECT * FROM unanalysed WHERE id < 100", "SELECT name FROM unanalysed WHERE id < 200",
		"SELECT id, name"+from+"50", "SELECT name"+from+"20",
		"SELECT e.name, shop FROM sales s JOIN "+other+" e ON s.id = e.id WHERE e.id < 90")
	if !strings.Contains(output, "lacks statistics of unanalysed") || strings.Contains(output, "unnamed") {
		t.Errorf("got %s", output)
	}

	s := source(t, address.String())
	testkit.Check(t, s.Expect([]string{"sales unanalysed early on_lucky"}))
	open, err := s.Open(t.Context(), datagen.Spec{})
	testkit.Check(t, err)
	for _, table := range []string{"sales", "unanalysed", "early"} {
		q, err := query.Parse("SELECT * FROM "+table, open.Catalog)
		testkit.Check(t, err)
		answer, err := open.Live.Execute(t.Context(), q.SQL())
		testkit.Check(t, err)
		if off := float64(q.Size().Bytes) / float64(answer.Rows.TransferBytes()); off < 1.0/3 || off > 3 || !q.Cacheable(query.Full) {
			t.Errorf("%s is estimated at %.2f times its size, and is cacheable: %t", table, off, q.Cacheable(query.Full))
		}
	}
	if q, err := query.Parse("SELECT * FROM on_lucky", open.Catalog); err != nil || q.Cacheable(query.Full) {
		t.Errorf("a view over rand() may be cached: %v", err)
	}
	_, err = query.Parse("SELECT * FROM unnamed", open.Catalog)
	testkit.WantError(t, err, "was not described")
}
