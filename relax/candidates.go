package relax

import (
	"math"

	"github.com/grcfind/grcfind/internal/buffer"
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Candidate is a column to branch on.
type Candidate struct {
	Column  Column
	Value   float64
	Range   interval.Interval
	Integer bool
	// Fractional marks an integer variable whose value is not whole.
	Fractional bool
	// Violation sums the errors of the nonconvex terms that hold the column. Effect weighs each by its multipliers,
	// which estimates what it costs the bound.
	Violation, Effect float64
}

// violations finds what keeps the LP point from being feasible, for branching.
type violations struct {
	*cutLoop
	weight []float64 // by term: the multipliers of its estimators
	listed []int32   // by column: its place among the candidates, plus one
}

func (v *violations) candidate(c lifted.Column) Candidate {
	return Candidate{
		Column: c, Value: v.domain.Box[c].Clamp(v.lp.X[c]), Range: v.domain.Box[c],
		Integer: v.domain.Graph.Columns[c].Integer,
	}
}

// isDivisible reports whether a column's range is wide enough to split, and near enough. Splitting an
// opaque column would tell nothing about the variables.
func (v *violations) isDivisible(c lifted.Column) bool {
	const narrowest = 1e-9
	x := v.domain.Box[c]
	isWide := !x.IsBounded() || x.Width() > narrowest*max(x.Mag(), 1e-3)
	return !v.domain.Graph.Columns[c].Opaque && x.Abs().Lo < domain.HugeBound/1e3 && isWide
}

// Candidates lists the fractional variables and the arguments of the nonconvex terms that the LP point violates,
// in the memory of the given slice.
func (r *Relaxation) Candidates(list []Candidate) []Candidate { return r.violations.candidates(list) }

func (v *violations) candidates(list []Candidate) []Candidate {
	const branchTolerance = 1e-8
	list = list[:0]
	v.listed = buffer.Zeroed(v.listed, len(v.domain.Box))
	enter := func(c lifted.Column) *Candidate {
		if v.listed[c] == 0 {
			list = append(list, v.candidate(c))
			v.listed[c] = int32(len(list))
		}
		return &list[v.listed[c]-1]
	}
	for _, c := range v.domain.Plan.Integers {
		if x := v.domain.Box[c].Clamp(v.lp.X[c]); math.Abs(x-math.Round(x)) > domain.Feasibility {
			enter(c).Fractional = true
		}
	}
	v.weighTerms()
	for _, i := range v.domain.Plan.Terms {
		t := &v.domain.Graph.Terms[i]
		sides, violation := v.cuts.Violation(t, branchTolerance)
		if sides&v.domain.Plan.Essential[i]&^t.ConvexSide() == 0 {
			continue
		}
		violation = min(violation, domain.HugeBound)
		for k, c := range [...]lifted.Column{t.A, t.B} {
			if (k == 0 || t.A != t.B) && v.isDivisible(c) && !v.isSwitched(t, c) {
				candidate := enter(c)
				candidate.Violation += violation
				candidate.Effect += violation * (v.weight[i] + v.proof.Reduced[t.Result].Mag())
			}
		}
	}
	return list
}

// isSwitched reports whether a term is a column times a binary. Fixing the binary makes that product exact, and
// dividing the column's range never does.
func (v *violations) isSwitched(t *lifted.Term, c lifted.Column) bool {
	hasSwitch := v.domain.IsOpenBinary(t.A) || v.domain.IsOpenBinary(t.B)
	return t.Kind == lifted.ProductTerm && !v.domain.IsOpenBinary(c) && hasSwitch
}

func (v *violations) weighTerms() {
	v.weight = buffer.Zeroed(v.weight, len(v.domain.Graph.Terms))
	for i := range v.lp.Rows {
		if w := &v.lp.Rows[i]; w.Kind == program.CornerCut || w.Kind == program.ChordCut || w.Kind == program.EnvelopeCut {
			v.weight[w.Source] += math.Abs(w.Dual)
		}
	}
}

// Divisible lists every column that branching could still help on, violated or not: the integer variables and the
// arguments of terms. It also reports whether every variable is fixed.
func (r *Relaxation) Divisible(list []Candidate) (divisible []Candidate, fixed bool) {
	return r.violations.divisible(list)
}

func (v *violations) divisible(list []Candidate) (divisible []Candidate, fixed bool) {
	list, fixed = list[:0], true
	for _, c := range v.domain.Graph.Variables {
		fixed = fixed && v.domain.Box[c].Lo == v.domain.Box[c].Hi
	}
	for _, c := range v.domain.Plan.Integers {
		if v.isDivisible(c) {
			list = append(list, v.candidate(c))
		}
	}
	for _, i := range v.domain.Plan.Terms {
		for _, c := range [...]lifted.Column{v.domain.Graph.Terms[i].A, v.domain.Graph.Terms[i].B} {
			if v.isDivisible(c) {
				list = append(list, v.candidate(c))
			}
		}
	}
	return list, fixed
}
