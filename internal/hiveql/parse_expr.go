package hiveql

import (
	"slices"
	"strings"

	"moccad/client/rows"
)

func node(op Op, args ...*Expr) *Expr { return &Expr{Op: op, Args: args, At: args[0].At} }

func named(op Op, name string, args ...*Expr) *Expr {
	e := node(op, args...)
	e.Name = name
	return e
}

func (p *parser) exprs() []*Expr {
	var all []*Expr
	p.list(func() { all = append(all, p.expr()) })
	return all
}

func (p *parser) expr() *Expr {
	defer p.nest()()
	return p.junction(Or, "or", func() *Expr { return p.junction(And, "and", p.negation) })
}

// junction keeps a chain of AND or OR flat, so that its length is not depth.
func (p *parser) junction(op Op, word string, operand func() *Expr) *Expr {
	first := operand()
	if !p.is(word) {
		return first
	}
	args := []*Expr{first}
	for p.accept(word) {
		p.checkLength()
		args = append(args, operand())
	}
	return node(op, args...)
}

func (p *parser) negation() *Expr {
	if p.accept("not") || p.accept("!") {
		defer p.nest()()
		return node(Not, p.negation())
	}
	return p.predicate()
}

var comparisons = map[string]string{
	"=": "=", "==": "=", "<>": "<>", "!=": "<>", "<": "<", "<=": "<=", ">": ">", ">=": ">=", "<=>": "<=>",
}

func (p *parser) predicate() *Expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	e := p.binary(0)
	for {
		if op := comparisons[p.tok.text]; op != "" && p.tok.kind == tokenSymbol {
			p.advance()
			e = named(Compare, op, e, p.binary(0))
		} else if p.accept("is") {
			e = p.isTest(e)
		} else if p.accept("not") {
			test := p.wordTest(e)
			if test == nil {
				p.unexpected("BETWEEN, IN or LIKE")
			}
			e = node(Not, test)
		} else if test := p.wordTest(e); test != nil {
			e = test
		} else {
			return e
		}
		p.deepen()
	}
}

func (p *parser) isTest(e *Expr) *Expr {
	negated := p.accept("not")
	switch {
	case p.accept("null"):
		e = node(IsNull, e)
	case p.is("true") || p.is("false"):
		e = named(Compare, "<=>", e, p.primary())
	case p.accept("distinct"):
		p.expect("from")
		e, negated = named(Compare, "<=>", e, p.binary(0)), !negated
	default:
		p.unexpected("NULL")
	}
	if negated {
		return node(Not, e)
	}
	return e
}

// wordTest reads a test that NOT may precede, or returns nil.
func (p *parser) wordTest(e *Expr) *Expr {
	switch {
	case p.accept("between"):
		low := p.binary(0)
		p.expect("and")
		return node(Between, e, low, p.binary(0))
	case p.accept("like"):
		return node(Like, e, p.binary(0))
	case p.accept("rlike"), p.accept("regexp"):
		return named(Call, "regexp", e, p.binary(0))
	case !p.accept("in"):
		return nil
	}
	p.expect("(")
	test := node(In, e)
	if p.atQuery() {
		test.Op, test.Query = InQuery, p.query()
	} else {
		test.Args = append(test.Args, p.exprs()...)
	}
	if len(test.Args)-1 > MaxInList {
		fail(e.At, "the IN list is longer than the limit of %d values", MaxInList)
	}
	p.expect(")")
	return test
}

// operators lists the binary operators from the loosest to the tightest.
var operators = [][]string{{"||"}, {"+", "-"}, {"*", "/", "%", "div"}}

func (p *parser) binary(level int) *Expr {
	if level == len(operators) {
		return p.unary()
	}
	defer func(depth int) { p.depth = depth }(p.depth)
	e := p.binary(level + 1)
	for slices.ContainsFunc(operators[level], p.is) {
		p.deepen()
		if op := p.advance().text; op == "||" {
			e = named(Call, "concat", e, p.binary(level+1))
		} else {
			e = named(Arithmetic, op, e, p.binary(level+1))
			if op == "+" || op == "-" {
				e.Args[1] = p.bareInterval(e.Args[1])
			}
		}
	}
	return e
}

func (p *parser) unary() *Expr {
	if !p.is("-") && !p.is("+") {
		return p.primary()
	}
	defer p.nest()()
	sign := p.advance()
	e := p.unary()
	if sign.text == "-" {
		e = node(Negate, e)
		e.At = sign.at
	}
	return e
}

func (p *parser) primary() *Expr {
	t := p.tok
	switch {
	case t.kind == tokenNumber:
		return numberLiteral(p.advance())
	case t.kind == tokenString:
		return literal(rows.String, Value{Text: p.text()}, t.at)
	case p.accept("null"):
		return literal(rows.Void, Value{Null: true}, t.at)
	case p.is("true") || p.is("false"):
		return literal(rows.Boolean, truth(p.advance().text == "true"), t.at)
	case (p.is("date") || p.is("timestamp")) && p.peek().kind == tokenString:
		p.advance()
		return &Expr{Op: Cast, Name: typedLiteral, Type: rows.ParseType(t.text), Args: []*Expr{p.primary()}, At: t.at}
	case p.accept("interval"):
		return p.interval()
	case p.accept("case"):
		return p.caseExpr()
	case p.accept("cast"):
		return p.cast()
	case p.is("grouping") && p.peek().is("("):
		p.advance()
		p.advance()
		return p.call(&Expr{Name: "grouping", At: t.at})
	case p.accept("exists"):
		return &Expr{Op: Exists, Query: p.subquery(), At: t.at}
	case p.accept("("):
		e := &Expr{Op: Subquery, At: t.at}
		if p.atQuery() {
			e.Query = p.query()
		} else {
			e = p.expr()
		}
		p.expect(")")
		return e
	}
	return p.reference()
}

