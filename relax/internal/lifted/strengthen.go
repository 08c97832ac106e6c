package lifted

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// progress counts the parts of a graph that Strengthen has looked at.
type progress struct{ columns, terms, constraints int }

// reformulations is the table of what Strengthen tries, in order.
var reformulations = plugin.NewTable("reformulation",
	reformulation{Name: "coefficients", Doc: "Shrinks each integer's coefficient to what the bounds need.",
		Run: (*strengthener).tightenRows},
	reformulation{Name: "log-mean-terms", Doc: "Makes one term of each logarithmic mean.",
		Run: (*strengthener).foldLogMeans},
	reformulation{Name: "mixed-terms", Doc: "Bounds the products of unbounded variables by their own powers.",
		Run: (*strengthener).boundMixedTerms},
	reformulation{Name: "univariate-terms", Doc: "Makes one function of each subexpression in one variable.",
		Run: (*strengthener).composeFunctions},
)

type reformulation = plugin.Plugin[func(*strengthener)]

// Strengthen adds what holds only within a box, which must contain every later one: smaller coefficients, and
// single terms for whole subexpressions. It looks at each part once, and reports whether
// the graph has changed, in which case the plan is out of date.
func (g *Graph) Strengthen(ctx context.Context, box []span, plan *Plan) bool {
	extent := func() progress { return progress{len(g.Columns), len(g.Terms), len(g.Constraints)} }
	s := strengthener{Graph: g, box: box, plan: plan, from: g.strengthened, to: extent()}
	g.strengthened = s.to
	s.expandRaises()
	for _, r := range reformulations.Enabled(ctx) {
		if !g.ForSearch {
			break
		}
		start, before := r.Start(), len(g.Constraints)+len(g.Terms)
		r.Run(&s)
		r.Stop(start, len(g.Constraints)+len(g.Terms)-before)
	}
	return s.changed || s.to != extent()
}

type strengthener struct {
	*Graph
	box      []span
	plan     *Plan
	from, to progress
	changed  bool
	sources  []Column
}

// restricted is a function on a part of its domain.
type restricted struct {
	symbolic.Function
	domain span
}

func (f restricted) Domain() span { return f.domain }

// RestrictFunctions finds the functions that have one curvature on the box, as 1/x and x^3 have for positive x.
func (g *Graph) RestrictFunctions(box []span) {
	for i := range g.Terms {
		t := &g.Terms[i]
		if !g.ForSearch || t.Kind != FunctionTerm || t.Bend != symbolic.Indefinite {
			continue
		}
		if x := box[t.A].Intersect(t.F.Domain()); x.Lo < x.Hi {
			if bend, until := t.F.Shape(x); until == x.Hi && bend != symbolic.Indefinite {
				t.F, t.Bend = restricted{t.F, x}, bend
			}
		}
	}
}

// expandRaises ties a^b to exp(b*log(a)), which needs a positive a, and a^a to exp(a*log(a)), which holds at 0 too.
func (s *strengthener) expandRaises() {
	for _, t := range s.Terms {
		if t.Kind != RaiseTerm || s.expanded[t.Result] || s.box[t.A].Lo < 0 || s.box[t.A].Lo == 0 && t.A != t.B {
			continue
		}
		s.expanded[t.Result] = true
		var exponent Column
		if t.A == t.B {
			exponent = s.named("xlogx", t.A)
		} else {
			exponent = s.product([]Power{{t.B, plusOne}, {s.named("log", t.A), plusOne}})
		}
		s.prefer(t.Result, Form{{s.named("exp", exponent), plusOne}})
	}
}

// prefer defines a column anew, and lets the LP forget how it was first defined.
func (g *Graph) prefer(c Column, f Form) {
	g.define(c, f, Definition)
	g.Columns[c].preferred, g.Columns[c].hasPreferred = int32(len(g.Constraints)-1), true
}

func (s *strengthener) tightenRows() {
	for i := range s.to.constraints {
		if k := &s.Constraints[i]; k.Role == Stated && !k.coned && (i >= s.from.constraints && !k.tightened || s.retighten) {
			if tighter, ok := s.tightenCoefficients(k, s.box); ok {
				k.Role, tighter.tightened = Hint, true
				s.Constraints = append(s.Constraints, tighter)
			}
		}
	}
	s.retighten = false
}

// Retighten has the next Strengthen look at the coefficients of every row again, since the box has shrunk.
func (g *Graph) Retighten() { g.retighten = true }

// boundMixedTerms helps propagation to bound a polynomial that grows in every direction, such as x^4 + y^4 - x*y. By
// the inequality of the means, a monomial of even degree d is at most sum (a_i/d)*x_i^d in size. That leaves a
// function of each variable alone.
func (s *strengthener) boundMixedTerms() {
	const longest = 50
	for i := s.from.constraints; i < s.to.constraints; i++ {
		k := s.Constraints[i]
		isUnboundedProduct := func(c Column) bool { return len(s.Columns[c].factors) > 1 && !s.box[c].IsBounded() }
		if !k.expandedForm || len(k.form) > longest || !slices.ContainsFunc(k.Index, isUnboundedProduct) {
			continue
		}
		for _, side := range [...]Side{Below, Above} {
			if !interval.IsFinite(side.end(k.Bounds)) || k.owner == Objective && side == Below {
				continue
			}
			if lower, ok := s.separableBelow(k.atMostZero(side)); ok {
				hint := newConstraint(lower, sides{upper: nonnegative.lower}, Hint, k.owner, k.Origin)
				hint.separable = true
				s.Constraints = append(s.Constraints, hint)
			}
		}
	}
}

// separableBelow returns a form that is at most f, without its products of unbounded columns. It fails if there are
// none, or if some factor has no higher power of its own in f.
func (s *strengthener) separableBelow(f Form) (lower Form, ok bool) {
	own := map[Column]int64{}
	for _, e := range f {
		if factors := s.Columns[e.column].factors; len(factors) == 1 && e.coef.Sign() > 0 {
			if n, whole := factors[0].Exponent.Int64(); whole && n%2 == 0 {
				own[factors[0].Base] = max(own[factors[0].Base], n)
			}
		}
	}
	for _, e := range f {
		factors, degree := s.Columns[e.column].factors, int64(0)
		if len(factors) < 2 || s.box[e.column].Scale(float64(e.coef.Sign())).Lo > -inf {
			lower = append(lower, e)
			continue
		}
		for _, p := range factors {
			n, whole := p.Exponent.Int64()
			if degree += n; !whole || n < 0 {
				return nil, false
			}
		}
		if slices.ContainsFunc(factors, func(p Power) bool { return own[p.Base] < degree }) {
			return nil, false
		}
		for _, p := range factors {
			share := e.coef.Abs().Neg().Mul(p.Exponent).Quo(symbolic.Int(2 * degree))
			for _, even := range [...]int64{degree - degree%2, degree + degree%2} { // |x|^3 <= (x^2 + x^4)/2
				lower, ok = append(lower, Entry{s.product([]Power{{p.Base, symbolic.Int(even)}}), share}), true
			}
		}
	}
	return lower.collected(), ok
}
