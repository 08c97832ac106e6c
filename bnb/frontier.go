package bnb

import (
	"container/heap"
	"slices"
)

// deepestDive is the depth beyond which a dive waits for its turn, since a chain of unbounded boxes may have no end.
const deepestDive = 1000

// frontier holds the open nodes, and chooses the next: best bound first, with dives.
type frontier struct {
	queue queue
	// dives holds, by worker, the nodes with which its dive goes on if the node at hand is discarded, the nearest last.
	dives [][]*node
	// depthFirst makes each dive finish its whole subtree, so that the queue does not grow.
	depthFirst bool
}

func (f *frontier) size() int {
	size := len(f.queue)
	for _, dive := range f.dives {
		size += len(dive)
	}
	return size
}

// bound returns the least bound of an open node, or +Inf.
func (f *frontier) bound() float64 {
	bound := inf
	if len(f.queue) > 0 {
		bound = f.queue[0].bound
	}
	for _, dive := range f.dives {
		for _, n := range dive {
			bound = min(bound, n.bound)
		}
	}
	return bound
}

// prune discards the queued nodes whose bound has reached the cutoff.
func (f *frontier) prune(cutoff float64) {
	f.queue = slices.DeleteFunc(f.queue, func(n *node) bool { return n.bound >= cutoff })
	heap.Init(&f.queue)
}

// put adds nodes to a worker's dive, which goes on with the first of them.
func (f *frontier) put(worker int, nodes []*node) {
	if len(nodes) > 0 && !f.depthFirst {
		f.release(worker, len(f.dives[worker]))
	}
	for _, n := range slices.Backward(nodes) {
		f.dives[worker] = append(f.dives[worker], n)
	}
}

// release moves the oldest nodes of a worker's dive to the queue.
func (f *frontier) release(worker, count int) {
	for _, n := range f.dives[worker][:count] {
		heap.Push(&f.queue, n)
	}
	f.dives[worker] = slices.Delete(f.dives[worker], 0, count)
}

// take returns a worker's next node, or nil if there is none for it.
func (f *frontier) take(worker int, cutoff float64) *node {
	for dive := &f.dives[worker]; len(*dive) > 0; {
		last := len(*dive) - 1
		n := (*dive)[last]
		switch *dive = slices.Delete(*dive, last, last+1); {
		case n.bound >= cutoff:
		case f.isWorthDiving(n, cutoff):
			if len(f.queue) < len(f.dives)-1 { // the other workers must not run dry
				f.release(worker, min(1, last))
			}
			return n
		default:
			heap.Push(&f.queue, n)
		}
	}
	for len(f.queue) > 0 {
		if n := heap.Pop(&f.queue).(*node); n.bound < cutoff {
			return n
		}
	}
	return nil
}

// isWorthDiving reports whether to go on with a child, whose LP is warm, although better nodes are open.
func (f *frontier) isWorthDiving(n *node, cutoff float64) bool {
	const shareOfGap = 0.5
	switch {
	case len(f.queue) == 0 || f.depthFirst || n.bound < f.queue[0].bound:
		return true
	case n.bound == -inf || f.queue[0].bound == -inf || n.depth > deepestDive:
		return false
	}
	return n.bound-f.queue[0].bound <= shareOfGap*(cutoff-f.queue[0].bound)
}
