package ldl

import (
	"math"
	"slices"
)

// ordering eliminates nodes by approximate minimum degree (Amestoy, Davis and Duff, 1996). An eliminated node
// becomes an element, which stands for the clique of its members.
type ordering struct {
	neighbours [][]int32 // of a node, the nodes joined to it directly; of an element, its members
	elements   [][]int32 // the elements that hold each node
	gone       []bool    // the node is eliminated or set aside
	absorbed   []bool    // the element lies within a later one
	outside    []int32   // how many of an element's members the current pivot lacks
	stamp      []int32   // the last step that met each node or element
	buckets    buckets
}

// minimumDegree returns an elimination order for the graph, which it destroys. It gives up, with nil, once the
// factorisation would take more than mostWork multiplications.
func minimumDegree(neighbours [][]int32, mostWork int64) []int32 {
	n := len(neighbours)
	o := ordering{
		neighbours: neighbours, elements: make([][]int32, n), gone: make([]bool, n), absorbed: make([]bool, n),
		outside: make([]int32, n), stamp: make([]int32, n), buckets: newBuckets(n),
	}
	var dense []int32 // these would make every step slow, and belong last anyway
	for i, adjacent := range slices.Backward(neighbours) {
		if float64(len(adjacent)) > 16+10*math.Sqrt(float64(n)) {
			dense, o.gone[i] = append(dense, int32(i)), true
		} else {
			o.buckets.insert(int32(i), int32(len(adjacent)))
		}
	}
	order := make([]int32, 0, n)
	for left := n - len(dense); left > 0; left-- {
		pivot := o.buckets.pop()
		order = append(order, pivot)
		members := o.eliminate(pivot, int32(len(order)))
		if mostWork -= int64(len(members)) * int64(len(members)) / 2; mostWork < 0 {
			return nil
		}
		if len(members) == left-1 { // what remains is one clique
			order = append(order, members...)
			break
		}
		o.update(pivot, int32(len(order)), int32(left-1))
	}
	return append(order, dense...)
}

// eliminate makes pivot an element, and returns its members.
func (o *ordering) eliminate(pivot, step int32) []int32 {
	o.gone[pivot] = true
	members := o.neighbours[pivot][:0]
	gather := func(nodes []int32) {
		for _, i := range nodes {
			if !o.gone[i] && o.stamp[i] != step {
				o.stamp[i], members = step, append(members, i)
			}
		}
	}
	gather(o.neighbours[pivot])
	for _, e := range o.elements[pivot] {
		if !o.absorbed[e] {
			gather(o.neighbours[e])
			o.absorbed[e], o.neighbours[e] = true, nil
		}
	}
	o.neighbours[pivot] = members
	return members
}

// update bounds the new degree of each member of the element pivot.
func (o *ordering) update(pivot, step, left int32) {
	members := o.neighbours[pivot]
	for _, i := range members {
		for _, e := range o.elements[i] {
			if o.stamp[e] != step {
				o.stamp[e], o.outside[e] = step, int32(len(o.neighbours[e]))
			}
			o.outside[e]--
		}
	}
	for _, i := range members {
		o.neighbours[i] = slices.DeleteFunc(o.neighbours[i], func(j int32) bool { return o.gone[j] || o.stamp[j] == step })
		degree, kept := int32(len(o.neighbours[i])+len(members)-1), o.elements[i][:0]
		for _, e := range o.elements[i] {
			if o.absorbed[e] = o.absorbed[e] || o.outside[e] == 0; !o.absorbed[e] {
				degree, kept = degree+o.outside[e], append(kept, e)
			}
		}
		o.elements[i] = append(kept, pivot)
		o.buckets.remove(i)
		o.buckets.insert(i, min(degree, left-1))
	}
}

// buckets keeps the nodes of each degree in a ring. The ring of degree d passes through the extra node n + d.
type buckets struct {
	next, previous []int32
	n, least       int32
}

func newBuckets(n int) buckets {
	b := buckets{next: make([]int32, 2*n), previous: make([]int32, 2*n), n: int32(n)}
	for i := range b.next {
		b.next[i], b.previous[i] = int32(i), int32(i)
	}
	return b
}

func (b *buckets) insert(i, degree int32) {
	head := b.n + degree
	b.next[i], b.previous[i] = b.next[head], head
	b.previous[b.next[head]], b.next[head] = i, i
	b.least = min(b.least, degree)
}

func (b *buckets) remove(i int32) {
	b.next[b.previous[i]], b.previous[b.next[i]] = b.next[i], b.previous[i]
}

func (b *buckets) pop() int32 {
	for b.next[b.n+b.least] >= b.n {
		b.least++
	}
	i := b.next[b.n+b.least]
	b.remove(i)
	return i
}
