package lifted

import (
	"cmp"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// Role says when a constraint is in the LP. Every constraint takes part in propagation.
type Role uint8

const (
	Stated     Role = iota // always
	Support                // always, but it restates what other rows need
	Hint                   // never: it restates another row in a form that propagates better
	Definition             // when its owner is
	Expansion              // when its owner is, and multiplying the owner out can add something
	Removed
)

// Linear is the row bounds.Lo <= sum coef*column <= bounds.Hi, for some exact coefficients within coef.
type Linear struct {
	Index  []Column
	Coef   []span
	Bounds span
}

// Constraint is a linear row over the columns that holds in every box. An owner has the coefficient -1.
type Constraint struct {
	Linear
	Role   Role
	owner  Column
	Origin RowID

	// form and sides are the row in exact numbers.
	form  Form
	sides sides
	// convex lists, in order, the products that together are convex on the side of the bound convexSide.
	convex     []Column
	convexSide Side
	// coned marks a row that a cone restates, expandedForm one that is multiplied out, and separable a hint that is a
	// sum of functions of one column each.
	coned, expandedForm, separable bool
	// tightened marks a row whose coefficients have been made as small as the box allows.
	tightened bool
}

type sides struct{ lower, upper model.Bound }

var nonnegative = sides{lower: model.At(symbolic.Rat{})}

func between(lower, upper symbolic.Rat) sides { return sides{model.At(lower), model.At(upper)} }

func (s sides) enclosure() span { return span{Lo: s.lower.Below(), Hi: s.upper.Above()} }

func newConstraint(f Form, s sides, as Role, owner Column, origin RowID) Constraint {
	constant, rest := f.split()
	s.lower.Value, s.upper.Value = s.lower.Value.Sub(constant), s.upper.Value.Sub(constant)
	return Constraint{Linear: rest.within(s.enclosure()), Role: as, owner: owner, Origin: origin, form: rest, sides: s}
}

// atMostZero returns the form that one bound of the row keeps from being positive.
func (k *Constraint) atMostZero(bound Side) Form {
	if bound == Above {
		return append(slices.Clone(k.form), Entry{One, k.sides.upper.Value.Neg()}).collected()
	}
	return append(k.form.scaled(minusOne), Entry{One, k.sides.lower.Value}).collected()
}

// ExactCoef returns a coefficient of the row.
func (k *Constraint) ExactCoef(c Column) symbolic.Rat { return k.form.coefOf(c) }

// ExactCost returns a coefficient of the objective.
func (g *Graph) ExactCost(c Column) symbolic.Rat { return g.costForm.coefOf(c) }

// Entry is an exact coefficient times a column.
type Entry struct {
	column Column
	coef   symbolic.Rat
}

// Form is a sum of entries.
type Form []Entry

// collected sorts f by column in place, merges repeats and drops zeros.
func (f Form) collected() Form {
	slices.SortFunc(f, func(a, b Entry) int { return cmp.Compare(a.column, b.column) })
	sum := f[:0]
	for i := 0; i < len(f); {
		e := f[i]
		for i++; i < len(f) && f[i].column == e.column; i++ {
			e.coef = e.coef.Add(f[i].coef)
		}
		if !e.coef.IsZero() {
			sum = append(sum, e)
		}
	}
	return sum
}

// split takes the constant off a collected form.
func (f Form) split() (constant symbolic.Rat, rest Form) {
	if len(f) > 0 && f[0].column == One {
		return f[0].coef, f[1:]
	}
	return constant, f
}

func (f Form) coefOf(c Column) (coef symbolic.Rat) {
	if i, found := slices.BinarySearchFunc(f, c, func(e Entry, c Column) int { return cmp.Compare(e.column, c) }); found {
		coef = f[i].coef
	}
	return coef
}

func (f Form) scaled(c symbolic.Rat) Form {
	scaled := make(Form, len(f))
	for i, e := range f {
		scaled[i] = Entry{e.column, e.coef.Mul(c)}
	}
	return scaled
}

// minus returns f - c.
func (f Form) minus(c Column) Form { return append(slices.Clone(f), Entry{c, minusOne}).collected() }

// within returns the row "f lies in bounds".
func (f Form) within(bounds span) Linear {
	row := Linear{Index: make([]Column, 0, len(f)), Coef: make([]span, 0, len(f)), Bounds: bounds}
	for _, e := range f {
		row.Push(e.column, e.coef.Interval())
	}
	return row
}

// Push adds a column that the row does not hold yet. A constant moves to the bounds, which must be set.
func (l *Linear) Push(c Column, coef span) {
	switch {
	case c == One:
		l.Bounds = l.Bounds.Sub(coef)
	case coef != span{}:
		l.Index, l.Coef = append(l.Index, c), append(l.Coef, coef)
	}
}

// Add is Push for a column that the row may hold.
func (l *Linear) Add(c Column, coef span) {
	if i := slices.Index(l.Index, c); i >= 0 {
		l.Coef[i] = l.Coef[i].Add(coef)
		return
	}
	l.Push(c, coef)
}

// DropZeros removes the entries that have cancelled.
func (l *Linear) DropZeros() {
	index, coef := l.Index, l.Coef
	l.Reset(l.Bounds)
	for i, c := range index {
		l.Push(c, coef[i])
	}
}

// Largest returns the size of the largest coefficient.
func (l *Linear) Largest() float64 {
	largest := 0.0
	for _, coef := range l.Coef {
		largest = max(largest, coef.Mag())
	}
	return largest
}

// Reset empties the row, and sets its bounds.
func (l *Linear) Reset(bounds span) { l.Index, l.Coef, l.Bounds = l.Index[:0], l.Coef[:0], bounds }

// CopyFrom makes the row a copy of another, in its own memory.
func (l *Linear) CopyFrom(other *Linear) {
	l.Index, l.Coef, l.Bounds = append(l.Index[:0], other.Index...), append(l.Coef[:0], other.Coef...), other.Bounds
}

// define adds the row f == owner.
func (g *Graph) define(owner Column, f Form, as Role) {
	isZero := between(symbolic.Rat{}, symbolic.Rat{})
	g.Constraints = append(g.Constraints, newConstraint(f.minus(owner), isZero, as, owner, NoRow))
}

func (g *Graph) addSupport(f Form, s sides, origin RowID) {
	g.Constraints = append(g.Constraints, newConstraint(f, s, Support, None, origin))
}
