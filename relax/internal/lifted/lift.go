package lifted

import (
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Lifter turns the polynomials of a ring into forms over a graph's columns.
type Lifter struct {
	*Graph
	Ring *symbolic.Ring
}

// AddVariable declares the range and the type of a variable.
func (l Lifter) AddVariable(atom symbolic.Atom, v model.Variable) {
	lower, upper := v.Range()
	c := l.Variable(atom)
	l.Columns[c].Declared = span{Lo: lower.Below(), Hi: upper.Above()}
	l.Columns[c].Integer = v.Type != model.Continuous
}

// Variable returns a variable's column. One that was never declared is free.
func (l Lifter) Variable(atom symbolic.Atom) Column {
	index := l.Ring.Info(atom).Var
	for len(l.Variables) <= index {
		c := l.addColumn(ColumnInfo{Declared: interval.Entire(), Variable: true})
		l.Atoms[l.Ring.Variable(len(l.Variables))] = Power{c, plusOne}
		l.Variables = append(l.Variables, c)
	}
	return l.Variables[index]
}

// liftByDegree lifts the monomials of several polynomials, lowest degree first, so that a long product is built
// on the shorter ones that exist, whatever the order of the rows.
func (l Lifter) liftByDegree(polys []symbolic.Poly) {
	var monos []symbolic.Mono
	for _, p := range polys {
		for _, t := range p {
			if _, found := l.monos[t.Mono]; !found {
				monos = append(monos, t.Mono)
			}
		}
	}
	slices.SortStableFunc(monos, func(a, b symbolic.Mono) int { return l.Ring.Degree(a) - l.Ring.Degree(b) })
	for _, m := range monos {
		l.mono(m)
	}
}

func (l Lifter) form(p symbolic.Poly) Form {
	f := make(Form, len(p))
	for i, t := range p {
		f[i] = Entry{l.mono(t.Mono), t.Coef}
	}
	return f.collected()
}

func (l Lifter) mono(m symbolic.Mono) Column {
	c, found := l.monos[m]
	if !found {
		for _, f := range l.Ring.Factors(m) {
			l.atom(f.Atom)
		}
		factors, _ := l.factorsOf(m)
		c = l.product(factors)
		l.monos[m] = c
	}
	return c
}

// factorsOf returns a monomial as powers of columns, if its atoms are lifted.
func (l Lifter) factorsOf(m symbolic.Mono) ([]Power, bool) {
	var factors []Power
	for _, f := range l.Ring.Factors(m) {
		p, found := l.Atoms[f.Atom]
		if !found {
			return nil, false
		}
		factors = append(factors, Power{p.Base, p.Exponent.Mul(symbolic.Int(int64(f.Power)))})
	}
	return factors, true
}

// Find returns a monomial's column without making one.
func (l Lifter) Find(m symbolic.Mono) (Column, bool) {
	if c, found := l.monos[m]; found {
		return c, true
	}
	if factors, ok := l.factorsOf(m); ok {
		return l.findProduct(l.merged(factors))
	}
	return None, false
}

func (l Lifter) atom(atom symbolic.Atom) {
	if _, found := l.Atoms[atom]; found {
		return
	}
	switch info := *l.Ring.Info(atom); info.Kind {
	case symbolic.VariableAtom:
		l.Variable(atom)
	case symbolic.PowerAtom:
		p := Power{l.sumOf(l.form(info.Args[0])), info.Exponent}
		if !p.Exponent.IsInt() {
			l.product([]Power{p}) // its domain holds even where the exponents of a monomial add up to a whole one
		}
		l.Atoms[atom] = l.flattened(p)
	default:
		l.Atoms[atom] = Power{l.call(info), plusOne}
	}
}

// flattened reads (x^a)^b as x^(a*b), unless that would lose the sign of x, as (x^2)^0.5 would.
func (g *Graph) flattened(p Power) Power {
	if inner := g.Columns[p.Base].factors; len(inner) == 1 && (p.Exponent.IsInt() || !inner[0].Exponent.IsInt()) {
		return Power{inner[0].Base, inner[0].Exponent.Mul(p.Exponent)}
	}
	return p
}

func (l Lifter) call(info symbolic.AtomInfo) Column {
	arg := func(i int) Column { return l.sumOf(l.form(info.Args[i])) }
	f, known := symbolic.LookupFunction(info.Name)
	switch {
	case known && len(info.Args) == 1:
		return l.function(info.Name, f, arg(0))
	case info.Name == "pow" && len(info.Args) == 2:
		a, b := arg(0), arg(1)
		c := l.addColumn(ColumnInfo{Declared: interval.Entire()})
		l.Terms = append(l.Terms, Term{Kind: RaiseTerm, Result: c, Owner: c, A: a, B: b})
		return c
	case (info.Name == "max" || info.Name == "min") && len(info.Args) > 0:
		sign := plusOne
		if info.Name == "min" {
			sign = minusOne
		}
		c := l.sumOf(l.form(info.Args[0].Scale(sign)))
		for _, p := range info.Args[1:] {
			c = l.maximum(c, l.sumOf(l.form(p.Scale(sign))))
		}
		return l.sumOf(Form{{c, sign}})
	}
	if c, ok := l.stepwiseCall(info); ok {
		return c
	}
	return l.addColumn(ColumnInfo{Declared: interval.Entire(), Opaque: true})
}

// sumOf returns the column that equals a collected form.
func (g *Graph) sumOf(f Form) Column {
	if len(f) == 1 && f[0].coef.IsOne() {
		return f[0].column
	}
	f = g.withCommonSums(f)
	key := []byte{'+'}
	for _, e := range f {
		key = appendKey(key, e.column, e.coef)
	}
	c, fresh := g.intern(key)
	if fresh {
		g.Columns[c].sum, g.Columns[c].Integer = f, g.isWhole(f)
		g.Columns[c].Opaque = slices.ContainsFunc(f, func(e Entry) bool { return g.Columns[e.column].Opaque })
		g.define(c, f, Definition)
	}
	return c
}

func (g *Graph) isWhole(f Form) bool {
	return !slices.ContainsFunc(f, func(e Entry) bool { return !e.coef.IsInt() || !g.Columns[e.column].Integer })
}

func (g *Graph) function(name string, f symbolic.Function, arg Column) Column {
	c, fresh := g.intern(append(appendKey([]byte{'f'}, arg, plusOne), name...))
	if fresh {
		g.addFunction(c, f, arg)
		g.Columns[c].Opaque = g.Columns[arg].Opaque
		g.Columns[c].name, g.Columns[c].arg, g.Columns[c].term = name, arg, int32(len(g.Terms))
	}
	return c
}

func (g *Graph) named(name string, arg Column) Column {
	f, _ := symbolic.LookupFunction(name)
	return g.function(name, f, arg)
}

func (g *Graph) addFunction(result Column, f symbolic.Function, arg Column) {
	bend, until := f.Shape(f.Domain())
	if until < f.Domain().Hi {
		bend = symbolic.Indefinite
	}
	g.Terms = append(g.Terms, Term{Kind: FunctionTerm, Result: result, Owner: result, A: arg, B: arg, F: f, Bend: bend})
}

// maximum returns the column of max(a, b), which is (a + b + |a - b|)/2.
func (g *Graph) maximum(a, b Column) Column {
	if a == b {
		return a
	}
	distance := g.named("abs", g.sumOf(Form{{a, plusOne}}.minus(b)))
	c := g.addColumn(ColumnInfo{Declared: interval.Entire()})
	g.Terms = append(g.Terms, Term{Kind: MaximumTerm, Result: c, Owner: c, A: a, B: b})
	g.Columns[c].term = int32(len(g.Terms))
	g.define(c, Form{{a, half}, {b, half}, {distance, half}}, Definition)
	return c
}
