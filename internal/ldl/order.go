package ldl

import (
	"cmp"
	"math"
	"slices"
)

// ordering eliminates nodes by approximate minimum degree (Amestoy, Davis and Duff, 1996). An eliminated node
// becomes an element, which stands for the clique of its members. Nodes that come to have the same neighbours are
// merged, and eliminated together.
type ordering struct {
	neighbours [][]int32 // of a node, the nodes joined to it directly; of an element, its members
	elements   [][]int32 // the elements that hold each node
	weight     []int32   // how many nodes a node stands for; 0 once it is eliminated, merged or set aside
	twin       []int32   // the next in the ring of the nodes that are merged with it
	size       []int32   // the weight of an element's members; 0 once it lies within a later one
	outside    []int32   // how much of that the current pivot lacks
	stamp      []int32   // the last step that met each node or element
	buckets    buckets
	touched    []signature
}

// signature sums up a node's neighbours and elements, so that only nodes with equal ones need comparing.
type signature struct {
	hash         uint32
	node, degree int32 // the degree leaves out the pivot's members
}

// minimumDegree returns an elimination order for the graph, which it destroys. It gives up, with nil, once the
// factorisation would take more than the given multiplications.
func minimumDegree(neighbours [][]int32, multiplications int64) []int32 {
	n := len(neighbours)
	o := ordering{neighbours: neighbours, buckets: newBuckets(n)}
	for _, v := range []*[]int32{&o.weight, &o.twin, &o.size, &o.outside, &o.stamp} {
		*v = make([]int32, n)
	}
	var dense []int32 // these would make every step slow, and belong last anyway
	for i, adjacent := range slices.Backward(neighbours) {
		if o.size[i] = int32(len(adjacent)); float64(len(adjacent)) > 16+10*math.Sqrt(float64(n)) {
			dense = append(dense, int32(i))
		} else {
			o.weight[i], o.twin[i] = 1, int32(i)
			o.buckets.insert(int32(i), int32(len(adjacent)))
		}
	}
	o.elements = carve[int32](o.size) // a node gains an element only by losing a neighbour or another element
	order := make([]int32, 0, n)
	for sparse := n - len(dense); len(order) < sparse; {
		pivot := o.buckets.pop()
		count := o.weight[pivot]
		for i, left := pivot, count; left > 0; i, left = o.twin[i], left-1 {
			order = append(order, i)
		}
		o.eliminate(pivot, int32(len(order)))
		for rows := int64(o.size[pivot]); count > 0; count, rows = count-1, rows+1 {
			if multiplications -= rows * rows / 2; multiplications < 0 {
				return nil
			}
		}
		o.update(pivot, int32(len(order)))
		o.mergeTwins()
		for _, s := range o.touched {
			if weight := o.weight[s.node]; weight > 0 {
				o.buckets.insert(s.node, min(s.degree+o.size[pivot], int32(sparse-len(order)))-weight)
			}
		}
	}
	return append(order, dense...)
}

// eliminate makes pivot an element.
func (o *ordering) eliminate(pivot, step int32) {
	o.weight[pivot], o.size[pivot] = 0, 0
	members := o.neighbours[pivot][:0]
	gather := func(nodes []int32) {
		for _, i := range nodes {
			if o.weight[i] > 0 && o.stamp[i] != step {
				o.stamp[i], members = step, append(members, i)
				o.size[pivot] += o.weight[i]
			}
		}
	}
	gather(o.neighbours[pivot])
	for _, e := range o.elements[pivot] {
		if o.size[e] > 0 {
			gather(o.neighbours[e])
			o.size[e], o.neighbours[e] = 0, nil
		}
	}
	o.neighbours[pivot] = members
}

// update bounds the degree that each member of the element pivot has outside it, and lists them in touched.
func (o *ordering) update(pivot, step int32) {
	members := o.neighbours[pivot]
	for _, i := range members {
		for _, e := range o.elements[i] {
			if o.stamp[e] != step {
				o.stamp[e], o.outside[e] = step, o.size[e]
			}
			o.outside[e] -= o.weight[i]
		}
	}
	o.touched = o.touched[:0]
	for _, i := range members {
		s, nodes, elements := signature{node: i}, o.neighbours[i][:0], o.elements[i][:0]
		for _, j := range o.neighbours[i] {
			if o.weight[j] > 0 && o.stamp[j] != step {
				s.degree, s.hash, nodes = s.degree+o.weight[j], s.hash+scrambled(j), append(nodes, j)
			}
		}
		for _, e := range o.elements[i] {
			if o.outside[e] <= 0 {
				o.size[e] = 0
			} else {
				s.degree, s.hash, elements = s.degree+o.outside[e], s.hash+scrambled(e), append(elements, e)
			}
		}
		o.neighbours[i], o.elements[i], o.touched = nodes, append(elements, pivot), append(o.touched, s)
		o.buckets.remove(i)
	}
}

func scrambled(i int32) uint32 { return uint32(i) * uint32(i) * 0x9e3779b1 }

// mergeTwins merges the touched nodes that have the same neighbours and elements.
func (o *ordering) mergeTwins() {
	slices.SortFunc(o.touched, func(a, b signature) int {
		return cmp.Or(cmp.Compare(a.hash, b.hash), int(a.node-b.node))
	})
	for first, k := 0, 1; k < len(o.touched); k++ {
		i, j := o.touched[first].node, o.touched[k].node
		if o.touched[first].hash != o.touched[k].hash || !slices.Equal(o.elements[i], o.elements[j]) {
			first = k
			continue
		}
		slices.Sort(o.neighbours[i])
		slices.Sort(o.neighbours[j])
		if slices.Equal(o.neighbours[i], o.neighbours[j]) {
			o.weight[i], o.weight[j] = o.weight[i]+o.weight[j], 0
			o.twin[i], o.twin[j] = o.twin[j], o.twin[i]
		}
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
