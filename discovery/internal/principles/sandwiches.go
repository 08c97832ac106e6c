package principles

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

var sandwichRule = proposal.Declare(proposal.Rule{
	Family: "sandwiches", Name: "nearly-linear-factor", Principle: true,
	Meaning: "A factor stays so near a line that the row is a polynomial, up to a small error.",
})

// widestSandwich is the share of a factor's variation by which it may differ from a line.
const widestSandwich = 0.05

// Sandwiches turns each equality rest + L*f(x) == 0 into a polynomial one, if L has one sign, and f or x*f is nearly
// linear. The error gets a variable, which lies between two multiples of L. The later sources take the rows for the
// model's own.
func Sandwiches(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	group := proposal.Group{Rule: sandwichRule}
	for _, row := range pass.Equalities(false) {
		p := pass.Poly(row)
		functions := pass.Ring.Functions(p)
		if len(functions) != 1 || len(p) > view.MaxLocalTerms || ctx.Err() != nil {
			continue
		}
		if s, ok := sandwichOf(pass.View, row, functions[0]); ok {
			const meaning = "In %v, %v stays within a narrow band around a line in %v."
			group.Add(proposal.Say(pass.View, meaning, row, at(s.factor, s.x), s.x), s.rows(ctx, pass.View)...)
		}
	}
	if len(group.Facts) > 0 {
		pass.AddRows(group.Facts...)
	}
	return []proposal.Group{group}
}

// sandwich is a row that holds cofactor*factor(x), with a cofactor that is never negative.
type sandwich struct {
	row          derive.Lemma
	x, cofactor  symbolic.Poly
	factor, line symbolic.Univariate
}

func sandwichOf(v *view.View, row proof.Fact, function symbolic.Atom) (sandwich, bool) {
	r := v.Ring
	variables := r.Variables(r.PolyOf(function))
	cofactor, rest := r.Divide(v.Poly(row), r.MonoOf(function))
	if len(variables) != 1 || len(cofactor.Varying()) == 0 || !v.IsPolynomial(cofactor) ||
		slices.Contains(r.Variables(cofactor), variables[0]) {
		return sandwich{}, false
	}
	s := sandwich{row: v.Known(row), x: r.PolyOf(variables[0]), cofactor: cofactor}
	if v.Ledger.Range(cofactor).Lo < 0 {
		s.row, s.cofactor = s.row.Neg(), cofactor.Neg()
	}
	span := v.Ledger.Range(s.x)
	f, ok := functionOf(r, r.PolyOf(function), s.x)
	if !ok || !span.IsBounded() || v.Ledger.Range(s.cofactor).Lo < 0 {
		return s, false
	}
	// The row must come to hold one of the model's products. Otherwise no other row could use it.
	for _, by := range []struct{ multiplier, joins symbolic.Poly }{{unity, cofactor}, {s.x, rest}} {
		joins := slices.ContainsFunc(by.joins.Varying(), func(t symbolic.Term) bool {
			product, found := r.FindProduct(t.Mono, s.x[0].Mono)
			return found && v.Has(product)
		})
		s.factor = f.With(r.Mul(by.multiplier, f.Poly))
		if s.line, ok = interpolant(s.factor, span, 1); ok && joins && s.isNarrow(v) {
			s.row = s.row.Times(r, by.multiplier)
			return s, true
		}
	}
	return s, false
}

func (s *sandwich) error() symbolic.Univariate { return s.factor.With(s.factor.Poly.Sub(s.line.Poly)) }

func (s *sandwich) isNarrow(v *view.View) bool {
	span := v.Ledger.Range(s.x)
	values := sampled(s.factor, span)
	return values.IsBounded() && sampled(s.error(), span).Width() < widestSandwich*values.Width()
}

// shortenLine gives the line as few digits as widen the band by little beside what the line's intercept is worth. A
// slope of 0.999996 for 1 would leave terms that nearly cancel, on which an LP solver stumbles.
func (s *sandwich) shortenLine(span interval.Interval) {
	const mostDigits, widening, shareOfIntercept = 6, 1.5, 0.01
	exact := s.line.Poly
	intercept, _ := exact.Split()
	allowed := widening*sampled(s.error(), span).Width() + shareOfIntercept*intercept.Abs().Float()
	for digits := 1; digits <= mostDigits; digits++ {
		s.line.Poly = placeholder(s.line).Scale(symbolic.Rounded(exact.Varying().Lead().Float(), digits))
		if sampled(s.error(), span).Width() <= allowed {
			return
		}
	}
}

// rows returns the polynomial equality, and the two limits on its error.
func (s *sandwich) rows(ctx context.Context, v *view.View) []proof.Fact {
	r := v.Ring
	s.shortenLine(v.Ledger.Range(s.x))
	below, _ := lowerBound(v.Prover, s.error(), s.x)
	above, _ := lowerBound(v.Prover, s.factor.With(s.error().Poly.Neg()), s.x)
	if below == 0 || above == 0 {
		return nil
	}
	slip := v.Define(v.NameAfter("slip", r.FirstAtom(s.x[0].Mono)), r.Mul(s.cofactor, at(s.error(), s.x)))
	limits := []proof.Fact{
		v.Show(v.Known(below).Times(r, s.cofactor).Add(slip.Lemma)),
		v.Show(v.Known(above).Times(r, s.cofactor).Sub(slip.Lemma)),
	}
	propagation.PropagateToNew(ctx, v.Ledger, derive.Proved(limits...), r.FirstAtom(slip.Variable[0].Mono))
	return append(limits, v.Show(s.row.Add(slip.Lemma)))
}
