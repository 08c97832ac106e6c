package univariate

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// mostBisections bounds the pieces that are examined for one function.
	mostBisections = 600
	// mostPieces bounds those that remain. An envelope of a function that turns more often costs more than it gives.
	mostPieces = 80
	// narrowest is the width, relative to its distance from zero, at which a piece is left undecided.
	narrowest = 1e-6
	// nearest and farthest bound the sizes at which a piece that reaches zero or infinity is divided.
	nearest, farthest = 1e-9, 1e12
)

// Function is an expression on a fixed domain, as a symbolic.Function.
type Function struct {
	value, slope, bend program
	domain             span
	pieces             []piece
	joined             []float64 // the ends of pieces across which the curvature goes on
	removable          *quotient
	// steps counts the evaluations of a part that finding the pieces took, and Size those of one value.
	steps, Size int
}

// piece is a part of the domain, with the signs that the two derivatives keep on it, or 0 where that is not known.
type piece struct {
	span
	smooth           bool
	direction, curve int
	// values is the range on the whole piece, once it is enclosed.
	values   span
	enclosed bool
}

// Function analyses an expression on a domain. It fails if the expression is too long, turns too often, or cannot
// be differentiated.
func (a *Algebra) Function(e Expr, domain span) (*Function, bool) {
	slope, hasSlope := a.derivative(e)
	bend, hasBend := a.derivative(slope)
	if !hasSlope || !hasBend || domain.Lo >= domain.Hi {
		return nil, false
	}
	f := &Function{value: a.compile(e), slope: a.compile(slope), bend: a.compile(bend), domain: domain}
	if f.value == nil || f.slope == nil || f.bend == nil {
		return nil, false
	}
	f.Size, f.removable = len(f.value), a.removableSingularity(e, domain)
	f.findPieces()
	if a.steps += f.steps; len(f.pieces) > mostPieces {
		return nil, false
	}
	for i, p := range f.pieces {
		f.pieces[i].values, f.pieces[i].enclosed = f.rangeOn(p.span, p), true
	}
	return f, true
}

// TakeSteps returns the evaluations that the analyses since the last call took.
func (a *Algebra) TakeSteps() (steps int) {
	steps, a.steps = a.steps, 0
	return steps
}

func signOf(x span) int {
	switch {
	case x.IsEmpty():
	case x.Lo >= 0:
		return 1
	case x.Hi <= 0:
		return -1
	}
	return 0
}

func (f *Function) classify(x span) piece {
	f.steps += len(f.value) + len(f.slope) + len(f.bend)
	values, smooth := f.value.enclose(x)
	slopes, smoothSlope := f.slope.enclose(x)
	bends, smoothBend := f.bend.enclose(x)
	if values.IsEmpty() || !smooth || !smoothSlope || !smoothBend || x.Lo < 0 && x.Hi > 0 {
		return piece{span: x}
	}
	p := piece{span: x, smooth: true, direction: signOf(slopes), curve: signOf(bends)}
	if p.direction == 0 && p.curve != 0 && x.IsBounded() { // the slope is monotone, so its ends decide
		left, _ := f.slope.enclose(interval.Point(x.Lo))
		right, _ := f.slope.enclose(interval.Point(x.Hi))
		if !left.IsEmpty() && !right.IsEmpty() {
			p.direction = signOf(left.Hull(right))
		}
	}
	return p
}

// cutPoint returns where to divide x: at zero, by orders of magnitude while it spans several, and else in the middle.
func cutPoint(x span) (float64, bool) {
	const ratio = 16
	switch {
	case x.Lo < 0 && x.Hi > 0:
		return 0, true
	case x.Lo < 0:
		point, ok := cutPoint(x.Neg())
		return -point, ok
	case x.Lo < 1 && x.Hi > ratio:
		return 1, true
	case x.Lo == 0:
		return x.Hi / ratio, x.Hi > nearest
	case x.Hi > ratio*x.Lo:
		return x.Lo * ratio / 4, x.Lo < farthest
	}
	return x.Mid(), x.Width() > narrowest*x.Hi
}

