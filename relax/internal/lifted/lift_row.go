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
	bodies := make([]symbolic.Poly, len(all))
	var sources []*symbolic.Expr
	for i, row := range all {
		bodies[i] = row.Body
		if l.hasWrittenForm(row) {
			sources = append(sources, row.Source)
		}
	}
	before := len(l.Columns)
	l.liftByDegree(bodies)
	var factored []symbolic.Poly
	if len(sources) > 0 {
		factored = l.Ring.Factored(sources...)
	}
	ids := make([]RowID, len(rows))
	for i, row := range all {
		written := row.Body
		if l.hasWrittenForm(row) {
			written, factored = factored[0], factored[1:]
		}
		if i == len(rows) {
			l.setObjective(row, written)
			break
		}
		ids[i] = l.addRow(row, written)
	}
	if len(l.Columns) > before {
		l.RelinkAll()
	}
	return ids
}

func (l Lifter) hasWrittenForm(row model.Row) bool {
	return row.Source != nil && !l.Ring.IsLinear(row.Body)
}

func (l Lifter) addRow(row model.Row, written symbolic.Poly) RowID {
	id := l.Rows
	l.Rows++
	constant, _ := row.Body.Split()
	for _, bound := range []*model.Bound{&row.Lower, &row.Upper} {
		bound.Value = bound.Value.Sub(constant)
	}
	row.Body, written = row.Body.Shift(constant.Neg()), written.Shift(constant.Neg())
	bounds := span{Lo: row.Lower.Below(), Hi: row.Upper.Above()}
	main, hints := l.forms(row, written)
	l.Constraints = append(l.Constraints, Constraint{main.within(bounds), Stated, None, id})
	at := len(l.Constraints) - 1
	for _, f := range hints {
		l.Constraints = append(l.Constraints, Constraint{f.within(bounds), Hint, None, id})
	}
	if row.Upper.Finite {
		l.useConvexity(append(slices.Clone(main), Entry{One, row.Upper.Value.Neg()}).collected(), at, Above)
	}
	if row.Lower.Finite {
		l.useConvexity(append(main.scaled(minusOne), Entry{One, row.Lower.Value}).collected(), at, Below)
	}
	return id
}

// useConvexity looks for convex parts in f <= 0, which is one side of a constraint.
func (l Lifter) useConvexity(f Form, at int, bounded Side) {
	if !l.addCone(f, at, bounded) {
		l.addConvexBlocks(f, l.Constraints[at].Origin)
	}
}

func (l Lifter) setObjective(row model.Row, written symbolic.Poly) {
	main, hints := l.forms(row, written)
	l.Cost = main.within(span{})
	l.Cost.Bounds = l.Cost.Bounds.Neg()
	l.Columns[Objective].Integer = l.isWhole(main)
	for _, f := range append(hints, main) {
		l.define(Objective, f, span{}, Hint)
	}
	l.addConvexBlocks(main, NoRow)
}

// forms returns a row's body as the LP should hold it, and equal forms for propagation. Sums stay as they were
// written, each tied to its expansion.
func (l Lifter) forms(row model.Row, written symbolic.Poly) (main Form, hints []Form) {
	main = l.form(row.Body)
	if row.Source == nil {
		return main, nil
	}
	if !l.Ring.IsWritable(row.Body) { // it is only partly expanded, which shows neither form's strengths
		return l.form(written), nil
	}
	if nested, ok := l.nested(main); ok {
		hints = append(hints, nested)
	}
	if written.Equal(row.Body) {
		return main, hints
	}
	// Whatever the expansions leave of the body is kept, so that the result equals the body in any case.
	rest := slices.Clone(main)
	var kept Form
	for _, t := range written {
		c, full := l.mono(t.Mono), l.form(l.Ring.Expand(symbolic.Single(plusOne, t.Mono)))
		if l.isShiftedProduct(c) || len(full) == 1 && full[0].column == c {
			continue
		}
		if !l.Expanded[c] {
			l.Expanded[c] = true
			l.define(c, full, span{}, Expansion)
		}
		kept, rest = append(kept, Entry{c, t.Coef}), append(rest, full.scaled(t.Coef.Neg())...)
	}
	if len(kept) == 0 {
		return main, append(hints, l.form(written))
	}
	return append(kept, rest...).collected(), append(hints, main)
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
