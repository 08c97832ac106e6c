package lifted

import (
	"slices"
)

// smallCone is the most squares for which a cone's own cuts converge faster than tangents to each square.
const smallCone = 3

// Cone is sum weight*u^2 <= v*w, which is convex where v and w are nonnegative. Any column may be the constant one.
type Cone struct {
	U      []Column
	Weight []span
	V, W   Column
	// A cone is one side of a constraint, or else says that its owner is a Euclidean norm.
	Constraint int
	bounded    Side
	Owner      Column
}

// isSquare reports whether all of a column's exponents are even.
func (g *Graph) isSquare(c Column) bool {
	factors := g.Columns[c].factors
	return c == One || len(factors) > 0 && !slices.ContainsFunc(factors, func(p Power) bool {
		return !p.Exponent.Mul(half).IsInt()
	})
}

// rootOf returns a column whose square is c.
func (g *Graph) rootOf(c Column) Column {
	factors := slices.Clone(g.Columns[c].factors)
	for i := range factors {
		factors[i].Exponent = factors[i].Exponent.Mul(half)
	}
	return g.product(factors)
}

func (g *Graph) isSumOfSquares(f Form) bool {
	return len(f) > 0 && f[len(f)-1].column != One &&
		!slices.ContainsFunc(f, func(e Entry) bool { return e.coef.Sign() < 0 || !g.isSquare(e.column) })
}

func (g *Graph) newCone(squares Form, v, w Column) Cone {
	k := Cone{V: v, W: w, Owner: None}
	for _, e := range squares {
		k.U, k.Weight = append(k.U, g.rootOf(e.column)), append(k.Weight, e.coef.Interval())
	}
	return k
}

// addCone records f <= 0 as a cone if it is one.
func (g *Graph) addCone(f Form, constraint int, bounded Side) {
	i := slices.IndexFunc(f, func(e Entry) bool { return e.coef.Sign() < 0 })
	if i < 0 {
		return
	}
	squares := slices.Concat(f[:i], f[i+1:])
	if !g.isSumOfSquares(squares) {
		return
	}
	var v, w Column
	switch c, factors := f[i].column, g.Columns[f[i].column].factors; {
	case c == One && len(squares) > 1 && len(squares) <= smallCone:
		v, w = One, One
	case len(factors) == 2:
		v, w = g.product(without(factors, 0)), g.product(without(factors, 1))
	case c != One && g.isSquare(c):
		v = g.rootOf(c)
		w = v
	default:
		return
	}
	k := g.newCone(squares.scaled(f[i].coef.Neg().Inv()), v, w)
	k.Constraint, k.bounded, g.Constraints[constraint].coned = constraint, bounded, true
	g.Cones = append(g.Cones, k)
}

// addNorm records root = sqrt(arg) as a cone if arg is a sum of squares.
func (g *Graph) addNorm(root, arg Column) {
	squares := g.Columns[arg].sum
	if squares == nil {
		squares = Form{{arg, plusOne}}
	}
	if g.isSumOfSquares(squares) {
		k := g.newCone(squares, root, root)
		k.Owner = root
		g.Cones = append(g.Cones, k)
		g.Columns[root].norm = int32(len(g.Cones))
	}
}

func (k *Cone) isConvex(box []span) bool { return box[k.V].Lo >= 0 && box[k.W].Lo >= 0 }
