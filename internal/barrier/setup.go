package barrier

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/ldl"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// mostFactorWork bounds one factorisation. A denser problem is not attempted.
	mostFactorWork = 1e9
	// implied is how far a row's range over the box may pass its bounds, for the row to be left out.
	implied = Accuracy / 10
	// widestScale is the greatest width of a box that is taken to say something of its variable's size.
	widestScale = 1e3
	// The start is pushed inside its bounds by a share mu of their width, within these limits.
	leastPush, greatestPush = 1e-5, 1e-2
	// probe is the scaled distance from the start to the second point at which derivatives are sized.
	probe = 0.1
	// outgrown is the scaled size of a variable at which the problem is scaled afresh.
	outgrown = 100
	// objectiveSlope is the size to which the objective's steepest derivative is scaled.
	objectiveSlope = 10
	// Outputs whose largest term lies beyond these limits are measured relative to it.
	smallTerm, largeTerm = 1e-4, 1e6
	// Scales stay within these limits, in those units, since a derivative at the start may be nothing like later ones.
	leastScale, greatestScale = 1e-10, 1e2
)

// layout says which variables and rows take part, and where their derivatives go in the Newton matrix. Its
// analysis is reused while they stay the same.
type layout struct {
	free, rows []int32
	column     []int32 // of each variable among the free ones, or -1
	entries    []ldl.Entry
	hessian    []int32 // for each of the first entries, its place in the problem's Hessian
	diagonal   []int32 // the places in that Hessian of the free variables' own entries
	matrix     *ldl.Matrix
}

func (s *Solver) arrange(image []interval.Interval) bool {
	var free, rows []int32
	column := make([]int32, len(s.box))
	for j, r := range s.box {
		if column[j] = -1; !isPoint(r) {
			column[j], free = int32(len(free)), append(free, int32(j))
		}
	}
	for i, bounds := range s.bounds {
		variables, _ := s.problem.Gradient(i)
		slack := implied * min(1, image[i].Mag()/smallTerm)
		if (image[i].Lo < bounds.Lo-slack || image[i].Hi > bounds.Hi+slack) &&
			slices.ContainsFunc(variables, func(j int32) bool { return column[j] >= 0 }) {
			rows = append(rows, int32(i))
		}
	}
	if s.column == nil || !slices.Equal(free, s.free) || !slices.Equal(rows, s.rows) {
		s.layout = layout{free: free, rows: rows, column: column}
		s.analyse()
	}
	return s.matrix != nil
}

func (s *Solver) analyse() {
	for k, pair := range s.pattern {
		switch a, b := s.column[pair.Row], s.column[pair.Column]; {
		case a < 0 || b < 0:
		case a == b:
			s.diagonal = append(s.diagonal, int32(k))
		default:
			s.hessian, s.entries = append(s.hessian, int32(k)), append(s.entries, ldl.Entry{Row: a, Column: b})
		}
	}
	n, m := len(s.free), len(s.rows)
	for r, i := range s.rows {
		variables, _ := s.problem.Gradient(int(i))
		for _, j := range variables {
			if s.column[j] >= 0 {
				s.entries = append(s.entries, ldl.Entry{Row: int32(n + r), Column: s.column[j]})
			}
		}
	}
	if s.matrix = ldl.New(n+m, s.entries, mostFactorWork); s.matrix != nil {
		s.matrix.Threads = s.Threads
	}
	s.columnScale, s.curvature = make([]float64, n), make([]float64, n)
	for _, v := range []*[]float64{&s.rowScale, &s.target, &s.y, &s.now.residual, &s.trial.residual, &s.correction} {
		*v = make([]float64, m)
	}
	s.rhs, s.solution = make([]float64, n+m), make([]float64, n+m)
}

// isPoint reports whether a range is too narrow to move in.
func isPoint(r interval.Interval) bool {
	const hairline = 1e-10
	return r.IsBounded() && r.Hi-r.Lo <= hairline*max(1, math.Abs(r.Lo))
}

// inside moves x at least a share of the range, or of its own size, away from each bound.
func inside(x float64, r interval.Interval, share float64) float64 {
	width := r.Hi - r.Lo
	if !math.IsInf(r.Lo, 0) {
		x = max(x, r.Lo+share*min(width, max(1, math.Abs(r.Lo))))
	}
	if !math.IsInf(r.Hi, 0) {
		x = min(x, r.Hi-share*min(width, max(1, math.Abs(r.Hi))))
	}
	return x
}

// simplest returns the value at which to fix a variable whose range is as good as a point.
func simplest(r interval.Interval) float64 {
	middle := r.Lo + (r.Hi-r.Lo)/2
	if whole := math.Round(middle); r.Contains(whole) {
		return whole
	}
	return middle
}

// begin scales the problem at a point near start, and makes that point the first iterate.
func (s *Solver) begin(start []float64) bool {
	share := min(max(s.mu, leastPush), greatestPush)
	if !s.scaleAt(start, share) {
		return false
	}
	s.filter = s.filter[:0]
	clear(s.y)
	for r := range s.rows {
		s.addRow(int32(r), share)
	}
	if !s.measure(0, &s.now) {
		return false
	}
	s.thetaScale = max(1, s.now.theta)
	s.remember()
	return true
}

// addRow adds the slack and elastic variables of row r.
func (s *Solver) addRow(r int32, share float64) {
	bounds, scale := s.bounds[s.rows[r]], s.rowScale[r]
	if unit := s.unit(int(s.rows[r])); isPoint(bounds.Scale(1 / min(1, unit))) {
		s.target[r] = scale * simplest(bounds)
	} else {
		scaled := bounds.Scale(scale)
		value := inside(scale*s.problem.Outputs()[s.rows[r]], scaled, share)
		s.target[r] = 0
		s.add(unknown{value: value, lower: scaled.Lo, upper: scaled.Hi, row: r, sign: -1})
	}
	elastic := unknown{value: s.mu / penalty, upper: math.Inf(1), cost: penalty, row: r, elastic: true}
	if elastic.sign = 1; !math.IsInf(bounds.Lo, 0) {
		s.add(elastic)
	}
	if elastic.sign = -1; !math.IsInf(bounds.Hi, 0) {
		s.add(elastic)
	}
}

func (s *Solver) add(u unknown) {
	u.centre(s.mu)
	s.unknowns = append(s.unknowns, u)
}

// centre puts the bounds' multipliers on the central path.
func (u *unknown) centre(mu float64) { u.zLower, u.zUpper = mu/(u.value-u.lower), mu/(u.upper-u.value) }
