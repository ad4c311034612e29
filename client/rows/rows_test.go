package rows_test

import (
	"encoding/json"
	"slices"
	"testing"

	"moccad/client/rows"
	"moccad/internal/testkit"
)

var fields = testkit.Catalog("t d:decimal(5,2) wide:decimal(30,2) f:double day:date s:string").Relations[0].Fields()

func TestValuesReadBackAsHivePrintsThem(t *testing.T) {
	table := testkit.Table(t, fields, "-.5|7|-0|0001-01-01|", "3.100|-0.10|1e7|1969-12-31|é", "NULL|NULL|NULL|NULL|NULL")
	want := []string{"-0.50|7.00|0.0|0001-01-01|", "3.10|-0.10|1.0E7|1969-12-31|é", "NULL|NULL|NULL|NULL|NULL"}
	if got := testkit.Lines(table); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	testkit.WantError(t, rows.NewBuilder(fields, 0).Column(0).AddText("1.234"), "not a value of type decimal(5,2)")
}

func TestTransferBytesIsTheLengthOfTheJSON(t *testing.T) {
	table := testkit.Table(t, fields, "1|2|3|2000-01-01|a\"\\\n😀", "NULL|NULL|NULL|NULL|")
	numbers := testkit.Table(t, testkit.Catalog("t n:bigint d:decimal(5,2)").Relations[0].Fields(),
		"0|0", "9|-0.01", "10|0.99", "-10|1", "9223372036854775807|999.99", "-9223372036854775808|-10")
	for _, table := range []*rows.Table{table, numbers} {
		var text []byte
		for i := range table.Len() {
			text = append(table.AppendJSON(text, i), ',')
		}
		if got := table.TransferBytes(); got != int64(len(text)) {
			t.Errorf("got %d, want %d", got, len(text))
		}
	}
	var decoded struct{ AttributeValues []string }
	testkit.Check(t, json.Unmarshal(table.AppendJSON(nil, 0), &decoded))
	if got := decoded.AttributeValues[4]; got != "a\"\\\n😀" {
		t.Errorf("the text came back as %q", got)
	}
}

func TestDiffAndDistinct(t *testing.T) {
	texts := func(lines ...string) *rows.Table { return testkit.Table(t, fields[4:], lines...) }
	testkit.Check(t, rows.Diff(texts("a", "b", "a"), texts("a", "a", "b"), false))
	testkit.WantError(t, rows.Diff(texts("a", "b"), texts("b", "a"), true), `row 1 is ("a"), not ("b")`)
	testkit.WantError(t, rows.Diff(texts("a", "b", "b"), texts("a", "a", "b"), false), `("a") is missing`)
	testkit.WantError(t, rows.Diff(texts(""), texts("NULL"), false), "(NULL) is missing")
	testkit.WantError(t, rows.Diff(texts("a"), texts("a", "a"), false), "1 rows, not 2")
	testkit.Check(t, rows.Diff(texts("NULL", "", "a", "NULL", "").Distinct(), texts("NULL", "", "a"), true))
}
