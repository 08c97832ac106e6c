package nl

import (
	"cmp"

	"github.com/grcfind/grcfind/symbolic"
)

// reference is what "v" stands for, with the size and depth of its tree written out.
type reference struct {
	expr        *symbolic.Expr
	size, depth int
}

// measure follows the expression being read, so that sharing cannot hide a tree that no later walk would finish.
type measure struct {
	nodes, depth int // of the current expression; nodes leaves out the expansion
	expansion    int // what its defined variables add
	total        int // the expansion of all rows and objectives
}

func (m *measure) reset() { *m = measure{total: m.total} }

func (d *decoder) readRoot() *symbolic.Expr {
	d.measure.reset()
	e := d.readExpr(1)
	d.measure.total += d.measure.expansion
	d.checkExpansion(d.measure.total)
	return e
}

func (d *decoder) checkExpansion(size int) {
	if size > maxExpansion {
		d.fail("the defined variables expand to more than the limit of %d terms", maxExpansion)
	}
}

func (d *decoder) readDefinedVariable() {
	i, count := d.index("defined variable", len(d.references)), d.count()
	d.integer() // where it is used, which the writer works out again
	if d.Err != nil {
		return
	}
	d.once(d.references[i].expr != nil)
	d.endLine()
	d.measure.reset()
	p := parts{terms: d.readTerms(count, len(d.references))}
	p.tree = d.readExpr(1)
	e := p.sum()
	d.references[i] = reference{e, d.measure.nodes + count + d.measure.expansion, d.measure.depth}
	if len(e.Args) > 0 {
		d.extras.defined[e] = true
	}
}

func (d *decoder) reach(depth int) {
	if d.measure.depth = max(d.measure.depth, depth); depth > symbolic.MaxDepth {
		d.fail("the expression nests deeper than the limit of %d", symbolic.MaxDepth)
	}
}

func (d *decoder) readReference(limit, depth int) *symbolic.Expr {
	i := d.index("variable", limit)
	if d.Err == nil && d.references[i].expr == nil {
		d.fail("defined variable %d is used before its definition", i)
	}
	if d.Err != nil {
		return symbolic.Sum()
	}
	r := d.references[i]
	d.measure.expansion += r.size
	d.checkExpansion(d.measure.expansion)
	d.reach(depth + r.depth)
	return r.expr
}

func (d *decoder) readExpr(depth int) *symbolic.Expr { return d.readNode(d.readKey(), depth) }

// key is the start of a node: its letter and, for an operator, its code.
type key struct {
	letter byte
	code   int
}

func (d *decoder) readKey() key {
	k := key{letter: d.letter()}
	if k.letter == 'o' {
		k.code = d.integer()
	}
	return k
}

func (d *decoder) readNode(k key, depth int) (e *symbolic.Expr) {
	d.measure.nodes++
	d.reach(depth)
	switch {
	case d.Err != nil:
		return symbolic.Sum()
	case k.letter == 'o':
		return d.readOperator(k.code, depth+1)
	case k.letter == 'f':
		return d.readExternalCall(depth + 1)
	case k.letter == 'v':
		e = d.readReference(len(d.references), depth)
	case k.letter == 'h':
		e = symbolic.Call(symbolic.StringPrefix + d.literal())
	case k.letter == 's' && d.order != nil:
		e = symbolic.Const(symbolic.Int(int64(int16(d.bits(2)))))
	case k.letter == 's' || k.letter == 'l':
		e = symbolic.Const(symbolic.Int(int64(d.integer())))
	case k.letter == 'n':
		e = symbolic.Const(d.number())
	default:
		d.fail("expected an expression, found %q", k.letter)
		return symbolic.Sum()
	}
	d.endLine()
	return e
}

func (d *decoder) readOperator(code, depth int) *symbolic.Expr {
	call, isCall := calls[code]
	field := d.field
	d.endLine()
	switch code {
	case opPlus:
		return d.readPlus(depth)
	case opMinus:
		return symbolic.Sub(d.readExpr(depth), d.readExpr(depth))
	case opTimes:
		return symbolic.Product(d.readExpr(depth), d.readExpr(depth))
	case opDivide:
		return symbolic.Div(d.readExpr(depth), d.readExpr(depth))
	case opPower, opConstantPower, opConstantBase:
		return symbolic.Pow(d.readExpr(depth), d.readExpr(depth))
	case opSquare:
		return symbolic.Pow(d.readExpr(depth), symbolic.Const(symbolic.Int(2)))
	case opNegate:
		return symbolic.Neg(d.readExpr(depth))
	case opSumList:
		return symbolic.Sum(d.readOperands(d.readCountLine(), depth)...)
	case opPiecewise: // n slopes, n-1 breakpoints between them, and the argument
		return d.checkedCall(call.name, d.readOperands(2*d.readCountLine(), depth))
	}
	switch {
	case !isCall:
		d.field = field
		d.fail("unknown operator o%d", code)
		return symbolic.Sum()
	case call.arity == counted:
		return d.checkedCall(call.name, d.readOperands(d.readCountLine(), depth))
	}
	return symbolic.Call(call.name, d.readOperands(call.arity, depth)...)
}

func (d *decoder) checkedCall(name string, args []*symbolic.Expr) *symbolic.Expr {
	e, err := symbolic.CheckedCall(name, args...)
	d.check(err)
	return cmp.Or(e, symbolic.Sum())
}

// readPlus reads nested additions as one sum, since some writers chain thousands of them.
func (d *decoder) readPlus(depth int) *symbolic.Expr {
	terms := make([]*symbolic.Expr, 0, 2)
	for pending := 2; pending > 0 && d.Err == nil; {
		if k := d.readKey(); k == (key{'o', opPlus}) {
			d.endLine()
			pending++
		} else {
			terms = append(terms, d.readNode(k, depth))
			pending--
		}
	}
	return symbolic.Sum(terms...)
}

func (d *decoder) readCountLine() int {
	count := d.count()
	d.endLine()
	return count
}

func (d *decoder) readOperands(count, depth int) (operands []*symbolic.Expr) {
	for ; count > 0 && d.Err == nil; count-- {
		operands = append(operands, d.readExpr(depth))
	}
	return operands
}

func (d *decoder) readExternalCall(depth int) *symbolic.Expr {
	i := d.index("function", d.functions)
	if d.Err == nil && d.extras.functions[i].name == "" {
		d.fail("function %d is used before its declaration", i)
	}
	if d.Err != nil {
		return symbolic.Sum()
	}
	return symbolic.Call(symbolic.ExternalPrefix+d.extras.functions[i].name, d.readOperands(d.readCountLine(), depth)...)
}
