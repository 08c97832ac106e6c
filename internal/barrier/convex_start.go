package barrier

import (
	"math"

	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// tellingWidth is the greatest width of a range from whose middle a convex solve starts.
	tellingWidth = 1e7
	// The other variables learn their sizes from their rows, in this many sweeps, and take a multiple of those.
	sizingSweeps, generosity = 3, 4
	// firstMu and firstSlack place the first iterate, in scaled units.
	firstMu, firstSlack = 1, 0.1
)

// begin makes the first iterate, with every slack well inside its bounds whatever its row's value.
func (f *pathFollower) begin() bool {
	if f.mu = firstMu; !f.placeCentrally() {
		return false
	}
	clear(f.y)
	for r, i := range f.rows {
		bounds := f.bounds[i].Scale(f.rowScale[r])
		if f.target[r] = 0; isPoint(bounds) {
			f.target[r] = bounds.Mid()
			continue
		}
		value := f.rowScale[r] * f.problem.Outputs()[i]
		room := min(max(firstSlack, bounds.Lo-value, value-bounds.Hi), bounds.Width()/2)
		value = min(max(value, bounds.Lo+room), bounds.Hi-room)
		f.add(unknown{value: value, lower: bounds.Lo, upper: bounds.Hi, row: int32(r), sign: -1})
	}
	for k := range f.unknowns {
		for _, z := range [...]float64{f.unknowns[k].zLower, f.unknowns[k].zUpper} {
			if z > 0 {
				f.pairs++
			}
		}
	}
	f.aims, f.pairs = make([]aim, len(f.unknowns)), max(f.pairs, 1)
	f.followSlacks()
	return f.measure(0, &f.now)
}

// placeCentrally scales the problem, and moves each variable half of its scale from its bounds. Path following is
// quick from a start that is further from every bound than the solution is, and crawls from one that is far nearer.
func (f *pathFollower) placeCentrally() bool {
	known := make([]bool, len(f.free))
	for k, j := range f.free {
		r := f.box[j]
		if f.columnScale[k], known[k] = r.Width(), r.Width() <= tellingWidth; !known[k] {
			f.columnScale[k] = max(1, math.Abs(r.Clamp(0)))
		}
	}
	if !f.centreVariables() {
		return false
	}
	for range sizingSweeps {
		f.inferScales(known)
	}
	if !f.centreVariables() {
		return false
	}
	f.placeFree()
	f.scaleOutputs()
	clear(f.sizes) // the tiny rows of a relaxation are mostly noise, which must not be magnified
	f.limitScales()
	return true
}

func (f *pathFollower) centreVariables() bool {
	for j, r := range f.box {
		if k := f.column[j]; k < 0 {
			f.x[j] = simplest(r)
		} else {
			f.x[j] = min(max(0, r.Lo+f.columnScale[k]/2), r.Hi-f.columnScale[k]/2)
		}
	}
	if !f.problem.Evaluate(f.x) {
		return false
	}
	f.problem.Differentiate()
	return true
}

// inferScales gives each variable of unknown size the one at which it matches the known terms of its rows, in the
// geometric mean.
func (f *pathFollower) inferScales(known []bool) {
	sums, counts := make([]float64, len(known)), make([]float64, len(known))
	for _, i := range f.rows {
		variables, gradient := f.problem.Gradient(int(i))
		size := 0.0
		for _, bound := range [...]float64{f.bounds[i].Lo, f.bounds[i].Hi} {
			if interval.IsFinite(bound) {
				size = max(size, math.Abs(bound))
			}
		}
		for k, j := range variables {
			if c := f.column[j]; c < 0 {
				size = max(size, math.Abs(gradient[k]*f.x[j]))
			} else if known[c] {
				size = max(size, math.Abs(gradient[k])*f.columnScale[c])
			}
		}
		for k, j := range variables {
			if c := f.column[j]; c >= 0 && !known[c] && size > 0 && gradient[k] != 0 {
				sums[c], counts[c] = sums[c]+math.Log(size/math.Abs(gradient[k])), counts[c]+1
			}
		}
	}
	for k, j := range f.free {
		if counts[k] > 0 {
			r := f.box[j]
			size := max(generosity*math.Exp(sums[k]/counts[k]), math.Abs(r.Clamp(0)))
			f.columnScale[k], known[k] = min(size, r.Width()), true
		}
	}
}
