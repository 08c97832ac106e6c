package local

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/judge"
	"github.com/grcfind/grcfind/internal/ldl"
)

const (
	// polishRounds bounds the rounds of one polish, and newtonSteps those of them that solve a linear system.
	polishRounds, newtonSteps = 60, 12
	// usedShare is the share of its tolerance by which a polished row may be missed.
	usedShare = 0.03
	// finalSteps is how many of them are made before a miss within its margin is let pass.
	finalSteps = 2
	// grossMiss is the multiple of its tolerance from which a small row's miss shows that its terms are only noise.
	grossMiss = 100
	// Values below surelyNoise are zeroed in such a row, and if that fails, those up to neverNoise. Both are shares of a
	// unit.
	surelyNoise, neverNoise = 1e-7, 1e-4
	// cancelled is the share of a value that a step may leave, for the result to be taken as zero.
	cancelled = 1e-6
	// dependence is the regularisation that lets the rows be dependent.
	dependence = 1e-10
	// stepAccuracy is the relative residual to which a step is solved.
	stepAccuracy = 1e-10
	// mostPolishWork bounds one factorisation.
	mostPolishWork = 1e10
)

// polisher moves a nearly feasible point until each row holds to a share of its own terms.
//
// A solver ends near the rows in absolute terms. That is not near enough for a row whose terms are very small or very
// large. Where a unit stands idle, its rows hold only noise, and that is set to exact zeros. The rest is Newton's
// method for the shortest step onto the rows,
//
//	minimise |d|^2 subject to J W d = -miss,  x' = x + W d,
//
// where W holds the roots of the variables' sizes, so that a small row is mended by its small variables. If that fails,
// the small values are taken for real: nothing is zeroed, and each variable moves by a like share of its value.
type polisher struct {
	*Searcher
	x []float64
	// noise is the share of its unit up to which a value may be zeroed. Unless it is zero, zeros stay.
	noise float64
	// held marks the variables that no longer move, and binding the inequalities that have been broken.
	held, binding []bool
	// broken lists the rows that the present point misses, and margins says how far each row may be missed.
	broken  []int
	margins []judge.Margin
}

// polished returns a feasible point next to x, if it finds one. It leaves the tape at x.
func (s *Searcher) polished(x []float64) (Point, bool) {
	if len(s.integers) == len(x) || !s.isSmooth() {
		return Point{}, false
	}
	defer s.tape.Evaluate(x)
	for _, noise := range [...]float64{surelyNoise, neverNoise, 0} {
		p := polisher{Searcher: s, x: slices.Clone(x), noise: noise}
		p.held, p.binding = slices.Clone(s.integer), make([]bool, len(s.rows))
		if p.run() {
			return s.judged(p.x)
		}
	}
	return Point{}, false
}

// run reports whether it has brought the point onto the rows.
func (p *polisher) run() bool {
	for round, steps := 0, 0; round < polishRounds && p.findBroken(); round++ {
		switch {
		case len(p.broken) == 0, steps >= finalSteps && p.isWithinMargins():
			return true
		case p.zeroNoise():
		case steps < newtonSteps && p.step():
			steps++
		default:
			return p.isWithinMargins()
		}
	}
	return false
}

// isWithinMargins reports whether what is left of each miss is allowed.
func (p *polisher) isWithinMargins() bool {
	return !slices.ContainsFunc(p.broken, func(i int) bool { return math.Abs(p.miss(i)) > p.margins[i].Widest() })
}

// findBroken evaluates the rows, and reports whether they have values.
func (p *polisher) findBroken() bool {
	if !p.tape.Evaluate(p.x) {
		return false
	}
	p.margins, p.broken = p.judge().Margins(p.x), p.broken[:0]
	p.tape.Work += 10 * int64(len(p.x)+len(p.rows))
	for i := range p.rows {
		if math.Abs(p.miss(i)) > usedShare*p.margins[i].Usual {
			p.broken, p.binding[i] = append(p.broken, i), true
		}
	}
	return true
}

// miss returns by how much a row lies above its upper side, or below its lower one as a negative number.
func (p *polisher) miss(row int) float64 {
	value := p.tape.Outputs()[row]
	return value - p.rows[row].Clamp(value)
}

// unit returns the size against which a variable's value counts as small.
func (s *Searcher) unit(j int) float64 { return min(1, s.bounds[j].Mag()) }

