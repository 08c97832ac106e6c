package symbolic

import "slices"

// Canonical returns the canonical form of each expression. Products and whole powers are expanded unless that
// would be very large. Each polynomial equals its expression wherever the expression is defined.
func (r *Ring) Canonical(exprs ...*Expr) []Poly { return r.convertAll(exprs, false) }

// Factored is like Canonical, but keeps each sum that is raised to a power or multiplied by a variable as one
// atom, as it was written. That form shows convexity and ranges that expansion hides.
func (r *Ring) Factored(exprs ...*Expr) []Poly { return r.convertAll(exprs, true) }

type converter struct {
	ring     *Ring
	factored bool
	shared   map[*Expr]bool // for each node that is not small, whether it is used more than once
	done     map[*Expr]Poly // the shared nodes converted so far
	summands []Term         // a stack: those of the sums under way
}

func (r *Ring) convertAll(exprs []*Expr, factored bool) []Poly {
	c := converter{ring: r, factored: factored, shared: map[*Expr]bool{}, done: map[*Expr]Poly{}}
	for _, e := range exprs {
		c.findShared(e)
	}
	polys := make([]Poly, len(exprs))
	for i, e := range exprs {
		polys[i] = c.convert(e)
	}
	return polys
}

func (c *converter) findShared(e *Expr) {
	if e.IsSmall() {
		return
	}
	_, seen := c.shared[e]
	c.shared[e] = seen
	if !seen {
		for _, arg := range e.Args {
			c.findShared(arg)
		}
	}
}

func (c *converter) isShared(e *Expr) bool { return len(e.Args) > 0 && c.shared[e] }

func (c *converter) convert(e *Expr) Poly {
	if !c.isShared(e) {
		return c.convertNode(e)
	}
	p, found := c.done[e]
	if !found {
		p = c.convertNode(e)
		c.done[e] = p
	}
	return p
}

func (c *converter) convertNode(e *Expr) Poly {
	r := c.ring
	switch e.Op {
	case OpConst:
		return Constant(e.Value)
	case OpVar:
		return r.PolyOf(r.Variable(e.Index))
	case OpSum, OpSub, OpNeg:
		top := len(c.summands)
		c.pushSummands(e, false)
		sum := append(Poly(nil), Collect(c.summands[top:])...)
		c.summands = c.summands[:top]
		return slices.Clip(sum)
	case OpProduct:
		return c.multiply(c.multiplyIn(Unity, Unity, e))
	case OpDiv:
		return c.multiply(c.convert(e.Args[0]), r.Power(c.convert(e.Args[1]), Int(-1)))
	case OpPow:
		return c.power(c.convert(e.Args[0]), c.convert(e.Args[1]))
	}
	args := make([]Poly, len(e.Args))
	for i, arg := range e.Args {
		args[i] = c.convert(arg)
	}
	return r.Call(e.Name, args...)
}

// pushSummands flattens nested sums, so that a long chain of additions is sorted once.
func (c *converter) pushSummands(e *Expr, negate bool) {
	for i, arg := range e.Args {
		negateArg := negate != (e.Op == OpNeg || e.Op == OpSub && i == 1)
		if (arg.Op == OpSum || arg.Op == OpSub || arg.Op == OpNeg) && !c.isShared(arg) {
			c.pushSummands(arg, negateArg)
			continue
		}
		for _, t := range c.convert(arg) {
			if negateArg {
				t.Coef = t.Coef.Neg()
			}
			c.summands = append(c.summands, t)
		}
	}
}

// multiplyIn multiplies by the factors of e from left to right, and keeps the constants apart. So what stays unexpanded
// does not depend on how a file brackets a product.
func (c *converter) multiplyIn(constant, rest Poly, e *Expr) (Poly, Poly) {
	for _, arg := range e.Args {
		if arg.Op == OpProduct && !c.isShared(arg) {
			constant, rest = c.multiplyIn(constant, rest, arg)
			continue
		}
		factor := c.convert(arg)
		if _, isConstant := factor.AsConstant(); isConstant {
			constant = c.multiply(constant, factor)
		} else {
			rest = c.multiply(rest, factor)
		}
	}
	return constant, rest
}

func (c *converter) multiply(p, q Poly) Poly {
	r := c.ring
	_, constantP := p.AsConstant()
	_, constantQ := q.AsConstant()
	if c.factored && !constantP && !constantQ {
		p, q = r.grouped(p), r.grouped(q)
	}
	return r.boundedProduct(p, q)
}

func (c *converter) power(base, exponent Poly) Poly {
	r := c.ring
	if value, ok := exponent.AsConstant(); ok {
		if c.factored && len(base) > 1 && value.IsInt() && value.Cmp(Int(1)) > 0 {
			return r.whole(base, value)
		}
		return r.Power(base, value)
	}
	if value, ok := base.AsConstant(); ok && value.Sign() > 0 {
		return r.Call("exp", r.Mul(exponent, r.Call("log", base)))
	}
	return r.Call("pow", base, exponent)
}
