package principles

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/grcfind/grcfind/discovery/internal/cancel"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	dualityRule = proposal.Declare(proposal.Rule{
		Family: "duality", Name: "work-balance", Principle: true,
		Meaning: "Flows obey balances, and efforts obey the transposed rows, so flow times effort adds up to what is put in.",
	})
	coordinatesRule = proposal.Declare(proposal.Rule{
		Family: "duality", Name: "convex-coordinates", Principle: true,
		Meaning: "An element's law can be solved for its effort, which makes flow times effort convex in the flow and the size.",
	})
	workRule = proposal.Declare(proposal.Rule{
		Family: "duality", Name: "work-product", Principle: true, Supplement: true,
		Meaning: "Flow times effort is also a product of two bounded factors.",
	})
)

// power is an element with a variable for flow times effort, which is made when a row needs it.
type power struct {
	*element
	// others are further nonlinear laws for the same product, such as a demand solved for the price.
	others   []*element
	variable func() derive.Definition
}

// Elements ties flow times effort, for the model's elements, to its own terms, and bounds each by its element's law.
//
// If A*v == b and e == c + A'*u, then v'e == c'v + b'u, for any matrix A. That is Tellegen's theorem in a network and
// Clapeyron's in a truss. It is one of the sums in which the products v[j]*u[i] cancel, so the search for those finds it
// however the rows are scaled. The same search finds that a revenue is a sum of prices times shares.
func Elements(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	if cancel.IsNeedless(pass) {
		return nil
	}
	pool := cancel.NewPool(pass.View, cancel.NewBudget(ctx, pass.View))
	powers, definitions, terms := powersOf(pool)
	if len(powers) == 0 {
		return nil
	}
	pool.Close(pool.Grow(pool.Grow(terms)))
	// Until it is defined, each power's variable is a monomial that the ring does not have.
	unborn := symbolic.Mono(pass.Ring.NumMonos())
	for i := range definitions {
		definitions[i].Poly = definitions[i].Poly.Add((unborn + symbolic.Mono(i)).Term())
	}
	isNew := func(m symbolic.Mono) bool { return m < unborn && !pass.Has(m) }
	sums := cancel.Eliminate(append(definitions, pool.Products...), isNew, len(pass.Rows)+len(powers), cancel.NewBudget(ctx, pass.View))

	pool.Budget = cancel.NewBudget(ctx, pass.View)
	balances, laws := proposal.Group{Rule: dualityRule}, proposal.Group{Rule: coordinatesRule}
	products := proposal.Group{Rule: workRule}
	var cones []*cone
	used := map[*power]bool{}
	for _, s := range sums {
		var members []*power
		for _, m := range s.Terms {
			if m >= unborn {
				members = append(members, powers[m-unborn])
			}
		}
		if ctx.Err() != nil || !slices.ContainsFunc(members, func(p *power) bool { return !used[p] }) || !isInformative(s, members) {
			continue
		}
		balances.Add(describeWork(pass.View, members), pool.Show(pool.Lemma(s), func(m symbolic.Mono) bool {
			return !pass.Ring.IsVariable(m) && !slices.Contains(s.Terms, m)
		})...)
		for _, p := range members {
			if used[p] {
				continue
			}
			used[p] = true
			products.Add(fmt.Sprintf("This names %s.", p.name(pass.View)), p.variable().Fact)
			for _, e := range append(p.others, p.element) {
				if e.isDirect(pass.View) {
					direct := e.law.Times(pass.Ring, e.effort).Plus(e.lawSign(), p.variable().Lemma)
					laws.Add(fmt.Sprintf("By its own law, %s is a function of the latter.", e.name(pass.View)), pass.Show(direct))
				}
				if e.law.Inequality && !pass.Ledger.Range(at(e.curve, e.effort)).Contains(0) && !e.isDirect(pass.View) {
					laws.Add(fmt.Sprintf("The limit on %s binds at some size, which has the limit's own.", proposal.Names(pass.View, e.flow)), e.madeExact(pass.View))
				}
				switch {
				case e.law.Inequality:
				case e.isLinear():
					laws.Add(e.describe(pass.View), e.quadraticCone(pass.View, p.variable())...)
				default:
					cones = append(cones, e.cones(pass.View, p.variable())...)
				}
			}
		}
	}
	laws.Separate = separatorOf(cones)
	return []proposal.Group{balances, laws, products}
}

// isInformative reports whether a sum is more than a row times one of its factors. With flows that the model does not
// name, it must span several rows.
func isInformative(s cancel.Sum, members []*power) bool {
	const leastRows = 3
	rows := map[proof.Fact]bool{0: true}
	for _, product := range s.Products {
		rows[product.Row] = true
	}
	return len(rows) > leastRows || all(members, (*power).isNamed)
}

func all[T any](list []T, passes func(T) bool) bool {
	return !slices.ContainsFunc(list, func(x T) bool { return !passes(x) })
}

// powersOf returns the model's elements, the product that defines the power of each, and the terms of those products.
func powersOf(pool *cancel.Pool) (powers []*power, products []cancel.Product, terms []symbolic.Mono) {
	v, seen := pool.View, map[string]*power{}
	for _, e := range elementsIn(v, pool.Budget) {
		value := v.Ring.Mul(e.flow, e.effort)
		key := value.Monic().Key()
		if !e.isLinear() && !isTame(e.curve, v.Ledger.Range(e.effort)) {
			continue
		}
		if first := seen[key]; first != nil {
			if ratio, _ := v.Ring.Mul(first.flow, first.effort).Ratio(value); !e.isLinear() && e.isNamed() && (!e.law.Inequality || ratio.Sign() > 0) {
				e.flow, e.curve, e.law = e.flow.Scale(ratio), e.curve.With(e.curve.Poly.Scale(ratio)), e.law.Scale(ratio)
				first.others = append(first.others, e)
			}
			continue
		}
		p := &power{element: e, variable: sync.OnceValue(func() derive.Definition {
			if !e.isLinear() && !v.BringsTerms(value) {
				return derive.Itself(value)
			}
			return v.Define(v.NameAfter("work", e.namesake(v)), value)
		})}
		definition := &cancel.Equality{Lemma: func() derive.Lemma { return p.variable().Lemma }}
		seen[key], powers = p, append(powers, p)
		products = append(products, cancel.Product{Equality: definition, Poly: value.Neg()})
		for _, t := range value {
			if pool.IsForeign(t.Mono) {
				terms, pool.Degree = append(terms, t.Mono), max(pool.Degree, pool.DegreeOf(t.Mono))
			}
		}
	}
	return powers, products, terms
}

func describeWork(v *view.View, members []*power) string {
	names := make([]string, len(members))
	for i, p := range members {
		names[i] = p.name(v)
	}
	return fmt.Sprintf("The balances times the efforts give the sum of %s; all other products cancel.", proposal.List(names))
}