// findPieces bisects breadth first, so that the effort is spread evenly if it runs out.
func (f *Function) findPieces() {
	var pieces []piece
	for queue, next := []span{f.domain}, 0; next < len(queue); next++ {
		p := f.classify(queue[next])
		if turn, ok := f.turningPoint(p); ok && len(queue) < mostBisections {
			queue = append(queue, span{Lo: p.Lo, Hi: turn.Lo}, span{Lo: turn.Hi, Hi: p.Hi})
			pieces = append(pieces, piece{span: turn, smooth: true, curve: p.curve})
		} else if point, ok := cutPoint(p.span); ok && (p.direction == 0 || p.curve == 0) && len(queue) < mostBisections {
			queue = append(queue, span{Lo: p.Lo, Hi: point}, span{Lo: point, Hi: p.Hi})
		} else {
			pieces = append(pieces, p)
		}
	}
	slices.SortFunc(pieces, func(a, b piece) int { return cmp.Compare(a.Lo, b.Lo) })
	for _, p := range pieces {
		if last := len(f.pieces) - 1; last >= 0 && f.pieces[last].isLike(p) && (!p.smooth || f.isSmoothAt(p.Lo)) {
			f.pieces[last].Hi = p.Hi
		} else {
			if last >= 0 && p.curve != 0 && f.pieces[last].curve == p.curve && f.isSmoothAt(p.Lo) {
				f.joined = append(f.joined, p.Lo)
			}
			f.pieces = append(f.pieces, p)
		}
	}
}

// turningPoint brackets the zero of the slope on a piece of one curvature, by bisection in doubles.
func (f *Function) turningPoint(p piece) (span, bool) {
	if p.curve == 0 || p.direction != 0 || !p.IsBounded() {
		return p.span, false
	}
	x := p.span
	for range 30 {
		if middle := x.Mid(); f.Derivative(middle)*float64(p.curve) < 0 {
			x.Lo = middle
		} else {
			x.Hi = middle
		}
	}
	x = span{Lo: x.Lo - x.Width(), Hi: x.Hi + x.Width()}
	return x, p.Lo < x.Lo && x.Hi < p.Hi
}

func (p piece) isLike(other piece) bool {
	other.span = p.span
	return p == other
}

// isSmoothAt reports whether the function and its slope are continuous at a point.
func (f *Function) isSmoothAt(x float64) bool {
	for _, p := range [...]program{f.value, f.slope, f.bend} {
		if values, smooth := p.enclose(interval.Point(x)); !smooth || values.IsEmpty() || !values.IsBounded() {
			return false
		}
	}
	return true
}

// Value returns the function in doubles.
func (f *Function) Value(x float64) float64 { return f.value.value(x) }

// Derivative returns its slope in doubles.
func (f *Function) Derivative(x float64) float64 { return f.slope.value(x) }

// SecondDerivative returns its curvature in doubles.
func (f *Function) SecondDerivative(x float64) float64 { return f.bend.value(x) }

// Domain returns the range on which the function was analysed.
func (f *Function) Domain() span { return f.domain }

// Defined claims nothing: the parts of the expression keep their own domains.
func (f *Function) Defined(x span) bool {
	return x.Lo == x.Hi && !f.Range(x).IsEmpty() && f.Range(x).IsBounded()
}

// piecesOn returns the pieces from the one that holds the start of x.
func (f *Function) piecesOn(x span) []piece {
	first := sort.Search(len(f.pieces)-1, func(i int) bool { return f.pieces[i].Hi > x.Lo })
	last := first
	for last < len(f.pieces)-1 && f.pieces[last].Hi < x.Hi {
		last++
	}
	return f.pieces[first : last+1]
}

// Range encloses the values on x.
func (f *Function) Range(x span) span {
	values := interval.Empty()
	if x = x.Intersect(f.domain); !x.IsEmpty() {
		for _, p := range f.piecesOn(x) {
			values = values.Hull(f.rangeOn(x.Intersect(p.span), p))
		}
	}
	return values
}

func (f *Function) at(x float64) span {
	if !interval.IsFinite(x) {
		return interval.Empty()
	}
	values, _ := f.value.enclose(interval.Point(x))
	return values
}