// typedLiteral marks the cast in DATE '…', where a bad value is an error and not NULL.
const typedLiteral = "literal"

// text joins adjacent strings, as Hive does.
func (p *parser) text() string {
	var joined strings.Builder
	for p.tok.kind == tokenString {
		joined.WriteString(p.advance().text)
	}
	return joined.String()
}

// caseTest marks the = between the subject of a CASE and a WHEN. All of them
// share the subject, so nothing but Bind, which counts, may walk a parsed tree.
const caseTest = "when"

func (p *parser) caseExpr() *Expr {
	e := &Expr{Op: Case, At: p.tok.at}
	var subject *Expr
	if !p.is("when") {
		subject = p.expr()
	}
	p.expect("when")
	for {
		condition := p.expr()
		if subject != nil {
			condition = named(Compare, caseTest, subject, condition)
		}
		p.expect("then")
		e.Args = append(e.Args, condition, p.expr())
		if !p.accept("when") {
			break
		}
	}
	otherwise := literal(rows.Void, Value{Null: true}, p.tok.at)
	if p.accept("else") {
		otherwise = p.expr()
	}
	p.expect("end")
	e.Args = append(e.Args, otherwise)
	return e
}

func (p *parser) cast() *Expr {
	p.expect("(")
	e := node(Cast, p.expr())
	e.written = true
	p.expect("as")
	at := p.tok.at
	name := p.name("a type")
	e.Type = rows.ParseType(name)
	switch {
	case name == "float":
		e.Type, e.Single = of(rows.Double), true
	case name == "double":
		p.accept("precision")
	case name == "varchar":
		e = p.cutToLength(e)
	case e.Type.Kind == rows.Other || e.Type.Kind == rows.Void:
		const known = "an integer type, DECIMAL, FLOAT, DOUBLE, BOOLEAN, DATE, TIMESTAMP, STRING or VARCHAR(n)"
		fail(at, "CAST to %s is not supported; use %s", name, known)
	case e.Type.Kind == rows.Decimal && p.accept("("):
		e.Type.Precision = int(p.count())
		if p.accept(",") {
			e.Type.Scale = int(p.count())
		}
		p.expect(")")
		if t := e.Type; t.Precision < 1 || t.Precision > MaxPrecision || t.Scale > t.Precision {
			fail(at, "%s is not a type: the precision is from 1 to %d, and at least the scale", t, MaxPrecision)
		}
	}
	p.expect(")")
	return e
}

// cutToLength reads the length of a VARCHAR, and returns the start of a text, which is all that such a cast keeps.
func (p *parser) cutToLength(text *Expr) *Expr {
	const longest = 65535
	p.expect("(")
	at := p.tok.at
	length := p.count()
	p.expect(")")
	if length < 1 || length > longest {
		fail(at, "the length of a VARCHAR is from 1 to %d", longest)
	}
	return named(Call, "substr", text, literal(rows.Int, whole(1), at), literal(rows.Int, whole(length), at))
}

// reference reads a column, a qualified star or a call.
func (p *parser) reference() *Expr {
	plain := p.tok.kind == tokenWord
	e := &Expr{Op: Column, At: p.tok.at}
	e.Name = p.name("a value or a column")
	switch {
	case p.accept("."):
		p.qualified(e)
		if e.Op == Column && p.accept(".") {
			database := e.Table
			p.qualified(e)
			e.database = database
		}
	case plain && p.accept("("):
		return p.call(e)
	case plain && (e.Name == "current_date" || e.Name == "current_timestamp"):
		e.Op = Call
	}
	return e
}

// qualified reads what follows the dot after e's name.
func (p *parser) qualified(e *Expr) {
	e.Table = e.Name
	if p.accept("*") {
		e.Op = Star
	} else {
		e.Name = p.name("a column")
	}
}

func (p *parser) call(e *Expr) *Expr {
	e.Op = Call
	switch {
	case e.Name == "extract":
		e.Name = p.name("a part of a date")
		if e.Name == "week" {
			e.Name = "weekofyear"
		}
		p.expect("from")
		e.Args = []*Expr{p.expr()}
	case p.is("*"):
		e.Args = []*Expr{{Op: Star, At: p.advance().at}}
	case !p.is(")"):
		e.Distinct = p.accept("distinct")
		e.Args = p.exprs()
	}
	if p.is("from") && strings.HasPrefix(e.Name, "substr") {
		fail(p.tok.at, "Hive has no substring(… FROM … FOR …); write substr(text, start, length)")
	}
	p.expect(")")
	if p.accept("over") {
		e.Over = p.window()
	}
	return e
}
