// Package lifted is the factorable reformulation of a system (McCormick, 1976; Smith and Pantelides, 1999). Each
// distinct nonlinear term becomes a column, so that the system turns into linear rows and terms of one or two arguments.
// A Lifter builds the Graph, and a Plan says which of its parts the LP needs.
package lifted

import (
	"cmp"
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"sync/atomic"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

type span = interval.Interval

var inf = math.Inf(1)

// Column numbers a variable or a lifted term within one Relaxation and its clones.
type Column int32

const (
	One       Column = 0 // fixed at 1; never in the LP
	Objective Column = 1 // the objective's value; never in the LP
	None      Column = -1
)

// RowID names a row of a Relaxation and of its clones. The system's own rows are numbered from zero.
type RowID int32

const NoRow RowID = -1

// ColumnInfo says what a Column stands for.
type ColumnInfo struct {
	Declared span // its range before any propagation
	Integer  bool
	Variable bool
	Opaque   bool    // it stands for, or is built on, a function that has no relaxation
	factors  []Power // set for a power or a product
	sum      Form    // set for a sum
	logOf    Column  // the argument if this is a logarithm, and otherwise one
}

// Power is a column raised to a nonzero exponent.
type Power struct {
	Base     Column
	Exponent symbolic.Rat
}

// TermKind says how a term computes its result.
type TermKind uint8

const (
	ProductTerm  TermKind = iota // a*b
	SquareTerm                   // a^2
	FunctionTerm                 // f(a)
	MaximumTerm                  // max(a, b)
	RaiseTerm                    // a^b
)

// Term is the nonlinear relation result = kind(a, b). A term of one argument has b == a.
type Term struct {
	Kind         TermKind
	Result, A, B Column
	// Owner is the column whose use makes the term matter. It is result, except that the quotient w = x/y also
	// owns x = w*y.
	Owner Column
	F     symbolic.Function
	Bend  symbolic.Curvature // of f over its whole domain
}

// Value returns what a term's result should be at the point x, or NaN.
func (t *Term) Value(x []float64) float64 {
	switch a, b := x[t.A], x[t.B]; t.Kind {
	case ProductTerm, SquareTerm:
		return a * b
	case FunctionTerm:
		return t.F.Value(a)
	case MaximumTerm:
		return max(a, b)
	default:
		return math.Pow(a, b)
	}
}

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
}

// Graph is the lifted problem. Clones share it until one of them changes it.
type Graph struct {
	shared *atomic.Bool

	Columns     []ColumnInfo
	Terms       []Term
	Constraints []Constraint
	Cones       []Cone
	Products    []BoundProduct
	Cost        Linear // the objective; its constant is in bounds
	Rows        RowID  // how many have been added

	Variables []Column
	Atoms     map[symbolic.Atom]Power
	monos     map[symbolic.Mono]Column
	byKey     map[string]Column
	termSet   map[[3]Column]bool // the product terms
	Expanded  map[Column]bool    // the columns that have an expansion
}

// FromSystem lifts a system. That may grow its ring.
func FromSystem(s *model.System) *Graph {
	l := Lifter{Ring: s.Ring, Graph: &Graph{
		shared: new(atomic.Bool), Atoms: map[symbolic.Atom]Power{}, monos: map[symbolic.Mono]Column{symbolic.One: One},
		byKey: map[string]Column{}, termSet: map[[3]Column]bool{}, Expanded: map[Column]bool{},
		Columns: []ColumnInfo{One: {Declared: interval.Point(1), Integer: true}, Objective: {Declared: interval.Entire()}},
	}}
	for i, v := range s.Variables {
		l.AddVariable(s.Ring.Variable(i), v)
	}
	l.AddRows(s.Rows, &model.Row{Body: s.Objective, Source: s.ObjectiveSource})
	return l.Graph
}

// Share marks the graph as one that several relaxations read.
func (g *Graph) Share() { g.shared.Store(true) }

// Private returns a graph that the caller may change.
func (g *Graph) Private() *Graph {
	if !g.shared.Load() {
		return g
	}
	c := *g
	c.shared = new(atomic.Bool)
	c.Columns, c.Terms, c.Constraints = slices.Clone(g.Columns), slices.Clone(g.Terms), slices.Clone(g.Constraints)
	c.Cones, c.Products, c.Variables = slices.Clone(g.Cones), slices.Clone(g.Products), slices.Clone(g.Variables)
	c.Atoms, c.monos, c.byKey = maps.Clone(g.Atoms), maps.Clone(g.monos), maps.Clone(g.byKey)
	c.termSet, c.Expanded = maps.Clone(g.termSet), maps.Clone(g.Expanded)
	return &c
}

func (g *Graph) addColumn(c ColumnInfo) Column {
	g.Columns = append(g.Columns, c)
	return Column(len(g.Columns) - 1)
}

// intern returns the column with the given key, and whether it had to be made.
func (g *Graph) intern(key []byte) (c Column, fresh bool) {
	c, found := g.byKey[string(key)]
	if !found {
		c = g.addColumn(ColumnInfo{Declared: interval.Entire()})
		g.byKey[string(key)] = c
	}
	return c, !found
}

func appendKey(key []byte, c Column, value symbolic.Rat) []byte {
	key = binary.AppendUvarint(key, uint64(c))
	if num, den, ok := value.Parts(); ok {
		return binary.AppendVarint(binary.AppendUvarint(key, uint64(den)), num)
	}
	return append(append(append(key, 0), value.Big().String()...), ';')
}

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

// define adds the row f - owner in bounds.
func (g *Graph) define(owner Column, f Form, bounds span, as Role) {
	g.Constraints = append(g.Constraints, Constraint{f.minus(owner).within(bounds), as, owner, NoRow})
}

var (
	plusOne  = symbolic.Int(1)
	minusOne = symbolic.Int(-1)
	two      = symbolic.Int(2)
	half     = symbolic.Fraction(1, 2)
)
