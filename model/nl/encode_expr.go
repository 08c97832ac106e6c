package nl

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/symbolic"
)

// writeTree writes all of a function but its linear terms.
func (e *encoder) writeTree(parts linear.Parts) {
	if parts.Rest == nil || !parts.Constant.IsZero() {
		parts.AddToRest(symbolic.Const(parts.Constant))
	}
	e.writeExpr(parts.Rest)
}

var plainOperators = [...]int{
	symbolic.OpSub: opMinus, symbolic.OpNeg: opNegate, symbolic.OpDiv: opDivide, symbolic.OpPow: opPower,
}

func (e *encoder) writeExpr(node *symbolic.Expr) {
	if d := e.definitions[node]; d != nil {
		e.record('v', d.index)
	} else {
		e.writeNode(node)
	}
}

func (e *encoder) writeNode(node *symbolic.Expr) {
	switch node.Op {
	case symbolic.OpConst:
		e.writeConstant(node.Value)
	case symbolic.OpVar:
		e.record('v', e.Variables[node.Index])
	case symbolic.OpSum:
		e.writeSumHead(len(node.Args))
	case symbolic.OpProduct:
		e.writeProduct(node.Args)
		return
	case symbolic.OpCall:
		if e.writeCallHead(node); node.Name == calls[opPiecewise].name {
			e.writePiecewise(node.Args)
			return
		}
	default:
		e.record('o', plainOperators[node.Op])
	}
	for _, arg := range node.Args {
		e.writeExpr(arg)
	}
}

func (e *encoder) writeSumHead(terms int) {
	switch {
	case terms == 0:
		e.writeConstant(symbolic.Int(0))
	case terms == 2:
		e.record('o', opPlus)
	case terms > 2:
		e.record('o', opSumList)
		e.integers(terms)
		e.endLine()
	}
}

// writeProduct nests the factors by halves, so that a long product stays shallow.
func (e *encoder) writeProduct(factors []*symbolic.Expr) {
	if len(factors) < 2 {
		e.writeExpr(symbolic.Product(factors...))
		return
	}
	half := (len(factors) + 1) / 2
	e.record('o', opTimes)
	e.writeProduct(factors[:half])
	e.writeProduct(factors[half:])
}

func (e *encoder) writeCallHead(call *symbolic.Expr) {
	code, known := callCodes[call.Name]
	if text, isString := strings.CutPrefix(call.Name, symbolic.StringPrefix); isString {
		e.literal(text)
	} else if i, external := e.functionIndex[call.Name]; external {
		e.record('f', i, len(call.Args))
	} else if !known {
		e.err = fmt.Errorf("the .nl format has no function %.80q", call.Name)
	} else if e.record('o', code); calls[code].arity == counted && code != opPiecewise {
		e.integers(len(call.Args))
		e.endLine()
	}
}

func (e *encoder) writePiecewise(args []*symbolic.Expr) {
	e.integers(len(args) / 2)
	e.endLine()
	for _, arg := range args[:len(args)-1] {
		e.writeNumber(arg.Value)
	}
	e.writeExpr(args[len(args)-1])
}

func (e *encoder) writeNumber(value symbolic.Rat) {
	e.letter('n')
	e.number(value)
	e.endLine()
}

// writeConstant writes a number exactly: as a quotient of whole numbers if the file has no spelling for it.
func (e *encoder) writeConstant(value symbolic.Rat) {
	if e.emitter.holds(value) || value.BitLen() > maxQuotientBits {
		e.writeNumber(value)
		return
	}
	if !value.IsInt() {
		e.record('o', opDivide)
		defer e.writeWhole(value.Big().Denom())
	}
	e.writeWhole(value.Big().Num())
}

// maxQuotientBits keeps both parts of a quotient within the range of doubles. A longer constant is rounded.
const maxQuotientBits = 1000

// limb is a power of ten below which every whole number is a double.
var limb = big.NewInt(1e15)

// writeWhole writes a long whole number as high*limb + low.
func (e *encoder) writeWhole(n *big.Int) {
	whole := func(n *big.Int) symbolic.Rat { return symbolic.FromBig(new(big.Rat).SetInt(n)) }
	if value := whole(n); e.emitter.holds(value) {
		e.writeNumber(value)
		return
	}
	high, low := new(big.Int).QuoRem(n, limb, new(big.Int))
	e.record('o', opPlus)
	e.record('o', opTimes)
	e.writeWhole(high)
	e.writeNumber(whole(limb))
	e.writeNumber(whole(low))
}
