package lifted

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// foldLogMeans finds the products that hold (a - b)/log(a/b) to some power, for a and b of one sign. That logarithmic
// mean is concave and rises with both, while its parts have a pole at a = b.
func (s *strengthener) foldLogMeans() {
	for c := Column(s.from.columns); int(c) < s.to.columns; c++ {
		factors := s.Columns[c].factors
		for i := 0; i < len(factors) && len(factors) > 1 && s.plan.Need[c] != 0 && !s.Columns[c].hasPreferred; i++ {
			if a, b, ok := s.logOfRatio(factors[i].Base); ok && factors[i].Exponent.IsInt() {
				s.foldLogMean(c, i, a, b)
			}
		}
	}
}

// logOfRatio returns nonnegative a and b for a column that is log(a/b) or log(a) - log(b).
func (s *strengthener) logOfRatio(c Column) (a, b Entry, ok bool) {
	info := &s.Columns[c]
	if sum := info.sum; len(sum) == 2 && sum[0].coef.Abs().IsOne() && sum[0].coef.Add(sum[1].coef).IsZero() {
		first, second := &s.Columns[sum[0].column], &s.Columns[sum[1].column]
		if sum[0].coef.Sign() < 0 {
			first, second = second, first
		}
		return Entry{first.arg, plusOne}, Entry{second.arg, plusOne}, first.name == "log" && second.name == "log"
	}
	if info.name != "log" {
		return a, b, false
	}
	ratio := Entry{info.arg, plusOne}
	if sum := s.Columns[info.arg].sum; len(sum) == 1 {
		ratio = sum[0]
	}
	factors := s.Columns[ratio.column].factors
	if len(factors) != 2 || !factors[0].Exponent.Abs().IsOne() || !factors[0].Exponent.Add(factors[1].Exponent).IsZero() {
		return a, b, false
	}
	above, below := factors[0].Base, factors[1].Base
	if factors[0].Exponent.Sign() < 0 {
		above, below = below, above
	}
	if s.box[below].Hi <= 0 { // the ratio is positive, so the sign of one part settles the other's
		return Entry{above, ratio.coef.Neg()}, Entry{below, minusOne}, true
	}
	return Entry{above, ratio.coef}, Entry{below, plusOne}, s.box[below].Lo >= 0
}

// foldLogMean looks for the factor k*(a - b) beside the logarithm, which is the given factor of c.
func (s *strengthener) foldLogMean(c Column, logarithm int, a, b Entry) {
	factors, difference := s.Columns[c].factors, s.flat(Form{a, {b.column, b.coef.Neg()}})
	for i, p := range factors {
		own := s.flat(Form{{p.Base, plusOne}})
		n, _ := p.Exponent.Int64()
		isInverse := p.Exponent.Add(factors[logarithm].Exponent).IsZero()
		if !isInverse || len(own) != len(difference) || len(own) == 0 || max(n, -n) > 9 {
			continue
		}
		scale := own[0].coef.Quo(difference[0].coef)
		if len(slices.Concat(own, difference.scaled(scale.Neg())).collected()) > 0 {
			continue
		}
		rest := slices.Clone(factors)
		rest[i].Base, rest[logarithm].Exponent = s.logMean(s.sumOf(Form{a}), s.sumOf(Form{b})), symbolic.Rat{}
		s.prefer(c, Form{{s.product(rest), scale.PowInt(int(n))}})
		return
	}
}

// flat writes the sums in f out.
func (g *Graph) flat(f Form) (flat Form) {
	for _, e := range f {
		if sum := g.Columns[e.column].sum; sum != nil {
			flat = append(flat, g.flat(sum.scaled(e.coef))...)
		} else {
			flat = append(flat, e)
		}
	}
	return flat.collected()
}

func (g *Graph) logMean(a, b Column) Column {
	a, b = min(a, b), max(a, b)
	c, fresh := g.intern(appendKey(appendKey([]byte{'m'}, a, plusOne), b, plusOne))
	if fresh {
		g.Terms = append(g.Terms, Term{Kind: LogMeanTerm, Result: c, Owner: c, A: a, B: b, Bend: symbolic.Concave})
	}
	return c
}

// LogMean encloses the logarithmic mean of two nonnegative numbers. It lies between their geometric and arithmetic
// means.
func LogMean(a, b float64) span {
	x, y := interval.Point(a), interval.Point(b)
	switch {
	case min(a, b) <= 0:
		return span{}
	case math.IsInf(max(a, b), 1):
		return interval.AtLeast(min(a, b))
	case a == b:
		return x
	}
	means := span{Lo: x.Mul(y).Sqrt().Lo, Hi: x.Add(y).Scale(0.5).Hi}
	return means.Intersect(x.Sub(y).Div(Log.Range(x.Div(y))))
}

// Log and Exp are the natural logarithm and the exponential.
var (
	Log, _ = symbolic.LookupFunction("log")
	Exp, _ = symbolic.LookupFunction("exp")
)
