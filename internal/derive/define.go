package derive

import (
	"math"

	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Definition is a variable that stands for a polynomial. Its Lemma shows Variable - Value == 0, or for a quotient
// Variable*divisor - Value == 0.
type Definition struct {
	Variable, Value symbolic.Poly
	// Fact is the step that made the variable. It is zero if that failed, or if none was needed.
	Fact proof.Fact
	Lemma
}

// Itself returns the definition of a value that needs no new variable.
func Itself(value symbolic.Poly) Definition { return Definition{Variable: value, Value: value} }

// Define makes a variable for a value, over a divisor if one is given. A name that is taken gets a number.
func (p Prover) Define(name string, value symbolic.Poly, divisor ...symbolic.Poly) Definition {
	name = p.Ledger.FreshName(name)
	args := append([]symbolic.Poly{value}, divisor...)
	fact := p.Prove(proof.Step{Kind: proof.Define, Defines: []string{name}, Args: args})
	d := Definition{Variable: value, Value: value, Fact: fact, Lemma: p.Known(fact)}
	if atom, made := p.Ledger.Variable(name); made {
		d.Variable = p.Ring.PolyOf(atom)
	}
	return d
}

// DefinitionOf returns the lemma that made a variable.
func (p Prover) DefinitionOf(variable symbolic.Poly) Lemma {
	definition, _ := p.Ledger.Definition(p.Ring.FirstAtom(variable[0].Mono))
	return p.Known(definition.Fact)
}

// Bound proves that a variable lies within the range of its value.
func (p Prover) Bound(d Definition) {
	for _, sign := range []symbolic.Rat{plusOne, minusOne} {
		if least := p.Ledger.Range(d.Value.Scale(sign)).Lo; math.Abs(least) < propagation.HugeBound {
			p.AtLeastZero(d.Variable.Scale(sign).Shift(RoundDown(symbolic.Exact(least)).Neg()), d.Scale(sign))
		}
	}
}

// Shares are variables for the parts of a sum, each divided by the sum. They exist where the sum is zero too.
type Shares struct {
	// Parts holds a definition for each: share*sum - part == 0.
	Parts []Definition
	// Total shows that they add up to 1. It is zero if the ranges allow a part to be negative.
	Total proof.Fact
}

// DefineShares makes a share for each part, with the given names, and proves that each lies in [0, 1].
func (p Prover) DefineShares(names []string, parts []symbolic.Poly) Shares {
	step := proof.Step{Kind: proof.Shares, Args: parts}
	for i, part := range parts {
		step.Defines = append(step.Defines, p.Ledger.FreshName(names[i]))
		step.Premises = append(step.Premises, p.AtLeastZero(part))
	}
	s := Shares{Total: p.Prove(step)}
	if s.Total == 0 {
		return s
	}
	for i, name := range step.Defines {
		sign := p.Prove(proof.Step{Kind: proof.ShareSign, Name: name, Premises: []proof.Fact{s.Total}})
		fact := p.Prove(proof.Step{Kind: proof.ShareOf, Name: name, Premises: []proof.Fact{s.Total}})
		s.Parts = append(s.Parts, Definition{p.Poly(sign), parts[i], fact, p.Known(fact)})
	}
	for _, share := range s.Parts {
		p.AtLeastZero(unity.Sub(share.Variable), p.Known(s.Total).Neg())
	}
	return s
}
