package hiveql

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"moccad/client/rows"
)

// Printer writes a checked tree as SQL. The zero Printer writes HiveQL;
// another dialect overrides the parts in which it differs.
type Printer struct {
	// Quote writes a name.
	Quote func(name string) string
	// Override returns the text of an expression, or "" to keep the usual one.
	Override func(e *Expr) string
	// Standard asks for standard SQL's joins, set operations and LIMIT.
	Standard bool
	// unqualified leaves the table off each column, for messages.
	unqualified bool
}

// generatedName matches the names that Hive gives to unnamed columns. It ignores them as aliases, so ORDER BY cannot use them.
var generatedName = regexp.MustCompile(`^_c\d+$`)

// String returns the expression for a message.
func (e *Expr) String() string { return (&Printer{unqualified: true, Quote: QuoteName}).Expr(e) }

// Key returns a text that two checked expressions share exactly when they are the same.
func (e *Expr) Key() string { return new(Printer).Expr(e) }

// QuoteName puts a name in backticks if the testbed's parser needs them.
func QuoteName(name string) string {
	plain := name != "" && !isDigit(name[0]) && span(name, 0, isWordByte) == len(name) &&
		!reserved[name] && !unsupported[name] && !strings.HasPrefix(name, "current_")
	if plain {
		return name
	}
	return "`" + name + "`"
}

// splitTable parts the name of a relation, which is DATABASE.TABLE if it is of another database than the catalogue's.
func splitTable(name string) (database, table string) {
	if database, table, foreign := strings.Cut(name, "."); foreign {
		return database, table
	}
	return "", name
}

// QuoteTable is QuoteName for the name of a relation.
func QuoteTable(name string) string { return (&Printer{Quote: QuoteName}).table(name) }

func (p *Printer) table(name string) string {
	if database, table := splitTable(name); database != "" {
		return p.name(database) + "." + p.name(table)
	}
	return p.name(name)
}

// QuoteString writes a HiveQL string. A dollar sign is escaped because Hive
// replaces ${…} with its own settings and environment, inside strings too.
func QuoteString(text string) string {
	var out strings.Builder
	out.WriteByte('\'')
	for _, r := range text {
		switch {
		case r == '\'' || r == '\\':
			out.WriteByte('\\')
			out.WriteRune(r)
		case r < ' ' || r == '$':
			fmt.Fprintf(&out, `\u%04x`, r)
		default:
			out.WriteRune(r)
		}
	}
	out.WriteByte('\'')
	return out.String()
}

func (p *Printer) name(name string) string {
	if p.Quote != nil {
		return p.Quote(name)
	}
	return "`" + name + "`"
}

// Query writes a query.
func (p *Printer) Query(q *Query) string {
	var out strings.Builder
	for i, c := range q.With {
		out.WriteString(pick(i == 0, "WITH ", ", ") + p.name(c.Name) + " AS (" + p.Query(c.Query) + ") ")
	}
	if q.Select != nil {
		p.block(&out, q)
	} else {
		out.WriteString(p.operand(q.Left, true) + " " + q.SetOp + " " + p.operand(q.Right, false))
	}
	if q.Order != nil {
		out.WriteString(" " + p.orderBy(q.Order, q.Fields))
	}
	switch {
	case q.Limit == nil:
	case p.Standard:
		// Any rows are a right answer here; sorting picks the same ones every time.
		fmt.Fprintf(&out, "%s LIMIT %d OFFSET %d", pick(q.Order == nil, " ORDER BY ALL", ""), q.Limit.Count, q.Limit.Offset)
	case q.Limit.Offset > 0:
		fmt.Fprintf(&out, " LIMIT %d, %d", q.Limit.Offset, q.Limit.Count)
	default:
		fmt.Fprintf(&out, " LIMIT %d", q.Limit.Count)
	}
	return out.String()
}

