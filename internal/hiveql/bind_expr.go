package hiveql

import (
	"slices"
	"strings"

	"moccad/client/rows"
)

// expr returns a checked copy of e; the parsed tree is never changed.
func (b *binder) expr(e *Expr, s *scope) *Expr {
	before := b.nodes
	b.count(e.At, 1)
	out := b.checked(e, s)
	out.weight = max(out.weight, b.nodes-before)
	return out
}

func (b *binder) checked(e *Expr, s *scope) *Expr {
	switch {
	case e.Op == Literal:
		return new(*e)
	case e.Op == Column:
		b.checkDatabase(e, s)
		return b.column(e, s)
	case e.Op == Star:
		fail(e.At, "* stands only in the select list or in count(*)")
	case e.Op == Interval:
		fail(e.At, "an interval can only be added to a date or taken from one")
	case e.Op == Arithmetic && slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Op == Interval }):
		return b.dateArithmetic(e, s)
	}
	out := new(*e)
	if e.Op == Call && e.Over == nil && functions[e.Name].role == aggregate {
		s = s.withoutOutputs()
	}
	if e.Op != Call || e.Name != "count" || e.Distinct || len(e.Args) != 1 || e.Args[0].Op != Star || e.Args[0].Table != "" {
		out.Args = b.exprs(e.Args, s)
	}
	if e.Query != nil {
		out.Query = b.query(e.Query, s.withoutOutputs())
		b.statement.Shuffles++
	}
	if e.Over != nil {
		out.Over = b.window(e.Over, s)
	}
	return b.typed(out)
}

func (b *binder) exprs(all []*Expr, s *scope) []*Expr {
	out := make([]*Expr, len(all))
	for i, e := range all {
		out[i] = b.expr(e, s)
	}
	return out
}

func (b *binder) window(w *Window, s *scope) *Window {
	out := &Window{Partition: b.exprs(w.Partition, s), Order: slices.Clone(w.Order), Frame: w.Frame}
	for i, key := range w.Order {
		out.Order[i].Expr = b.expr(key.Expr, s)
	}
	if strings.HasPrefix(w.Frame, "ROWS") {
		b.volatile("a frame of ROWS may take rows that tie in any order")
	}
	b.statement.Shuffles++
	return out
}

// typed gives a type to a node whose operands are checked.
func (b *binder) typed(e *Expr) *Expr {
	switch e.Op {
	case Compare:
		if e.Name == caseTest {
			e.Name = "="
			refuseRepeatedRand(e.Args[0], "CASE")
		}
		return typeComparison(e)
	case Between, In:
		return b.typeList(e)
	case InQuery, Subquery:
		return typeSubquery(e)
	case Arithmetic:
		return typeArithmetic(e)
	case Case:
		return typeCase(e)
	case Call:
		return b.call(e)
	case Negate:
		e.Args[0] = number(e.Args[0])
		e.Type, e.Single = e.Args[0].Type, e.Args[0].Single
		return e
	case Cast:
		return typeCast(e)
	case Like:
		signature(rows.Boolean, rows.String)(e.Args)
	case And, Or, Not:
		for i, arg := range e.Args {
			e.Args[i] = condition(arg)
		}
	}
	e.Type = of(rows.Boolean)
	return e
}

// refuseRepeatedRand guards the rewrites that would draw one random number twice.
func refuseRepeatedRand(e *Expr, construct string) {
	if call := e.Find(func(e *Expr) bool { return e.Op == Call && e.Name == "rand" }); call != nil {
		fail(call.At, "rand() as the subject of %s is not supported; compute it in a subquery", construct)
	}
}

func typeComparison(e *Expr) *Expr {
	x, y, _ := asFloats(e.Args[0], e.Args[1])
	e.Args[0], e.Args[1] = comparands(x, y)
	e.Type = of(rows.Boolean)
	return e
}

// typeList types BETWEEN and IN. Where the value converts differently for
// different operands, the test becomes the comparisons that it stands for.
func (b *binder) typeList(e *Expr) *Expr {
	value := e.Args[0]
	tests := make([]*Expr, len(e.Args)-1)
	uniform := true
	for i, operand := range e.Args[1:] {
		op := "="
		if e.Op == Between {
			op = pick(i == 0, ">=", "<=")
		}
		tests[i] = typeComparison(named(Compare, op, value, operand))
		e.Args[0], e.Args[i+1] = tests[i].Args[0], tests[i].Args[1]
		uniform = uniform && e.Args[0].Type == tests[0].Args[0].Type && !value.Single
	}
	e.Type = of(rows.Boolean)
	if uniform {
		return e
	}
	b.count(e.At, value.weight*len(tests))
	refuseRepeatedRand(value, "a test against values of several types")
	e.Args = tests
	if e.Op == Between {
		e.Op = And
	} else {
		e.Op = Or
	}
	return e
}

func typeSubquery(e *Expr) *Expr {
	if n := len(e.Query.Fields); n != 1 {
		fail(e.At, "this subquery must give one column, not %d", n)
	}
	e.Type = e.Query.Fields[0].Type
	if e.Op == Subquery {
		return e
	}
	value, output := comparands(e.Args[0], &Expr{Op: Column, Name: e.Query.Fields[0].Name, Type: e.Type, At: e.At})
	e.Query.convertOutput(0, output.Type)
	e.Args[0], e.Type = value, of(rows.Boolean)
	return e
}

func typeCase(e *Expr) *Expr {
	var results []*Expr
	isResult := func(i int) bool { return i%2 == 1 || i == len(e.Args)-1 }
	for i, arg := range e.Args {
		if isResult(i) {
			results = append(results, arg)
		}
	}
	e.Type = common(results)
	for i, arg := range e.Args {
		if isResult(i) {
			e.Args[i] = convert(arg, e.Type)
		} else {
			e.Args[i] = condition(arg)
		}
	}
	return e
}

func typeArithmetic(e *Expr) *Expr {
	if x := e.Args[0]; x.Type.Kind == rows.Date {
		fail(x.At, "%.60s is a date; use DATE_ADD, DATE_SUB, DATEDIFF or an INTERVAL", x)
	}
	x, y := number(e.Args[0]), number(e.Args[1])
	if x, y, ok := asFloats(x, y); ok && e.Name != "/" && e.Name != "div" {
		e.Args[0], e.Args[1] = x, y
		e.Type = of(rows.Double)
		return single(e)
	}
	widest := of(max(x.Type.Kind, y.Type.Kind))
	switch {
	case widest.Kind == rows.Other:
		e.Type = widest
	case e.Name == "div":
		e.Type = of(rows.BigInt)
		if !widest.Integer() {
			fail(e.At, "DIV takes integers only")
		}
	case widest.Kind == rows.Double || widest.Integer() && e.Name == "/":
		e.Type = of(rows.Double)
		x, y = convert(x, e.Type), convert(y, e.Type)
	case widest.Kind == rows.Decimal:
		e.Type = decimalResult(e.Name, AsDecimal(x), AsDecimal(y))
	default:
		e.Type = widest
	}
	e.Args[0], e.Args[1] = x, y
	return e
}
