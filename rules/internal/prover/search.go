package prover

import (
	"github.com/grcfind/grcfind/internal/priority"
	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/symbolic"
)

// extraDegree is how far a product's degree may exceed that of the target and of every premise.
const extraDegree = 2

// A premise's constant divides every monomial. That is tried only for the target's own, for short premises, and late.
const maxShortPremise, constantCost = 8, 3

// maxFreshCost caps what a product's new monomials cost, so that a long premise gets its turn.
const maxFreshCost = 4

// product is a premise times one term.
type product struct {
	premise    int
	multiplier symbolic.Term
}

type productKey struct {
	premise    int
	multiplier symbolic.Mono
}

type candidate struct {
	productKey
	cost, serial int
}

// Before puts the cheapest candidate first, and then the earliest.
func (a candidate) Before(b candidate) bool {
	return a.cost < b.cost || a.cost == b.cost && a.serial < b.serial
}

type search struct {
	*view.Forms
	premises []premise
	target   symbolic.Poly
	equality bool

	byAtom    map[symbolic.Atom][]productKey // each premise's monomials, under their first atom
	degree    int                            // of the target
	maxDegree int
	reached   map[symbolic.Mono]bool
	monos     []symbolic.Mono // those reached, in order
	offered   map[productKey]bool
	queue     priority.Queue[candidate]

	span       span.Span
	equalities []product
	generators []generator
	// leftover is the shortest part of the target that the products have left unexplained.
	leftover symbolic.Poly
}

// generator is a nonnegative polynomial: a product, or else a monomial of known sign.
type generator struct {
	product
	poly symbolic.Poly
}

func newSearch(v *view.Forms, premises []premise, target symbolic.Poly, equality bool) *search {
	s := &search{
		Forms: v, premises: premises, target: target, equality: equality, degree: v.Ring.PolyDegree(target),
		byAtom: map[symbolic.Atom][]productKey{}, reached: map[symbolic.Mono]bool{}, offered: map[productKey]bool{},
	}
	s.maxDegree = s.degree + extraDegree
	for i, p := range premises {
		_, rest := p.poly.Split()
		for _, t := range rest {
			atom := v.Ring.FirstAtom(t.Mono)
			s.byAtom[atom] = append(s.byAtom[atom], productKey{i, t.Mono})
		}
		s.maxDegree = max(s.maxDegree, v.Ring.PolyDegree(p.poly)+extraDegree)
	}
	s.reach(target, 0)
	for i, p := range premises {
		if len(p.poly) <= maxShortPremise && p.poly[0].Mono == symbolic.One {
			for _, t := range target {
				s.offer(productKey{i, t.Mono}, constantCost)
			}
		}
	}
	return s
}

// reach offers the products that hold one of p's monomials.
func (s *search) reach(p symbolic.Poly, cost int) {
	first := len(s.monos)
	for _, t := range p {
		if !s.reached[t.Mono] {
			s.reached[t.Mono], s.monos = true, append(s.monos, t.Mono)
		}
	}
	for _, m := range s.monos[first:] {
		for _, f := range s.Ring.Factors(m) {
			s.Budget.Spend(len(s.byAtom[f.Atom]))
			for _, term := range s.byAtom[f.Atom] {
				if multiplier, ok := s.Ring.DivMono(m, term.multiplier); ok {
					s.offer(productKey{term.premise, multiplier}, cost)
				}
			}
		}
	}
}

func (s *search) offer(key productKey, cost int) {
	poly := s.premises[key.premise].poly
	if s.offered[key] || !s.Budget.Spend(2*len(poly)) {
		return
	}
	s.offered[key] = true
	degree := s.Ring.Degree(key.multiplier) + s.Ring.PolyDegree(poly)
	if degree > s.maxDegree {
		return
	}
	cost += 1 + max(0, degree-s.degree) + s.Ring.Degree(key.multiplier)
	fresh := 0
	for _, t := range poly {
		if m, found := s.Ring.FindProduct(key.multiplier, t.Mono); !found || !s.reached[m] {
			fresh++
		}
	}
	if key.multiplier == symbolic.One {
		fresh = min(fresh, 1) // a premise as it stands is natural, however long
	}
	s.queue.Push(candidate{key, cost + min(fresh, maxFreshCost), len(s.offered)})
}

