package principles

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/grcfind/grcfind/discovery/internal/cancel"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	dualityRule = proposal.Declare(proposal.Rule{
		Family: "duality", Name: "work-balance", Principle: true,
		Meaning: "Flows obey balances, and efforts obey the transposed rows, so flow " +
			"times effort adds up to what is put in.",
	})
	coordinatesRule = proposal.Declare(proposal.Rule{
		Family: "duality", Name: "convex-coordinates", Principle: true,
		Meaning: "An element's law can be solved for its effort, which makes flow times " +
			"effort convex in the flow and the size.",
	})
	workRule = proposal.Declare(proposal.Rule{
		Family: "duality", Name: "work-product", Principle: true, Supplement: true,
		Meaning: "Flow times effort is also a product of two bounded factors.",
	})
)

// power is an element with a variable for flow times effort, which is made when a row needs it.
type power struct {
	*element
	variable func() derive.Definition
	isUsed   bool
}

// duality gathers the rows of a model's elements.
type duality struct {
	*cancel.Pool
	powers []*power
	// definitions holds, for each power, the product that defines its variable.
	definitions              []cancel.Product
	balances, laws, products proposal.Group
	envelopes                []*cone
}

// Elements ties flow times effort, for the model's elements, to its own terms, and bounds each by its element's law.
//
// If A*v == b and e == c + A'*u, then v'e == c'v + b'u, for any matrix A. That is Tellegen's theorem in a network and
// Clapeyron's in a truss. It is one of the sums in which the products v[j]*u[i] cancel, so the search for those finds
// it however the rows are scaled. The same search finds that a revenue is a sum of prices times shares.
func Elements(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	if cancel.IsNeedless(pass) {
		return nil
	}
	d := &duality{Pool: cancel.NewPool(pass.View, cancel.NewBudget(ctx, pass.View))}
	d.balances.Rule, d.laws.Rule, d.products.Rule = dualityRule, coordinatesRule, workRule
	terms := d.findPowers()
	if len(d.powers) == 0 {
		return nil
	}
	d.Close(d.Grow(d.Grow(terms)))
	// Until it is defined, each power's variable is a monomial that the ring does not have.
	unborn := symbolic.Mono(d.Ring.NumMonos())
	for i := range d.definitions {
		d.definitions[i].Poly = d.definitions[i].Poly.Add((unborn + symbolic.Mono(i)).Term())
	}
	isNew := func(m symbolic.Mono) bool { return m < unborn && !d.Has(m) }
	products, longest := slices.Concat(d.definitions, d.Products), len(d.Rows)+len(d.powers)
	sums := cancel.Eliminate(products, isNew, longest, cancel.NewBudget(ctx, d.View))

	d.Budget = cancel.NewBudget(ctx, d.View)
	for _, s := range sums {
		var members []*power
		for _, m := range s.Terms {
			if m >= unborn {
				members = append(members, d.powers[m-unborn])
			}
		}
		if ctx.Err() == nil && isInformative(s, members) {
			d.addBalance(s, members)
		}
	}
	d.laws.Separate = separatorOf(d.envelopes)
	return []proposal.Group{d.balances, d.laws, d.products}
}

// findPowers lists the products of flow and effort, and returns those of their terms that the model lacks.
func (d *duality) findPowers() (terms []symbolic.Mono) {
	seen := map[string]bool{}
	for _, e := range elementsIn(d.View, d.Budget) {
		if !e.isLinear() && !isTame(e.curve, d.Ledger.Range(e.effort)) {
			continue
		}
		value := d.Ring.Mul(e.flow, e.effort)
		key := value.Monic().Key()
		if seen[key] {
			continue
		}
		p := &power{element: e, variable: sync.OnceValue(func() derive.Definition {
			if !e.isLinear() && !d.BringsTerms(value) {
				return derive.Itself(value)
			}
			return d.Define(d.NameAfter("work", e.namesake(d.View)), value)
		})}
		definition := &cancel.Equality{Lemma: func() derive.Lemma { return p.variable().Lemma }}
		seen[key], d.powers = true, append(d.powers, p)
		d.definitions = append(d.definitions, cancel.Product{Equality: definition, Poly: value.Neg()})
		for _, t := range value {
			if d.IsForeign(t.Mono) {
				terms, d.Degree = append(terms, t.Mono), max(d.Degree, d.DegreeOf(t.Mono))
			}
		}
	}
	return terms
}

// isInformative reports whether a sum holds a power that no earlier one does, and is more than a row times one of its
// factors. With flows that the model does not name, it must span several rows.
func isInformative(s cancel.Sum, members []*power) bool {
	const leastRows = 3
	rows := map[proof.Fact]bool{0: true}
	for _, product := range s.Products {
		rows[product.Row] = true
	}
	isFresh := slices.ContainsFunc(members, func(p *power) bool { return !p.isUsed })
	isUnnamed := slices.ContainsFunc(members, func(p *power) bool { return !p.isNamed() })
	return isFresh && (!isUnnamed || len(rows) > leastRows)
}

func (d *duality) addBalance(s cancel.Sum, members []*power) {
	var names []string
	for _, p := range members {
		names = append(names, p.name(d.View))
	}
	const meaning = "The balances times the efforts give the sum of %s; all other products cancel."
	isTrace := func(m symbolic.Mono) bool { return !d.Ring.IsVariable(m) && !s.Holds(m) }
	d.balances.Add(fmt.Sprintf(meaning, proposal.List(names)), d.Show(d.Lemma(s), isTrace)...)
	for i, p := range members {
		if p.isUsed {
			continue
		}
		p.isUsed = true
		d.products.Add(fmt.Sprintf("This names %s.", names[i]), p.variable().Fact)
		d.addLaw(p.element, p.variable())
	}
}

// addLaw bounds a power by one element's law.
func (d *duality) addLaw(e *element, work derive.Definition) {
	if e.isDirect(d.View) {
		direct := e.law.Times(d.Ring, e.effort).Plus(e.lawSign(), work.Lemma)
		meaning := fmt.Sprintf("By its own law, %s is a function of the latter.", e.name(d.View))
		d.laws.Add(meaning, d.Prover.Show(direct))
	} else if e.law.Inequality {
		const meaning = "The limit on %s would bind at this size, which the true one bounds."
		d.laws.Add(fmt.Sprintf(meaning, proposal.Names(d.View, e.flow)), e.madeExact(d.View))
	}
	switch {
	case e.law.Inequality:
	case e.isLinear():
		d.laws.Add(e.describe(d.View), e.quadraticCone(d.View, work)...)
	default:
		d.envelopes = append(d.envelopes, e.cones(d.View, work)...)
	}
}
