// Package span is sparse, exact Gaussian elimination on polynomials, with each monomial read as one unknown.
package span

import (
	"maps"
	"slices"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/symbolic"
)

// Part is a multiple of a numbered row.
type Part struct {
	Index int
	Coef  symbolic.Rat
}

// Trace records which rows a reduction subtracted. [Span.Sources] reads it.
type Trace []Part

// Span holds the linear combinations of the polynomials inserted so far.
type Span struct {
	// Cost ranks pivots: the cheapest monomial of a row is eliminated. Nil takes the last.
	Cost func(symbolic.Mono) int
	// MaxSize, if set, leaves out each row that grows beyond this many terms and 64-bit words.
	MaxSize int

	// PivotsOnConstant lets the constant 1 be a pivot. Without it, a row that reduces to a constant is left out.
	PivotsOnConstant bool
	// MinSurvival, if set, leaves out each row that keeps less than this share of what elimination subtracted from it.
	// Such a remainder comes from rounded data.
	MinSurvival float64

	images  map[symbolic.Mono]symbolic.Poly
	rows    []row
	byPivot map[symbolic.Mono]int
}

// row is the inserted polynomial numbered source, less its trace. It holds no earlier row's pivot.
type row struct {
	poly   symbolic.Poly
	pivot  symbolic.Term
	source int
	trace  Trace
}

// Reduce subtracts rows from p until it holds no pivot, or the budget ends. It appends them to trace.
func (s *Span) Reduce(p symbolic.Poly, trace Trace, budget *work.Budget) (symbolic.Poly, Trace) {
	for budget.Spend(len(p)) {
		first := Part{Index: len(s.rows)}
		for _, t := range p {
			if i, found := s.byPivot[t.Mono]; found && i < first.Index {
				first = Part{i, t.Coef}
			}
		}
		if first.Index == len(s.rows) {
			break
		}
		r := &s.rows[first.Index]
		first.Coef = first.Coef.Quo(r.pivot.Coef)
		budget.Spend(len(r.poly) * work.Product(first.Coef, r.poly[len(r.poly)/2].Coef))
		p, trace = p.AddScaled(first.Coef.Neg(), r.poly), append(trace, first)
	}
	return p, trace
}

// Insert adds the polynomial numbered source. If the span held it already, it returns how, and true.
func (s *Span) Insert(p symbolic.Poly, source int, budget *work.Budget) (Trace, bool) {
	p, trace := s.Reduce(p, nil, budget)
	_, rest := p.Split()
	if len(rest) == 0 && s.PivotsOnConstant {
		rest = p
	}
	if len(rest) == 0 || budget.Exhausted() || s.MaxSize > 0 && size(p) > s.MaxSize || s.isNoise(rest, trace) {
		return trace, len(p) == 0
	}
	pivot := rest[len(rest)-1]
	if s.Cost != nil {
		pivot = slices.MinFunc(rest, func(a, b symbolic.Term) int { return s.Cost(a.Mono) - s.Cost(b.Mono) })
	}
	if s.byPivot == nil {
		s.byPivot = map[symbolic.Mono]int{}
	}
	s.byPivot[pivot.Mono], s.images = len(s.rows), nil
	s.rows = append(s.rows, row{p, pivot, source, trace})
	return nil, false
}

func (s *Span) isNoise(rest symbolic.Poly, trace Trace) bool {
	return s.MinSurvival > 0 && slices.ContainsFunc(trace, func(part Part) bool {
		return rest.Norm() < s.MinSurvival*part.Coef.Mul(s.rows[part.Index].pivot.Coef).Abs().Float()
	})
}

// Image returns what Reduce makes of a pivot, and remembers it, so that all pivots together take linear time. It fails
// for a monomial that is no pivot, or whose image would pass MaxSize: that one's row then goes unused.
func (s *Span) Image(m symbolic.Mono) (symbolic.Poly, bool) {
	i, isPivot := s.byPivot[m]
	if image, known := s.images[m]; known || !isPivot {
		return image, known
	}
	var terms []symbolic.Term
	for _, t := range s.rows[i].poly {
		t.Coef = t.Coef.Quo(s.rows[i].pivot.Coef).Neg()
		if t.Mono == m {
			continue
		} else if image, ok := s.Image(t.Mono); ok {
			terms = append(terms, image.Scale(t.Coef)...)
		} else {
			terms = append(terms, t)
		}
	}
	image := symbolic.Collect(terms)
	if s.MaxSize > 0 && size(image) > s.MaxSize {
		delete(s.byPivot, m)
		return nil, false
	}
	if s.images == nil {
		s.images = map[symbolic.Mono]symbolic.Poly{}
	}
	s.images[m] = image
	return image, true
}

// Vanishing returns a nonzero combination of labels such that the same combination of images is zero, or nil.
func Vanishing(images, labels []symbolic.Poly, budget *work.Budget) symbolic.Poly {
	s := Span{PivotsOnConstant: true}
	for i, image := range images {
		if trace, dependent := s.Insert(image, i, budget); dependent {
			combination := labels[i]
			for _, part := range s.Sources(trace) {
				combination = combination.AddScaled(part.Coef.Neg(), labels[part.Index])
			}
			return combination
		}
	}
	return nil
}

func size(p symbolic.Poly) int {
	total := len(p)
	for _, t := range p {
		total += t.Coef.BitLen() / 64
	}
	return total
}

// Sources returns what a trace subtracted, as multiples of the inserted polynomials, in the order of insertion.
func (s *Span) Sources(trace Trace) []Part {
	weights := map[int]symbolic.Rat{}
	for pending := slices.Clone(trace); len(pending) > 0; pending = pending[1:] {
		if _, seen := weights[pending[0].Index]; !seen {
			weights[pending[0].Index] = symbolic.Rat{}
			pending = append(pending, s.rows[pending[0].Index].trace...)
		}
	}
	for _, part := range trace {
		weights[part.Index] = weights[part.Index].Add(part.Coef)
	}
	var parts []Part
	for _, i := range slices.Backward(slices.Sorted(maps.Keys(weights))) {
		if weight := weights[i]; !weight.IsZero() {
			parts = append(parts, Part{s.rows[i].source, weight})
			for _, part := range s.rows[i].trace {
				weights[part.Index] = weights[part.Index].Sub(weight.Mul(part.Coef))
			}
		}
	}
	slices.Reverse(parts)
	return parts
}
