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
	// valueError is how far, relative to its size, the reported value may lie from the true one.
	valueError = 2e-10
	// defaultGap is how far the bound of an optimal solution may lie from its value, as a share of that.
	defaultGap = 1e-4
)

// Solve solves the case to the default gap, and checks the status, the bounds and the point. The solution is nil only
// if it could not be made.
func (c Case) Solve(ctx context.Context, o grcfind.SolveOptions) (*grcfind.Solution, error) {
	o.NoExplanation = true
	s, err := grcfind.Solve(ctx, c.Model, o)
	if err != nil {
		return nil, err
	}
	return s, c.CheckSolution(s)
}

// CheckSolution is the check that Solve makes.
func (c Case) CheckSolution(s *grcfind.Solution) error {
	value, bound := c.minimised(s.Objective, math.Inf(1)), c.minimised(s.Bound, math.Inf(-1))
	isClosed := func() bool { return value-bound <= defaultGap*math.Abs(value) || isZero(s, bound) }
	switch {
	case s.Status == grcfind.StatusInfeasible && len(c.Points) > 0:
		return errors.New("a feasible model is called infeasible")
	case s.Status == grcfind.StatusUnbounded && c.Exact:
		return errors.New("a bounded model is called unbounded")
	case s.Status == grcfind.StatusOptimal && (s.Objective == nil || !isClosed()):
		return fmt.Errorf("the value %g is called optimal with the bound %g", value, bound)
	}
	return errors.Join(
		c.CheckBound("the bound", bound), c.CheckBound("the root bound", c.minimised(s.RootBound, math.Inf(-1))),
		c.checkPoint(s),
	)
}

// isZero reports whether a solution's bound admits an optimum of zero, and its gap is reported as closed.
func isZero(s *grcfind.Solution, bound float64) bool {
	return s.Bound != nil && bound <= 0 && *s.Gap <= defaultGap
}

func (c Case) checkPoint(s *grcfind.Solution) error {
	if s.Objective == nil {
		return nil
	}
	point := c.Model.InOrder(s.Values)
	truth, box := planted.TruthAt(c.Model, point), model.Model{Variables: c.Model.Variables}
	if truth.Excess > 1 || planted.Violation(&box, point) > 0 {
		return fmt.Errorf("the solution %v is infeasible by %g times the tolerance", point, truth.Excess)
	}
	value := c.minimised(s.Objective, 0)
	if max(truth.Objective.Lo-value, value-truth.Objective.Hi) > valueError*max(1, math.Abs(value)) {
		return fmt.Errorf("the solution has the minimised value %g, and reports %g", truth.Objective.Lo, *s.Objective)
	}
	return nil
}
