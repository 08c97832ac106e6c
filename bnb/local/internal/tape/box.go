package tape

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/fbbt"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// crossing is how far, relative to their size, two bounds may cross before the box counts as empty.
	crossing = 1e-7
	// worthwhile is the share of its width by which a range must shrink for the change to be passed on.
	worthwhile = 0.02
	// hairline is the relative width below which a range is as good as a point.
	hairline = 1e-10
	// hugeBound is the size beyond which an implied bound says nothing useful.
	hugeBound = 1e12
	// sweeps bounds one propagation, in multiples of the size of the tape.
	sweeps = 12
)

// Box holds a range for each node, narrowed by propagation, and can go back to an earlier state.
type Box struct {
	tape    *Tape
	integer []bool
	ranges  []interval.Interval
	trail   []savedRange
	queue   []int32
	queued  []bool
	empty   bool
	image   []interval.Interval
}

type savedRange struct {
	node int32
	old  interval.Interval
}

// NewBox returns a box for t, in which the marked variables take whole values. Reset must come first.
func NewBox(t *Tape, integer []bool) *Box {
	size := len(t.nodes)
	return &Box{
		tape: t, integer: integer, queued: make([]bool, size),
		ranges: make([]interval.Interval, size), image: make([]interval.Interval, size),
	}
}

// Variables returns the current range of each variable.
func (b *Box) Variables() []interval.Interval { return b.ranges[:b.tape.variables] }

// Reset starts again from ranges for the variables and for the first outputs. It reports whether a point may remain.
func (b *Box) Reset(variables, outputs []interval.Interval) bool {
	t := b.tape
	b.empty, b.trail = false, b.trail[:0]
	copy(b.ranges, variables)
	b.Image()
	copy(b.ranges, b.image)
	for i := t.variables; i < t.firstOutput; i++ {
		b.enqueue(int32(i))
	}
	for i := t.firstOutput; i < len(t.nodes); i++ {
		b.ranges[i] = interval.Entire()
		if output := i - t.firstOutput; output < len(outputs) {
			b.ranges[i] = outputs[output]
			b.enqueue(int32(i))
		}
	}
	return b.propagate()
}

// Image returns the range of each output over the variables' ranges alone, whatever the outputs' own bounds.
func (b *Box) Image() []interval.Interval {
	t := b.tape
	t.Work += 8 * int64(t.edges)
	copy(b.image, b.Variables())
	for i := t.variables; i < len(t.nodes); i++ {
		if b.image[i] = forward(&t.nodes[i], b.image); b.image[i].IsEmpty() {
			b.image[i] = interval.Entire()
		}
	}
	return b.image[t.firstOutput:]
}

// Mark names the current state, for Undo.
func (b *Box) Mark() int { return len(b.trail) }

// Undo goes back to the state of a mark.
func (b *Box) Undo(mark int) {
	for _, s := range slices.Backward(b.trail[mark:]) {
		b.ranges[s.node] = s.old
	}
	b.trail, b.empty = b.trail[:mark], false
}

// Restrict narrows variable j and propagates. If no point remains, it changes nothing and reports false.
func (b *Box) Restrict(j int, to interval.Interval) bool {
	mark := b.Mark()
	if to = to.Intersect(b.ranges[j]); to.IsEmpty() {
		return false
	}
	if to != b.ranges[j] {
		b.set(int32(j), to, -1)
	}
	if b.propagate() {
		return true
	}
	b.Undo(mark)
	return false
}

func (b *Box) enqueue(i int32) {
	if !b.queued[i] {
		b.queued[i] = true
		b.queue = append(b.queue, i)
	}
}

func (b *Box) propagate() bool {
	t := b.tape
	limit := t.Work + sweeps*work.Function*int64(t.edges+len(t.nodes))
	for k := 0; k < len(b.queue); k++ {
		i := b.queue[k]
		b.queued[i] = false
		if !b.empty && t.Work < limit {
			b.revise(i)
		}
	}
	b.queue = b.queue[:0]
	return !b.empty
}

// set changes the range of node i, on the word of the node called by.
func (b *Box) set(i int32, to interval.Interval, by int32) {
	b.trail = append(b.trail, savedRange{i, b.ranges[i]})
	b.ranges[i] = to
	if i != by && int(i) >= b.tape.variables {
		b.enqueue(i)
	}
	b.tape.Work += int64(len(b.tape.parents[i]))
	for _, e := range b.tape.parents[i] {
		b.enqueue(e.node)
	}
}

