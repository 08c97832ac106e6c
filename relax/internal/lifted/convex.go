package lifted

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// largestBlock bounds the variables of a quadratic that is factored densely.
	largestBlock = 250
	// pivotFloor is the share of its diagonal entry below which a pivot counts as zero.
	pivotFloor = 1e-9
)

// addConvexBlocks finds the connected parts of f's quadratic terms that are convex, and bounds each from below by
// a sum of squares. Tangents then relax the part whole, where McCormick's rows would relax it term by term. It
// returns the columns of those parts, in order.
func (g *Graph) addConvexBlocks(f Form, origin RowID) (convex []Column) {
	parent := map[Column]Column{}
	var root func(Column) Column
	root = func(c Column) Column {
		if p, found := parent[c]; found {
			parent[c] = root(p)
			return parent[c]
		}
		return c
	}
	for _, e := range f {
		if a, b, ok := g.quadratic(e.column); ok && root(a) != root(b) {
			parent[root(a)] = root(b)
		}
	}
	if len(parent) == 0 {
		return nil
	}
	blocks := map[Column]Form{}
	var order []Column
	for _, e := range f {
		if a, _, ok := g.quadratic(e.column); ok {
			if blocks[root(a)] == nil {
				order = append(order, root(a))
			}
			blocks[root(a)] = append(blocks[root(a)], e)
		}
	}
	for _, c := range order {
		if bases, q, ok := g.matrixOf(blocks[c]); ok && g.addSumOfSquares(blocks[c], bases, q, origin) {
			for _, e := range blocks[c] {
				convex = append(convex, e.column)
			}
		}
	}
	slices.Sort(convex)
	return convex
}

// matrixOf returns the symmetric matrix of a block, if its diagonal is positive.
func (g *Graph) matrixOf(block Form) (bases []Column, q [][]span, ok bool) {
	for _, e := range block {
		if a, b, _ := g.quadratic(e.column); a == b && e.coef.Sign() > 0 {
			bases = append(bases, a)
		}
	}
	if len(bases) < 2 || len(bases) > largestBlock {
		return nil, nil, false
	}
	q = make([][]span, len(bases))
	for i := range q {
		q[i] = make([]span, len(bases))
	}
	for _, e := range block {
		a, b, _ := g.quadratic(e.column)
		i, j := slices.Index(bases, a), slices.Index(bases, b)
		if i < 0 || j < 0 {
			return nil, nil, false
		}
		part := e.coef.Mul(half).Interval()
		q[i][j] = q[i][j].Add(part)
		q[j][i] = q[j][i].Add(part)
	}
	return bases, q, true
}

// addSumOfSquares adds x'Qx >= sum d*(l'x)^2 + sum rho*x^2. The factors l and d are inexact. What they leave of Q
// is enclosed, and rho is its margin of diagonal dominance, so the row is valid whatever they are.
func (g *Graph) addSumOfSquares(block Form, bases []Column, q [][]span, origin RowID) bool {
	pivots, vectors, ok := factor(q)
	if !ok {
		return false
	}
	row := slices.Clone(block)
	for k, vector := range vectors {
		var sum Form
		for i, value := range vector {
			if value != 0 {
				sum = append(sum, Entry{bases[i], symbolic.Exact(value)})
			}
		}
		row = append(row, Entry{g.square(g.sumOf(sum.collected())), symbolic.Exact(-pivots[k])})
	}
	for i := range q {
		margin := q[i][i].Lo
		for j := range q {
			if j != i {
				margin = interval.AddDown(margin, -q[i][j].Mag())
			}
		}
		if margin < 0 && interval.IsFinite(margin) {
			row = append(row, Entry{g.square(bases[i]), symbolic.Exact(-margin)})
		} else if !interval.IsFinite(margin) {
			return false
		}
	}
	g.addSupport(row.collected(), nonnegative, origin)
	return true
}

// factor takes terms d*l*l' off q, largest pivot first, and reports whether next to nothing is left.
func factor(q [][]span) (pivots []float64, vectors [][]float64, ok bool) {
	diagonal := make([]float64, len(q))
	for i := range q {
		diagonal[i] = q[i][i].Hi
	}
	for range q {
		best, pivot := -1, 0.0
		for i := range q {
			if d := q[i][i].Lo; d > pivot && d > pivotFloor*diagonal[i] {
				best, pivot = i, d
			}
		}
		if best < 0 {
			break
		}
		vector := make([]float64, len(q))
		for i := range q {
			if value := q[best][i].Mid(); math.Abs(value) > pivotFloor*pivotFloor*pivot && q[i][i].Lo > 0 {
				vector[i] = value / pivot
			}
		}
		vector[best] = 1
		if slices.ContainsFunc(vector, func(value float64) bool { return !interval.IsFinite(value) }) {
			return nil, nil, false
		}
		for i, li := range vector {
			for j := 0; li != 0 && j < len(q); j++ {
				q[i][j] = q[i][j].Sub(interval.Point(li).Scale(vector[j]).Scale(pivot))
			}
		}
		pivots, vectors = append(pivots, pivot), append(vectors, vector)
	}
	for i := range q {
		for j := range q {
			if !(q[i][j].Mag() <= 2*pivotFloor*math.Sqrt(diagonal[i]*diagonal[j])) {
				return nil, nil, false
			}
		}
	}
	return pivots, vectors, true
}
