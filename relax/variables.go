package relax

import "github.com/grcfind/grcfind/symbolic/interval"

// Fix gives a variable the value of its range that is nearest to x, and propagates. It reports whether the box may
// still hold a point.
func (r *Relaxation) Fix(variable int, x float64) bool {
	r.prepare()
	c := r.domain.Graph.Variables[variable]
	r.domain.Narrow(c, interval.Point(r.domain.Box[c].Clamp(x)), 0)
	return r.domain.Propagate()
}
