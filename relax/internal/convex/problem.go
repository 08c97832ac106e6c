// Package convex states a relaxation as one smooth convex problem, for the barrier method: the rows of its LP, and in
// place of tangents the cones and the convex sides of terms themselves. Its arithmetic is rounded, and proves nothing.
package convex

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/ldl"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Problem has a variable for each column of the graph. Its outputs are the LP's rows, the curves, and the objective.
type Problem struct {
	Curves []Curve
	// Bounds holds those of the rows and the curves.
	Bounds []interval.Interval

	meter      *work.Meter
	box, image []interval.Interval
	firstCurve int
	constant   float64 // of the objective

	start    []int32 // of each output, in index and gradient
	index    []int32
	gradient []float64
	pattern  []ldl.Entry
	hessian  []float64

	x, outputs []float64
}

// New returns the problem of an LP's rows and the given curves, in the present box.
func New(p *program.Program, curves []Curve) *Problem {
	d := p.Domain
	c := &Problem{
		Curves: curves, meter: d.Work, box: slices.Clone(d.Box), firstCurve: len(p.Rows), start: []int32{0},
		constant: d.Graph.Cost.Bounds.Lo, x: make([]float64, len(d.Box)),
		outputs: make([]float64, len(p.Rows)+len(curves)+1),
	}
	for column, place := range p.Place {
		if place < 0 {
			c.box[column] = interval.Point(c.box[column].Clamp(p.X[column]))
		}
	}
	for i := range p.Rows {
		c.addLinear(&p.Rows[i].Linear)
	}
	slots := map[ldl.Entry]int32{}
	for i := range curves {
		c.addCurve(&curves[i], slots)
	}
	c.addLinear(&d.Graph.Cost)
	c.Bounds, c.hessian = c.Bounds[:len(c.Bounds)-1], make([]float64, len(c.pattern))
	c.meter.Add(2*len(c.index), work.Entry)
	return c
}

// addLinear leaves a row out, by giving it no bounds, if a coefficient is not finite.
func (c *Problem) addLinear(row *lifted.Linear) {
	bounds, image := row.Bounds, interval.Interval{}
	if !interval.IsFinite(row.Largest()) {
		row, bounds = &lifted.Linear{}, interval.Entire()
	}
	for k, column := range row.Index {
		c.index, c.gradient = append(c.index, int32(column)), append(c.gradient, row.Coef[k].Mid())
		image = image.Add(row.Coef[k].Mul(c.box[column]))
	}
	c.endOutput(bounds, image)
}

func (c *Problem) addCurve(curve *Curve, slots map[ldl.Entry]int32) {
	first := len(c.index)
	curve.plan(func(column lifted.Column) int32 {
		at := slices.Index(c.index[first:], int32(column))
		if at < 0 {
			at, c.index, c.gradient = len(c.index)-first, append(c.index, int32(column)), append(c.gradient, 0)
		}
		return int32(at)
	}, func(a, b lifted.Column) int32 {
		pair := ldl.Entry{Row: int32(min(a, b)), Column: int32(max(a, b))}
		slot, known := slots[pair]
		if !known {
			slot = int32(len(c.pattern))
			slots[pair], c.pattern = slot, append(c.pattern, pair)
		}
		return slot
	})
	c.endOutput(interval.AtMost(0), interval.Entire())
}

func (c *Problem) endOutput(bounds, image interval.Interval) {
	c.start, c.Bounds, c.image = append(c.start, int32(len(c.index))), append(c.Bounds, bounds), append(c.image, image)
}

// Variables returns the box. A column that the LP lacks is fixed.
func (c *Problem) Variables() []interval.Interval { return c.box }

// Image encloses each output in the box.
func (c *Problem) Image() []interval.Interval { return c.image }

// Evaluate makes x the current point, and reports whether every output is finite there.
func (c *Problem) Evaluate(x []float64) bool {
	copy(c.x, x)
	c.meter.Add(len(c.index)+work.Function*len(c.Curves), 1)
	poison := 0.0 // becomes NaN with the first value that is not finite
	for i := range c.outputs {
		sum := 0.0
		if k := i - c.firstCurve; k >= 0 && k < len(c.Curves) {
			sum = c.Curves[k].value(x)
		} else {
			index, values := c.Gradient(i)
			for k, j := range index {
				sum += values[k] * x[j]
			}
		}
		c.outputs[i], poison = sum, poison+0*sum
	}
	c.outputs[len(c.Bounds)] += c.constant
	return !math.IsNaN(poison)
}

// Outputs returns the value of each output at the current point.
func (c *Problem) Outputs() []float64 { return c.outputs }

// Gradient returns the variables of an output, and its derivatives as of the last Differentiate.
func (c *Problem) Gradient(output int) (variables []int32, values []float64) {
	from, to := c.start[output], c.start[output+1]
	return c.index[from:to], c.gradient[from:to]
}

// Differentiate computes the gradients of the curves at the current point.
func (c *Problem) Differentiate() {
	c.meter.Add(len(c.Curves), 2*work.Function)
	for k := range c.Curves {
		_, gradient := c.Gradient(c.firstCurve + k)
		clear(gradient)
		c.Curves[k].addGradient(c.x, gradient)
	}
}

// HessianPattern lists the second derivatives that can be nonzero.
func (c *Problem) HessianPattern() []ldl.Entry { return c.pattern }

// Hessian returns those of the weighted sum of the outputs.
func (c *Problem) Hessian(weights []float64) []float64 {
	clear(c.hessian)
	for k := range c.Curves {
		c.Curves[k].addHessian(c.x, weights[c.firstCurve+k], c.hessian)
	}
	return c.hessian
}
