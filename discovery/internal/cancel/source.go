package cancel

import (
	"context"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/algebra"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	ownTermsRule = proposal.Declare(proposal.Rule{
		Family: "cancellation", Name: "cancelled-terms", Principle: true,
		Meaning: "Equalities times factors add up to a row in the model's own terms, since all new ones cancel.",
	})
	squaresRule = proposal.Declare(proposal.Rule{
		Family: "cancellation", Name: "cancelled-products", Principle: true,
		Meaning: "Equalities times factors turn a product into terms of one variable each, such as squares.",
	})
)

const (
	// Each phase may take baseSteps, and stepsPerTerm for each term of the model's rows.
	baseSteps, stepsPerTerm = 60_000, 60
	// longestRow limits the terms of a row. A solver is slowed by denser ones.
	longestRow = 400
)

// NewBudget returns the work that one phase may take on a model.
func NewBudget(ctx context.Context, v *view.View) *work.Budget {
	// Many rows among few variables are mostly redundant, and earn no further work.
	const termsPerVariable = 12
	return work.NewBudget(ctx, baseSteps+stepsPerTerm*min(v.Size(), termsPerVariable*v.Ring.NumVariables()))
}

// IsNeedless reports whether an earlier source has found a convex form of the whole model, which leaves little for sums
// of products to gain.
func IsNeedless(pass *proposal.Pass) bool {
	return slices.ContainsFunc(pass.Earlier, func(g proposal.Group) bool { return g.Convex })
}

// Find returns the sums of products that speak of the model's couplings and hold no foreign one. New terms in one
// variable, such as squares, may stay. It leaves out what the model's equalities and the earlier sources' give.
func Find(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	if IsNeedless(pass) {
		return nil
	}
	p := NewPool(pass.View, NewBudget(ctx, pass.View))
	couplings := p.Couplings()
	if len(couplings) == 0 {
		return nil
	}
	p.Close(p.Grow(p.Grow(append(couplings, p.AdmitComplements()...))))
	p.Degree++
	p.Close(p.Grow(p.commonMultiples(couplings)))
	sums := Eliminate(p.Products, p.IsForeign, longestRow, NewBudget(ctx, pass.View))
	sums = slices.DeleteFunc(sums, func(s Sum) bool { return !p.replacesCoupling(s) || p.isClosure(s) })
	if len(sums) == 0 {
		return nil
	}
	p.Budget = NewBudget(ctx, pass.View)
	known := pass.KnownSpan(modularSteps * (baseSteps + stepsPerTerm*pass.Size()))
	groups := []proposal.Group{{Rule: ownTermsRule}, {Rule: squaresRule}}
	for _, s := range sums {
		if before := known.Work; !p.Budget.Exhausted() {
			if lemma := p.Lemma(s); known.Add(algebra.VectorOf(lemma.Poly)) {
				group := &groups[0]
				if !p.hasAll(s) {
					group = &groups[1]
				}
				group.Add(p.Describe(s), p.Show(lemma, func(m symbolic.Mono) bool { return !s.Holds(m) })...)
			}
			p.Budget.Spend((known.Work - before) / modularSteps)
		}
	}
	return groups
}

// commonMultiples returns the least common multiples of the products of two that share a factor, where few do. Two
// equalities that hold such products cancel in that multiple, as in Buchberger's algorithm. So a speed that changes by
// acceleration times a step of free length, over a given distance, gives the law of kinetic energy.
func (p *Pool) commonMultiples(couplings []symbolic.Mono) (multiples []symbolic.Mono) {
	const fewUses = 4
	partners := map[symbolic.Atom][]symbolic.Mono{}
	for _, m := range couplings {
		if factors := p.Ring.Factors(m); len(factors) == 2 && p.Ring.Degree(m) == 2 && len(p.holders[m]) > 0 {
			for i, f := range factors {
				if p.Uses(f.Atom) > fewUses {
					continue
				}
				for _, other := range partners[f.Atom] {
					multiples = append(multiples, p.Ring.MulMono(m, other))
				}
				partners[f.Atom] = append(partners[f.Atom], p.Ring.MonoOf(factors[1-i].Atom))
			}
		}
	}
	return multiples
}

// modularSteps is the number of steps modulo a prime that cost as much as one in exact arithmetic.
const modularSteps = 16

// replacesCoupling reports whether a sum holds a coupling, or adds up rows that do. Any linear row gives sums of
// squares.
func (p *Pool) replacesCoupling(s Sum) bool {
	isCoupling := func(t symbolic.Term) bool { return p.IsCoupling(t.Mono) }
	isCoupledRow := func(q Product) bool { return q.Row != 0 && slices.ContainsFunc(q.Equality.Poly, isCoupling) }
	return slices.ContainsFunc(s.Terms, p.IsCoupling) || slices.ContainsFunc(s.Products, isCoupledRow)
}

// isClosure reports whether a sum is one that closure finds: in the model's terms, from its linear equalities.
func (p *Pool) isClosure(s Sum) bool {
	return p.hasAll(s) &&
		!slices.ContainsFunc(s.Products, func(q Product) bool { return !p.Ring.IsLinear(q.Equality.Poly) })
}

func (p *Pool) hasAll(s Sum) bool {
	return !slices.ContainsFunc(s.Terms, func(m symbolic.Mono) bool { return !p.Has(m) })
}

// Describe says in the model's names which products a sum adds up.
func (p *Pool) Describe(s Sum) string {
	var phrases []string
	for _, product := range s.Products {
		switch factor := proposal.Text(p.View, product.Factor.Term()); {
		case product.Row != 0:
			phrases = append(phrases, fmt.Sprintf("%s times %s", proposal.RowName(p.View, product.Row), factor))
		case product.Factor == symbolic.One:
			phrases = append(phrases, fmt.Sprintf("the equality %s == 0", proposal.Text(p.View, product.Equality.Poly)))
		}
	}
	switch {
	case len(phrases) == 0:
		return "A divisor times its reciprocal is 1."
	case len(phrases) == 1:
		return fmt.Sprintf("This is %s, which ties together terms that are relaxed one by one.", phrases[0])
	}
	return fmt.Sprintf("This adds up %s; the new products cancel.", proposal.List(phrases))
}
