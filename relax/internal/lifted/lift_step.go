package lifted

import (
	"github.com/grcfind/grcfind/internal/stepwise"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// stepwiseCall lifts a function that jumps, or a logical one. It fails for any other.
func (l Lifter) stepwiseCall(info symbolic.AtomInfo) (Column, bool) {
	switch {
	case info.Name == stepwise.Floor && len(info.Args) == 1:
		return l.floor(l.form(info.Args[0])), true
	case info.Name == stepwise.Step:
		return l.step(l.form(info.Args[0])), true
	}
	args := make([]*symbolic.Expr, len(info.Args))
	for i, arg := range info.Args {
		if !l.Ring.IsWritable(arg) {
			return None, false
		}
		args[i] = l.Ring.Expr(arg)
	}
	e := stepwise.Arithmetic(info.Name, args)
	if e == nil {
		return None, false
	}
	return l.sumOf(l.form(l.Ring.Canonical(e)[0])), true
}

// addStep makes the integer column of a term that jumps, unless it exists.
func (g *Graph) addStep(name string, arg Column, declared span) (c Column, fresh bool) {
	if c, fresh = g.intern(append(appendKey([]byte{'f'}, arg, plusOne), name...)); fresh {
		g.Columns[c] = ColumnInfo{Declared: declared, Integer: true, Opaque: g.Columns[arg].Opaque}
		f, _ := stepwise.Jump(name)
		g.Terms = append(g.Terms, Term{Kind: JumpTerm, F: f, Result: c, Owner: c, A: arg, B: arg})
		g.Steps = append(g.Steps, c)
	}
	return c, fresh
}

// floor lifts k = floor(t) as 0 <= t - k < 1. The second inequality is strict only where t lies on a lattice.
func (g *Graph) floor(t Form) Column {
	arg := g.sumOf(t)
	if g.Columns[arg].Integer {
		return arg
	}
	k, fresh := g.addStep(stepwise.Floor, arg, interval.Entire())
	if fresh {
		fraction := Form{{arg, plusOne}}.minus(k)
		g.addSupport(fraction, between(symbolic.Rat{}, plusOne.Sub(g.spacing(t.minus(k)))), NoRow)
	}
	return k
}

// step lifts z = [t >= 0] as z*t >= 0 and (1 - z)*t < 0, with the same strictness.
func (g *Graph) step(t Form) Column {
	arg := g.sumOf(t)
	z, fresh := g.addStep(stepwise.Step, arg, span{Hi: 1})
	if fresh {
		product, gap := g.product([]Power{{z, plusOne}, {arg, plusOne}}), g.spacing(t)
		g.addSupport(Form{{product, plusOne}}, nonnegative, NoRow)
		g.addSupport(Form{{product, plusOne}, {arg, minusOne}, {z, gap}, {One, gap.Neg()}}.collected(), nonnegative, NoRow)
	}
	return z
}
