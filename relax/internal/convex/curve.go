package convex

import (
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Curve is a convex function that must not be positive. For a cone it is
//
//	sum weight*u^2/v - w,
//
// which unlike the cone's own polynomial is convex everywhere in the box, and unlike its norm is smooth. For a term it
// is f(a) - result on the side below, and the negative on the side above.
type Curve struct {
	// Source is the number of the cone or of the term.
	Source int32
	// Cone is nil for a term. Its V is the divisor.
	Cone *lifted.Cone
	Side lifted.Side

	term *lifted.Term
	f    symbolic.Function
	sign float64
	// places and slots say where each first and second derivative is added, in the order in which they are computed.
	places, slots []int32
}

var square = symbolic.Power(symbolic.Int(2))

// Curves lists the cones, and the terms that are smooth and convex on a side that the plan needs.
func Curves(d *domain.Domain) []Curve {
	var curves []Curve
	for _, i := range d.Plan.Cones {
		cone := d.Graph.Cones[i]
		if v, w := d.Box[cone.V], d.Box[cone.W]; w.Lo > v.Lo || w.Lo == v.Lo && w.Hi > v.Hi {
			cone.V, cone.W = cone.W, cone.V
		}
		if d.Box[cone.V].Hi > 0 {
			curves = append(curves, Curve{Source: i, Cone: &cone})
		}
	}
	for _, i := range d.Plan.Terms {
		t := &d.Graph.Terms[i]
		curve := Curve{Source: i, term: t, f: t.F, Side: SmoothSide(t, d.Box[t.A]) & d.Plan.SidesOf(t), sign: 1}
		if t.Kind == lifted.SquareTerm {
			curve.f = square
		}
		if curve.Side == lifted.Above {
			curve.sign = -1
		}
		if curve.Side != 0 {
			curves = append(curves, curve)
		}
	}
	return curves
}

// SmoothSide returns the side on which tangents describe a term exactly while its argument is in x, if there is one and
// the term is curved there. A kink such as that of abs would defeat Newton's method.
func SmoothSide(t *lifted.Term, x interval.Interval) lifted.Side {
	switch {
	case x.Lo == x.Hi:
		return 0
	case t.Kind == lifted.SquareTerm:
		return lifted.Below
	case t.Kind != lifted.FunctionTerm || x.Intersect(t.F.Domain()) != x:
		return 0
	}
	bend, until := t.F.Shape(x)
	if until < x.Hi || !(float64(bend)*t.F.SecondDerivative(Inner(x, 0.6)) > 0) {
		return 0
	}
	if bend == symbolic.Convex {
		return lifted.Below
	}
	return lifted.Above
}

// Inner returns the point at a share of the way through a range. A missing end is taken to be a little beyond zero and
// the other end.
func Inner(x interval.Interval, share float64) float64 {
	if !interval.IsFinite(x.Lo) {
		x.Lo = 2*min(x.Hi, 0) - 1
	}
	if !interval.IsFinite(x.Hi) {
		x.Hi = 2*max(x.Lo, 0) + 1
	}
	return x.Clamp((1-share)*x.Lo + share*x.Hi)
}

func (c *Curve) plan(place func(lifted.Column) int32, slot func(a, b lifted.Column) int32) {
	if c.Cone == nil {
		c.places, c.slots = []int32{place(c.term.A), place(c.term.Result)}, []int32{slot(c.term.A, c.term.A)}
		return
	}
	v := c.Cone.V
	c.places, c.slots = []int32{place(v), place(c.Cone.W)}, []int32{slot(v, v)}
	for _, u := range c.Cone.U {
		c.places, c.slots = append(c.places, place(u)), append(c.slots, slot(u, u), slot(u, v))
	}
}

func (c *Curve) value(x []float64) float64 {
	if c.Cone == nil {
		return c.sign * (c.f.Value(x[c.term.A]) - x[c.term.Result])
	}
	sum := 0.0
	for i, u := range c.Cone.U {
		sum += c.Cone.Weight[i].Lo * x[u] * x[u]
	}
	return sum/x[c.Cone.V] - x[c.Cone.W]
}

func (c *Curve) addGradient(x, gradient []float64) {
	if c.Cone == nil {
		gradient[c.places[0]] += c.sign * c.f.Derivative(x[c.term.A])
		gradient[c.places[1]] -= c.sign
		return
	}
	gradient[c.places[1]]--
	for i, u := range c.Cone.U {
		weight, ratio := c.Cone.Weight[i].Lo, x[u]/x[c.Cone.V]
		gradient[c.places[2+i]] += 2 * weight * ratio
		gradient[c.places[0]] -= weight * ratio * ratio
	}
}

func (c *Curve) addHessian(x []float64, multiplier float64, hessian []float64) {
	if c.Cone == nil {
		hessian[c.slots[0]] += multiplier * max(0, c.sign*c.f.SecondDerivative(x[c.term.A]))
		return
	}
	v := c.Cone.V
	for i, u := range c.Cone.U {
		size, ratio := 2*multiplier*c.Cone.Weight[i].Lo/x[v], x[u]/x[v]
		if u == v { // the part is linear
			continue
		}
		hessian[c.slots[1+2*i]] += size
		hessian[c.slots[2+2*i]] -= size * ratio
		hessian[c.slots[0]] += size * ratio * ratio
	}
}
