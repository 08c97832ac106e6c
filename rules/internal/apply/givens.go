package apply

import (
	"errors"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules/internal/pattern"
	"github.com/grcfind/grcfind/rules/internal/prover"
	"github.com/grcfind/grcfind/rules/internal/syntax"
	"github.com/grcfind/grcfind/symbolic"
)

// offer lets the later proofs at a place use a lemma.
func (in *instance) offer(place pattern.Place, lemma derive.Lemma) {
	in.givens = append(in.givens, given{Place: place, lemma: lemma})
}

func (in *instance) offerFactsOf(place pattern.Place, lemma derive.Lemma) {
	for _, t := range lemma.Terms {
		in.offer(place, in.Known(t.Facts[0]))
	}
}

// takePieces offers the matched rows, and learns their wording.
func (in *instance) takePieces() {
	if in.Site != nil {
		in.wording.ByNames = true
		in.defined = slices.Clone(in.Site.Definitions)
		for _, lemma := range in.Site.Lemmas {
			in.offer(pattern.Place{Index: syntax.None}, lemma)
		}
	}
	for _, piece := range in.Pieces {
		if piece.Row != nil {
			in.offer(piece.Place, piece.Row.Lemma)
			in.Learn(in.wording, piece.Row.Poly)
			in.Budget.Spend(len(piece.Row.Poly))
		} else if spellings := in.Spellings(piece.Term); len(spellings) > 0 {
			in.Learn(in.wording, spellings[0])
		} else if in.Ring.Degree(piece.Term) > 1 {
			in.wording.ByNames = true // that is how the pattern found it
		}
	}
}

// takeGuards offers each guard as an inequality, and each strict one as a divisor.
func (in *instance) takeGuards() error {
	for i := range in.rule.Where {
		guard := &in.rule.Where[i]
		err := in.each(guard, func(place pattern.Place, p symbolic.Poly) error {
			g := given{Place: place}
			if guard.Op == syntax.Nonnegative || guard.Op == syntax.Positive {
				g.lemma = derive.Evident(p)
			}
			if guard.Op == syntax.Positive || guard.Op == syntax.Nonzero {
				g.divisor = p
			}
			in.givens = append(in.givens, g)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// takeHints offers the identities, squares and lines that the rule names. It waits until a claim needs a proof.
func (in *instance) takeHints() error {
	if in.hinted {
		return nil
	}
	in.hinted = true
	for i, g := range in.givens {
		if g.lemma.Inequality && len(g.lemma.Terms) == 0 { // a guard must be a fact before it can be multiplied by another
			in.givens[i].lemma = in.Known(in.Show(g.lemma))
		}
	}
	for i := range in.rule.Using {
		hint := &in.rule.Using[i]
		err := in.each(&hint.Relation, func(place pattern.Place, p symbolic.Poly) error {
			g, err := in.hint(hint, place, p)
			if err != nil {
				return failure(&hint.Relation, err)
			}
			g.Place = place
			in.givens = append(in.givens, g)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (in *instance) hint(hint *syntax.Hint, place pattern.Place, p symbolic.Poly) (given, error) {
	step := proof.Step{Kind: proof.Identity, Name: hint.Identity, Args: make([]symbolic.Poly, len(hint.Args))}
	for i, arg := range hint.Args {
		var ok bool
		if step.Args[i], ok = in.Eval(arg); !ok {
			return given{}, errNoValue
		}
	}
	switch hint.Identity {
	case syntax.Square:
		return given{square: step.Args[0]}, nil
	case syntax.PartHint:
		return in.part(step.Args[0], step.Args[1], step.Args[2], place)
	case "":
		if hint.Op == syntax.Zero {
			return in.congruence(p, place)
		}
		var err error
		if step, err = in.estimate(p); err != nil {
			return given{}, err
		}
	}
	in.Budget.Spend(proofCost)
	fact, err := in.Ledger.Add(step)
	if err != nil {
		return given{}, err
	}
	return given{lemma: in.Known(fact)}, nil
}

// lemma proves a claim that a hint needs, once.
func (in *instance) lemma(claim proof.Claim, place pattern.Place) (fact proof.Fact, err error) {
	key := fmt.Sprint("exactly", claim.Equality, claim.Poly.Key())
	if in.proved[key] == 0 {
		goal := prover.Goal{Written: claim, Normal: in.Normal(claim.Poly)}
		in.proved[key], err = prover.Prove(in.Forms, goal, in.givensFor(place), &prover.Memory{})
	}
	return in.proved[key], err
}

// part shows part*g == 0. It proves that whole*g == 0, and that the part lies between zero and the whole.
func (in *instance) part(part, whole, g symbolic.Poly, place pattern.Place) (given, error) {
	step := proof.Step{Kind: proof.Part, Args: []symbolic.Poly{g}}
	for _, claim := range []proof.Claim{
		proof.Zero(in.Ring.Mul(whole, g)), proof.Nonnegative(part), proof.Nonnegative(whole.Sub(part)),
	} {
		premise, err := in.lemma(claim, place)
		if err != nil {
			return given{}, err
		}
		step.Premises = append(step.Premises, premise)
	}
	fact, err := in.Checked(in.Prove(step))
	return given{lemma: in.Known(fact)}, err
}

// congruence reads p == 0 as f(a) == f(b), and proves that a == b.
func (in *instance) congruence(p symbolic.Poly, place pattern.Place) (given, error) {
	if len(p) == 0 {
		return given{}, nil
	}
	atoms := in.Ring.Atoms(p)
	if len(atoms) != 2 || len(in.Ring.Info(atoms[0]).Args) != 1 || len(in.Ring.Info(atoms[1]).Args) != 1 {
		return given{}, errNotCongruent
	}
	other := in.Ring.Info(atoms[1]).Args[0]
	difference := in.Ring.Info(atoms[0]).Args[0].Sub(other)
	fact, err := in.lemma(proof.Zero(difference), place)
	if err != nil {
		return given{}, err
	}
	return given{later: func() derive.Lemma { return in.Congruence(atoms[0], other, fact) }}, nil
}

var errNotCongruent = errors.New("it does not equate one function at two arguments")

// estimate reads p >= 0 as a*f(t) + b*t + c >= 0.
func (in *instance) estimate(p symbolic.Poly) (proof.Step, error) {
	line, ok := pattern.AsLine(in.Forms, p)
	if !ok {
		return proof.Step{}, errors.New("it does not compare one function with a line in its argument")
	}
	function := line.Term.Mono.Term()
	args := []symbolic.Poly{function, symbolic.Constant(line.Term.Coef), symbolic.Constant(line.Slope)}
	return proof.Step{Kind: proof.Estimate, Claim: proof.Nonnegative(p), Args: args}, nil
}
