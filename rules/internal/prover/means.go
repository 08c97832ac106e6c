package prover

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// comparison is a given greater - lesser >= 0 between two terms.
type comparison struct {
	use             derive.Lemma
	greater, lesser symbolic.Poly
	power           symbolic.Rat
}

// exponents numbers the bases of products of powers, so that their exponents make sparse vectors.
type exponents struct {
	ring  *symbolic.Ring
	place map[string]symbolic.Mono
	bases []symbolic.Poly
}

func (e *exponents) of(term symbolic.Poly) symbolic.Poly {
	var entries []symbolic.Term
	for _, f := range e.ring.NewPowers().Times(term, symbolic.Int(1)).Factors {
		if e.place[f.Base.Key()] == 0 {
			e.bases = append(e.bases, f.Base)
			e.place[f.Base.Key()] = symbolic.Mono(len(e.bases))
		}
		entries = append(entries, symbolic.Term{Mono: e.place[f.Base.Key()], Coef: f.Exponent})
	}
	return symbolic.Collect(entries)
}

// ByMeans derives that a sum of nonnegative terms is at least one product, by the inequality of the weighted arithmetic
// and geometric means. It finds the weights from the exponents, with the help of the givens that compare two terms.
// With best, it proves the claim for the largest multiple of the product instead.
func ByMeans(v *view.Forms, goal Goal, givens Givens, best bool) (proof.Fact, error) {
	var terms, products []symbolic.Poly
	for i, t := range goal.Normal {
		if t.Coef.Sign() > 0 {
			terms = append(terms, goal.Normal[i:i+1])
		} else {
			products = append(products, goal.Normal[i:i+1].Neg())
		}
	}
	if len(products) != 1 || len(terms) == 0 {
		return 0, errors.New("it does not say that a sum is at least one product")
	}
	comparisons := comparisonsIn(v, givens)
	weights, found := weigh(v, terms, comparisons, products[0])
	if !found {
		return 0, errors.New("no weights give the exponents of the product")
	}
	means := derive.Means{Product: products[0]}
	var unused symbolic.Poly
	for i, term := range terms {
		if weights[i].IsZero() {
			unused = unused.Add(term)
		} else {
			means.Terms, means.Weights = append(means.Terms, term), append(means.Weights, weights[i])
		}
	}
	for _, c := range chained(v, comparisons, weights[len(terms):], products[0]) {
		normal := derive.Sum(c.use, v.Justify(c.use.Poly).Neg())
		means.Comparisons = append(means.Comparisons, derive.Comparison{Lemma: normal, Lesser: c.lesser, Power: c.power})
	}
	reach := v.Reach(means)
	if reach < 1 && !(best && reach > 0) {
		return 0, fmt.Errorf("the means reach only %.8g times the product", math.Floor(reach*1e8)/1e8)
	}
	if best {
		return v.Checked(v.ProveBest(means))
	}
	return v.Conclude(goal.Written, nil, derive.Sum(goal.Rewording, v.Known(v.ProveMeans(means)), derive.Evident(unused)))
}

func comparisonsIn(v *view.Forms, givens Givens) (comparisons []comparison) {
	for _, m := range givens.Lemmas {
		p := v.Normal(m.Poly)
		if len(p) != 2 || p[0].Coef.Sign() == p[1].Coef.Sign() {
			continue
		}
		for _, sign := range []symbolic.Rat{symbolic.Int(1), symbolic.Int(-1)} {
			c := comparison{m.Scale(sign), p[:1].Scale(sign), p[1:].Scale(sign.Neg()), symbolic.Rat{}}
			if c.greater.Lead().Sign() < 0 {
				c.greater, c.lesser = c.lesser.Neg(), c.greater.Neg()
			}
			if (!m.Inequality || sign.IsOne()) && v.Range(c.lesser).Lo >= 0 {
				comparisons = append(comparisons, c)
			}
		}
	}
	return comparisons
}

// chained returns the comparisons that have a power, each after those which show that its lesser side is not zero.
func chained(
	v *view.Forms, comparisons []comparison, powers []symbolic.Rat, product symbolic.Poly,
) (chain []comparison) {
	for i, c := range comparisons {
		if c.power = powers[i]; !c.power.IsZero() {
			chain = append(chain, c)
		}
	}
	one := symbolic.Int(1)
	nonzero := v.Ring.PowersOf(product)
	for i := range chain {
		next := i + max(0, slices.IndexFunc(chain[i:], func(c comparison) bool {
			return !slices.ContainsFunc(v.Ring.PowersOf(c.lesser).Factors, func(f symbolic.BasePower) bool {
				return f.Exponent.Sign() > 0 && nonzero.Exponent(f.Base).IsZero() && v.Range(f.Base).Contains(0)
			})
		}))
		chain[i], chain[next] = chain[next], chain[i]
		nonzero.Times(chain[i].greater, one)
	}
	return chain
}

// weigh returns a weight for each term and a power for each comparison. Failing exact ones, it leaves over the powers
// that the ranges keep from zero.
func weigh(
	v *view.Forms, terms []symbolic.Poly, comparisons []comparison, product symbolic.Poly,
) ([]symbolic.Rat, bool) {
	e, one := &exponents{ring: v.Ring, place: map[string]symbolic.Mono{}}, symbolic.Int(1)
	var columns []symbolic.Poly
	for _, term := range terms {
		columns = append(columns, e.of(term).Shift(one))
	}
	for _, c := range comparisons {
		columns = append(columns, e.of(c.lesser).Sub(e.of(c.greater)))
	}
	target := e.of(product).Shift(one)
	if weights, found := nonnegativeSolution(columns, target, v.Budget); found {
		return weights, true
	}
	for i, base := range e.bases {
		size := v.Range(base).Abs()
		if size.Lo > 0 {
			columns = append(columns, symbolic.Single(one.Neg(), symbolic.Mono(i+1)))
		}
		if size.IsBounded() {
			columns = append(columns, symbolic.Single(one, symbolic.Mono(i+1)))
		}
	}
	return nonnegativeSolution(columns, target, v.Budget)
}
