package gams

import (
	"cmp"
	"math"

	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

func (d *decoder) descend() {
	if d.depth++; d.depth > symbolic.MaxDepth {
		d.Fail("the expression nests deeper than the limit of %d", symbolic.MaxDepth)
	}
}

// disjunction reads an expression that may be a condition, as it may within parentheses.
func (d *decoder) disjunction() *symbolic.Expr {
	return d.chain("or", func() *symbolic.Expr { return d.chain("and", d.comparison) })
}

func (d *decoder) chain(operator string, operand func() *symbolic.Expr) *symbolic.Expr {
	outer, e := d.depth, operand()
	for d.Accept(operator) {
		d.descend()
		e = symbolic.Call(operator, e, operand())
	}
	d.depth = outer
	return e
}

var comparisons = dialect.Functions("", "lt le eq ne ge gt <:lt <=:le =:eq <>:ne >=:ge >:gt")

func (d *decoder) comparison() *symbolic.Expr {
	if d.Accept("not") {
		d.descend()
		defer func() { d.depth-- }()
		return symbolic.Call("not", d.comparison())
	}
	e := d.sum()
	if name := comparisons[d.Word]; name != "" && d.Accept(d.Word) {
		return symbolic.Call(name, e, d.sum())
	}
	return e
}

func (d *decoder) sum() *symbolic.Expr {
	terms := []*symbolic.Expr{d.signed(d.product)}
	for d.At("+") || d.At("-") {
		terms = append(terms, d.signed(d.product))
	}
	return symbolic.Sum(terms...)
}

// signed reads any signs, and then an operand.
func (d *decoder) signed(operand func() *symbolic.Expr) *symbolic.Expr {
	negative := d.Signs()
	e := operand()
	switch {
	case !negative:
		return e
	case e.Op == symbolic.OpConst && e.Name == "":
		return symbolic.Const(e.Value.Neg())
	}
	return symbolic.Neg(e)
}

func (d *decoder) product() *symbolic.Expr {
	outer := d.depth
	factors := []*symbolic.Expr{d.power()}
	for d.At("*") || d.At("/") {
		if d.Accept("*") {
			factors = append(factors, d.signed(d.power))
		} else {
			d.Advance()
			d.descend()
			factors = []*symbolic.Expr{symbolic.Div(symbolic.Product(factors...), d.signed(d.power))}
		}
	}
	d.depth = outer
	return symbolic.Product(factors...)
}

// power groups to the left, as GAMS does.
func (d *decoder) power() *symbolic.Expr {
	outer := d.depth
	d.descend()
	e := d.primary()
	for d.Accept("**") {
		d.descend()
		e = symbolic.Pow(e, d.signed(d.primary))
	}
	d.depth = outer
	return e
}

// primary returns 0 after a fault.
func (d *decoder) primary() *symbolic.Expr {
	switch {
	case d.Kind == source.NumberToken:
		value := d.NumberAt(d.Start, d.Word)
		d.Advance()
		return symbolic.Const(value)
	case d.Kind == source.NameToken:
		return d.named()
	case d.Accept("("):
		e := d.disjunction()
		d.require(")")
		return e
	}
	d.expected("a number, a name or (")
	return symbolic.Sum()
}

func (d *decoder) named() *symbolic.Expr {
	start, word, written := d.Start, d.Word, d.written()
	sym := d.symbols[word]
	d.Advance()
	if sym != nil && sym.kind == familySymbol {
		sym = d.selected(sym, false)[0]
	}
	switch {
	case d.At("(") && (sym != nil || indexedOperations[word]):
		d.FailAt(start, "%.63s is indexed; %s", written, convertAdvice)
	case d.Accept("("):
		return d.call(start, word)
	case sym != nil && sym.value != nil && sym.kind != equationSymbol:
		sym.inEquation = sym.inEquation || d.defining
		return sym.value
	case sym != nil:
		d.FailAt(start, "%.63s has no value", written)
	case word == "pi":
		return symbolic.Const(symbolic.Decimal(math.Pi))
	case word != "eps": // GAMS's word for a zero that is stored
		d.FailAt(start, "unknown variable %.80q%s", written, d.hint(written))
	}
	return symbolic.Sum()
}

// ownNames maps GAMS's functions to ours.
var ownNames = func() map[string]string {
	names := map[string]string{"ln": "log"}
	for own, theirs := range dialect.GAMS.Functions {
		names[theirs] = own
	}
	return names
}()

var operators = dialect.Functions("", `sqr:square log2 sigmoid div:divide signpower
	power rpower:power vcpower:power cvpower:power`)

func (d *decoder) call(start int, name string) *symbolic.Expr {
	args := []*symbolic.Expr{d.disjunction()}
	for d.Accept(",") {
		args = append(args, d.disjunction())
	}
	d.require(")")
	if e := cmp.Or(dialect.Apply(operators[name], args), restated(name, args)); e != nil {
		return e
	}
	own, known := ownNames[name]
	switch {
	case !known:
		d.FailAt(start, "unknown function %.63q", name)
	case own == "sqr" || own == "power" || own == "entropy" || own == "signpower":
		d.FailAt(start, "%s cannot take %d argument(s)", name, len(args))
	case !symbolic.IsWrittenFunction(own):
		return symbolic.Call(own, args...) // an opaque term
	}
	e, err := symbolic.CheckedCall(own, args...)
	if err != nil {
		d.FailAt(start, "%v", err)
		return symbolic.Sum()
	}
	return e
}

// restated returns a call in terms of the common operators, or nil. The definitions are those of GAMS's manual.
func restated(name string, args []*symbolic.Expr) *symbolic.Expr {
	x, two := args[0], symbolic.Const(symbolic.Int(2))
	switch n := len(args); {
	case n == 1 && name == "entropy":
		return symbolic.Neg(symbolic.Call("xlogx", x))
	case name == "edist":
		squares := make([]*symbolic.Expr, n)
		for i, arg := range args {
			squares[i] = symbolic.Pow(arg, two)
		}
		return symbolic.Call("sqrt", symbolic.Sum(squares...))
	case n >= 2 && name == "poly" && dialect.CanRepeat(x):
		terms := []*symbolic.Expr{args[1]}
		for i, coefficient := range args[2:] {
			terms = append(terms, symbolic.Product(coefficient, symbolic.Pow(x, symbolic.Const(symbolic.Int(int64(i+1))))))
		}
		return symbolic.Sum(terms...)
	case (n == 2 || n == 3) && name == "centropy" && dialect.CanRepeat(symbolic.Sum(args...)):
		shift := append(args, symbolic.Const(symbolic.Decimal(1e-20)))[2]
		return symbolic.Product(x, symbolic.Call("log", symbolic.Div(symbolic.Sum(x, shift), symbolic.Sum(args[1], shift))))
	}
	return nil
}
