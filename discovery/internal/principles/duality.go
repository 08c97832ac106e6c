package principles

import (
	"context"
	"fmt"
	"github.com/grcfind/grcfind/internal/propagation"
	"math"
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
	variable func() derive.Definition
}

// Elements ties flow times effort, for the model's elements, to its own terms, and bounds each by its element's law.
//
// If A*v == b and e == c + A'*u, then v'e == c'v + b'u, for any matrix A. That is Tellegen's theorem in a network and
// Clapeyron's in a truss. It is one of the sums in which the products v[j]*u[i] cancel, so the search for those finds it
// however the rows are scaled. The same search finds that a revenue is a sum of prices times shares.
func Elements(ctx context.Context, pass *proposal.Pass) []proposal.Group {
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
			if !used[p] && p.isLinear() {
				laws.Add(p.describe(pass.View), p.quadraticCone(pass.View)...)
			} else if !used[p] {
				cones = append(cones, p.cones(pass.View)...)
			}
			if !used[p] {
				products.Add(fmt.Sprintf("This names %s.", p.name(pass.View)), p.variable().Fact)
			}
			used[p] = true
		}
	}
	laws.Separate = separatorOf(cones)
	return []proposal.Group{balances, laws, products}
}

// isInformative reports whether a sum is more than a row times one of its factors. Any product may be read as a flow that
// the model does not name, so with such flows the sum must span several rows, and hold an effort that is no mere variable.
func isInformative(s cancel.Sum, members []*power) bool {
	const leastRows = 3
	rows := map[proof.Fact]bool{0: true}
	for _, product := range s.Products {
		rows[product.Row] = true
	}
	isNamed := func(p *power) bool { return len(p.law.Terms) > 0 }
	isPlain := func(p *power) bool { return !isNamed(p) && p.isLinear() && len(p.effort.Varying()) == 1 }
	return all(members, isNamed) || len(rows) > leastRows && !all(members, isPlain)
}

func all[T any](list []T, passes func(T) bool) bool {
	return !slices.ContainsFunc(list, func(x T) bool { return !passes(x) })
}

// powersOf returns the model's elements, the product that defines the power of each, and the terms of those products.
func powersOf(pool *cancel.Pool) (powers []*power, products []cancel.Product, terms []symbolic.Mono) {
	v, seen := pool.View, map[string]bool{}
	for _, row := range append(v.Equalities(false), solvedRows(v, false)...) {
		if size := len(v.Poly(row)); size > view.MaxLocalTerms || !pool.Budget.Spend(size*size) {
			continue
		}
		for _, e := range elementsOf(v, row) {
			value := v.Ring.Mul(e.flow, e.effort)
			key := value.Monic().Key()
			if seen[key] || !e.isLinear() && !isTame(e.curve, v.Ledger.Range(e.effort)) {
				continue
			}
			p := &power{e, sync.OnceValue(func() derive.Definition { return v.Define(v.NameAfter("work", e.namesake(v)), value) })}
			definition := &cancel.Equality{Lemma: func() derive.Lemma { return p.variable().Lemma }}
			seen[key], powers = true, append(powers, p)
			products = append(products, cancel.Product{Equality: definition, Poly: value.Neg()})
			for _, t := range value {
				if pool.IsForeign(t.Mono) {
					terms, pool.Degree = append(terms, t.Mono), max(pool.Degree, pool.DegreeOf(t.Mono))
				}
			}
		}
	}
	return powers, products, terms
}

func (e *element) namesake(v *view.View) symbolic.Atom {
	if (len(e.law.Terms) == 0 || len(e.flow.Varying()) == 0) && len(v.Ring.Variables(e.size)) > 0 {
		return v.Ring.Variables(e.size)[0]
	}
	return v.Ring.Variables(e.flow)[0]
}

// quadraticCone returns flow^2 <= power*size for the law flow == size*effort, with the variables that it needs.
func (p *power) quadraticCone(v *view.View) []proof.Fact {
	r, work := v.Ring, p.variable()
	flow, size := v.DefineAfter("flow", p.namesake(v), p.flow), v.DefineAfter("size", p.namesake(v), p.size)
	v.AtLeastZero(size.Variable, size.Lemma)
	sign := v.AtLeastZero(work.Variable, work.Lemma, p.law.Times(r, p.effort), derive.Square(r, p.effort).Times(r, p.size))
	cone := v.AtLeastZero(r.Mul(work.Variable, size.Variable).Sub(r.Mul(flow.Variable, flow.Variable)),
		size.Times(r, work.Variable), work.Times(r, p.size), p.law.Times(r, p.flow.Neg()),
		flow.Times(r, flow.Variable.Add(p.flow).Neg()))
	facts := []proof.Fact{sign, flow.Fact, size.Fact, cone}
	// The tangents at the ends of the effort's range spare an LP many rounds in which its bound would not move.
	efforts := v.Ledger.Range(p.effort)
	for _, end := range []float64{efforts.Lo, efforts.Hi} {
		if end != 0 && math.Abs(end) < propagation.HugeBound {
			touch := symbolic.Rounded(end, slopeDigits)
			facts = append(facts, v.Show(cancel.Normalised(v.Prover, derive.Sum(
				derive.Square(r, p.effort.Shift(touch.Neg())).Times(r, p.size), work.Lemma,
				p.law.Times(r, p.effort.Shift(touch.Add(touch).Neg())),
			))))
		}
	}
	return facts
}

// cones returns the envelopes of the power, from both sides, over the flow and the size. Without a size, those over the
// effort count too.
func (p *power) cones(v *view.View) (cones []*cone) {
	r, work := v.Ring, p.variable()
	for _, sign := range signs {
		over := func(x symbolic.Poly, across symbolic.Univariate, law derive.Lemma) {
			c := &cone{
				x: x, y: work.Variable.Scale(sign), scale: p.size, span: v.Ledger.Range(p.effort),
				across: across, up: p.curve.With(r.Mul(placeholder(p.curve), p.curve.Poly).Scale(sign)),
			}
			c.prove = func(slope symbolic.Rat, tilted symbolic.Univariate) proof.Fact {
				line, _ := lowerBound(v.Prover, tilted, p.effort)
				row := derive.Sum(v.Known(line).Times(r, p.size), work.Scale(sign), p.law.Times(r, p.effort.Scale(sign)), law.Scale(slope.Neg()))
				return v.Show(cancel.Normalised(v.Prover, row))
			}
			cones = append(cones, c)
		}
		if over(p.flow, p.curve, p.law); p.size.Equal(unity) {
			over(p.effort, p.curve.With(placeholder(p.curve)), derive.Lemma{})
		}
	}
	return cones
}

func (e *element) name(v *view.View) string {
	flow, effort := e.flow, e.effort.Varying().Monic()
	if len(flow) == 1 {
		flow = flow.Monic()
	}
	return proposal.Text(v, flow) + " times " + proposal.Text(v, effort)
}

func (e *element) describe(v *view.View) string {
	return fmt.Sprintf("By its own law, %s is the square of the first over %s, which is convex.", e.name(v), proposal.Text(v, e.size))
}

func describeWork(v *view.View, members []*power) string {
	names := make([]string, len(members))
	for i, p := range members {
		names[i] = p.name(v)
	}
	return fmt.Sprintf("The balances times the efforts give the sum of %s; all other products cancel.", proposal.List(names))
}