// rangeOn reads a monotone piece from its ends. Otherwise it intersects the plain and the mean-value enclosures.
func (f *Function) rangeOn(x span, p piece) span {
	if p.enclosed && x == p.span {
		return p.values
	}
	values := interval.Entire()
	if x.Lo < x.Hi && p.direction != 0 {
		least, most := f.at(x.Lo), f.at(x.Hi)
		if p.direction < 0 {
			least, most = most, least
		}
		if !least.IsEmpty() {
			values.Lo = least.Lo
		}
		if !most.IsEmpty() {
			values.Hi = most.Hi
		}
		if values.IsBounded() && f.removable == nil {
			return values
		}
	}
	plain, smooth := f.value.enclose(x)
	values = values.Intersect(plain)
	if x.Lo < x.Hi && p.direction == 0 && x.IsBounded() && smooth && !(x.Lo < 0 && x.Hi > 0) {
		centre := f.at(x.Mid())
		if slopes, smoothSlope := f.slope.enclose(x); smoothSlope && !centre.IsEmpty() && !slopes.IsEmpty() {
			values = values.Intersect(centre.Add(slopes.Mul(x.Sub(interval.Point(x.Mid())))))
		}
	}
	return values.Intersect(f.removable.enclose(x))
}

// Reverse cuts from each end of x the pieces whose range misses y, and then a part of the first monotone piece.
func (f *Function) Reverse(y, x span) span {
	if x = x.Intersect(f.domain); x.IsEmpty() {
		return x
	}
	misses := func(part span, p piece) bool { return f.rangeOn(part, p).Intersect(y).IsEmpty() }
	pieces := f.piecesOn(x)
	for len(pieces) > 0 && misses(x.Intersect(pieces[0].span), pieces[0]) {
		pieces = pieces[1:]
	}
	for len(pieces) > 1 && misses(x.Intersect(pieces[len(pieces)-1].span), pieces[len(pieces)-1]) {
		pieces = pieces[:len(pieces)-1]
	}
	if len(pieces) == 0 {
		return interval.Empty()
	}
	for i, p := range [...]piece{pieces[0], pieces[len(pieces)-1]} {
		sign := float64(1 - 2*i)
		part := x.Intersect(p.span).Scale(sign)
		if end := f.entry(y, part, sign, p.direction); end > part.Lo && misses(span{Lo: part.Lo, Hi: end}.Scale(sign), p) {
			part.Lo = end
		}
		x = x.Intersect(interval.AtLeast(part.Lo).Scale(sign))
	}
	return x
}

// entry estimates the t in part up to which the monotone f(sign*t) has not yet reached y.
func (f *Function) entry(y, part span, sign float64, direction int) float64 {
	const halvings = 14
	rises := sign*float64(direction) > 0
	short := func(t float64) bool {
		value := f.Value(sign * t)
		return rises && value < y.Lo || !rises && value > y.Hi
	}
	if direction == 0 || interval.IsFinite(part.Lo) && !short(part.Lo) && !math.IsNaN(f.Value(sign*part.Lo)) {
		return part.Lo
	}
	for made := 0; made < halvings; {
		point, ok := cutPoint(part)
		if !ok {
			break
		}
		if point == part.Mid() {
			made++
		}
		if short(point) {
			part.Lo = point
		} else {
			part.Hi = point
		}
	}
	return part.Lo
}

// Slopes encloses the derivative on x.
func (f *Function) Slopes(x span) span {
	slopes, _ := f.slope.enclose(x)
	if x = x.Intersect(f.domain); x.Lo < x.Hi {
		pieces := f.piecesOn(x)
		direction := pieces[0].direction
		turns := func(p piece) bool { return p.direction != direction }
		if direction != 0 && !slices.ContainsFunc(pieces, turns) {
			return slopes.Intersect(interval.AtLeast(0).Scale(float64(direction)))
		}
	}
	return slopes
}

// Shape returns the first stretch of x that has one curvature.
func (f *Function) Shape(x span) (symbolic.Curvature, float64) {
	pieces := f.piecesOn(x)
	last := 0
	for last+1 < len(pieces) && pieces[last+1].curve == pieces[0].curve &&
		(pieces[0].curve == 0 || slices.Contains(f.joined, pieces[last].Hi)) {
		last++
	}
	return symbolic.Curvature(pieces[0].curve), min(pieces[last].Hi, x.Hi)
}
