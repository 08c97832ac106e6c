package symbolic

import "math"

// MaxDepth limits how deeply a written expression may nest.
const MaxDepth = 10_000

// Scope returns what a name stands for.
type Scope func(name string) (*Expr, bool)

// Parse reads an infix expression. "^" (or "**") binds tighter than a unary minus and groups to the right.
// Errors are of type [*SyntaxError].
func Parse(text string, scope Scope) (*Expr, error) { return newParser(text, scope).expression() }

// ParseExact is Parse for text that only exact arithmetic will use. It reads the numbers of any polynomial that
// [Ring.IsWritable] accepts, also those beyond the range of a double.
func ParseExact(text string, scope Scope) (*Expr, error) {
	p := newParser(text, scope)
	p.exact = true
	return p.expression()
}

func (p *parser) expression() (*Expr, error) {
	e := p.sum()
	if err := p.finish(); err != nil {
		return nil, err
	}
	return e, nil
}

// ParseRelation reads "a op b" or the range "a op b op c". Each op is "==", "<=" or ">=", and those of a range
// are the same inequality.
func ParseRelation(text string, scope Scope) (sides []*Expr, ops []string, err error) {
	p := newParser(text, scope)
	sides = []*Expr{p.sum()}
	for p.at("==") || p.at("<=") || p.at(">=") {
		if len(ops) == 2 || len(ops) == 1 && (p.text != ops[0] || p.text == "==") {
			p.failAt(p.start, "a row has one comparison, or two of the form a <= b <= c or a >= b >= c")
		}
		ops = append(ops, p.text)
		p.advance()
		sides = append(sides, p.sum())
	}
	if len(ops) == 0 && p.kind == tokenEnd {
		p.failAt(p.start, "a row needs ==, <= or >=")
	}
	if err := p.finish(); err != nil {
		return nil, nil, err
	}
	return sides, ops, nil
}

type parser struct {
	scanner
	scope Scope
	depth int
	exact bool
}

func newParser(text string, scope Scope) *parser {
	p := &parser{scanner: scanner{source: text}, scope: scope}
	p.advance()
	return p
}

func (p *parser) finish() error {
	if p.kind != tokenEnd {
		p.expected("an operator")
	}
	if p.err != nil {
		return p.err
	}
	return nil
}

func (p *parser) expected(what string) {
	switch {
	case p.kind == tokenEnd:
		p.failAt(p.start, "expected %s, but the text ends", what)
	case p.at(","):
		p.failAt(p.start, "unexpected comma; decimals are written with a point")
	default:
		p.failAt(p.start, "expected %s, found %.40q", what, p.text)
	}
}

func (p *parser) descend() {
	if p.depth++; p.depth > MaxDepth {
		p.failAt(p.start, "the expression nests deeper than the limit of %d", MaxDepth)
	}
}

func (p *parser) sum() *Expr {
	terms := []*Expr{p.product()}
	for {
		switch {
		case p.accept("+"):
			terms = append(terms, p.product())
		case p.accept("-"):
			terms = append(terms, Neg(p.product()))
		default:
			return Sum(terms...)
		}
	}
}

func (p *parser) product() *Expr {
	outer := p.depth
	factors := []*Expr{p.signed()}
	for {
		switch {
		case p.accept("*"):
			factors = append(factors, p.signed())
		case p.accept("/"):
			p.descend() // each quotient wraps all that stands before it
			factors = []*Expr{Div(Product(factors...), p.signed())}
		default:
			p.depth = outer
			return Product(factors...)
		}
	}
}

func (p *parser) signed() (e *Expr) {
	p.descend()
	switch {
	case p.accept("+"):
		e = p.signed()
	case p.accept("-"):
		if e = p.signed(); e.isLiteral() {
			e = Const(e.Value.Neg())
		} else {
			e = Neg(e)
		}
	default:
		if e = p.primary(); p.accept("^") {
			e = Pow(e, p.signed())
		}
	}
	p.depth--
	return e
}

// isLiteral reports whether e is a number, as opposed to a named parameter.
func (e *Expr) isLiteral() bool { return e.Op == OpConst && e.Name == "" }

// primary returns the constant 0 after a fault, so that callers need no check of their own.
func (p *parser) primary() *Expr {
	start, text := p.start, p.text
	switch {
	case p.kind == tokenNumber:
		value, err := ParseRat(text)
		if err != nil && p.exact {
			value, err = parseRat(text, maxExactDigits)
		}
		if err != nil {
			p.failAt(start, "%.40s: %v", text, err)
		} else if !p.exact && value.wide != nil && math.IsInf(value.Float(), 0) {
			p.failAt(start, "%.40s is too large for a double", text)
		}
		p.advance()
		return Const(value)
	case p.kind == tokenName:
		if p.advance(); p.accept("(") {
			return p.call(start, text)
		}
		return p.lookUp(start, text)
	case p.accept("("):
		e := p.sum()
		p.closeParenthesis()
		return e
	}
	p.expected("a number, a name or (")
	return Sum()
}

func (p *parser) lookUp(start int, name string) *Expr {
	if p.err != nil {
		return Sum()
	}
	if p.scope != nil {
		if e, ok := p.scope(name); ok {
			return e
		}
	}
	p.failAt(start, "unknown variable %.80q", name)
	p.err.Unknown = name
	return Sum()
}

func (p *parser) call(start int, name string) *Expr {
	var args []*Expr
	for more := !p.at(")"); more; more = p.accept(",") {
		args = append(args, p.sum())
	}
	p.closeParenthesis()
	e, err := CheckedCall(name, args...)
	if err != nil {
		p.failAt(start, "%v", err)
		return Sum()
	}
	return e
}

func (p *parser) closeParenthesis() {
	if !p.accept(")") {
		p.expected(")")
	}
}