func (b *Box) narrow(i int32, to interval.Interval, by int32) {
	old := b.ranges[i]
	if to.Lo <= old.Lo && to.Hi >= old.Hi {
		return
	}
	whole := int(i) < len(b.integer) && b.integer[i]
	if whole {
		to = fbbt.Whole(to, 10*crossing)
	}
	next := old
	if to.Lo > old.Lo && to.Lo > -hugeBound {
		next.Lo = to.Lo
	}
	if to.Hi < old.Hi && to.Hi < hugeBound {
		next.Hi = to.Hi
	}
	if next.IsEmpty() {
		touch := min(next.Lo, old.Hi)
		if gap := next.Lo - next.Hi; whole || !interval.IsFinite(gap) || gap > crossing*max(1, math.Abs(touch)) {
			b.empty = true
			return
		}
		next = interval.Point(touch)
	}
	if next != old && (whole || isProgress(old, next)) {
		b.set(i, next, by)
	}
}

func isProgress(old, next interval.Interval) bool {
	if old.IsBounded() {
		return !IsPoint(old) && next.Hi-next.Lo < (1-worthwhile)*(old.Hi-old.Lo)
	}
	return next.Lo-old.Lo > worthwhile*(1+math.Abs(next.Lo)) || old.Hi-next.Hi > worthwhile*(1+math.Abs(next.Hi))
}

// IsPoint reports whether a range is too narrow to move in.
func IsPoint(r interval.Interval) bool {
	return r.IsBounded() && r.Hi-r.Lo <= hairline*max(1, math.Abs(r.Lo))
}

func forward(n *node, ranges []interval.Interval) interval.Interval {
	switch n.kind {
	case linear:
		sum := activityOf(n, ranges)
		return sum.Range()
	case product:
		return ranges[n.children[0].node].Mul(ranges[n.children[1].node])
	case unary:
		return n.function.Range(ranges[n.children[0].node])
	}
	return interval.Entire()
}

// revise narrows node i by its children, and its children by it.
func (b *Box) revise(i int32) {
	n := &b.tape.nodes[i]
	if n.kind == linear {
		b.reviseLinear(i)
		return
	}
	b.tape.Work += 3 * work.Function
	image := forward(n, b.ranges)
	b.narrow(i, image, i)
	own := b.ranges[i]
	switch {
	case b.empty:
	case n.kind == unary:
		b.reverse(n.function, own, n.children[0].node, i)
	case n.kind == product && (own.Lo > image.Lo || own.Hi < image.Hi):
		for k, e := range n.children {
			if other := b.ranges[n.children[1-k].node]; !other.Contains(0) || !fbbt.Loosened(own, crossing).Contains(0) {
				b.narrow(e.node, fbbt.Cofactor(own, other, b.ranges[e.node]), i)
			}
		}
	}
}

func (b *Box) reverse(f symbolic.Function, values interval.Interval, child, by int32) {
	within := f.Reverse(values, b.ranges[child])
	if within.IsEmpty() {
		within = f.Reverse(fbbt.Loosened(values, crossing), b.ranges[child])
	}
	b.narrow(child, within, by)
}

func (b *Box) reviseLinear(i int32) {
	n := &b.tape.nodes[i]
	isOutput := int(i) >= b.tape.firstOutput
	if isOutput && b.ranges[i] == interval.Entire() {
		return
	}
	b.tape.Work += 6 * int64(len(n.children)+1)
	sum := activityOf(n, b.ranges)
	image := sum.Range()
	if !isOutput {
		b.narrow(i, image, i)
	} else if fbbt.Loosened(b.ranges[i], crossing).Intersect(image).IsEmpty() {
		b.empty = true
	}
	own := b.ranges[i]
	if b.empty || (own.Lo <= image.Lo && own.Hi >= image.Hi) {
		return
	}
	slack := sum.Slack(own)
	for _, e := range n.children {
		if r := b.ranges[e.node]; r.Lo < r.Hi && !(math.Abs(e.weight)*r.Width() < slack) {
			rest := sum.Without(scaled(r, e.weight))
			implied := scaled(interval.Interval{Lo: own.Lo - rest.Hi, Hi: own.Hi - rest.Lo}, 1/e.weight)
			// The row as a whole was just found to be within tolerance, so its terms only move to their ends.
			b.narrow(e.node, fbbt.Touching(implied, r), i)
		}
	}
}

// scaled encloses c*r, where c may have been rounded from the model's number.
func scaled(r interval.Interval, c float64) interval.Interval {
	const rounding = 0x1p-51
	lo, hi := c*r.Lo, c*r.Hi
	if c < 0 {
		lo, hi = hi, lo
	}
	return interval.Interval{Lo: min(lo*(1-rounding), lo*(1+rounding)), Hi: max(hi*(1-rounding), hi*(1+rounding))}
}

func activityOf(n *node, ranges []interval.Interval) (sum fbbt.Activity) {
	sum.Add(scaled(interval.Point(1), n.constant))
	for _, e := range n.children {
		sum.Add(scaled(ranges[e.node], e.weight))
	}
	return sum
}
