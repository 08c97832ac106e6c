package lifted

import (
	"cmp"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// mostRelinked is the greatest number of factors for which every way to split a product is looked up.
const mostRelinked = 8

// IsBinary reports whether a column was declared to be 0 or 1.
func (g *Graph) IsBinary(c Column) bool {
	column := &g.Columns[c]
	return column.Integer && column.Declared.Lo >= 0 && column.Declared.Hi <= 1
}

// collectedPowers sorts factors in place, adds the exponents of each base, and drops those that cancel.
func collectedPowers(factors []Power) []Power {
	slices.SortFunc(factors, func(a, b Power) int { return cmp.Compare(a.Base, b.Base) })
	merged := factors[:0]
	for i := 0; i < len(factors); {
		p := factors[i]
		for i++; i < len(factors) && factors[i].Base == p.Base; i++ {
			p.Exponent = p.Exponent.Add(factors[i].Exponent)
		}
		if !p.Exponent.IsZero() && p.Base != One {
			merged = append(merged, p)
		}
	}
	return merged
}

// merged is collectedPowers, and reads a binary's power as the binary.
func (g *Graph) merged(factors []Power) []Power {
	factors = collectedPowers(factors)
	for i, p := range factors {
		if p.Exponent.Sign() > 0 && g.IsBinary(p.Base) {
			factors[i].Exponent = plusOne
		}
	}
	return factors
}

func productKey(factors []Power) []byte {
	key := append(make([]byte, 0, 32), '*')
	for _, p := range factors {
		key = appendKey(key, p.Base, p.Exponent)
	}
	return key
}

// findProduct returns the column of merged factors, if there is one.
func (g *Graph) findProduct(factors []Power) (Column, bool) {
	switch {
	case len(factors) == 0:
		return One, true
	case len(factors) == 1 && factors[0].Exponent.IsOne():
		return factors[0].Base, true
	}
	c, found := g.byKey[string(productKey(factors))]
	return c, found
}

// product returns the column of a product of powers. It takes over the slice.
func (g *Graph) product(factors []Power) Column {
	factors = g.merged(factors)
	if c, found := g.findProduct(factors); found {
		return c
	}
	if folded, ok := g.foldEntropy(factors); ok {
		return g.product(folded)
	}
	c, _ := g.intern(productKey(factors))
	g.Columns[c].factors = factors
	g.Columns[c].Opaque = slices.ContainsFunc(factors, func(p Power) bool { return g.Columns[p.Base].Opaque })
	g.Columns[c].Integer = !slices.ContainsFunc(factors, func(p Power) bool {
		return !g.Columns[p.Base].Integer || !p.Exponent.IsInt() || p.Exponent.Sign() < 0
	})
	switch p := factors[0]; {
	case len(factors) > 1:
		g.split(c, factors)
	case p.Exponent.Equal(two):
		g.Terms = append(g.Terms, Term{
			Kind: SquareTerm, Result: c, Owner: c, A: p.Base, B: p.Base, F: symbolic.Power(two), Bend: symbolic.Convex,
		})
		g.Columns[c].term = int32(len(g.Terms))
	default:
		g.addFunction(c, symbolic.Power(p.Exponent), p.Base)
		g.Columns[c].term = int32(len(g.Terms))
		if p.Exponent.Equal(half) {
			g.addNorm(c, p.Base)
		}
	}
	return c
}

// foldEntropy makes one factor of x and log(x), since their product is convex.
func (g *Graph) foldEntropy(factors []Power) ([]Power, bool) {
	for i, p := range factors {
		arg := g.Columns[p.Base].arg
		if g.Columns[p.Base].name != "log" || !p.Exponent.IsOne() {
			continue
		}
		if slices.ContainsFunc(factors, func(q Power) bool { return q.Base == arg && q.Exponent.IsOne() }) {
			return append(without(factors, i), Power{arg, minusOne}, Power{g.named("xlogx", arg), plusOne}), true
		}
	}
	return nil, false
}

func without(factors []Power, i int) []Power { return slices.Concat(factors[:i], factors[i+1:]) }

// split relates a new product to two shorter ones. It prefers those that exist, and otherwise takes off a divisor
// or a function, which leaves the plain variables together.
func (g *Graph) split(c Column, factors []Power) {
	last, rank := 0, 0
	for i, p := range factors {
		r := 0
		switch {
		case p.Exponent.Sign() < 0:
			r = 2
		case !g.Columns[p.Base].Variable:
			r = 1
		}
		if r >= rank {
			last, rank = i, r
		}
	}
	p := factors[last]
	if g.relink(c) && p.Exponent.Sign() > 0 {
		return
	}
	rest := g.product(without(factors, last))
	g.addProduct(c, c, rest, g.product([]Power{p}))
	if p.Exponent.Sign() < 0 {
		g.addProduct(c, rest, c, g.product([]Power{{p.Base, p.Exponent.Neg()}}))
	}
}

// relink adds each way to write a product as one factor times a column that exists, and reports whether there is any.
func (g *Graph) relink(c Column) (linked bool) {
	factors := g.Columns[c].factors
	if len(factors) < 2 || len(factors) > mostRelinked {
		return false
	}
	for i, p := range factors {
		if rest, found := g.findProduct(without(factors, i)); found {
			g.addProduct(c, c, rest, g.product([]Power{p}))
			linked = true
		}
		if p.Exponent.IsInt() && p.Exponent.Cmp(plusOne) > 0 {
			lowered := slices.Clone(factors)
			lowered[i].Exponent = p.Exponent.Sub(plusOne)
			if rest, found := g.findProduct(lowered); found {
				g.addProduct(c, c, rest, p.Base)
			}
		}
	}
	return linked
}

// RelinkAll lets the long products use the short ones that came after them.
func (g *Graph) RelinkAll() {
	for c := range g.Columns {
		if _, _, quadratic := g.quadratic(Column(c)); !quadratic {
			g.relink(Column(c))
		}
	}
}

func (g *Graph) addProduct(owner, result, a, b Column) {
	key := [3]Column{result, min(a, b), max(a, b)}
	if !g.termSet[key] {
		g.termSet[key] = true
		g.Terms = append(g.Terms, Term{Kind: ProductTerm, Result: result, Owner: owner, A: key[1], B: key[2]})
	}
}

// quadratic returns the factors of a column that is a*b or a^2.
func (g *Graph) quadratic(c Column) (a, b Column, ok bool) {
	switch f := g.Columns[c].factors; {
	case len(f) == 1 && f[0].Exponent.Equal(two):
		return f[0].Base, f[0].Base, true
	case len(f) == 2 && f[0].Exponent.IsOne() && f[1].Exponent.IsOne():
		return f[0].Base, f[1].Base, true
	}
	return None, None, false
}

func (g *Graph) square(c Column) Column { return g.product([]Power{{c, two}}) }
