package derive

import (
	"errors"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Prover adds steps to a ledger. A step that is refused gives the zero Fact. Every step that uses that fails too, so a
// long derivation needs checking only at its end.
type Prover struct {
	Ledger *proof.Ledger
	Ring   *symbolic.Ring
	*Refusals
}

// Refusals records the steps that were expected to hold, but did not. A prover shares it with those of its cases.
type Refusals struct {
	Failures int
	// Cause is what the checker said of the last one.
	Cause error
}

// New returns a prover for a ledger.
func New(l *proof.Ledger) Prover { return Prover{l, l.System().Ring, &Refusals{}} }

// Poly returns the polynomial of a fact.
func (p Prover) Poly(f proof.Fact) symbolic.Poly { return p.Ledger.Claim(f).Poly }

// IsEquality reports whether a fact is one.
func (p Prover) IsEquality(f proof.Fact) bool { return p.Ledger.Claim(f).Equality }

// IsInteger reports whether an atom is an integer or binary variable.
func (p Prover) IsInteger(atom symbolic.Atom) bool { return p.Ledger.System().IsInteger(atom) }

// HasIntegers reports whether some variable is an integer or binary one.
func (p Prover) HasIntegers() bool {
	isInteger := func(v model.Variable) bool { return v.Type != model.Continuous }
	return slices.ContainsFunc(p.Ledger.System().Variables, isInteger)
}

// IsBinary reports whether an atom is an integer variable known to lie in [0, 1].
func (p Prover) IsBinary(atom symbolic.Atom) bool {
	lower, upper := p.Ledger.Bounds(atom)
	return p.IsInteger(atom) && lower.Below() >= 0 && upper.Above() <= 1
}

// BinariesIn returns the binaries among the factors of q's terms.
func (p Prover) BinariesIn(q symbolic.Poly) []symbolic.Atom {
	return slices.DeleteFunc(p.Ring.Atoms(q), func(atom symbolic.Atom) bool { return !p.IsBinary(atom) })
}

// Known returns the lemma of one fact.
func (p Prover) Known(f proof.Fact) Lemma {
	return Lemma{p.Poly(f), []proof.Term{proof.Scaled(plusOne, f)}, !p.IsEquality(f)}
}

// Prove adds a step that the caller expects to hold, and counts a failure if it does not. A true step that is
// refused because its terms cancel too much is none.
func (p Prover) Prove(step proof.Step) proof.Fact {
	fact, err := p.Ledger.Add(step)
	if err != nil && !slices.Contains(step.Uses(), 0) {
		if p.Cause = err; !errors.Is(err, proof.ErrCancellation) {
			p.Failures++
		}
	}
	return fact
}

// Try adds a step whose refusal is an answer, and no fault.
func (p Prover) Try(step proof.Step) proof.Fact {
	fact, _ := p.Ledger.Add(step)
	return fact
}

// TryShow proves a lemma that the checker may refuse, as it does one whose terms cancel too much.
func (p Prover) TryShow(a Lemma) proof.Fact {
	return p.Try(proof.Step{Kind: proof.Sum, Claim: a.Claim(), Terms: a.Terms})
}

// Fixing proves that a variable has its value, if its bounds meet. Otherwise it is zero.
func (p Prover) Fixing(variable symbolic.Atom) proof.Fact {
	if lower, upper := p.Ledger.Bounds(variable); lower.Finite && lower.Equal(upper) {
		return p.Combine(proof.Zero(p.Ring.PolyOf(variable).Shift(lower.Value.Neg())))
	}
	return 0
}

// Rewritten returns q - image == 0, where the image has a variable replaced, inside functions too, by what an equality
// makes it. It is 0 == 0 if the image is too large.
func (p Prover) Rewritten(q, variable symbolic.Poly, equality proof.Fact) Lemma {
	step := proof.Step{Kind: proof.Rewrite, Premises: []proof.Fact{equality}, Args: []symbolic.Poly{variable, q}}
	if fact := p.Try(step); fact != 0 {
		return p.Known(fact)
	}
	return Lemma{}
}

// Cleared returns an equality times the divisor of one of its reciprocals, which cancels.
func (p Prover) Cleared(row Lemma, reciprocal symbolic.Atom) Lemma {
	divisor := p.Ring.Info(reciprocal).Args[0]
	numerator, _ := p.Ring.Divide(row.Poly, p.Ring.MonoOf(reciprocal))
	return row.Times(p.Ring, divisor).Sub(p.Cancels(divisor, plusOne).Times(p.Ring, numerator))
}

// Combine proves a claim as a sum of terms, plus what the ranges show to be nonnegative.
func (p Prover) Combine(claim proof.Claim, terms ...proof.Term) proof.Fact {
	return p.Prove(proof.Step{Kind: proof.Sum, Claim: claim, Terms: terms})
}

// AtLeastZero proves q >= 0 from lemmas whose sum is at most q by the ranges.
func (p Prover) AtLeastZero(q symbolic.Poly, lemmas ...Lemma) proof.Fact {
	return p.Show(Lemma{q, Sum(lemmas...).Terms, true})
}

// Show proves a lemma. One that only restates a fact gives that fact.
func (p Prover) Show(a Lemma) proof.Fact { return p.ShowDivided(a.Claim(), nil, a) }

// ShowDivided proves a claim, given a lemma for the divisor times the claim. A nil divisor is 1.
func (p Prover) ShowDivided(claim proof.Claim, divisor symbolic.Poly, a Lemma) proof.Fact {
	terms := p.merged(a.Terms)
	if len(terms) == 1 && len(terms[0].Facts) == 1 {
		if only := terms[0].Facts[0]; p.IsEquality(only) == claim.Equality && p.Poly(only).Equal(claim.Poly) {
			return only
		}
	}
	return p.Prove(proof.Step{Kind: proof.Sum, Claim: claim, Divisor: divisor, Terms: terms})
}

// merged adds up the multipliers of each equality, and drops those that cancel.
func (p Prover) merged(terms []proof.Term) (merged []proof.Term) {
	place := map[proof.Fact]int{}
	for _, t := range terms {
		if len(t.Facts) == 1 && t.Square == nil && p.IsEquality(t.Facts[0]) {
			if i, found := place[t.Facts[0]]; found {
				merged[i].Multiplier = merged[i].Multiplier.Add(t.Multiplier)
				continue
			}
			place[t.Facts[0]] = len(merged)
		}
		merged = append(merged, t)
	}
	return slices.DeleteFunc(merged, func(t proof.Term) bool { return len(t.Multiplier) == 0 })
}

// Identity returns an instance of one of [proof.Identities].
func (p Prover) Identity(name string, args ...symbolic.Poly) Lemma {
	return p.Known(p.Prove(proof.Step{Kind: proof.Identity, Name: name, Args: args}))
}

// Cancels returns base^n * base^-n == 1.
func (p Prover) Cancels(base symbolic.Poly, n symbolic.Rat) Lemma {
	return p.Identity("sum-of-exponents", base, symbolic.Constant(n), symbolic.Constant(n.Neg()))
}

// Congruence returns atom == the same function of another argument, given that the two arguments are equal.
func (p Prover) Congruence(atom symbolic.Atom, argument symbolic.Poly, equal proof.Fact) Lemma {
	args := []symbolic.Poly{p.Ring.PolyOf(atom), argument}
	return p.Known(p.Prove(proof.Step{Kind: proof.Congruence, Premises: []proof.Fact{equal}, Args: args}))
}

// Squeeze proves f's polynomial to be zero, given a lemma that it is not positive either.
func (p Prover) Squeeze(f proof.Fact, opposite Lemma) proof.Fact {
	return p.Prove(proof.Step{Kind: proof.Squeeze, Premises: []proof.Fact{f, p.AtLeastZero(p.Poly(f).Neg(), opposite)}})
}

// Substituted returns a fact with each variable replaced, inside functions too, for which equalityOf gives an equality.
// It is zero if the row cancels away, or grows too large.
func (p Prover) Substituted(f proof.Fact, equalityOf func(symbolic.Atom) proof.Fact) proof.Fact {
	step := proof.Step{Kind: proof.Substitute, Premises: []proof.Fact{f}}
	for _, variable := range p.Ring.Variables(p.Poly(f)) {
		if equality := equalityOf(variable); equality != 0 {
			step.Args = append(step.Args, p.Ring.PolyOf(variable))
			step.Premises = append(step.Premises, equality)
		}
	}
	if len(step.Args) == 0 {
		return f
	}
	return p.Try(step)
}

// Replaced is Substituted for one variable.
func (p Prover) Replaced(f proof.Fact, variable symbolic.Atom, equality proof.Fact) proof.Fact {
	args := []symbolic.Poly{p.Ring.PolyOf(variable)}
	return p.Try(proof.Step{Kind: proof.Substitute, Premises: []proof.Fact{f, equality}, Args: args})
}

// Proved leaves out the steps that failed.
func Proved(facts ...proof.Fact) []proof.Fact {
	return slices.DeleteFunc(slices.Clone(facts), func(f proof.Fact) bool { return f == 0 })
}
