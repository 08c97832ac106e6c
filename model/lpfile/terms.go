package lpfile

import (
	"strings"
	"unicode"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// variable reads a name, which declares the variable if it is new. It returns 0 after a fault.
func (d *decoder) variable() *symbolic.Expr {
	if d.Kind != source.NameToken {
		d.expected("a variable")
		return symbolic.Sum()
	}
	v := d.variableNamed(d.Word, d.Start, d.looksLikeHeading())
	d.Advance()
	return v
}

func (d *decoder) variableNamed(name string, offset int, mayBeHeading bool) *symbolic.Expr {
	i, known := d.variables[name]
	if known {
		if !d.listing {
			delete(d.strays, i)
		}
		return d.nodes[i]
	}
	if strings.EqualFold(name, "nan") {
		d.FailAt(offset, "NaN is not a number")
	} else if name == d.unit {
		d.FailAt(offset, "%.80s carries a constant, and can have no other use", d.unit)
	}
	d.CountItem()
	if i = len(d.nodes); mayBeHeading {
		d.strays[i] = offset
	}
	d.variables[name], d.nodes = i, append(d.nodes, symbolic.Var(i))
	d.model.Variables = append(d.model.Variables, model.Variable{Name: name, Lower: model.At(symbolic.Int(0))})
	return d.nodes[i]
}

// looksLikeHeading reports whether the token is in the first column, and alone on its line or in a list of names.
func (d *decoder) looksLikeHeading() bool {
	endsLine := strings.HasPrefix(strings.TrimLeftFunc(d.Rest(), isBlank), "\n")
	return d.Start > 0 && d.Text[d.Start-1] == '\n' && (d.listing || endsLine)
}

// sign reads any signs, and returns their product and whether there was one.
func (d *decoder) sign() (sign symbolic.Rat, found bool) {
	found = d.At("+") || d.At("-")
	if d.Signs() {
		return symbolic.Int(-1), found
	}
	return symbolic.Int(1), found
}

func (d *decoder) number() symbolic.Rat {
	if d.Kind != source.NumberToken {
		d.expected("a number")
	}
	value := d.NumberAt(d.Start, d.Word)
	d.Advance()
	return value
}

// sum reads signed terms, of which there may be none.
func (d *decoder) sum(isObjective bool) *symbolic.Expr {
	var terms []*symbolic.Expr
	for {
		sign, signed := d.sign()
		beginsTerm := d.Kind == source.NameToken || d.Kind == source.NumberToken || d.At("[") || d.At("{")
		switch {
		case !signed && (len(terms) > 0 || !beginsTerm):
			return symbolic.Sum(terms...)
		case d.At("["):
			terms = append(terms, linear.Scaled(sign, d.bracket(isObjective)))
		case d.At("{"):
			terms = append(terms, linear.Scaled(sign, d.formula()))
		default:
			terms = append(terms, d.term(sign))
		}
		last := &terms[len(terms)-1]
		if d.At("*") && strings.HasPrefix(strings.TrimLeftFunc(d.Rest(), unicode.IsSpace), "{") {
			d.Advance()
			*last = symbolic.Product(*last, d.formula())
		}
		if d.At("*") || d.At("^") {
			d.Fail("a quadratic term must stand in square brackets")
		}
	}
}

// term reads a number, a variable, or a number and a variable.
func (d *decoder) term(coefficient symbolic.Rat) *symbolic.Expr {
	if d.Kind == source.NumberToken {
		start := d.Start
		if coefficient = coefficient.Mul(d.number()); d.spaced && d.Kind != source.NameToken && !coefficient.IsZero() {
			d.FailAt(start, "Gurobi reads a number without a variable as a name, and other solvers as a constant; "+
				"multiply it by a variable that is fixed at 1")
		}
		if d.Kind != source.NameToken || d.acceptUnit() {
			return symbolic.Const(coefficient)
		}
	}
	return linear.Scaled(coefficient, d.variable())
}

// acceptUnit reads the variable that a comment says is only there to carry a constant.
func (d *decoder) acceptUnit() bool {
	found := d.Kind == source.NameToken && d.Word == d.unit
	if found {
		d.Advance()
	}
	return found
}

// readUnitBound checks the comment's claim against the file.
func (d *decoder) readUnitBound() {
	if d.unitFixed = d.Accept("==") && d.number().IsOne(); !d.unitFixed {
		d.Fail("%.80s carries a constant, so it must equal 1", d.unit)
	}
}

// bracket reads quadratic terms in square brackets. Those of an objective are followed by "/ 2".
func (d *decoder) bracket(isObjective bool) *symbolic.Expr {
	var coefficients []symbolic.Rat
	var terms []*symbolic.Expr
	for d.Advance(); d.Err == nil && !d.Accept("]"); {
		coefficient, signed := d.sign()
		if !signed && len(terms) > 0 {
			d.expected("+, - or ]")
		}
		if d.Kind == source.NumberToken {
			coefficient = coefficient.Mul(d.number())
		}
		coefficients, terms = append(coefficients, coefficient), append(terms, d.monomial())
	}
	scale := symbolic.Int(1)
	if d.Accept("/") {
		scale = d.two().Inv()
	} else if isObjective {
		d.expected("/ 2 after the objective's quadratic terms")
	}
	for i, coefficient := range coefficients {
		terms[i] = linear.Scaled(coefficient.Mul(scale), terms[i])
	}
	return symbolic.Sum(terms...)
}

func (d *decoder) monomial() *symbolic.Expr {
	first := d.variable()
	if d.Accept("^") {
		return symbolic.Pow(first, symbolic.Const(d.two()))
	}
	if !d.Accept("*") && d.Kind != source.NameToken { // SCIP needs no star
		d.expected("* or ^2")
	}
	return symbolic.Product(first, d.variable())
}

func (d *decoder) two() symbolic.Rat {
	start, two := d.Start, symbolic.Int(2)
	if !d.number().Equal(two) {
		d.FailAt(start, "expected 2")
	}
	return two
}

// numeral is a signed number or infinity, as text.
type numeral struct {
	text   string
	offset int
}

func (d *decoder) signedNumeral() numeral {
	negative := d.Signs()
	n := numeral{d.Word, d.Start}
	if d.Kind != source.NumberToken {
		d.expected("a number")
	}
	if d.Advance(); negative {
		n.text = "-" + n.text
	}
	return n
}

var mirrored = map[string]string{"<=": ">=", ">=": "<=", "==": "=="}

// leadingBound reads "number op" if that comes next and something other than a lone number follows.
func (d *decoder) leadingBound() (n numeral, op string, found bool) {
	mark := d.scanner
	if d.Signs(); d.Kind == source.NumberToken {
		d.Advance()
		found = d.Kind == source.SymbolToken && mirrored[d.Word] != ""
	}
	if found {
		d.Advance()
		if d.Signs(); d.Kind == source.NumberToken {
			d.Advance()
			found = d.inSection() && d.Kind != source.LabelToken && !d.firstOnLine
		}
	}
	if d.scanner = mark; !found {
		return n, "", false
	}
	return d.signedNumeral(), d.relation(), true
}

// applyBound sets the bounds that "op n" gives, however large.
func (d *decoder) applyBound(lower, upper *model.Bound, op string, n numeral) {
	var err error
	switch op {
	case "<=":
		*upper, err = source.Upper.ReadExact(n.text)
	case ">=":
		*lower, err = source.Lower.ReadExact(n.text)
	default:
		lower.Value, err = source.Number(n.text)
		lower.Finite = true
		*upper = *lower
	}
	d.CheckAt(n.offset, err)
}

// readBound reads "x free", or a variable with a bound on either side or both.
func (d *decoder) readBound() {
	if d.acceptUnit() {
		d.readUnitBound()
		return
	}
	leading, leadingOp, hasLeading := d.leadingBound()
	i := d.variable().Index
	if d.Err != nil {
		return
	}
	v := &d.model.Variables[i]
	if hasLeading {
		d.applyBound(&v.Lower, &v.Upper, mirrored[leadingOp], leading)
	}
	switch {
	case !hasLeading && d.Kind == source.NameToken && strings.EqualFold(d.Word, "free"):
		v.Lower, v.Upper = model.Bound{}, model.Bound{}
		d.Advance()
	case !hasLeading || d.Kind == source.SymbolToken && mirrored[d.Word] != "":
		d.applyTrailingBound(&v.Lower, &v.Upper, leadingOp)
	}
	if !v.Lower.Equal(v.Upper) {
		v.Lower, v.Upper = source.Lower.Limit(v.Lower), source.Upper.Limit(v.Upper)
	}
}

// applyTrailingBound reads "op number". After a leading bound, op must point the same way.
func (d *decoder) applyTrailingBound(lower, upper *model.Bound, leadingOp string) {
	if leadingOp == "==" || leadingOp != "" && !d.At(leadingOp) {
		d.expected("a range of the form a <= x <= b")
	}
	d.applyBound(lower, upper, d.relation(), d.signedNumeral())
}
