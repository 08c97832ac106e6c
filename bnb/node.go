package bnb

import "github.com/grcfind/grcfind/relax"

// node is a box, stored as its differences from its parent's.
type node struct {
	parent *node
	branch relax.Change
	// decided holds the ranges that processing the node narrowed. Its children share them.
	decided []relax.Change
	bound   float64
	// distance is how far the branch moved the LP point, for pseudocosts. It is zero if nothing is to be learnt.
	distance float32
	depth    int32
	way      direction
	kind     branchKind
}

// queue is a heap of open nodes, least bound first. Among equals the shallowest comes first, so that no endless
// chain of unbounded boxes starves the others.
type queue []*node

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(n any)   { *q = append(*q, n.(*node)) }

func (q queue) Less(i, j int) bool {
	return q[i].bound < q[j].bound || q[i].bound == q[j].bound && q[i].depth < q[j].depth
}

func (q *queue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return n
}
