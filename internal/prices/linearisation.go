package prices

import (
	"cmp"
	"math"
	"slices"

	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// linearisation is a model to first order at a point, with the sizes that make its tests independent of the units.
type linearisation struct {
	// tangents holds the rows, and last the objective.
	tangents []local.Tangent
	// room and slack say how far each variable, and each row's body, may fall and rise. A held variable has none.
	room, slack []interval.Interval
	// violation is how far each row lies beyond its sides.
	violation []float64
	// vertical marks the variables in which some function has no finite slope. They are held.
	vertical []bool
	// sizes holds a typical change of each variable, and the others the most that one does to each function.
	sizes, rowSizes []float64
	objectiveSize   float64
}

func (l *linearisation) objective() local.Tangent { return l.tangents[len(l.slack)] }

// around returns the distances from a value to two bounds, as a range that holds zero.
func around(value float64, lower, upper model.Bound) interval.Interval {
	return interval.Interval{Lo: min(0, lower.Below()-value), Hi: max(0, upper.Above()-value)}
}

// linearise returns nil if there are no derivatives at x.
func linearise(m *model.Model, searcher *local.Searcher, x []float64) *linearisation {
	l := &linearisation{tangents: searcher.Linearise(x), vertical: make([]bool, len(x))}
	if l.tangents == nil {
		return nil
	}
	for j, v := range m.Variables {
		lower, upper := v.Range()
		l.room = append(l.room, around(x[j], lower, upper))
	}
	for i, row := range m.Constraints {
		value := l.tangents[i].Value
		l.slack = append(l.slack, around(value, row.Lower, row.Upper))
		l.violation = append(l.violation, max(0, row.Lower.Below()-value, value-row.Upper.Above()))
	}
	l.measure(x)
	const hair, stride = 1e-9, 1e-2
	l.findVertical(searcher.Linearise(l.moved(x, hair)), searcher.Linearise(l.moved(x, hair*hair)))
	for j, v := range m.Variables {
		if v.Type != model.Continuous || l.vertical[j] {
			l.room[j] = interval.Point(0)
		}
	}
	aside := searcher.Linearise(l.moved(x, stride)) // at any one point the slopes may vanish by chance
	for i, t := range l.tangents {
		size := l.steepest(t)
		if aside != nil {
			size = max(size, l.steepest(aside[i]))
		}
		l.rowSizes = append(l.rowSizes, size)
	}
	l.objectiveSize = cmp.Or(l.rowSizes[len(l.slack)], 1)
	return l
}

// measure gives each variable its own size. One near zero takes the size at which it would matter beside the other
// terms of its rows, but at most 1.
func (l *linearisation) measure(x []float64) {
	l.sizes = make([]float64, len(x))
	for _, t := range l.tangents {
		largest := 0.0
		for k, j := range t.Variables {
			largest = max(largest, math.Abs(t.Slopes[k]*x[j]))
		}
		for k, j := range t.Variables {
			if t.Slopes[k] != 0 {
				l.sizes[j] = max(l.sizes[j], largest/math.Abs(t.Slopes[k]))
			}
		}
	}
	for j, room := range l.room {
		l.sizes[j] = max(math.Abs(x[j]), min(cmp.Or(l.sizes[j], 1), room.Hi-room.Lo, 1))
	}
}

// steepest returns the most that one variable which is not held does to a function over its size.
func (l *linearisation) steepest(t local.Tangent) (change float64) {
	for k, j := range t.Variables {
		if !l.isHeld(j) {
			change = max(change, math.Abs(t.Slopes[k])*l.sizes[j])
		}
	}
	return change
}

func (l *linearisation) isHeld(j int32) bool { return l.room[j].Lo == l.room[j].Hi }

// moved returns x with each variable moved by a share of its size, towards its further bound.
func (l *linearisation) moved(x []float64, share float64) []float64 {
	x = slices.Clone(x)
	for j, room := range l.room {
		x[j] += room.Clamp(math.Copysign(share*l.sizes[j], min(room.Hi, 1e300)+room.Lo))
	}
	return x
}

// findVertical compares the slopes at two points that close in on the given one. A vertical slope grows on the way.
func (l *linearisation) findVertical(near, nearer []local.Tangent) {
	const growth = 1.1
	for i := range min(len(near), len(nearer)) {
		for k, j := range near[i].Variables {
			slope, given := math.Abs(near[i].Slopes[k]), math.Abs(l.tangents[i].Slopes[k])
			if math.Abs(nearer[i].Slopes[k]) > growth*slope && slope > growth*given {
				l.vertical[j] = true
			}
		}
	}
}
