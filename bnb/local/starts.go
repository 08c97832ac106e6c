package local

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/symbolic/interval"
)

// tellingWidth is the greatest width of a range whose middle is a fair guess. Wider bounds stand for "none".
const tellingWidth = 1e4

// window returns the part of r in which to look: all of it if it is narrow, and otherwise its part within reach of
// the point nearest to zero.
func window(r interval.Interval, reach float64) interval.Interval {
	if r.Hi-r.Lo <= tellingWidth {
		return r
	}
	anchor := r.Clamp(0)
	reach *= max(1, math.Abs(anchor))
	return r.Intersect(interval.Interval{Lo: anchor - reach, Hi: anchor + reach})
}

// completed returns a copy of x within the box, with the middle of the box for each value that it lacks.
func (r *run) completed(x []float64) []float64 {
	point := make([]float64, len(r.bounds))
	for j, bounds := range r.box.Variables() {
		if j < len(x) && interval.IsFinite(x[j]) {
			point[j] = bounds.Clamp(x[j])
		} else {
			w := window(bounds, 2)
			point[j] = w.Lo + (w.Hi-w.Lo)*(0.5+0.1*r.random.Float64()) // the very middle is often a saddle
		}
	}
	return point
}

// ones returns the point nearest to ones, which suit voltages, shares and most functions' domains.
func (r *run) ones() []float64 { return r.completed(slices.Repeat([]float64{1}, len(r.bounds))) }

// randomPoint draws a point of the box. Its unbounded variables share one random order of magnitude.
func (r *run) randomPoint() []float64 {
	reach := math.Pow(tellingWidth, r.random.Float64()*r.random.Float64())
	point := make([]float64, len(r.bounds))
	for j, bounds := range r.box.Variables() {
		w := window(bounds, reach)
		point[j] = w.Lo + (w.Hi-w.Lo)*r.random.Float64()
	}
	return point
}

// shaken returns a copy of x with a random share of its variables drawn again.
func (r *run) shaken(x []float64) []float64 {
	share := max(0.05+0.35*r.random.Float64(), 2/float64(len(x)+2))
	point := slices.Clone(x)
	for j, value := range r.randomPoint() {
		if r.random.Float64() < share {
			point[j] = value
		}
	}
	return point
}
