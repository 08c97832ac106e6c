package hunt

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
)

const (
	// feasibility is how far a solution may violate a row.
	feasibility = 1e-6
	// valueError is how far, relative to its size, the reported value may lie from the true one.
	valueError = 2e-10
	// defaultGap and absoluteGap are how far the bound of an optimal solution may lie from its value.
	defaultGap, absoluteGap = 1e-4, 1e-6
)

// Solve solves the case to the default gap, and checks the status, the bounds and the point. The solution is nil only
// if it could not be made.
func (c Case) Solve(ctx context.Context, o grcfind.SolveOptions) (*grcfind.Solution, error) {
	s, err := grcfind.Solve(ctx, c.Model, o)
	if err != nil {
		return nil, err
	}
	return s, c.CheckSolution(s)
}

// CheckSolution is the check that Solve makes.
func (c Case) CheckSolution(s *grcfind.Solution) error {
	value, bound := c.minimised(s.Objective, math.Inf(1)), c.minimised(s.Bound, math.Inf(-1))
	switch {
	case s.Status == grcfind.StatusInfeasible && len(c.Points) > 0:
		return errors.New("a feasible model is called infeasible")
	case s.Status == grcfind.StatusUnbounded && c.Exact:
		return errors.New("a bounded model is called unbounded")
	case s.Status == grcfind.StatusOptimal && !(value-bound <= max(defaultGap*math.Abs(value), absoluteGap) && s.Objective != nil):
		return fmt.Errorf("the value %g is called optimal with the bound %g", value, bound)
	}
	return errors.Join(
		c.CheckBound("the bound", bound), c.CheckBound("the root bound", c.minimised(s.RootBound, math.Inf(-1))), c.checkPoint(s),
	)
}

func (c Case) checkPoint(s *grcfind.Solution) error {
	if s.Objective == nil {
		return nil
	}
	point := make([]float64, len(c.Model.Variables))
	for j, v := range c.Model.Variables {
		point[j] = s.Values[v.Name]
	}
	truth, box := planted.TruthAt(c.Model, point), model.Model{Variables: c.Model.Variables}
	if by := max(truth.Violation.Lo, planted.Violation(&box, point)); by > feasibility {
		return fmt.Errorf("the solution %v is infeasible by %g", point, by)
	}
	value := c.minimised(s.Objective, 0)
	if max(truth.Objective.Lo-value, value-truth.Objective.Hi) > valueError*max(1, math.Abs(value)) {
		return fmt.Errorf("the solution has the minimised value %g, and reports %g", truth.Objective.Lo, *s.Objective)
	}
	return nil
}
