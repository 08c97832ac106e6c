// Package closure finds the linear relations among a model's own terms that its linear equalities imply.
//
// It looks in three passes, from the sparsest relations to the most general, and keeps a relation only if the model's
// rows and the earlier ones do not give it when each term is read as a variable:
//
//  1. an equality times a factor, where the model has every product;
//  2. a factor times an implied equality among the variables that the model multiplies by that factor;
//  3. any combination of the remaining terms that becomes linear when the equalities are substituted.
package closure

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/algebra"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Rule describes closure's rows.
var Rule = proposal.Declare(proposal.Rule{
	Family: "closure", Name: "linear-closure",
	Meaning: "The linear equalities tie these terms together, which their separate relaxations forget.",
})

// Each phase may touch baseWork entries, plus workPerTerm for each term of the model.
const (
	baseWork    = 3_000_000
	workPerTerm = 30
	// maxExpansion limits the size of one term after substitution.
	maxExpansion = 2500
	// maxRelationTerms limits a relation of the third pass. A solver is slowed by denser rows.
	maxRelationTerms = 400
)

// reductionSearch looks for reduction constraints (Liberti and Pantelides, 2006): products of linear equalities that
// bring no new term.
type reductionSearch struct {
	*view.View
	ctx    context.Context
	linear *elimination
	// factors holds each monomial that the model multiplies by variables, and partners those variables, with 1 among them
	// if the monomial also stands alone.
	factors  []symbolic.Mono
	partners map[symbolic.Mono][]symbolic.Mono
	// known spans the model's equalities and the rows found.
	known *algebra.Span
	// related spans the nonlinear parts of the relations seen, new or not.
	related algebra.Span
	budget  int
	found   []proof.Fact
}

// Find returns proved rows. It leaves out those that follow linearly from the model's equalities and from the earlier
// sources' rows in the model's own terms.
func Find(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	x := pass.View
	f := reductionSearch{View: x, ctx: ctx, budget: baseWork + workPerTerm*x.Size()}
	equalities := x.Equalities(true)
	if f.factorise(); len(equalities) == 0 || len(f.factors) == 0 {
		return nil
	}
	f.linear = eliminate(ctx, x, equalities, f.budget)
	f.known = pass.KnownSpan(f.budget)
	f.multiplyRows(equalities)
	f.multiplyImplied()
	f.combineTerms()
	return []proposal.Group{{Rule: Rule, Facts: f.found}}
}

func (f *reductionSearch) factorise() {
	f.partners = map[symbolic.Mono][]symbolic.Mono{}
	for _, m := range f.Terms {
		for _, x := range f.Ring.Factors(m) {
			if f.Ring.IsFunction(x.Atom) {
				continue
			}
			factor, _ := f.Ring.DivMono(m, f.Ring.MonoOf(x.Atom))
			if f.partners[factor] == nil {
				if f.factors = append(f.factors, factor); f.Has(factor) {
					f.partners[factor] = []symbolic.Mono{symbolic.One}
				}
			}
			f.partners[factor] = append(f.partners[factor], f.Ring.MonoOf(x.Atom))
		}
	}
}

func (f *reductionSearch) exhausted() bool {
	return f.ctx.Err() != nil || f.linear.budget.Exhausted() || f.known.Work+f.related.Work > 2*f.budget
}

// multiplyRows is the first pass.
func (f *reductionSearch) multiplyRows(equalities []proof.Fact) {
	byLastVariable := map[symbolic.Mono][]proof.Fact{}
	for _, row := range equalities {
		if p := f.Poly(row); len(p) > 0 && p[len(p)-1].Mono != symbolic.One {
			byLastVariable[p[len(p)-1].Mono] = append(byLastVariable[p[len(p)-1].Mono], row)
		}
	}
	for _, factor := range f.factors {
		isNew := func(t symbolic.Term) bool {
			product, found := f.Ring.FindProduct(factor, t.Mono)
			return !found || !f.Has(product)
		}
		multiplier := factor.Term()
		for _, variable := range f.partners[factor] {
			for _, row := range byLastVariable[variable] {
				if !slices.ContainsFunc(f.Poly(row), isNew) && !f.exhausted() {
					f.offer(f.Ring.Mul(multiplier, f.Poly(row)), func() derive.Lemma { return f.Known(row).Times(f.Ring, multiplier) })
				}
			}
		}
	}
}