// run tries up to limit products. It returns those that add up to the target, less a remainder of evident sign.
func (s *search) run(limit int) (products []product, remainder symbolic.Poly, found bool) {
	rest, trace := s.target, span.Trace(nil)
	checkpoint := len(s.premises) + 2
	for n := 0; len(rest) > 0; n++ {
		last := n == limit || len(s.queue) == 0 || s.Budget.Exhausted()
		if !s.equality && (last || n == checkpoint) {
			if products, remainder, found = s.solveCone(); found {
				return products, remainder, true
			}
			checkpoint *= 3
		}
		if last {
			s.noteLeftover(rest)
			return nil, nil, false
		}
		if s.take(s.queue.Pop()) {
			rest, trace = s.span.Reduce(rest, trace, s.Budget)
			s.noteLeftover(rest)
		}
	}
	return s.equalityProducts(trace), nil, true
}

func (s *search) noteLeftover(rest symbolic.Poly) {
	if !s.equality {
		rest = rest.Without(func(t symbolic.Term) bool { return s.sign(t.Mono).Sign() == t.Coef.Sign() })
	}
	if len(rest) > 0 && (s.leftover == nil || len(rest) < len(s.leftover)) {
		s.leftover = rest
	}
}

// take multiplies a candidate out, and reports whether it is an equality.
func (s *search) take(c candidate) bool {
	p := s.premises[c.premise]
	next := product{c.premise, symbolic.Term{Mono: c.multiplier, Coef: symbolic.Int(1)}}
	if p.Inequality {
		if next.multiplier.Coef = s.sign(c.multiplier); next.multiplier.Coef.IsZero() {
			return false
		}
	}
	poly := s.Ring.Mul(symbolic.Poly{next.multiplier}, p.poly)
	s.Budget.Spend(4 * len(poly))
	s.reach(poly, c.cost)
	if !p.Inequality {
		s.span.Insert(poly, len(s.equalities), s.Budget)
		s.equalities = append(s.equalities, next)
	} else {
		s.generators = append(s.generators, generator{next, poly})
	}
	return !p.Inequality
}

// sign returns 1 or -1 if the ranges show that m never has the other sign, and otherwise 0.
func (s *search) sign(m symbolic.Mono) symbolic.Rat {
	if m == symbolic.One {
		return symbolic.Int(1)
	}
	switch values := s.Range(m.Term()); {
	case values.Lo >= 0:
		return symbolic.Int(1)
	case values.Hi <= 0:
		return symbolic.Int(-1)
	}
	return symbolic.Rat{}
}

func (s *search) equalityProducts(trace span.Trace) []product {
	var products []product
	for _, part := range s.span.Sources(trace) {
		p := s.equalities[part.Index]
		p.multiplier.Coef = part.Coef
		products = append(products, p)
	}
	return products
}

// solveCone looks for a nonnegative combination of the generators that equals the target modulo the span.
func (s *search) solveCone() (products []product, remainder symbolic.Poly, found bool) {
	var generators []generator
	for _, m := range s.monos {
		if sign := s.sign(m); !sign.IsZero() {
			generators = append(generators, generator{product{premise: none}, symbolic.Single(sign, m)})
		}
	}
	generators = append(generators, s.generators...)
	if !s.reached[symbolic.One] {
		generators = append(generators, generator{product{premise: none}, symbolic.Constant(symbolic.Int(1))})
	}
	columns := make([]symbolic.Poly, len(generators))
	for i, g := range generators {
		columns[i], _ = s.span.Reduce(g.poly, nil, s.Budget)
	}
	reduced, _ := s.span.Reduce(s.target, nil, s.Budget)
	weights, found := nonnegativeSolution(columns, reduced, s.Budget)
	if !found {
		return nil, nil, false
	}
	rest := s.target
	for i, g := range generators {
		rest = rest.AddScaled(weights[i].Neg(), g.poly)
		if g.premise == none {
			remainder = remainder.AddScaled(weights[i], g.poly)
		} else if !weights[i].IsZero() {
			g.multiplier.Coef = g.multiplier.Coef.Mul(weights[i])
			products = append(products, g.product)
		}
	}
	rest, trace := s.span.Reduce(rest, nil, s.Budget)
	return append(products, s.equalityProducts(trace)...), remainder, len(rest) == 0
}