func pick(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

// operand writes one side of a set operation. Hive takes them all from left to right.
func (p *Printer) operand(q *Query, left bool) string {
	if !p.Standard && q.With == nil && q.Order == nil && q.Limit == nil && (left || q.Select != nil) {
		return p.Query(q)
	}
	return "(" + p.Query(q) + ")"
}

func (p *Printer) block(out *strings.Builder, q *Query) {
	s := q.Select
	out.WriteString(pick(s.Distinct, "SELECT DISTINCT ", "SELECT "))
	for i, item := range s.Items {
		out.WriteString(pick(i == 0, "", ", ") + p.Expr(item.Expr) + " AS " + p.name(item.Name))
	}
	for _, source := range s.From {
		join := pick(source.Join == "", "FROM", string(source.Join))
		if p.Standard && (source.Join == Comma || source.Join == SemiJoin) {
			join = pick(source.Join == Comma, "CROSS JOIN", "SEMI JOIN")
		}
		out.WriteString(" " + join + " ")
		switch {
		case source.Query != nil:
			out.WriteString("(" + p.Query(source.Query) + ")")
		case source.Relation != nil:
			out.WriteString(p.table(source.Table))
		default:
			out.WriteString(p.name(source.Table))
		}
		if source.Alias != source.Table {
			out.WriteString(" " + p.name(source.Alias))
		}
		if source.On != nil {
			out.WriteString(" ON " + p.Expr(source.On))
		}
	}
	if s.Where != nil {
		out.WriteString(" WHERE " + p.Expr(s.Where))
	}
	if s.GroupBy != nil {
		out.WriteString(" " + p.groupBy(s))
	}
	if s.Having != nil {
		out.WriteString(" HAVING " + p.Expr(s.Having))
	}
}

func (p *Printer) orderBy(keys []OrderKey, outputs []rows.Field) string {
	texts := make([]string, len(keys))
	for i, key := range keys {
		texts[i] = strconv.Itoa(key.Position)
		if key.Expr != nil {
			texts[i] = p.Expr(key.Expr)
		} else if name := outputs[key.Position-1].Name; !p.Standard && isUnique(name, outputs) && !generatedName.MatchString(name) {
			texts[i] = p.name(name) // beside a window function, Hive fails on a position
		}
		texts[i] += pick(key.Descending, " DESC", " ASC") + pick(key.NullsFirst, " NULLS FIRST", " NULLS LAST")
	}
	return "ORDER BY " + strings.Join(texts, ", ")
}

func isUnique(name string, fields []rows.Field) bool {
	count := 0
	for _, f := range fields {
		if f.Name == name {
			count++
		}
	}
	return count == 1
}

// List writes expressions with a separator between them.
func (p *Printer) List(all []*Expr, separator string) string {
	texts := make([]string, len(all))
	for i, e := range all {
		texts[i] = p.Expr(e)
	}
	return strings.Join(texts, separator)
}

// Over writes the OVER clause of a call, if it has one.
func (p *Printer) Over(e *Expr) string {
	if e.Over == nil {
		return ""
	}
	var parts []string
	if len(e.Over.Partition) > 0 {
		parts = append(parts, "PARTITION BY "+p.List(e.Over.Partition, ", "))
	}
	if len(e.Over.Order) > 0 {
		parts = append(parts, p.orderBy(e.Over.Order, nil))
	}
	return " OVER (" + strings.TrimSpace(strings.Join(parts, " ")+" "+e.Over.Frame) + ")"
}

// Expr writes an expression, in brackets wherever precedence could matter.
func (p *Printer) Expr(e *Expr) string {
	if p.Override != nil {
		if text := p.Override(e); text != "" {
			return text
		}
	}
	arg := func(i int) string { return p.Expr(e.Args[i]) }
	switch e.Op {
	case Literal:
		return p.literal(e)
	case Column:
		return pick(p.unqualified, "", p.name(e.Table)+".") + p.name(e.Name)
	case Star:
		return "*"
	case Compare, Arithmetic:
		return "(" + p.List(e.Args, " "+strings.ToUpper(e.Name)+" ") + ")"
	case And, Or:
		return "(" + p.List(e.Args, pick(e.Op == And, " AND ", " OR ")) + ")"
	case Between:
		return "(" + arg(0) + " BETWEEN " + arg(1) + " AND " + arg(2) + ")"
	case In:
		return "(" + arg(0) + " IN (" + p.List(e.Args[1:], ", ") + "))"
	case InQuery:
		return "(" + arg(0) + " IN (" + p.Query(e.Query) + "))"
	case Exists:
		return "EXISTS (" + p.Query(e.Query) + ")"
	case Subquery:
		return "(" + p.Query(e.Query) + ")"
	case Not:
		return "(NOT " + arg(0) + ")"
	case Negate:
		return "(- " + arg(0) + ")"
	case IsNull:
		return "(" + arg(0) + " IS NULL)"
	case Like:
		return "(" + arg(0) + " LIKE " + arg(1) + ")"
	case Cast:
		return "CAST(" + arg(0) + " AS " + strings.ToUpper(e.Type.String()) + ")"
	case Case:
		text := "CASE"
		for i := 0; i+1 < len(e.Args); i += 2 {
			text += " WHEN " + arg(i) + " THEN " + arg(i+1)
		}
		return text + " ELSE " + arg(len(e.Args)-1) + " END"
	}
	switch e.Name {
	case PlusMonths:
		return "(" + arg(0) + " + INTERVAL '" + e.Args[1].Value.Exact.String() + "' MONTH)"
	case PlusSeconds:
		return "(" + arg(0) + " + " + clockInterval(e.Args[1].Value.Exact.IntPart()) + ")"
	case ToFloat:
		return "CAST(CAST(" + arg(0) + " AS FLOAT) AS DOUBLE)"
	case "regexp":
		return "(" + arg(0) + " RLIKE " + arg(1) + ")"
	}
	return e.Name + "(" + pick(e.Distinct, "DISTINCT ", "") + p.List(e.Args, ", ") + ")" + p.Over(e)
}

var suffixes = map[rows.Kind]string{rows.TinyInt: "Y", rows.SmallInt: "S", rows.BigInt: "L", rows.Decimal: "BD", rows.Double: "D"}

func (p *Printer) literal(e *Expr) string {
	v, t := e.Value, e.Type
	switch {
	case t.Kind == rows.Void:
		return "NULL"
	case v.Null:
		return "CAST(NULL AS " + strings.ToUpper(t.String()) + ")"
	case t.Kind == rows.String:
		return QuoteString(v.Text)
	case t.Kind == rows.Date || t.Kind == rows.Timestamp:
		return strings.ToUpper(t.String()) + " " + QuoteString(v.String(t))
	case t.Kind == rows.Double && (math.IsNaN(v.Float) || math.IsInf(v.Float, 0)):
		return "CAST(" + QuoteString(v.String(t)) + " AS DOUBLE)"
	case t.Integer() && v.Exact.IntPart() == -1<<(Bits(t.Kind)-1):
		// Hive reads the digits before the sign, and they alone overflow.
		return v.String(t) + "BD"
	}
	return v.String(t) + pick(p.unqualified, "", suffixes[t.Kind])
}
