package nl

import (
	"cmp"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/symbolic"
)

// use says where something appears nonlinearly.
type use uint8

const (
	usedInRows use = 1 << iota
	usedInObjectives
	usedInBoth = usedInRows | usedInObjectives
)

// rank is the place of a use in the order that the format demands: both, rows, objectives, neither.
func (u use) rank() int { return [...]int{usedInBoth: 0, usedInRows: 1, usedInObjectives: 2, 0: 3}[u] }

// body is a row or an objective as the file splits it. Its Terms list the nonlinear variables too, with zeros.
type body struct {
	linear.Parts
	lower, upper model.Bound
}

// definition is a node that is written once, as a defined variable.
type definition struct {
	expr    *symbolic.Expr
	use     use
	visitor int // the last body that reached it
	index   int
}

// layout decides how a model is split and ordered.
type layout struct {
	model  *model.Model
	extras *extras
	holds  func(symbolic.Rat) bool // whether the file can spell a number exactly

	rows, objectives []body
	uses             []use
	visitors         []int // the last body that listed each variable
	visitor          int
	definitions      map[*symbolic.Expr]*definition
	definitionOrder  []*definition
	functions        []function
	functionIndex    map[string]int

	Order
	rowOrder, variableOrder []int // the inverses of Order
}

func newLayout(m *model.Model, x *extras, holds func(symbolic.Rat) bool) *layout {
	l := &layout{
		model: m, extras: x, holds: holds,
		uses: make([]use, len(m.Variables)), visitors: make([]int, len(m.Variables)),
		definitions: map[*symbolic.Expr]*definition{}, functions: slices.Clone(x.functions), functionIndex: map[string]int{},
	}
	for i, f := range l.functions {
		l.functionIndex[symbolic.ExternalPrefix+f.name] = i
	}
	l.rows = make([]body, len(m.Constraints))
	for i, row := range m.Constraints {
		l.rows[i] = l.splitRow(row)
		l.listVariables(&l.rows[i], usedInRows)
	}
	for _, row := range x.logical {
		l.listVariables(&body{Parts: linear.Parts{Rest: row.Body}}, usedInRows)
	}
	for _, objective := range l.allObjectives() {
		b := body{Parts: l.split(objective.Expr)}
		l.listVariables(&b, usedInObjectives)
		l.objectives = append(l.objectives, b)
	}
	l.arrange()
	return l
}

func (l *layout) allObjectives() []model.Objective {
	if l.model.Objective == nil {
		return nil
	}
	return append([]model.Objective{*l.model.Objective}, l.extras.objectives...)
}

// split leaves in the tree each coefficient that the file cannot spell, and each defined variable.
func (l *layout) split(e *symbolic.Expr) linear.Parts {
	parts := linear.Split(e, l.extras.defined)
	var inexact []*symbolic.Expr
	parts.Terms = slices.DeleteFunc(parts.Terms, func(t linear.Term) bool {
		if l.holds(t.Coefficient) {
			return false
		}
		inexact = append(inexact, linear.Scaled(t.Coefficient, symbolic.Var(t.Variable)))
		return true
	})
	parts.AddToRest(inexact...)
	return parts
}

// splitRow moves the constant into the bounds, or, where the file cannot spell the result, a bound into the tree.
func (l *layout) splitRow(row model.Constraint) body {
	b := body{Parts: l.split(row.Body), lower: row.Lower, upper: row.Upper}
	shift := b.Constant
	if _, _, ok := linear.Shift(b.lower, b.upper, shift, l.holds); !ok || !b.lower.Finite && !b.upper.Finite {
		shift = l.exactShift(row)
	}
	b.lower, b.upper, _ = linear.Shift(b.lower, b.upper, shift, l.holds)
	b.lower, b.upper = linear.Outward(b.lower, b.upper, l.holds)
	b.Constant = b.Constant.Sub(shift)
	if !l.holds(b.Constant) || !b.Constant.IsZero() && (b.lower.Finite || b.upper.Finite) {
		b.AddToRest(symbolic.Const(b.Constant)) // solvers may skip the tree of a linear row
		b.Constant = symbolic.Rat{}
	}
	return b
}

// exactShift returns what to take from both sides of a row so that its bounds can be spelt.
func (l *layout) exactShift(row model.Constraint) symbolic.Rat {
	switch _, _, ok := linear.Shift(row.Lower, row.Upper, symbolic.Rat{}, l.holds); {
	case ok:
		return symbolic.Rat{}
	case row.Lower.Finite:
		return row.Lower.Value
	}
	return row.Upper.Value
}

// listVariables completes the sparsity pattern of b, and notes the variables that it uses nonlinearly.
func (l *layout) listVariables(b *body, u use) {
	l.visitor++
	for _, term := range b.Terms {
		l.visitors[term.Variable] = l.visitor
	}
	if b.Rest != nil {
		l.visit(b.Rest, b, u, false)
	}
}

func (l *layout) visit(e *symbolic.Expr, b *body, u use, mustBeReference bool) {
	if e.Op == symbolic.OpVar {
		l.uses[e.Index] |= u
		if l.visitors[e.Index] != l.visitor {
			l.visitors[e.Index] = l.visitor
			b.Terms = append(b.Terms, linear.Term{Variable: e.Index})
		}
		return
	}
	d := l.definitions[e]
	if d != nil && d.visitor == l.visitor {
		return
	}
	for i, arg := range e.Args {
		l.visit(arg, b, u, i == len(e.Args)-1 && e.Name == calls[opPiecewise].name)
	}
	if d == nil && (mustBeReference || l.extras.defined[e]) {
		d = &definition{expr: e}
		l.definitions[e], l.definitionOrder = d, append(l.definitionOrder, d)
	}
	if d != nil {
		d.visitor, d.use = l.visitor, d.use|u
	}
	l.declare(e)
}

// The classes of variable, in the file's order. Those before linearContinuous are two to a rank of use.
const (
	linearContinuous = 6
	linearBinary     = 7
	linearInteger    = 8
)

func (l *layout) class(i int) int {
	kind := l.model.Variables[i].Type
	switch {
	case kind == model.Continuous:
		return 2 * l.uses[i].rank()
	case l.uses[i] != 0:
		return 2*l.uses[i].rank() + 1
	case kind == model.Binary:
		return linearBinary
	}
	return linearInteger
}

// arrange orders everything, moving nothing that need not move.
func (l *layout) arrange() {
	l.variableOrder, l.Variables = sorted(len(l.uses), l.class)
	l.rowOrder, l.Rows = sorted(len(l.rows), func(i int) int {
		if l.rows[i].Rest == nil {
			return 1
		}
		return 0
	})
	// What a definition uses is used wherever it is, so this order still defines everything before its use.
	slices.SortStableFunc(l.definitionOrder, func(a, b *definition) int { return cmp.Compare(a.use.rank(), b.use.rank()) })
	for i, d := range l.definitionOrder {
		d.index = len(l.uses) + i
	}
}

// sorted returns the numbers below n by class, and the place of each.
func sorted(n int, class func(int) int) (order, place []int) {
	var buckets [linearInteger + 1][]int
	for i := range n {
		c := class(i)
		buckets[c] = append(buckets[c], i)
	}
	order, place = slices.Concat(buckets[:]...), make([]int, n)
	for at, i := range order {
		place[i] = at
	}
	return order, place
}
