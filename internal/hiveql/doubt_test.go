package hiveql_test

import (
	"testing"

	"moccad/internal/hiveql"
	"moccad/internal/testkit"
)

func TestDoubts(t *testing.T) {
	for sql, want := range map[string]string{
		`SELECT p_key FROM part WHERE "P_Name" = 'bolt'`:           `column 30: "P_Name" is a string in HiveQL`,
		`SELECT p_key FROM part WHERE p_name > 100`:                `the column "p_name" is text, and is used as a number`,
		`SELECT sum(p_name) FROM part`:                             "used as a number",
		`SELECT p_key FROM part WHERE p_name = "bolt"`:             "",
		`SELECT 'p_name' FROM part`:                                "",
		`SELECT p_key FROM part WHERE CAST(p_name AS DOUBLE) > 10`: "",
	} {
		parsed, err := hiveql.Parse(sql)
		testkit.Check(t, err)
		statement, err := parsed.Bind(cat)
		testkit.Check(t, err)
		if doubt := parsed.Doubt(statement); want != "" {
			testkit.WantError(t, doubt, want)
		} else if doubt != nil {
			t.Errorf("%s: %v", sql, doubt)
		}
	}
}
