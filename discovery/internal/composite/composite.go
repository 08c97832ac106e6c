package composite

import (
	"strings"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	plusOne  = symbolic.Int(1)
	minusOne = symbolic.Int(-1)
)

// prover adds the steps that the forms share.
type prover struct{ *proposal.Index }

func (p prover) zero(claim symbolic.Poly, terms ...proof.Term) proof.Fact {
	return p.Combine(proof.Zero(claim), terms...)
}

func (p prover) nonnegative(claim symbolic.Poly, terms ...proof.Term) proof.Fact {
	return p.Combine(proof.Nonnegative(claim), terms...)
}

// product returns the product of polynomials.
func (p prover) product(factors ...symbolic.Poly) symbolic.Poly {
	product := symbolic.Constant(plusOne)
	for _, factor := range factors {
		product = p.Ring.Mul(product, factor)
	}
	return product
}

// name returns an unused name made of a stem and the names of variables.
func (p prover) name(stem string, atoms ...symbolic.Atom) string {
	parts := []string{stem}
	for _, atom := range atoms {
		v, _ := p.Variable(atom)
		parts = append(parts, v.Name)
	}
	return p.Ledger.FreshName(strings.Join(parts, "_"))
}

// defined is a new variable that stands for a polynomial.
type defined struct {
	variable, value symbolic.Poly
	fact            proof.Fact // variable - value == 0
}

func (p prover) define(name string, value symbolic.Poly) defined {
	fact := p.Prove(proof.Step{Kind: proof.Define, Defines: []string{name}, Args: []symbolic.Poly{value}})
	return defined{variable: p.Poly(fact).Add(value), value: value, fact: fact}
}

// shares holds the new variables share[i] = part[i]/sum(part).
type shares struct {
	variables []symbolic.Poly
	of        []proof.Fact // share*sum - part == 0
	total     proof.Fact   // sum(share) - 1 == 0
}

// defineShares makes a share for each term of sum, which must be a nonnegative variable with a positive coefficient.
func (p prover) defineShares(stem string, sum symbolic.Poly) (shares, bool) {
	step := proof.Step{Kind: proof.Shares}
	for _, t := range sum {
		step.Defines = append(step.Defines, p.name(stem, p.atomOf(t.Mono)))
		step.Args = append(step.Args, symbolic.Poly{t})
		step.Premises = append(step.Premises, p.nonnegative(symbolic.Poly{t}))
	}
	s := shares{total: p.Prove(step)}
	if s.total == 0 {
		return s, false
	}
	var signs []proof.Fact
	for _, name := range step.Defines {
		signs = append(signs, p.Prove(proof.Step{Kind: proof.ShareSign, Name: name, Premises: []proof.Fact{s.total}}))
		s.of = append(s.of, p.Prove(proof.Step{Kind: proof.ShareOf, Name: name, Premises: []proof.Fact{s.total}}))
		s.variables = append(s.variables, p.Poly(signs[len(signs)-1]))
	}
	for _, share := range s.variables {
		p.nonnegative(share.Neg().Shift(plusOne), proof.Scaled(minusOne, s.total))
	}
	return s, true
}

func (p prover) atomOf(m symbolic.Mono) symbolic.Atom { return p.Ring.Factors(m)[0].Atom }

// proved returns the facts that are not zero.
func proved(facts ...proof.Fact) []proof.Fact {
	var kept []proof.Fact
	for _, f := range facts {
		if f != 0 {
			kept = append(kept, f)
		}
	}
	return kept
}
