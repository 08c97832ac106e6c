package presolve

import (
	"math"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// useActivity compares each side of a row with the range of its body, its activity (Brearley, Mitra and Williams,
// 1975). A side that the activity cannot miss is redundant, and one that it only just reaches is forcing.
func useActivity(s *problem, r *row) (found transaction) {
	if !s.update(r) || !r.changed && r.outer == nil && !r.linear || !s.budget.Spend(termCost*len(r.Body)) {
		return nil
	}
	left := *r
	for side, f := range r.facts {
		if f == 0 || !s.mayBeTight(r, side) {
			continue
		}
		slack := r.slack(side)
		switch activity := s.Ledger.Range(slack); {
		case activity.IsEmpty():
		case activity.Hi < -contradiction*max(1, slack.Norm()):
			return s.refute(activity.Hi, r.times(symbolic.Int(1), side))
		case activity.Lo >= 0 && r.changed && !r.isEquality():
			// A side that the user wrote stays even so, since a rule may need it as a premise.
			left.facts[side], *left.bound(side) = 0, model.Bound{}
		case activity.Hi >= 0:
			found = append(found, s.force(r, side, slack, activity.Hi)...)
		}
	}
	if left.facts != r.facts {
		found = append(transaction{rewritten{row: r, to: left.Row, facts: left.facts}}, found...)
	}
	return found
}

// mayBeTight tests in doubles whether a side of a linear row may be impossible, forcing or, once changed, redundant.
func (s *problem) mayBeTight(r *row, side int) bool {
	least, most, largestBinary := -r.bound(side).Value.Float(), -r.bound(side).Value.Float(), 0.0
	if side == upper {
		least, most = -least, -most
	}
	size := math.Abs(most)
	for _, t := range r.Body {
		coef, x := t.Coef.Float()*signOf(side).Float(), interval.Point(1)
		if t.Mono != symbolic.One && !s.Ring.IsVariable(t.Mono) {
			return true
		} else if t.Mono != symbolic.One {
			b := s.bounds(s.atomOf(t))
			if x = (interval.Interval{Lo: b[lower].Below(), Hi: b[upper].Above()}); s.IsInteger(s.atomOf(t)) {
				largestBinary = max(largestBinary, math.Abs(coef))
			}
		}
		x = x.Scale(coef)
		least, most, size = least+x.Lo, most+x.Hi, size+math.Abs(coef)
	}
	return !(most > max(largestBinary-contradiction, tolerance*size)) || r.changed && !r.isEquality() &&
		!(least < -tolerance*size)
}

// force fixes the variables of a side whose slack is at most room: every one if there is no room, and else each binary
// whose coefficient is larger.
func (s *problem) force(r *row, side int, slack symbolic.Poly, room float64) (fixed transaction) {
	_, terms := slack.Split()
	for _, t := range terms {
		if room > 0 && math.Abs(t.Coef.Float()) <= room*(1+tolerance)+contradiction {
			continue
		}
		v, cofactor, ok := s.onlyFactorThatMayVanish(t)
		if !ok || room > 0 && (!s.Ring.IsVariable(t.Mono) || !s.IsBinary(v)) {
			continue
		}
		// The term is largest with v at one bound, and v is held there.
		at, b := upper-sideFor(cofactor.Lead()), s.bounds(v)
		if !b[at].Finite || b[lower].Equal(b[upper]) || !s.Ring.IsVariable(t.Mono) && !b[at].Value.IsZero() ||
			!s.budget.Spend(stepCost+termCost*len(slack)) {
			continue
		}
		step := proof.Step{
			Kind: proof.Exclude, Claim: s.boundClaim(v, upper-at, b[at].Value), Premises: []proof.Fact{r.facts[side]},
		}
		if room == 0 {
			step.Kind, step.Premises, step.Terms = proof.Sum, nil, []proof.Term{r.times(symbolic.Int(1), side)}
			step.Divisor = cofactor.Scale(signOf(upper - at))
		}
		if s.Prove(step) != 0 {
			fixed = append(fixed, narrowed{v})
		}
	}
	return fixed
}

// onlyFactorThatMayVanish reads a term as cofactor*variable, where the cofactor is a number times positive factors.
func (s *problem) onlyFactorThatMayVanish(t symbolic.Term) (v symbolic.Atom, cofactor symbolic.Poly, ok bool) {
	if s.Ring.IsVariable(t.Mono) {
		return s.atomOf(t), symbolic.Constant(t.Coef), true
	}
	for _, f := range s.Ring.Factors(t.Mono) {
		if rest, _ := s.Ring.DivMono(t.Mono, s.Ring.MonoOf(f.Atom)); f.Power == 1 &&
			s.Ring.IsVariable(s.Ring.MonoOf(f.Atom)) &&
			s.Ledger.Range(rest.Term()).Lo > 0 {
			return f.Atom, symbolic.Single(t.Coef, rest), true
		}
	}
	return 0, nil, false
}
