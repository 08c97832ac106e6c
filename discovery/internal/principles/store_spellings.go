package principles

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// inverses returns y == parabola(level) + error for each level that the model gives as a function of y, as a lake's
// volume is of its height. The error has a variable with narrow bounds. All levels with one function get the same
// parabola.
func inverses(v *view.View) (rows []proof.Fact) {
	type curve struct {
		row      derive.Lemma // level - f(y) == 0
		level, y symbolic.Poly
		f        symbolic.Univariate
	}
	r := v.Ring
	var curves []curve
	spans := map[string]interval.Interval{}
	keyOf := func(c curve) string { return at(c.f, r.PolyOf(r.Variable(0))).Key() }
	for _, row := range v.Equalities(false) {
		variables := r.Variables(v.Poly(row))
		for i := 0; i < len(variables) && len(variables) == 2; i++ {
			c := curve{level: r.PolyOf(variables[i]), y: r.PolyOf(variables[1-i])}
			coef := v.Poly(row).Coef(c.level[0].Mono)
			if coef.IsZero() || v.Uses(variables[i]) > 0 || len(v.RowsWith(variables[i])) < 2 ||
				!v.Ledger.Range(c.y).IsBounded() {
				continue
			}
			c.row = v.Known(row).Scale(coef.Inv())
			if f, ok := functionOf(r, c.level.Sub(c.row.Poly), c.y); ok && isLevel(v, variables[i]) {
				c.f = f
				span, seen := spans[keyOf(c)]
				if !seen {
					span = interval.Empty()
				}
				curves, spans[keyOf(c)] = append(curves, c), span.Hull(v.Ledger.Range(c.y))
			}
		}
	}
	for _, c := range curves {
		span := spans[keyOf(c)]
		parabola, ok := fit(c.f, c.f.With(placeholder(c.f)), span, 2)
		miss := c.f.With(placeholder(c.f).Sub(at(parabola, c.f.Poly)))
		if !ok || !(sampled(miss, span).Width() < 2*widestSandwich*span.Width()) {
			continue
		}
		slip := v.Define(v.NameAfter("slip", r.FirstAtom(c.y[0].Mono)), at(miss, c.y))
		for _, sign := range signs {
			bound, _ := lowerBound(v.Prover, miss.With(miss.Poly.Scale(sign)), c.y)
			v.Show(v.Known(bound).Plus(sign, slip.Lemma))
		}
		curveOf := func(x symbolic.Atom) (derive.Lemma, bool) { return c.row, r.MonoOf(x) == c.level[0].Mono }
		powers := v.Expanded(at(parabola, c.level), curveOf)
		rows = append(rows, v.Show(slip.Add(powers)))
	}
	return derive.Proved(rows...)
}

// isLevel reports whether a linear equality holds a variable against another that has a curve of its own.
func isLevel(v *view.View, x symbolic.Atom) bool {
	hasCurve := func(y symbolic.Atom) bool {
		return v.Uses(y) == 0 && slices.ContainsFunc(v.RowsWith(y), func(f proof.Fact) bool {
			return v.IsEquality(f) && len(v.Poly(f)) <= longestImplicit && !v.Ring.IsLinear(v.Poly(f)) &&
				len(v.Ring.Variables(v.Poly(f))) == 2
		})
	}
	return slices.ContainsFunc(v.RowsWith(x), func(f proof.Fact) bool {
		row := v.Poly(f)
		return len(row) <= view.MaxLocalTerms && v.IsEquality(f) && v.Ring.IsLinear(row) &&
			slices.ContainsFunc(row.Varying(), func(t symbolic.Term) bool {
				return t.Coef.Sign() != row.Coef(v.Ring.MonoOf(x)).Sign() && hasCurve(v.Ring.FirstAtom(t.Mono))
			})
	})
}

// overSteps returns power == rate*head times the length of a step, where the model has power times that length and also
// rate times that length. The latter is then the flow of a balance.
func overSteps(v *view.View) (rows []proof.Fact) {
	r := v.Ring
	for _, m := range v.Terms {
		factors := r.Factors(m)
		for i := 0; i < len(factors) && len(factors) == 2 && r.Degree(m) == 2; i++ {
			power, length := factors[i].Atom, r.MonoOf(factors[1-i].Atom)
			isRate := func(x symbolic.Atom) bool {
				product, found := r.FindProduct(r.MonoOf(x), length)
				return x != power && found && v.Has(product)
			}
			definitions := v.RowsWith(power)
			for _, f := range definitions[:min(len(definitions), mostRowsTried)] {
				row := v.Poly(f)
				if v.IsEquality(f) && len(row) <= longestLink && row.Has(r.MonoOf(power)) &&
					!slices.Contains(r.Atoms(row), factors[1-i].Atom) &&
					slices.ContainsFunc(row, func(t symbolic.Term) bool {
						return r.Degree(t.Mono) > 1 && slices.ContainsFunc(r.Atoms(symbolic.Poly{t}), isRate)
					}) {
					rows = append(rows, v.Show(v.Known(f).Times(r, length.Term())))
				}
			}
		}
	}
	return derive.Proved(rows...)
}
