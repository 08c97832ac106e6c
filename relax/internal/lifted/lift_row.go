package lifted

import (
	"maps"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// AddRows lifts rows, and the objective with them if one is given.
func (l Lifter) AddRows(rows []model.Row, goal *model.Row) []RowID {
	all := rows
	if goal != nil {
		all = append(slices.Clip(rows), *goal)
	}
	var sources []*symbolic.Expr
	for _, row := range all {
		if l.hasWrittenForm(row) {
			sources = append(sources, row.Source)
		}
	}
	var factored []symbolic.Poly
	if len(sources) > 0 {
		factored = l.Ring.Factored(sources...)
	}
	bodies, written := make([]symbolic.Poly, len(all)), make([]symbolic.Poly, len(all))
	for i, row := range all {
		if bodies[i], written[i] = row.Body, row.Body; l.hasWrittenForm(row) {
			written[i], factored = factored[0], factored[1:]
		}
		if l.isOverExpanded(row.Body, written[i]) {
			bodies[i] = nil
		}
	}
	before := len(l.Columns)
	l.liftByDegree(bodies)
	ids := make([]RowID, len(rows))
	for i, row := range rows {
		ids[i] = l.addRow(row, written[i])
	}
	if goal != nil {
		l.setObjective(*goal, written[len(rows)])
	}
	if len(l.Columns) > before {
		l.RelinkAll()
	}
	return ids
}

// isOverExpanded reports whether multiplying out has only lost structure: the result is long and of high degree, so
// that its terms cancel, or it is only partly expanded, which shows neither form's strengths.
func (l Lifter) isOverExpanded(body, written symbolic.Poly) bool {
	const lowDegree, short, growth = 4, 20, 4
	return !l.Ring.IsWritable(body) || len(body) > max(short, growth*len(written)) && l.Ring.PolyDegree(body) > lowDegree
}

func (l Lifter) hasWrittenForm(row model.Row) bool {
	return row.Source != nil && !l.Ring.IsLinear(row.Body)
}

func (l Lifter) addRow(row model.Row, written symbolic.Poly) RowID {
	id := l.Rows
	l.Rows++
	main, hints, expanded := l.forms(row, written)
	at, bounds := len(l.Constraints), l.roundedToLattice(main, sides{row.Lower, row.Upper})
	isEmpty := bounds.lower.Finite && bounds.upper.Finite && bounds.lower.Value.Cmp(bounds.upper.Value) > 0
	if isEmpty && row.Lower.Value.Cmp(row.Upper.Value) <= 0 {
		main, hints, bounds = nil, nil, between(plusOne, plusOne)
	}
	for i, f := range append([]Form{main}, hints...) {
		k := newConstraint(f, bounds, Hint, None, id)
		if k.expandedForm = i == expanded; i == 0 {
			k.Role = Stated
		}
		l.Constraints = append(l.Constraints, k)
	}
	if l.Ring.IsLinear(row.Body) {
		return id
	}
	if row.Upper.Finite {
		l.useConvexity(at, Above)
	}
	if row.Lower.Finite {
		l.useConvexity(at, Below)
	}
	return id
}

// useConvexity looks for convex parts in one side of a constraint.
func (l Lifter) useConvexity(at int, bound Side) {
	f := l.Constraints[at].atMostZero(bound)
	l.addCone(f, at, bound)
	if convex := l.addConvexBlocks(f, l.Constraints[at].Origin); convex != nil {
		l.Constraints[at].convex, l.Constraints[at].convexSide = convex, bound
	}
}

func (l Lifter) setObjective(row model.Row, written symbolic.Poly) {
	main, hints, expanded := l.forms(row, written)
	l.setCost(main)
	constant, rest := main.split()
	l.Columns[Objective].Integer = l.isWhole(main)
	l.CostStep, l.CostOffset = l.spacing(rest).Interval(), constant.Interval()
	for i, f := range append([]Form{main}, hints...) {
		l.define(Objective, f, Hint)
		l.Constraints[len(l.Constraints)-1].expandedForm = i == expanded
	}
	l.costConvex = l.addConvexBlocks(main, NoRow)
}

func (g *Graph) setCost(f Form) {
	g.costForm, g.Cost = f, f.within(span{})
	g.Cost.Bounds = g.Cost.Bounds.Neg()
}

// forms returns a row's body as the LP should hold it, and equal forms for propagation. Sums stay as they were
// written, each tied to its expansion. expanded is the place among all of them of the form that is multiplied out.
func (l Lifter) forms(row model.Row, written symbolic.Poly) (main Form, hints []Form, expanded int) {
	if l.isOverExpanded(row.Body, written) {
		return l.form(written), nil, 0
	}
	if main = l.form(row.Body); row.Source == nil {
		return main, nil, 0
	}
	if nested, ok := l.nested(main); ok {
		hints = append(hints, nested)
	}
	if written.Equal(row.Body) {
		return main, hints, 0
	}
	// Whatever the expansions leave of the body is kept, so that the result equals the body in any case.
	rest := slices.Clone(main)
	var kept Form
	for _, t := range written {
		c, full := l.mono(t.Mono), l.form(l.Ring.Expand(symbolic.Single(plusOne, t.Mono)))
		if l.isShiftedProduct(c) || len(full) == 1 && full[0].column == c {
			continue
		}
		if !l.expanded[c] {
			l.expanded[c] = true
			l.define(c, full, Expansion)
		}
		kept, rest = append(kept, Entry{c, t.Coef}), append(rest, full.scaled(t.Coef.Neg())...)
	}
	if len(kept) == 0 {
		return main, append(hints, l.form(written)), 0
	}
	return append(kept, rest...).collected(), append(hints, main), len(hints) + 1
}

// isShiftedProduct reports whether c is like x*(1 - y), whose envelope is that of its expansion.
func (g *Graph) isShiftedProduct(c Column) bool {
	shifted := func(c Column) bool {
		if sum := g.Columns[c].sum; len(sum) == 2 && sum[0].column == One {
			c = sum[1].column
		}
		return g.Columns[c].Variable
	}
	a, b, ok := g.quadratic(c)
	return ok && a != b && shifted(a) && shifted(b)
}

// nested takes common factors out of f's quadratic part, so that intervals meet each of them once:
// x*y + x*z + x becomes x*(y + z + 1), and x^2 + 2*x becomes (x + 1)^2 - 1.
func (g *Graph) nested(f Form) (nested Form, changed bool) {
	uses := map[Column]int{}
	for _, e := range f {
		if a, b, ok := g.quadratic(e.column); ok {
			uses[a]++
			if b != a {
				uses[b]++
			}
		} else {
			uses[e.column]++
		}
	}
	cofactors := map[Column]Form{}
	for _, e := range f {
		a, b, ok := g.quadratic(e.column)
		switch {
		case !ok:
			a, b = e.column, One
		case uses[b] > uses[a]:
			a, b = b, a
		}
		cofactors[a] = append(cofactors[a], Entry{b, e.coef})
	}
	for _, x := range slices.Sorted(maps.Keys(cofactors)) {
		switch sum := cofactors[x].collected(); {
		case len(sum) == 1:
			nested = append(nested, Entry{g.product([]Power{{x, plusOne}, {sum[0].column, plusOne}}), sum[0].coef})
		case len(sum) == 2 && sum[0].column == One && sum[1].column == x:
			a := sum[1].coef
			shift := sum[0].coef.Quo(a).Mul(half)
			square := g.square(g.sumOf(Form{{One, shift}, {x, plusOne}}))
			nested, changed = append(nested, Entry{square, a}, Entry{One, shift.Mul(shift).Mul(a).Neg()}), true
		default:
			nested, changed = append(nested, Entry{g.product([]Power{{x, plusOne}, {g.sumOf(sum), plusOne}}), plusOne}), true
		}
	}
	return nested.collected(), changed
}
