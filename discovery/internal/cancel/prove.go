package cancel

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// weightDigits is the precision of the weights of a sum that does not cancel exactly.
	weightDigits = 14
	// exactWork is what the exact weights may cost, for each term of the products.
	exactWork = 200
)

// Lemma adds up a sum in exact arithmetic. Its polynomial may hold traces of terms that are not among the sum's own.
func (p *Pool) Lemma(s Sum) derive.Lemma {
	parts := make([]derive.Lemma, len(s.Products))
	for i, weight := range p.exactWeights(s) {
		parts[i] = s.Products[i].Lemma().Times(p.Ring, symbolic.Single(weight, s.Products[i].Factor))
	}
	return derive.Sum(parts...)
}

// exactWeights returns weights for which the terms that cancel do so exactly, if there are any. Otherwise it rounds the
// sum's own.
func (p *Pool) exactWeights(s Sum) []symbolic.Rat {
	images, labels, size := make([]symbolic.Poly, len(s.Products)), make([]symbolic.Poly, len(s.Products)), 0
	for i, product := range s.Products {
		images[i] = product.Poly.Without(func(t symbolic.Term) bool { return s.Holds(t.Mono) })
		labels[i] = symbolic.Mono(i).Term()
		size += len(product.Poly)
	}
	var exact symbolic.Poly
	p.Budget.Within(exactWork*size, func() { exact = span.Vanishing(images, labels, p.Budget) })
	weights := make([]symbolic.Rat, len(s.Products))
	for i := range weights {
		if len(exact) == len(weights) {
			weights[i] = exact[i].Coef.Quo(exact[0].Coef)
		} else {
			weights[i] = symbolic.Rounded(s.Weights[i]/s.Weights[0], weightDigits)
		}
	}
	return weights
}

// Holds reports whether a monomial is left in the sum.
func (s Sum) Holds(m symbolic.Mono) bool {
	_, found := slices.BinarySearch(s.Terms, m)
	return found
}

// Show proves an equality without the terms that are traces: as it is if it has none, and otherwise as two inequalities
// that their ranges widen. It is scaled by the power of ten that brings its largest term near 1.
func (p *Pool) Show(a derive.Lemma, isTrace func(symbolic.Mono) bool) []proof.Fact {
	a = Normalised(p.Prover, a)
	body := a.Poly.Without(func(t symbolic.Term) bool { return t.Mono != symbolic.One && isTrace(t.Mono) })
	if len(body) == len(a.Poly) {
		return derive.Proved(p.TryShow(a))
	}
	room := p.Ledger.Range(a.Poly.Sub(body)).Mag()
	if !(room < mostRoom) {
		return nil
	}
	margin := propagation.RoundDown(-room).Neg()
	above := derive.Lemma{Poly: body.Shift(margin), Terms: a.Terms, Inequality: true}
	below := derive.Lemma{Poly: body.Neg().Shift(margin), Terms: a.Neg().Terms, Inequality: true}
	return derive.Proved(p.TryShow(above), p.TryShow(below))
}

// mostRoom is the most that the traces may widen a row whose largest term is near 1.
const mostRoom = 1e-2

// Normalised scales a lemma by the power of ten that brings its largest bounded term near 1, unless that is moderate.
func Normalised(p derive.Prover, a derive.Lemma) derive.Lemma {
	largest := 0.0
	for _, t := range a.Poly.Varying() {
		if size := p.Ledger.Range(symbolic.Poly{t}).Mag(); derive.IsFinite(size) {
			largest = max(largest, size)
		}
	}
	if largest == 0 || largest >= 0.1 && largest <= 1000 {
		return a
	}
	return a.Scale(symbolic.Int(10).PowInt(-int(math.Floor(math.Log10(largest)))))
}
