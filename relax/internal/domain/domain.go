// Package domain holds a range for each column of a lifted graph, and narrows the ranges by propagation (FBBT).
package domain

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/fbbt"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic/interval"
)

type span = interval.Interval

var inf = math.Inf(1)

const (
	// Feasibility is the relative amount by which bounds may cross before a box counts as empty. Models are written
	// with rounded data, for solvers that allow as much. It is also how far from a whole number a bound may round.
	Feasibility = 1e-6
	// noise is the size below which a bound may be a zero that rounding has moved.
	noise = 1e-9
	// HugeBound is the size beyond which a derived bound is of no use.
	HugeBound = 1e30
	// leastStep is the relative change of a bound that is always too small to act on.
	leastStep = 1e-10
	// fineGrain and CoarseGrain are the shares of a range that a new bound must cut off, at the root and in a search.
	fineGrain, CoarseGrain = 1e-7, 1e-2
	// fineSweeps and coarseSweeps bound a propagation, in visits to each constraint and term.
	fineSweeps, coarseSweeps = 200, 10
)

// Domain is a range for each column of a graph, with the queue of the constraints and terms that may narrow it further.
type Domain struct {
	Graph *lifted.Graph
	Plan  *lifted.Plan // nil after a change to the graph
	Work  *work.Meter

	Box   []span
	Empty bool
	// Cutoff is the objective value above which points are given up.
	Cutoff float64
	// Grain is the share of a range that a bound from propagation must cut off.
	Grain float64
	// Leniency multiplies each allowance for rounded data. It is 1 unless the search needs more digits.
	Leniency float64
	// Decided lists the columns that were narrowed other than by propagation.
	Decided []lifted.Column
	// Implications is nil until Probe has run.
	Implications *Implications

	queue, next           []int32
	rowQueued, termQueued []bool
	contribution          []span
}

// New returns a domain whose box is still to be filled. Grow must come next.
func New(g *lifted.Graph) *Domain {
	return &Domain{Graph: g, Work: &work.Meter{}, Cutoff: inf, Grain: fineGrain, Leniency: 1}
}

// Clone returns an independent copy, which shares the graph until either changes it.
func (d *Domain) Clone() *Domain {
	d.Graph.Share()
	c := *d
	c.Work, c.Box, c.next = new(*d.Work), slices.Clone(d.Box), slices.Clone(d.next)
	c.rowQueued, c.termQueued = slices.Clone(d.rowQueued), slices.Clone(d.termQueued)
	c.queue, c.contribution, c.Decided = nil, nil, nil
	return &c
}

// Grow indexes the graph again, makes room for what it has gained, and queues that for propagation.
func (d *Domain) Grow() {
	g := d.Graph
	d.Plan = lifted.NewPlan(g)
	d.Work.Add(2*len(d.Plan.Watchers), work.Entry)
	for _, c := range g.Columns[len(d.Box):] {
		x := c.Declared
		if c.Integer {
			x = fbbt.Whole(x, Feasibility)
		}
		if x.IsEmpty() {
			d.Empty, x = true, span{}
		}
		d.Box = append(d.Box, x)
	}
	for i := len(d.rowQueued); i < len(g.Constraints); i++ {
		d.rowQueued = append(d.rowQueued, false)
		d.enqueue(int32(i))
	}
	for i := len(d.termQueued); i < len(g.Terms); i++ {
		d.termQueued = append(d.termQueued, false)
		d.enqueue(^int32(i))
	}
}

// Reset forgets the queue, and takes the given box. The cutoff stays.
func (d *Domain) Reset(box []span, empty bool) {
	for _, w := range d.next {
		d.dequeue(w)
	}
	d.next, d.Empty = d.next[:0], empty
	copy(d.Box, box)
}

// SetCutoff lowers the cutoff to value, unless it is lower, and holds the objective to it.
func (d *Domain) SetCutoff(value float64) {
	d.Cutoff = min(d.Cutoff, value)
	d.Narrow(lifted.Objective, interval.AtMost(d.Cutoff), 0)
}

// Note records that a column was narrowed other than by propagation.
func (d *Domain) Note(c lifted.Column) {
	if !slices.Contains(d.Decided, c) {
		d.Decided = append(d.Decided, c)
	}
}

func (d *Domain) enqueue(watcher int32) {
	var queued *bool
	if watcher < 0 {
		queued = &d.termQueued[^watcher]
	} else {
		queued = &d.rowQueued[watcher]
	}
	if !*queued {
		*queued = true
		d.next = append(d.next, watcher)
	}
}

func (d *Domain) dequeue(watcher int32) {
	if watcher < 0 {
		d.termQueued[^watcher] = false
	} else {
		d.rowQueued[watcher] = false
	}
}

func (d *Domain) wake(c lifted.Column) {
	for _, w := range d.Plan.Watching(c) {
		d.enqueue(w)
	}
}

// Narrow intersects a column's range with x, at each end where that gains more than the given share of the range.
func (d *Domain) Narrow(c lifted.Column, x span, grain float64) bool {
	old := d.Box[c]
	if !(x.Lo > old.Lo) && !(x.Hi < old.Hi) {
		return false
	}
	if d.Graph.Columns[c].Integer {
		x, grain = fbbt.Whole(x, Feasibility), min(grain, 1e-3)
	}
	if x.IsEmpty() || d.isBeyond(x.Lo, old.Hi) || d.isBeyond(-x.Hi, -old.Lo) {
		d.Empty = true
		return false
	}
	box := old
	if lo := min(x.Lo, old.Hi, HugeBound); gains(old, lo, grain) {
		box.Lo = lo
	}
	if hi := max(x.Hi, box.Lo, -HugeBound); gains(old.Neg(), -hi, grain) {
		box.Hi = hi
	}
	if box == old {
		return false
	}
	d.Box[c] = box
	d.wake(c)
	return true
}

// isBeyond reports whether a lower bound crosses an upper one by more than rounded data can explain. That is a share of
// their size. Beside zero no share means anything, and the scale of the model stands in.
func (d *Domain) isBeyond(lower, upper float64) bool {
	size := min(math.Abs(lower), math.Abs(upper))
	if (lower > 0) != (upper > 0) || size < noise {
		size = max(size, 1)
	}
	return lower-upper > d.Leniency*Feasibility*size
}

// gains reports whether lo is enough better than x.Lo. Settling the sign always is.
func gains(x span, lo, grain float64) bool {
	switch {
	case !(lo > x.Lo) || lo < -HugeBound:
		return false
	case grain == 0 || x.Lo == -inf || x.Lo < 0 && lo >= 0:
		return true
	}
	scale := math.Abs(lo)
	return lo-x.Lo > max(grain*min(x.Width(), max(scale, 1)), leastStep*max(scale, 1e-3))
}
