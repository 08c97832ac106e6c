package presolve

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// Reduced is a presolved model on its own, without the eliminated variables, for a search.
type Reduced struct {
	Model *model.Model
	// System is Model's canonical form, with further variables and rows after its own.
	System *model.System

	result *Result
	// kept holds the ledger's numbers of Model's variables, and place gives each of the ledger's its number here.
	kept, place []int
}

func (r *Result) hasChanged() bool {
	return len(r.state.eliminated) > 0 ||
		slices.ContainsFunc(r.state.rows, func(r *row) bool { return r.changed || r.dropped })
}

// Reduce returns the presolved model with further rows, which are in the ledger's ring and must be redundant.
func (r *Result) Reduce(rows ...model.Row) *Reduced {
	s, system := r.state, r.System(rows...)
	if !r.hasChanged() {
		return &Reduced{Model: r.model, System: system, result: r}
	}
	reduced := &Reduced{Model: &model.Model{Name: r.model.Name}, result: r, place: make([]int, len(system.Variables))}
	var variables []model.Variable
	for i, v := range system.Variables {
		if atom := s.Ring.Variable(i); s.definitions[atom] == nil || r.held[atom] {
			reduced.place[i], variables = len(variables), append(variables, v)
			if i < len(r.system.Variables) {
				reduced.kept = append(reduced.kept, i)
			}
		}
	}
	written := func(body symbolic.Poly, source *symbolic.Expr) *symbolic.Expr {
		if source == nil {
			return s.Ring.Expr(body)
		}
		return source
	}
	exprs := []*symbolic.Expr{written(system.Objective, system.ObjectiveSource)}
	for _, row := range system.Rows {
		exprs = append(exprs, written(row.Body, row.Source))
	}
	exprs = symbolic.Renumber(exprs, reduced.place)
	m := reduced.Model
	m.Variables, m.Objective = variables, &model.Objective{Expr: exprs[0]}
	for i, row := range system.Rows {
		m.Constraints = append(m.Constraints, model.Constraint{
			Name: row.Name, Body: exprs[1+i], Lower: row.Lower, Upper: row.Upper,
		})
	}
	reduced.System = model.NewSystem(m)
	for i, row := range system.Rows {
		if row.Source == nil && (i >= len(r.system.Rows) || s.Ring.IsLinear(row.Body)) {
			reduced.System.Rows[i].Source = nil
		}
	}
	m.Variables, m.Constraints = m.Variables[:len(reduced.kept)], m.Constraints[:len(r.system.Rows)]
	reduced.carryStart()
	return reduced
}

// carryStart gives each variable that presolve has made the start value that the user's imply.
func (r *Reduced) carryStart() {
	start := make([]float64, len(r.result.model.Variables))
	for i, v := range r.result.model.Variables {
		if start[i] = math.NaN(); v.Start != nil {
			start[i] = *v.Start
		}
	}
	for i, value := range r.Point(start) {
		if !math.IsNaN(value) {
			r.Model.Variables[i].Start = &value
		}
	}
}

// Poly returns a polynomial of the ledger's ring in that of System.
func (r *Reduced) Poly(p symbolic.Poly) symbolic.Poly {
	if r.place == nil {
		return p
	}
	return r.System.Ring.Canonical(symbolic.Renumber([]*symbolic.Expr{r.result.state.Ring.Expr(p)}, r.place)...)[0]
}

// Point returns Model's point for one of the user's model, or nil for nil.
func (r *Reduced) Point(x []float64) []float64 {
	if r.place == nil || x == nil {
		return x
	}
	ring, point := r.result.state.Ring, make([]float64, len(r.kept))
	for at, i := range r.kept {
		point[at] = symbolic.Evaluate(r.result.Expr(ring.PolyOf(ring.Variable(i))), x)
	}
	return point
}

// Postsolve returns the user's point for one of Model. Rounding may leave it outside the tolerance.
func (r *Reduced) Postsolve(x []float64) []float64 {
	if r.place == nil || len(x) < len(r.kept) {
		return x
	}
	point := make([]float64, len(r.place))
	for at, i := range r.kept {
		point[i] = x[at]
	}
	return r.result.Postsolve(point)
}

// Origin returns the number of the user's variable that one of Model stands for.
func (r *Reduced) Origin(variable int) int {
	if r.place == nil {
		return variable
	}
	ring := r.result.state.Ring
	return ring.Info(ring.Atoms(r.result.InOwnVariables(ring.PolyOf(ring.Variable(r.kept[variable]))))[0]).Var
}

// Variable returns one of the user's variables as a polynomial in the ring of System, if it can be written so.
func (r *Reduced) Variable(index int) (symbolic.Poly, bool) {
	s := r.result.state
	value := s.Ring.PolyOf(s.Ring.Variable(index))
	isGone := func(v symbolic.Atom) bool { return s.definitions[v] != nil && !r.result.held[v] }
	if v := s.Ring.Variable(index); isGone(v) {
		var known bool
		if value, known = s.valueOf(v); !known || slices.ContainsFunc(s.Ring.Variables(value), isGone) {
			return nil, false
		}
	}
	return r.Poly(value), true
}
