// Package ray proves that a model is unbounded. It guesses a curve x(t) from two points, mends it so that it meets the
// rows exactly, and checks against the model as written that, for all large t, x(t) is feasible and its objective
// falls without end. Only the last step is trusted.
package ray

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// farAway is the size from which a coordinate is taken to be running off.
	farAway = 1e3
	// directionDigits is the precision to which a direction is rounded, so that simple ratios come out exactly.
	directionDigits = 7
	// mostAxes bounds the single coordinates that are tried as directions.
	mostAxes = 8
	// mostTerms bounds the exact arithmetic that mends one curve.
	mostTerms = 200_000
)

// Find reports whether it has proved m unbounded. The curves start at from, which should be nearly feasible, and follow
// the coordinates in which far has run off: each alone, and all together.
func Find(ctx context.Context, m *model.Model, from, far []float64) bool {
	largest := 0.0
	var moving []int
	for j, v := range m.Variables {
		if lower, upper := v.Range(); far[j] >= farAway && !upper.Finite || far[j] <= -farAway && !lower.Finite {
			moving, largest = append(moving, j), max(largest, math.Abs(far[j]))
		}
	}
	if m.Objective == nil || len(moving) == 0 {
		return false
	}
	linear, direction := linearVariables(m), make([]symbolic.Rat, len(m.Variables))
	proves := func() bool {
		if ctx.Err() != nil {
			return false
		}
		c := newCurve(m, from, direction, linear)
		return c.mend(far) && isUnboundedAlong(m, c.coordinates())
	}
	for _, j := range moving[:min(len(moving), mostAxes)] {
		if direction[j] = symbolic.Exact(math.Copysign(1, far[j])); proves() {
			return true
		}
		direction[j] = symbolic.Rat{}
	}
	for _, j := range moving {
		direction[j] = symbolic.Rounded(far[j]/largest, directionDigits)
	}
	return len(moving) > 1 && proves()
}

// linearVariables marks the variables that appear in no nonlinear term of a row.
func linearVariables(m *model.Model) []bool {
	s := model.NewSystem(m)
	nonlinear := make([]bool, s.Ring.NumAtoms())
	for _, row := range s.Rows {
		for _, term := range row.Body {
			if !s.Ring.IsVariable(term.Mono) {
				s.Ring.Walk(symbolic.Poly{term}, func(atom symbolic.Atom) bool {
					fresh := !nonlinear[atom]
					nonlinear[atom] = true
					return fresh
				})
			}
		}
	}
	linear := make([]bool, len(m.Variables))
	for j := range linear {
		linear[j] = !nonlinear[s.Ring.Variable(j)]
	}
	return linear
}

// curve is from + t*direction + u, where the corrections u of the linear variables are still to be chosen. In its ring
// t is variable 0, and u[j] is variable j + 1.
type curve struct {
	model *model.Model
	ring  *symbolic.Ring
	// conditions holds the coordinates with their bounds, and then the rows.
	conditions []model.Row
}

func newCurve(m *model.Model, from []float64, direction []symbolic.Rat, linear []bool) *curve {
	c := &curve{model: m, ring: symbolic.NewRing(len(m.Variables) + 1)}
	coordinates := make([]*symbolic.Expr, len(m.Variables))
	for j, v := range m.Variables {
		p := c.ring.PolyOf(0).Scale(direction[j]).Shift(symbolic.Decimal(from[j]))
		if linear[j] {
			p = p.Add(c.ring.PolyOf(c.ring.Variable(j + 1)))
		}
		lower, upper := v.Range()
		coordinates[j], c.conditions = c.ring.Expr(p), append(c.conditions, model.Row{Body: p, Lower: lower, Upper: upper})
	}
	s := newSubstitution(coordinates)
	for _, row := range m.Constraints {
		body := c.ring.Canonical(s.apply(row.Body))[0]
		c.conditions = append(c.conditions, model.Row{Body: body, Lower: row.Lower, Upper: row.Upper})
	}
	return c
}

// correction returns the variable whose correction a term holds, or -1.
func (c *curve) correction(term symbolic.Term) int {
	if atom, single := c.ring.AtomOf(term.Mono); single && c.ring.IsVariable(term.Mono) {
		return c.ring.Info(atom).Var - 1
	}
	return -1
}

// uncorrected returns p with the corrections that are still free set to zero.
func (c *curve) uncorrected(p symbolic.Poly) symbolic.Poly {
	return slices.DeleteFunc(slices.Clone(p), func(term symbolic.Term) bool { return c.correction(term) >= 0 })
}

// mend holds each condition that fails at its bound, by Gauss-Jordan elimination of one correction.
func (c *curve) mend(far []float64) bool {
	for budget, changed := mostTerms, true; changed; {
		changed = false
		for _, condition := range c.conditions {
			side, fails := failedSide(newLimits(c.ring), c.uncorrected(condition.Body), condition.Lower, condition.Upper)
			if !fails {
				continue
			}
			excess := condition.Body.Shift(side.Neg())
			pivot, found := c.choosePivot(excess, far)
			if !found || budget < 0 {
				return false
			}
			for i, other := range c.conditions {
				if coef := other.Body.Coef(pivot.Mono); !coef.IsZero() {
					c.conditions[i].Body = other.Body.AddScaled(coef.Quo(pivot.Coef).Neg(), excess)
					budget -= len(excess)
				}
			}
			changed = true
		}
	}
	return true
}

// choosePivot prefers a continuous variable, and then the one that is furthest from its bounds.
func (c *curve) choosePivot(p symbolic.Poly, far []float64) (pivot symbolic.Term, found bool) {
	best := math.Inf(-1)
	for _, term := range p {
		if j := c.correction(term); j >= 0 {
			v := c.model.Variables[j]
			room := min(far[j]-v.Lower.Below(), v.Upper.Above()-far[j], math.MaxFloat32)
			if v.Type != model.Continuous {
				room = -1 / (1 + math.Abs(room))
			}
			if room > best {
				pivot, best, found = term, room, true
			}
		}
	}
	return pivot, found
}

func (c *curve) coordinates() []*symbolic.Expr {
	coordinates := make([]*symbolic.Expr, len(c.model.Variables))
	for j := range coordinates {
		coordinates[j] = c.ring.Expr(c.uncorrected(c.conditions[j].Body))
	}
	return coordinates
}
