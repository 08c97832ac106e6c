package ampl

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/target"
	"github.com/grcfind/grcfind/model/sol"
	"github.com/grcfind/grcfind/report"
	"github.com/grcfind/grcfind/symbolic"
)

// sameValue is the relative difference that two solvers' tolerances can put between the values of one optimum.
const sameValue = 1e-4

// knowledge is what the analysis has shown, against which a solver's answer is held: a point and a bound.
type knowledge struct {
	analysis *grcfind.Analysis
	// point has the value analysis.Best, if there is one.
	point []float64
	// sign makes smaller values better.
	sign float64
	// gap is the relative gap that the user has asked for.
	gap float64
	// local marks a solver whose "solved" claims no global optimum, and perhaps no whole numbers.
	local bool
}

func knownFrom(a *grcfind.Analysis, solver target.Solver, gap float64) knowledge {
	k := knowledge{analysis: a, sign: 1, gap: gap, local: solver.Local}
	if a.Original.Maximizes() {
		k.sign = -1
	}
	if a.Best != nil {
		k.point = make([]float64, len(a.Original.Variables))
		for i := range k.point {
			if start := a.Strengthened.Variables[i].Start; start != nil {
				k.point[i] = *start
			}
		}
	}
	return k
}

// isKind reports whether an answer's code lies in the hundred that begins with first.
func isKind(answer *sol.Solution, first int) bool { return answer.Code/100 == first/100 }

// claimsOptimum is true of "solved", and of AMPL's next hundred, "solved, with doubts".
func claimsOptimum(answer *sol.Solution) bool {
	return answer.Code >= sol.Solved && answer.Code < sol.Infeasible
}

// exceeds reports whether both values exist, and x is worse than y by more than a share of their size.
func (k knowledge) exceeds(x, y *float64, share float64) bool {
	return x != nil && y != nil && k.sign*(*x-*y) > share*max(math.Abs(*x), math.Abs(*y))
}

// closes reports whether a bound shows a value to be optimal.
func (k knowledge) closes(value, bound *float64) bool {
	return value != nil && bound != nil && !k.exceeds(value, bound, k.gap)
}

// refutes reports whether the known point shows a verdict of the solver to be false.
func (k knowledge) refutes(answer *sol.Solution) bool {
	if isKind(answer, sol.Infeasible) {
		return k.point != nil
	}
	return claimsOptimum(answer) && k.beats(k.valueOf(answer), max(k.gap, sameValue))
}

// beats reports whether the known point is better than a value by a share. Two values of an optimum of zero differ by
// any share, so the solver's is also given the part of the root gap that a feasibility tolerance is worth.
func (k knowledge) beats(value *float64, share float64) bool {
	best, root := k.analysis.Best, k.analysis.RootBound.Before
	if !k.exceeds(value, best, share) {
		return false
	}
	return root == nil || math.Abs(*value-*best) > local.Tolerance*min(1, math.Abs(*best-*root))
}

// valueOf returns the objective value of the solver's point, if that is feasible. Only a global solver's word is
// taken for it: a local one may have stopped anywhere, or have relaxed the integers.
func (k knowledge) valueOf(answer *sol.Solution) *float64 {
	m := k.analysis.Original
	if len(answer.Primals) == 0 {
		return nil
	}
	if k.local || !isKind(answer, sol.Solved) {
		if _, feasible := local.New(m, nil).Check(answer.Primals); !feasible {
			return nil
		}
	}
	if value := k.sign * symbolic.Evaluate(m.Minimand(), answer.Primals); finite([]float64{value}) {
		return &value
	}
	return nil
}

// improve gives an answer the better of the two points and the better of the two bounds, and a code that fits them.
// It returns the same as a result, whose status is "ok" where only the solver's code and message can say more.
func (k knowledge) improve(answer *sol.Solution) *grcfind.Solution {
	best, refuted := k.valueOf(answer), k.refutes(answer)
	bound := detach(answer, boundSuffix)
	lacksPoint := len(answer.Primals) == 0 || best == nil && !claimsOptimum(answer)
	mayReplace := !isKind(answer, sol.Unbounded) && !isKind(answer, sol.Failure)
	if k.point != nil && mayReplace && (refuted || lacksPoint || k.beats(best, sameValue)) {
		if refuted {
			answer.Message += "\nthe solver's verdict is not passed on, as grcfind holds a better point"
		}
		if refuted || isKind(answer, sol.Limit) {
			answer.Code = sol.Limit
		}
		answer.Primals, answer.Duals, answer.Suffixes, best = k.point, nil, nil, k.analysis.Best
		answer.Message += "; the point is grcfind's, of value " + report.Number(best)
	}
	if root := k.analysis.RootBound.After; bound == nil || refuted || k.exceeds(root, bound, 0) {
		bound = root
	}
	if isKind(answer, sol.Limit) && k.closes(best, bound) {
		answer.Code = sol.Solved
		answer.Message += "\noptimal: the bound " + report.Number(bound) + " closes the gap"
	}
	if best == nil {
		best = k.analysis.Best
	}
	attach(answer, boundSuffix, bound)
	attach(answer, bestSuffix, best)
	a := k.analysis
	result := &grcfind.Solution{
		Version: grcfind.ResultVersion, Model: a.Original.Name, Sense: a.Original.Sense(), Status: grcfind.StatusOK,
		Objective: best, Bound: bound, RootBound: a.RootBound.After, Values: a.Original.ByName(answer.Primals),
		Rows: len(a.Strengthened.Constraints) - len(a.Original.Constraints), Conflict: a.Conflict, Warnings: a.Warnings,
	}
	switch {
	case a.Status == grcfind.StatusInfeasible:
		result.Status = grcfind.StatusInfeasible
	case isKind(answer, sol.Solved) && k.closes(best, bound):
		result.Status = grcfind.StatusOptimal
	}
	return result
}

// detach removes a suffix of the problem, and returns its value if that is finite.
func detach(answer *sol.Solution, name string) *float64 {
	at := slices.IndexFunc(answer.Suffixes, func(s sol.Suffix) bool { return s.Name == name })
	if at < 0 {
		return nil
	}
	entries := answer.Suffixes[at].Entries
	answer.Suffixes = slices.DeleteFunc(answer.Suffixes, func(s sol.Suffix) bool { return s.Name == name })
	if len(entries) == 0 || !(math.Abs(entries[0].Value) < target.Infinity) {
		return nil
	}
	return &entries[0].Value
}
