package presolve

import (
	"iter"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// replaceNames eliminates the variables that an equality only gives a value.
//
// One that names a single term, as it was written, goes wherever it stands. One that names a sum goes only where the
// model's products stay as they are, since a solver would not tie a row in other products to its own.
func replaceNames(s *problem, changed changes) iter.Seq[transaction] {
	return func(yield func(transaction) bool) {
		for _, isName := range []func(*row, symbolic.Atom) bool{s.namesTerm, s.namesArgument, s.namesSum} {
			for _, r := range changed.rows {
				if !r.isEquality() || !s.update(r) || !s.budget.Spend(len(r.Body)) {
					continue
				}
				v, found := s.linearVariableOf(r, func(v symbolic.Atom) bool { return isName(r, v) })
				if found && !yield(transaction{dropped{r}, eliminated{v, r.facts[lower], s.solvedFor(r, v)}}) {
					return
				}
			}
		}
	}
}

// mostSubtotalFill is the most terms that replacing a subtotal may add to the model, and longestArgument the most
// variables that replacing a name may bring into a function.
const mostSubtotalFill, longestArgument = 8, 2

// longSum is the number of terms beyond which a linear row is dear to bring up to date.
const longSum = 20

// linearVariableOf returns the first variable that a row holds only linearly, and that passes a test.
func (s *problem) linearVariableOf(r *row, passes func(symbolic.Atom) bool) (symbolic.Atom, bool) {
	for _, t := range r.Body {
		if s.Ring.IsVariable(t.Mono) && !r.isNonlinearIn(s.atomOf(t)) && passes(s.atomOf(t)) {
			return s.atomOf(t), true
		}
	}
	return 0, false
}

func (s *problem) namesTerm(r *row, v symbolic.Atom) bool {
	if r.linear || !s.isFree(v) && !s.isImpliedFree(r, v) {
		return false
	}
	rows := s.rowsWith(v)
	if len(rows) < 2 {
		return false
	}
	inSomeTerm := func(holds func(*row) bool) bool {
		return slices.ContainsFunc(rows, func(other *row) bool {
			// A long sum is judged as it stands. Bringing it up to date for each of its names would take quadratic time.
			isLongSum := other.linear && len(other.Body) > longSum && other.mentions(v)
			return !isLongSum && s.update(other) && s.budget.Spend(len(other.Body)) && holds(other)
		})
	}
	_, terms := r.Body.Split()
	if len(terms) == 2 && s.Ring.PolyDegree(terms) == 1 {
		// A function whose name stands only in sums is as plain to see as it will get.
		return inSomeTerm(func(other *row) bool { return other.isNonlinearIn(v) })
	}
	// Squaring a product would multiply it out, and hide that the square is convex.
	if inSomeTerm(func(other *row) bool {
		return slices.ContainsFunc(other.Body, func(t symbolic.Term) bool {
			return slices.ContainsFunc(s.Ring.Factors(t.Mono), func(f symbolic.Factor) bool {
				return f.Atom == v && f.Power > 1
			})
		})
	}) {
		return false
	}
	if len(terms) == 2 {
		return true
	}
	s.budget.Spend(termCost * len(r.Body))
	_, written := s.Ring.Factored(s.without(r, v))[0].Split()
	return len(written) == 1 || s.isOneQuotient(written)
}

// isImpliedFree reports whether a variable's only bound is a sign that an equality gives it anyway, since modellers
// declare their names nonnegative by habit. A sum that a binary switches is left for the cases, which need it as a row.
func (s *problem) isImpliedFree(r *row, v symbolic.Atom) bool {
	b, equality := s.bounds(v), s.Poly(r.facts[lower])
	if s.IsInteger(v) || b[upper].Finite || !b[lower].Value.IsZero() || !s.budget.Spend(termCost*len(equality)) ||
		len(equality) > 2 && slices.ContainsFunc(r.variables, s.IsInteger) {
		return false
	}
	return s.Ledger.Range(s.solved(equality, v)).Lo >= 0
}

// isOneQuotient reports whether p is a sum over one common denominator, which even the factored form multiplies out.
func (s *problem) isOneQuotient(p symbolic.Poly) bool {
	return len(p) > 0 && slices.ContainsFunc(s.Ring.Factors(p[0].Mono), func(f symbolic.Factor) bool {
		return s.Ring.Info(f.Atom).Exponent.Sign() < 0 && !slices.ContainsFunc(p, func(t symbolic.Term) bool {
			return !slices.Contains(s.Ring.Factors(t.Mono), f)
		})
	})
}

// namesArgument reports whether a free variable for a linear sum stands only inside functions, as in cos(difference).
func (s *problem) namesArgument(r *row, v symbolic.Atom) bool {
	return s.isFree(v) && len(r.variables) <= longestArgument+1 && r.linear &&
		s.inEveryOtherRow(r, v, func(other *row) bool {
			return !slices.ContainsFunc(other.Body, func(t symbolic.Term) bool {
				return slices.ContainsFunc(s.Ring.Factors(t.Mono), func(f symbolic.Factor) bool { return f.Atom == v })
			})
		})
}

// namesSum reports whether a free variable stands only in sums. In several, it must be the only one that its row could
// name: the potentials of a network are free too, and each row holds two.
func (s *problem) namesSum(r *row, v symbolic.Atom) bool {
	if !s.isFree(v) {
		return false
	}
	if uses := len(s.rowsWith(v)) - 1; uses > 1 {
		isRival := func(other symbolic.Atom) bool { return other != v && s.isFree(other) }
		if (uses-1)*(len(r.Body)-2) > mostSubtotalFill || slices.ContainsFunc(r.variables, isRival) {
			return false
		}
	}
	return s.inEveryOtherRow(r, v, func(other *row) bool { return !other.isNonlinearIn(v) })
}

// inEveryOtherRow reports whether a variable has rows beside r, and all of them pass a test.
func (s *problem) inEveryOtherRow(r *row, v symbolic.Atom, passes func(*row) bool) bool {
	rows := s.rowsWith(v)
	return len(rows) > 1 && !slices.ContainsFunc(rows, func(other *row) bool {
		return other != r && (!s.update(other) || !s.budget.Spend(len(other.Body)) || !passes(other))
	})
}

// dropSlack eliminates a continuous variable with one bound that stands in one equality and nowhere else. What is left
// of the row is the inequality that the bound gives.
func dropSlack(s *problem, r *row) transaction {
	if !r.isEquality() || !s.update(r) {
		return nil
	}
	isName := len(s.Poly(r.facts[lower])) <= 2
	v, found := s.linearVariableOf(r, func(v symbolic.Atom) bool {
		b := s.bounds(v)
		// A name for a term that has only a sign is a flow, which later stages look for. With a limit it is a slack.
		hasLimit := slices.ContainsFunc(b[:], func(b model.Bound) bool { return b.Finite && b.Value.Sign() != 0 })
		return !s.IsInteger(v) && b[lower].Finite != b[upper].Finite && len(s.rowsWith(v)) == 1 && (!isName || hasLimit)
	})
	if !found {
		return nil
	}
	at, coef := lower, r.Body.Coef(s.Ring.MonoOf(v))
	if s.bounds(v)[upper].Finite {
		at = upper
	}
	// coef*v has a bound on one side, so the rest of the body has one on the other.
	side, rest := upper-sideFor(coef.Mul(signOf(at))), row{Row: model.Row{Name: r.Name, Source: s.without(r, v)}}
	rest.Body, *rest.bound(side) = r.Body.AddScaled(coef.Neg(), s.Ring.PolyOf(v)),
		model.At(r.Lower.Value.Sub(coef.Mul(s.bounds(v)[at].Value)))
	bound := s.Combine(s.boundClaim(v, at, s.bounds(v)[at].Value))
	solved := s.substitute(bound, []symbolic.Poly{s.Ring.PolyOf(v)}, r.facts[:1])
	if rest.facts[side] = s.Combine(proof.Nonnegative(rest.slack(side)),
		proof.Scaled(coef.Abs(), solved)); rest.facts[side] == 0 {
		return nil
	}
	return transaction{
		eliminated{v, r.facts[lower], s.solvedFor(r, v)}, rewritten{row: r, to: rest.Row, facts: rest.facts},
	}
}
