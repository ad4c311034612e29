package hiveql_test

import (
	"strings"
	"testing"

	"moccad/internal/hiveql"
	"moccad/internal/testkit"
)

func TestTablesOfOtherDatabases(t *testing.T) {
	warehouse := testkit.Catalog("sales id:int", "archive.sales id:int year:int")
	warehouse.Database = "shop"
	for sql, want := range map[string]string{
		"SELECT id FROM shop.sales":                                      "FROM `sales`",
		"SELECT archive.sales.year FROM archive.sales":                   "FROM `archive`.`sales` `sales`",
		"SELECT a.id FROM sales a JOIN archive.sales b ON a.id = b.year": "JOIN `archive`.`sales` `b`",
	} {
		statement, err := hiveql.Compile(sql, warehouse)
		testkit.Check(t, err)
		if got := statement.HiveQL(); !strings.Contains(got, want) {
			t.Errorf("%s became %s, without %s", sql, got, want)
		}
	}
	for sql, want := range map[string]string{
		"SELECT year FROM sales":                  `unknown column "year"`,
		"SELECT archive.sales.id FROM sales":      `not of the database "archive"`,
		"SELECT shop.sales.id FROM archive.sales": `not of the database "shop"`,
		"SELECT id FROM other.sales":              `unknown table "other.sales"`,
	} {
		_, err := hiveql.Compile(sql, warehouse)
		testkit.WantError(t, err, want)
	}
}
