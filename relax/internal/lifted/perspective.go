package lifted

import (
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// Perspective is Result = Line + sum Coef*Scale*F(Numerator/Scale), with a nonnegative Scale and each summand convex
// for the side Below, or each concave. Hull reformulations of disjunctions have this form, and so has x*log(x/y).
type Perspective struct {
	Result, Scale Column
	Side          Side
	Line          Linear
	Parts         []PerspectivePart
}

// PerspectivePart is one summand. The constant of Numerator, like that of Line, has become a multiple of Scale.
type PerspectivePart struct {
	Coef      span
	F         symbolic.Function
	Side      Side // on which tangents bound F
	Numerator Linear
}

func (p *Perspective) inputs(yield func(Column) bool) {
	columns := append([]Column{p.Scale}, p.Line.Index...)
	for _, part := range p.Parts {
		columns = append(columns, part.Numerator.Index...)
	}
	slices.Values(columns)(yield)
}

func (p *Perspective) isPlaced(need []Side) bool {
	return !slices.ContainsFunc(slices.Collect(p.inputs), func(c Column) bool { return need[c] == 0 })
}

// perspective reads a product of two columns as one.
func (g *Graph) perspective(c Column, side Side, box []span) (Perspective, bool) {
	a, b, ok := g.quadratic(c)
	for _, pair := range [...][2]Column{{a, b}, {b, a}} {
		if !ok || a == b || box[pair[0]].Lo < 0 {
			continue
		}
		p := Perspective{Result: c, Scale: pair[0], Side: side}
		if g.addToPerspective(&p, Entry{pair[1], plusOne}) && len(p.Parts) > 0 {
			return p, true
		}
	}
	return Perspective{}, false
}

// timesScale returns scale*f, if each entry of f is a constant or a column over scale.
func (g *Graph) timesScale(f Form, scale Column) (product Form, ok bool) {
	for _, e := range f {
		factors := g.Columns[e.column].factors
		at := slices.IndexFunc(factors, func(p Power) bool { return p.Base == scale && p.Exponent.Equal(minusOne) })
		if e.column == One {
			product = append(product, Entry{scale, e.coef})
		} else if at < 0 || len(factors) != 2 || !factors[1-at].Exponent.IsOne() {
			return nil, false
		} else {
			product = append(product, Entry{factors[1-at].Base, e.coef})
		}
	}
	return product.collected(), true
}

func (g *Graph) addToPerspective(p *Perspective, e Entry) bool {
	info := &g.Columns[e.column]
	if line, ok := g.timesScale(Form{e}, p.Scale); ok {
		p.Line.Add(line[0].column, line[0].coef.Interval())
		return true
	}
	if info.sum != nil {
		return !slices.ContainsFunc(info.sum.scaled(e.coef), func(e Entry) bool { return !g.addToPerspective(p, e) })
	}
	add := func(coef symbolic.Rat, f symbolic.Function, bend symbolic.Curvature, numerator Form) bool {
		side := (&Term{Bend: bend}).ConvexSide()
		p.Parts = append(p.Parts, PerspectivePart{coef.Interval(), f, side, numerator.within(span{})})
		return side != 0 && side.times(coef.Interval()) == p.Side
	}
	if f := info.factors; len(f) == 2 && f[0].Exponent.Add(f[1].Exponent).IsZero() { // (x/scale)^2
		at := slices.IndexFunc(f, func(q Power) bool { return q.Base != p.Scale })
		return f[1-at].Base == p.Scale && f[at].Exponent.Equal(two) &&
			add(e.coef, symbolic.Power(two), symbolic.Convex, Form{{f[at].Base, plusOne}})
	}
	if info.term == 0 || g.Terms[info.term-1].F == nil {
		return false
	}
	t := &g.Terms[info.term-1]
	arg := g.Columns[t.A].sum
	if arg == nil {
		arg = Form{{t.A, plusOne}}
	}
	if numerator, ok := g.timesScale(arg, p.Scale); ok {
		return add(e.coef, t.F, t.Bend, numerator)
	}
	// scale*log(k*scale/y) is -scale*log(y/(k*scale)).
	if f := g.Columns[arg[0].column].factors; info.name == "log" && len(arg) == 1 && len(f) == 2 {
		at := slices.IndexFunc(f, func(q Power) bool { return q.Exponent.Equal(minusOne) })
		return at >= 0 && f[1-at].Base == p.Scale && f[1-at].Exponent.IsOne() &&
			add(e.coef.Neg(), Log, symbolic.Concave, Form{{f[at].Base, arg[0].coef.Inv()}})
	}
	return false
}
