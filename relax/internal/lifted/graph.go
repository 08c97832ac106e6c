// Package lifted is the factorable reformulation of a system (McCormick, 1976; Smith and Pantelides, 1999). Each
// distinct nonlinear term becomes a column, so that the system turns into linear rows and terms of one or two
// arguments. A Lifter builds the Graph, and a Plan says which of its parts the LP needs.
package lifted

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"sync/atomic"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax/internal/univariate"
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
	// name and arg are set for a function of one argument.
	name string
	arg  Column
	// term is one more than the number of the function, square or maximum that computes it, and norm likewise for a cone.
	term, norm int32
	// preferred is the constraint i, or the term ^i, that describes it better than its own parts do.
	preferred    int32
	hasPreferred bool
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
	LogMeanTerm                  // (a - b)/log(a/b)
	JumpTerm                     // f(a), where f is floor or the unit step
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
	// Size counts the steps of a function that stands for a whole subexpression.
	Size int
}

// Value returns what a term's result should be at the point x, or NaN.
func (t *Term) Value(x []float64) float64 {
	switch a, b := x[t.A], x[t.B]; t.Kind {
	case ProductTerm, SquareTerm:
		return a * b
	case FunctionTerm, JumpTerm:
		return t.F.Value(a)
	case MaximumTerm:
		return max(a, b)
	case LogMeanTerm:
		return LogMean(a, b).Lo
	default:
		return math.Pow(a, b)
	}
}

// Graph is the lifted problem. Clones share it until one of them changes it.
type Graph struct {
	shared *atomic.Bool
	// ForSearch turns on the reformulations, and the search for convex wholes.
	ForSearch bool

	Columns     []ColumnInfo
	Terms       []Term
	Constraints []Constraint
	Cones       []Cone
	Products    []BoundProduct
	Cost        Linear // the objective; its constant is in bounds
	// The objective is CostOffset plus a whole multiple of CostStep, if that is positive.
	CostStep, CostOffset span
	Rows                 RowID // how many have been added

	costForm   Form
	costConvex []Column

	Variables []Column
	Steps     []Column // the results of the terms that jump
	Atoms     map[symbolic.Atom]Power
	monos     map[symbolic.Mono]Column
	byKey     map[string]Column
	termSet   map[[3]Column]bool // the product terms
	expanded  map[Column]bool    // the columns that have an expansion

	strengthened progress
	retighten    bool
	// functions holds each composite function that has been analysed. The algebra only serves to name them.
	algebra       *univariate.Algebra
	functions     map[string]analysis
	analysisSteps int
}

// FromSystem lifts a system. That may grow its ring.
func FromSystem(s *model.System) *Graph {
	l := Lifter{Ring: s.Ring, Graph: &Graph{
		shared: new(atomic.Bool), Atoms: map[symbolic.Atom]Power{}, monos: map[symbolic.Mono]Column{symbolic.One: One},
		byKey: map[string]Column{}, termSet: map[[3]Column]bool{}, expanded: map[Column]bool{},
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
	c.termSet, c.expanded = maps.Clone(g.termSet), maps.Clone(g.expanded)
	c.Steps, c.algebra, c.functions = slices.Clone(g.Steps), nil, nil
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

var (
	plusOne  = symbolic.Int(1)
	minusOne = symbolic.Int(-1)
	two      = symbolic.Int(2)
	half     = symbolic.Fraction(1, 2)
)
