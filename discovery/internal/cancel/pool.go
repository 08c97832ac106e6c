package cancel

import (
	"slices"
	"sync"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// longestFactorRow is the length beyond which an equality is not multiplied. Its products would be too dense to pay.
const longestFactorRow = 64

// Equality says that Poly is zero. It is proved only if a row needs it.
type Equality struct {
	Poly  symbolic.Poly
	Lemma func() derive.Lemma
	// Row is the model's row that it is, if it is one.
	Row proof.Fact
}

// Lazy returns an equality whose proof is made at most once.
func Lazy(p symbolic.Poly, prove func() derive.Lemma) *Equality {
	return &Equality{Poly: p, Lemma: sync.OnceValue(prove)}
}

// Product is an equality times a factor.
type Product struct {
	*Equality
	Factor symbolic.Mono
	Poly   symbolic.Poly
}

// Pool holds the products that may take part in a sum.
type Pool struct {
	*view.View
	Products []Product
	// Degree limits that of the couplings in the products. A reciprocal does not count.
	Degree int
	Budget *work.Budget

	holders map[symbolic.Mono][]*Equality
	made    map[multiple]bool
	reached map[symbolic.Mono]bool
}

type multiple struct {
	of     *Equality
	factor symbolic.Mono
}

// NewPool returns a pool that may multiply the model's equalities, and the identity x*(1/x) == 1 for each divisor.
func NewPool(v *view.View, budget *work.Budget) *Pool {
	p := &Pool{
		View: v, Degree: 2, Budget: budget,
		holders: map[symbolic.Mono][]*Equality{}, made: map[multiple]bool{}, reached: map[symbolic.Mono]bool{},
	}
	for _, f := range v.Rows {
		if v.IsEquality(f) && v.ContinuousIn(v.Poly(f)) > 0 {
			p.Admit(&Equality{v.Poly(f), func() derive.Lemma { return v.Known(f) }, f})
		}
	}
	for _, m := range v.Terms {
		p.Degree = max(p.Degree, p.DegreeOf(m))
		if atom, single := v.Ring.AtomOf(m); single && p.Ring.IsReciprocal(atom) {
			base := v.Ring.Info(atom).Args[0]
			p.Admit(Lazy(v.Ring.Mul(base, m.Term()).Shift(symbolic.Int(-1)), func() derive.Lemma {
				return v.Cancels(base, symbolic.Int(1))
			}))
		}
	}
	return p
}

// Admit lets the pool multiply a further equality.
func (p *Pool) Admit(e *Equality) {
	if len(e.Poly) > longestFactorRow {
		return
	}
	for _, t := range e.Poly.Varying() {
		p.holders[t.Mono] = append(p.holders[t.Mono], e)
	}
}

// DegreeOf returns the degree of a monomial without its reciprocals.
func (p *Pool) DegreeOf(m symbolic.Mono) (degree int) {
	for _, f := range p.Ring.Factors(m) {
		if !p.Ring.IsReciprocal(f.Atom) {
			degree += int(f.Power)
		}
	}
	return degree
}

// IsCoupling reports whether a monomial is a product whose factors depend on several variables, or holds a reciprocal.
func (p *Pool) IsCoupling(m symbolic.Mono) bool {
	factors := p.Ring.Factors(m)
	if len(factors) == 2 && p.IsPolynomial(m.Term()) {
		return true
	}
	return p.DegreeOf(m) < p.Ring.Degree(m) || len(factors) > 1 && len(p.Ring.Variables(m.Term())) > 1
}

// IsForeign reports whether a monomial is a coupling that the model lacks.
func (p *Pool) IsForeign(m symbolic.Mono) bool { return !p.Has(m) && p.IsCoupling(m) }

// Couplings returns the model's couplings, but for those of binaries alone.
func (p *Pool) Couplings() []symbolic.Mono {
	return slices.DeleteFunc(slices.Clone(p.Terms), func(m symbolic.Mono) bool {
		return !p.IsCoupling(m) || p.ContinuousIn(m.Term()) == 0
	})
}

// Grow adds the products that hold one of the terms, while the budget lasts. It returns the foreign terms that they
// bring, and that it has not grown from before.
func (p *Pool) Grow(terms []symbolic.Mono) (fresh []symbolic.Mono) {
	first := len(p.Products)
	for _, m := range terms {
		p.reached[m] = true
	}
	p.eachMultiple(terms, p.Multiply)
	for _, product := range p.Products[first:] {
		for _, t := range product.Poly {
			if !p.reached[t.Mono] && p.IsForeign(t.Mono) {
				p.reached[t.Mono], fresh = true, append(fresh, t.Mono)
			}
		}
	}
	return fresh
}

// Close is Grow for the products that bring no further foreign term.
func (p *Pool) Close(terms []symbolic.Mono) {
	p.eachMultiple(terms, func(e *Equality, factor symbolic.Mono) {
		if !slices.ContainsFunc(e.Poly, func(t symbolic.Term) bool {
			m, found := p.Ring.FindProduct(factor, t.Mono)
			return !found && t.Mono != factor || found && !p.reached[m] && p.IsForeign(m)
		}) {
			p.Multiply(e, factor)
		}
	})
}

func (p *Pool) eachMultiple(terms []symbolic.Mono, visit func(*Equality, symbolic.Mono)) {
	for _, m := range terms {
		for _, divisor := range Divisors(p.Ring, m) {
			factor, _ := p.Ring.DivMono(m, divisor)
			for _, e := range p.holders[divisor] {
				if !p.Budget.Spend(1) {
					return
				}
				visit(e, factor)
			}
		}
	}
}

// Divisors returns a monomial's atoms, what each of them leaves of it, and the monomial itself.
func Divisors(r *symbolic.Ring, m symbolic.Mono) []symbolic.Mono {
	divisors := append(make([]symbolic.Mono, 0, 1+2*len(r.Factors(m))), m)
	for _, f := range r.Factors(m) {
		if rest, _ := r.DivMono(m, r.MonoOf(f.Atom)); rest != symbolic.One {
			divisors = append(divisors, r.MonoOf(f.Atom), rest)
		}
	}
	slices.Sort(divisors)
	return slices.Compact(divisors)
}

// Multiply adds one product, unless the pool has it, the model has it, or its degree is too high.
func (p *Pool) Multiply(e *Equality, factor symbolic.Mono) {
	if p.made[multiple{e, factor}] || factor == symbolic.One && e.Row != 0 {
		return
	}
	room := p.Degree - p.DegreeOf(factor)
	isTooHigh := func(t symbolic.Term) bool {
		return p.DegreeOf(t.Mono) > room && p.IsCoupling(p.Ring.MulMono(factor, t.Mono))
	}
	if !slices.ContainsFunc(e.Poly, isTooHigh) && !p.magnifies(e, factor) {
		p.made[multiple{e, factor}] = true
		p.Budget.Spend(len(e.Poly))
		p.Products = append(p.Products, Product{e, factor, p.Ring.Mul(factor.Term(), e.Poly)})
	}
}

// magnifies reports whether a factor is too large for a row with a quotient. A solver takes 1/x for 0 where x is huge,
// and the row times x would remove that point.
func (p *Pool) magnifies(e *Equality, factor symbolic.Mono) bool {
	const largest = 1e4
	return e.Row != 0 && p.Ring.AnyAtom(e.Poly, p.Ring.IsReciprocal) && !(p.Ledger.Range(factor.Term()).Mag() <= largest)
}