// isNoise reports whether a continuous variable is below a share of its unit, and may be zero instead.
func (s *Searcher) isNoise(j int, value, share float64) bool {
	return value != 0 && math.Abs(value) <= share*s.unit(j) && s.bounds[j].Contains(0)
}

// zeroNoise zeroes the smallest variables of each row that is grossly missed and would hold without its terms. It
// reports whether there were any.
func (p *polisher) zeroNoise() (zeroed bool) {
	const spread = 100 // values within this factor of a row's least are noise of the same origin
	for _, i := range p.broken {
		if math.Abs(p.miss(i)) < grossMiss*p.margins[i].Widest() || !p.rows[i].Contains(p.tape.Constant(i)) {
			continue
		}
		variables, _ := p.derivatives.Gradient(i)
		least := p.noise
		for _, j := range variables {
			if value := p.tape.Point()[j]; p.isNoise(int(j), value, least) {
				least = math.Abs(value) / p.unit(int(j))
			}
		}
		for _, j := range variables {
			if p.isNoise(int(j), p.x[j], min(max(surelyNoise, spread*least), p.noise)) {
				p.x[j], zeroed = 0, true
			}
		}
	}
	return zeroed
}

// step makes one step of Newton's method, and reports whether the point moved.
func (p *polisher) step() bool {
	matrix, n := p.projection(), len(p.x)
	if matrix == nil {
		return false
	}
	defer func() { p.tape.Work, matrix.Work = p.tape.Work+matrix.Work, 0 }()
	weights := p.weights()
	rhs, direction := p.assemble(matrix, weights), make([]float64, n+len(p.rows))
	if !matrix.Factor(context.Background(), len(p.rows)) {
		return false
	}
	matrix.Solve(direction, rhs, stepAccuracy)
	moved := false
	for j, from := range p.x {
		to := from + weights[j]*direction[j]
		if math.Abs(to) <= cancelled*math.Abs(from) {
			to = 0
		}
		p.x[j] = p.bounds[j].Clamp(to)
		p.held[j] = p.held[j] || p.x[j] != to
		moved = moved || to != from
	}
	return moved
}

// weights returns the scale of each variable's move, which is zero for one that stays.
func (p *polisher) weights() []float64 {
	weights := make([]float64, len(p.x))
	for j, value := range p.x {
		size := max(math.Abs(value), surelyNoise*p.unit(j))
		switch {
		case p.held[j]:
		case p.noise == 0:
			weights[j] = size
		case value != 0:
			weights[j] = math.Sqrt(size * max(size, p.unit(j)))
		}
	}
	return weights
}

// assemble fills the system [I, (JW)'; JW, 0] with rows of unit size, and returns its right-hand side.
func (p *polisher) assemble(matrix *ldl.Matrix, weights []float64) []float64 {
	n := len(p.x)
	rhs, values := make([]float64, n+len(p.rows)), matrix.Values
	p.derivatives.Differentiate()
	for j := range n {
		matrix.Diagonal[j] = 1
	}
	for i, sides := range p.rows {
		variables, gradient := p.derivatives.Gradient(i)
		row, size := values[:len(variables)], 0.0
		values = values[len(variables):]
		for k, j := range variables {
			if row[k] = gradient[k] * weights[j]; math.IsNaN(row[k]) || math.IsInf(row[k], 0) {
				row[k] = 0
			}
			size = max(size, math.Abs(row[k]))
		}
		if size == 0 || !p.binding[i] && sides.Lo != sides.Hi {
			clear(row)
			matrix.Diagonal[n+i] = -1
			continue
		}
		// A row that holds must not be mended at the cost of its smallest variables.
		if !p.binding[i] {
			size = max(size, p.margins[i].Usual/Tolerance)
		}
		for k := range row {
			row[k] /= size
		}
		matrix.Diagonal[n+i], rhs[n+i] = -dependence, -p.miss(i)/size
	}
	return rhs
}

// projection returns the matrix of a step, which is analysed once. It is nil if it is too dense.
func (s *Searcher) projection() *ldl.Matrix {
	if !s.hasProjection {
		var entries []ldl.Entry
		for i := range s.rows {
			variables, _ := s.derivatives.Gradient(i)
			for _, j := range variables {
				entries = append(entries, ldl.Entry{Row: int32(len(s.bounds) + i), Column: j})
			}
		}
		s.hasProjection, s.projector = true, ldl.New(len(s.bounds)+len(s.rows), entries, mostPolishWork)
	}
	return s.projector
}
