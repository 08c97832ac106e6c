// Package mps reads fixed and free MPS, and writes the latter, with quadratic terms, SOS sets, indicator rows and
// semi-continuous variables, as Gurobi, CPLEX, Xpress and SCIP write it. A file that those solvers read in different
// ways is refused.
package mps

import (
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/symbolic"
)

// extras is how an MPS file spelled a model.
type extras struct {
	naming.Spelling
	userCuts map[*symbolic.Expr]bool // by the row's body
	hasSI    bool                    // semi-integer variables have the bound type SI, which Xpress needs and CPLEX lacks
}
