package simplex

import (
	"math"

	"github.com/grcfind/grcfind/relax/lp"
)

const (
	// leastWeight keeps a steepest-edge weight positive against rounding.
	leastWeight = 1e-4
	// shortlistLength is the number of violated variables above which only the better ones are kept in view.
	shortlistLength = 400
)

// shortlist holds every violated basic variable whose merit, violation²/weight, passes the threshold.
type shortlist struct {
	members   []int32
	threshold float64
}

// consider lists the basic variable k if it belongs on the shortlist.
func (s *shortlist) consider(v *variable, k int32) {
	if miss := v.violation(); miss > v.tolerance && !v.listed && miss*miss >= s.threshold*v.weight {
		v.listed = true
		s.members = append(s.members, k)
	}
}

// listViolations starts the shortlist afresh.
func (e *engine) listViolations() {
	s := &e.shortlist
	s.members, s.threshold = s.members[:0], 0
	for k := range e.variables {
		v := &e.variables[k]
		if v.listed = false; v.state == lp.Basic {
			s.consider(v, int32(k))
		}
	}
	e.work += len(e.variables)
}

// chooseLeaving returns the violated variable of the best merit, or -1.
func (e *engine) chooseLeaving() int32 {
	s := &e.shortlist
	best, bestMerit := int32(-1), -1.0
	kept := s.members[:0]
	for _, k := range s.members {
		v := &e.variables[k]
		miss := v.violation()
		if v.state != lp.Basic || !(miss > v.tolerance) || miss*miss < s.threshold*v.weight {
			v.listed = false
			continue
		}
		kept = append(kept, k)
		if miss*miss > bestMerit*v.weight {
			best, bestMerit = k, miss*miss/v.weight
		}
	}
	s.members = kept
	e.work += len(kept)
	if best < 0 && s.threshold > 0 {
		e.listViolations()
		return e.chooseLeaving()
	}
	if len(kept) > shortlistLength {
		e.raiseThreshold()
	}
	return best
}

// priceRow chooses the leaving variable, or -1, and finds its pivot row and exact weight.
func (e *engine) priceRow() int32 {
	for retry := 0; ; retry++ {
		k := e.chooseLeaving()
		if k < 0 {
			return k
		}
		v := &e.variables[k]
		e.row = e.factor.Solve(e.normal(v), e.row)
		exact := e.exactWeight(k)
		e.usualWeight += (float64(exponent(exact)) - e.usualWeight) / 16
		if v.correctWeight(exact) || retry == weightRetries {
			return k
		}
	}
}

// raiseThreshold sets the threshold to the best merit of a small sample, which about one member in nine passes.
func (e *engine) raiseThreshold() {
	const sample = 8
	s := &e.shortlist
	for i := range sample {
		v := &e.variables[s.members[i*len(s.members)/sample]]
		miss := v.violation()
		s.threshold = max(s.threshold, (1-roundingNoise)*miss*miss/v.weight)
	}
}

// reference returns 1 if variable k counts in the steepest-edge norm, else 0. Counting the rows alone gives the
// usual weights: the squared row norms of the basis inverse.
func (e *engine) reference(k int32) float64 {
	if int(k) >= e.columns {
		return 1
	}
	return 0
}

// exactWeight returns the weight of basic variable k from its pivot row, and leaves the entries that count in e.rhs.
func (e *engine) exactWeight(k int32) float64 {
	weight, rhs := e.reference(k), e.rhs[:0]
	for _, a := range e.row {
		if int(e.nonbasic[a.Index]) >= e.columns {
			weight += a.Value * a.Value
			rhs = append(rhs, a)
		}
	}
	e.rhs = rhs
	return math.Max(weight, leastWeight)
}

// moveAndReweigh moves the basic variables by step along the pivot column, and updates their weights for the pivot
// in which variable leaving, of the given weight, turns nonbasic. The vector e.solved holds M⁻ᵀ times the entries
// of the pivot row that count.
func (e *engine) moveAndReweigh(leaving int32, step, pivot, weight float64) {
	spread(e.solved, e.dense)
	inverse, counted := 1/pivot, e.reference(leaving)
	for _, a := range e.column {
		v := &e.variables[a.Index]
		v.value += step * a.Value
		ratio := a.Value * inverse
		least := e.reference(a.Index) + counted*ratio*ratio + leastWeight
		v.updateWeight(ratio, weight, dot(e.normal(v), e.dense), least)
		e.shortlist.consider(v, a.Index)
	}
	unspread(e.solved, e.dense)
}
