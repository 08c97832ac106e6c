// Package lp defines the interface to a linear-programming engine. Its subfolders hold the engines.
//
// An engine solves
//
//	minimise cost·x  subject to  row.Lower <= row·x <= row.Upper,  column.Lower <= x <= column.Upper
//
// with math.Inf for a missing bound. Nothing an engine returns is trusted: package relax turns its duals and
// rays into bounds with directed rounding.
package lp

import "context"

// Column is one variable of an LP.
type Column struct{ Cost, Lower, Upper float64 }

// Row is one sparse constraint. No index repeats. Engines copy the slices.
type Row struct {
	Index        []int32
	Value        []float64
	Lower, Upper float64
}

// Status says why a solve ended.
type Status int

// The outcomes of a solve.
const (
	Failed      Status = iota // numerical trouble; Duals may still give a weak bound
	Optimal                   // Primal and Duals are optimal within the engine's tolerances
	Infeasible                // Ray holds the evidence
	Unbounded                 // Primal is feasible, and the cost has no lower bound
	Cutoff                    // the dual objective passed Limits.Cutoff
	Interrupted               // the iteration limit was reached or the context ended
)

// Limits end a solve early. The zero value sets no limit.
type Limits struct {
	Iterations int
	HasCutoff  bool
	Cutoff     float64
}

// State is the place of one column or row in a basis.
type State uint8

// The places in a basis.
const (
	AtLower State = iota
	Basic
	AtUpper
	AtZero // free and nonbasic
)

// Basis is a starting point for the simplex method.
type Basis struct {
	Columns, Rows []State
	// Weights may hold the engine's pricing weights, for the columns and then for some of the rows.
	Weights []float32
}

// Engine holds one LP, which starts empty. Every change keeps as much of the last basis as it can, so that the
// next Solve is warm. An Engine serves one goroutine at a time. Returned slices belong to the engine, and last
// until the next change or Solve.
type Engine interface {
	// Size returns the number of columns and rows.
	Size() (columns, rows int)
	// AddColumns appends columns that no row uses yet.
	AddColumns(columns []Column)
	// AddRows appends rows.
	AddRows(rows []Row)
	// DeleteRows removes the rows i with drop[i]. The rest keep their order.
	DeleteRows(drop []bool)
	// ReplaceRow changes the coefficients and bounds of row i, which keeps its place in the basis.
	ReplaceRow(i int, row Row)
	SetRowBounds(i int, lower, upper float64)
	SetColumnBounds(j int, lower, upper float64)
	SetCost(j int, cost float64)

	Solve(ctx context.Context, limits Limits) Status
	// Objective returns the cost of Primal.
	Objective() float64
	// Primal returns a value for each column.
	Primal() []float64
	// Duals returns a multiplier y for each row: the reduced costs are cost - Aᵀy, and y > 0 goes with a row at
	// its lower bound. It is meaningful after every status but Infeasible and Unbounded.
	Duals() []float64
	// Ray returns, after Infeasible, multipliers y signed like Duals that prove a positive bound for zero cost.
	// It is nil when the engine has none.
	Ray() []float64
	// Iterations counts the simplex iterations of the last Solve.
	Iterations() int

	// Basis returns a copy of the current basis.
	Basis() Basis
	// SetBasis installs a basis of the current size. A singular or miscounted one is repaired.
	SetBasis(basis Basis)
	// Close frees what the engine holds outside Go's heap.
	Close()
}

// Factory makes an empty engine. It is safe for concurrent use.
type Factory func() Engine
