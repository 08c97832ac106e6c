package lifted

import "slices"

// deepestArgument bounds how far below an entry a sum is looked for.
const deepestArgument = 3

// withCommonSums finds in f a multiple of a sum that one of f's own functions takes as its argument, and puts that
// sum's column in its place. With d = x^2 + y^2, the form 1 + sqrt(d) + 2*x^2 + 2*y^2 becomes 1 + sqrt(d) + 2*d, which
// is a function of d alone. It can then be relaxed as one term, and the LP needs none of its parts.
func (g *Graph) withCommonSums(f Form) Form {
	var search func(c Column, depth int)
	search = func(c Column, depth int) {
		for arg := range g.Columns[c].arguments {
			f = g.withSum(f, arg)
			if _, rest := g.Columns[arg].sum.split(); depth > 1 && len(rest) < 2 {
				search(arg, depth-1)
			}
		}
	}
	for _, e := range f {
		if g.Columns[e.column].sum == nil {
			search(e.column, deepestArgument)
		}
	}
	return f
}

// withSum returns f + k*(c - sum), where c is the column of a sum, if some k removes all the sum's columns from f.
func (g *Graph) withSum(f Form, c Column) Form {
	sum := g.Columns[c].sum
	_, rest := sum.split()
	if len(rest) < 2 || len(rest) >= len(f) {
		return f
	}
	k := f.coefOf(rest[0].column).Quo(rest[0].coef)
	if k.IsZero() || slices.ContainsFunc(rest, func(e Entry) bool { return !f.coefOf(e.column).Equal(k.Mul(e.coef)) }) {
		return f
	}
	return slices.Concat(f, sum.minus(c).scaled(k.Neg())).collected()
}