// multiplyImplied is the second pass.
func (f *reductionSearch) multiplyImplied() {
	budget := f.budget
	images := map[symbolic.Mono]algebra.Vector{}
	for _, factor := range f.factors {
		// A product that an earlier relation accounts for is not needed again.
		variables := slices.DeleteFunc(slices.Clone(f.partners[factor]), func(v symbolic.Mono) bool {
			return v != symbolic.One && f.related.Pivots(uint64(f.Ring.MulMono(factor, v)))
		})
		vectors := make([]algebra.Vector, len(variables))
		for i, v := range variables {
			if images[v] == nil {
				images[v] = algebra.VectorOf(f.linear.normalForm(v))
			}
			vectors[i], budget = images[v], budget-len(images[v])
		}
		if budget < 0 || f.exhausted() {
			return
		}
		multiplier := factor.Term()
		for _, circuit := range algebra.Circuits(vectors, &budget) {
			var forms, labels []symbolic.Poly
			for _, i := range circuit {
				forms = append(forms, f.linear.normalForm(variables[i]))
				labels = append(labels, variables[i].Term())
			}
			implied := span.Vanishing(forms, labels, f.linear.budget)
			f.offer(f.Ring.Mul(multiplier, implied), func() derive.Lemma {
				return f.linear.lemma(implied).Times(f.Ring, multiplier)
			})
		}
	}
}

// combineTerms is the third pass.
func (f *reductionSearch) combineTerms() {
	var terms []symbolic.Mono
	var vectors []algebra.Vector
	budget, entries := f.budget, f.budget/4
	images := map[symbolic.Atom][]algebra.Entry{}
	for _, m := range f.Terms {
		if f.Ring.Degree(m) > 1 && !f.related.Pivots(uint64(m)) && entries > 0 {
			if v, ok := f.expand(m, images); ok {
				terms, vectors, entries = append(terms, m), append(vectors, v), entries-len(v)
			}
		}
	}
	if f.exhausted() {
		return
	}
	circuits := algebra.Circuits(vectors, &budget)
	slices.SortStableFunc(circuits, func(a, b []int) int { return len(a) - len(b) })
	budget = f.budget / 8 // exact arithmetic is dearer
	for _, circuit := range circuits {
		if len(circuit) > maxRelationTerms || budget < 0 || f.exhausted() {
			return
		}
		var forms, labels []symbolic.Poly
		for _, i := range circuit {
			term := terms[i].Term()
			form, _ := derive.Substitute(f.Ring, term, f.linear.image)
			forms, labels, budget = append(forms, f.nonlinearPart(form)), append(labels, term), budget-len(form)
		}
		combination := span.Vanishing(forms, labels, f.linear.budget)
		linear, cofactors := derive.Substitute(f.Ring, combination, f.linear.image)
		f.offer(combination.Sub(linear), func() derive.Lemma { return f.linear.fromRows(cofactors) })
	}
}

// expand returns the nonlinear part of m after substitution. A monomial's key is the product of its atoms' keys.
func (f *reductionSearch) expand(m symbolic.Mono, images map[symbolic.Atom][]algebra.Entry) (algebra.Vector, bool) {
	// The product so far, split by degree: the constant, the linear part and the rest.
	parts := [3][]algebra.Entry{{{Key: 1, Value: 1}}}
	for _, factor := range f.Ring.Factors(m) {
		image := f.keyedImage(factor.Atom, images)
		for range factor.Power {
			if (len(parts[0])+len(parts[1])+len(parts[2]))*len(image) > maxExpansion {
				return nil, false
			}
			var next [3][]algebra.Entry
			for degree, part := range parts {
				for _, b := range image {
					to := degree
					if b.Key != 1 {
						to = min(degree+1, 2)
					}
					for _, a := range part {
						next[to] = append(next[to], algebra.Entry{Key: algebra.Mul(a.Key, b.Key), Value: algebra.Mul(a.Value, b.Value)})
					}
				}
			}
			parts = [3][]algebra.Entry{next[0], algebra.Gather(next[1]), algebra.Gather(next[2])}
		}
	}
	return parts[2], true
}

func (f *reductionSearch) keyedImage(atom symbolic.Atom, images map[symbolic.Atom][]algebra.Entry) []algebra.Entry {
	if images[atom] == nil {
		for _, t := range f.linear.normalForm(f.Ring.MonoOf(atom)) {
			entry := algebra.Entry{Key: 1, Value: algebra.Residue(t.Coef)}
			if t.Mono != symbolic.One {
				entry.Key = algebra.Scatter(uint64(t.Mono))
			}
			images[atom] = append(images[atom], entry)
		}
	}
	return images[atom]
}

func (f *reductionSearch) nonlinearPart(p symbolic.Poly) symbolic.Poly {
	return p.Without(func(t symbolic.Term) bool { return f.Ring.Degree(t.Mono) < 2 })
}

// offer proves and keeps the relation == 0, if it is new.
func (f *reductionSearch) offer(relation symbolic.Poly, prove func() derive.Lemma) {
	if !f.related.Add(algebra.VectorOf(f.nonlinearPart(relation))) || !f.known.Add(algebra.VectorOf(relation)) {
		return
	}
	lemma := prove()
	if f.linear.budget.Exhausted() {
		return
	}
	lemma = f.Shorten(lemma, false)
	if fact := f.Show(lemma); fact != 0 && len(lemma.Poly) > 0 {
		f.found = append(f.found, fact)
	}
}
