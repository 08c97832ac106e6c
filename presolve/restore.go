package presolve

import (
	"cmp"
	"math"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// learnSpellings notes the user's terms in which presolve has replaced a name by the term that it names.
func (r *Result) learnSpellings() {
	s := r.state
	if !slices.ContainsFunc(s.eliminated, s.holdsName) {
		return
	}
	r.spellings = map[symbolic.Mono]symbolic.Poly{}
	images, seen := symbolic.Substitution{Ring: s.Ring, Image: s.valueOf}, map[symbolic.Mono]bool{}
	learn := func(m symbolic.Mono) {
		own := m.Term()
		if seen[m] || !slices.ContainsFunc(replaceableIn(s.Ring, own), s.holdsName) {
			return
		}
		seen[m] = true
		image, ok := images.Apply(own)
		constant, term := image.Split()
		if ok && len(term) == 1 && !s.Ring.IsLinear(term) && (r.spellings[term[0].Mono] == nil || s.Ring.IsVariable(m)) {
			r.spellings[term[0].Mono] = own.Shift(constant.Neg()).Scale(term[0].Coef.Inv())
		}
	}
	system := r.Ledger.System()
	for _, row := range append(slices.Clip(system.Rows), model.Row{Body: system.Objective}) {
		for _, t := range row.Body {
			for _, f := range s.Ring.Factors(t.Mono) {
				learn(s.Ring.MonoOf(f.Atom))
			}
			learn(t.Mono)
		}
	}
}

// holdsName reports whether a variable was eliminated in favour of a nonlinear expression, or of a sum.
func (s *problem) holdsName(v symbolic.Atom) bool {
	value, eliminated := s.valueOf(v)
	_, terms := value.Split()
	return eliminated && (len(terms) > 1 || !s.Ring.IsLinear(terms))
}

// spelt writes p's terms as the user does. A solver relaxes a term and its name as one, but not two spellings of it.
func (r *Result) spelt(p symbolic.Poly) symbolic.Poly {
	ring := r.state.Ring
	var terms []symbolic.Term
	for _, t := range p {
		product := r.spellings[t.Mono]
		if product == nil {
			product = symbolic.Unity
			for _, f := range ring.Factors(t.Mono) {
				factor := r.spellings[ring.MonoOf(f.Atom)]
				if factor == nil {
					factor = ring.PolyOf(f.Atom)
				}
				product = ring.Mul(product, ring.Power(factor, symbolic.Int(int64(f.Power))))
			}
		}
		terms = append(terms, product.Scale(t.Coef)...)
	}
	return symbolic.Collect(terms)
}

// Restore returns a fact about the presolved model in the user's own variables and terms. It is zero if that fails.
func (r *Result) Restore(f proof.Fact) proof.Fact {
	s := r.state
	if claim := r.Ledger.Claim(f); r.spellings != nil {
		if spelt := r.spelt(claim.Poly); !spelt.Equal(claim.Poly) {
			f = cmp.Or(s.transfer(f, proof.Claim{Poly: spelt, Equality: claim.Equality}), f)
		}
	}
	for f != 0 && len(s.standsFor) > 0 {
		var args []symbolic.Poly
		var equalities []proof.Fact
		for _, v := range replaceableIn(s.Ring, s.Poly(f)) {
			if s.standsFor[v] != 0 {
				args, equalities = append(args, s.Ring.PolyOf(v)), append(equalities, s.standsFor[v])
			}
		}
		if len(args) == 0 {
			break
		}
		f = s.substitute(f, args, equalities)
	}
	return f
}

// transfer proves a claim whose image is the polynomial of a fact. It returns zero if that fails.
func (s *problem) transfer(f proof.Fact, claim proof.Claim) proof.Fact {
	difference, _, ok := s.rewrite(claim.Poly)
	if !ok || difference == 0 {
		return 0
	}
	one := symbolic.Int(1)
	fact, _ := s.Ledger.Combine(claim, proof.Scaled(one, f), proof.Scaled(one, difference))
	return fact
}

// InOwnVariables returns p without the variables that presolve has made.
func (r *Result) InOwnVariables(p symbolic.Poly) symbolic.Poly {
	s := r.state
	if len(s.standsFor) == 0 {
		return p
	}
	image, _ := (&symbolic.Substitution{Ring: s.Ring, Image: func(v symbolic.Atom) (symbolic.Poly, bool) {
		if s.standsFor[v] == 0 {
			return nil, false
		}
		definition, _ := s.Ledger.Definition(v)
		return r.InOwnVariables(definition.Numerator), true
	}}).Apply(p)
	return image
}

// Postsolve returns the user's point for one of [Result.System]. Each value lies within its declared bounds.
func (r *Result) Postsolve(x []float64) []float64 {
	s := r.state
	if r.values == nil {
		w := s.newWriter()
		for i := range r.model.Variables {
			r.values = append(r.values, cmp.Or(w.variable(i), symbolic.Var(i)))
		}
	}
	point := symbolic.EvaluateAll(r.values, x)
	for i, v := range r.model.Variables {
		low, high := v.Range()
		if math.IsNaN(point[i]) || math.IsInf(point[i], 0) {
			point[i] = 0
		}
		if low.Finite {
			point[i] = max(point[i], low.Value.Float())
		}
		if high.Finite {
			point[i] = min(point[i], high.Value.Float())
		}
	}
	return point
}

// Expr returns p in the user's variables, with each offset kept in its brackets, since multiplying it out cancels
// digits.
func (r *Result) Expr(p symbolic.Poly) *symbolic.Expr {
	s := r.state
	if len(s.standsFor) == 0 {
		return s.Ring.Expr(p)
	}
	w := (&problem{Prover: s.Prover}).newWriter()
	for _, v := range s.Ring.Variables(p) {
		if s.standsFor[v] != 0 {
			w.variables[s.Ring.Info(v).Var] = s.Ring.Expr(r.InOwnVariables(s.Ring.PolyOf(v)))
		}
	}
	return w.expr(s.Ring.Expr(p))
}

// Bracketed takes e, which states p in the user's variables, and puts the offsets inside its functions back in their
// brackets. Multiplied out, log((x + 20)^5) would lose most of its digits near x = -20.
func (r *Result) Bracketed(e *symbolic.Expr, p symbolic.Poly) *symbolic.Expr {
	ring := r.state.Ring
	if len(r.state.standsFor) == 0 {
		return e
	}
	arguments := map[string]*symbolic.Expr{}
	ring.Walk(p, func(atom symbolic.Atom) bool {
		for _, argument := range ring.Info(atom).Args {
			if own := r.InOwnVariables(argument); len(own) > len(argument) && !ring.IsLinear(argument) {
				arguments[own.Key()] = r.Expr(argument)
			}
		}
		return true
	})
	var rewrite func(e *symbolic.Expr) *symbolic.Expr
	rewrite = func(e *symbolic.Expr) *symbolic.Expr {
		if len(arguments) == 0 || len(e.Args) == 0 {
			return e
		}
		if e.Op == symbolic.OpSum {
			if bracketed := arguments[ring.Canonical(e)[0].Key()]; bracketed != nil {
				return bracketed
			}
		}
		copied := *e
		copied.Args = make([]*symbolic.Expr, len(e.Args))
		for i, arg := range e.Args {
			copied.Args[i] = rewrite(arg)
		}
		return &copied
	}
	return rewrite(e)
}
