package blocks

// neck returns the fewest variables that separate the two ends of a connected part, as the levels of the tanks between
// two periods do. It returns nil if they are too many.
func (p *part) neck() []int {
	if len(p.variables) < 2*leastSide {
		return nil
	}
	from := func(i int) []int { return p.spread(i, make([]bool, len(p.groups)), make([]bool, len(p.variables))) }
	last := len(p.groups) - 1
	near := from(from(0)[last])
	far := from(near[last])
	// Ends that are too small are cut off alone, and ones that are too large reach beyond the neck.
	var best []int
	for _, share := range [...]float64{0.15, 0.05, 0.015} {
		count := 1 + int(share*float64(len(p.groups)))
		cut := p.worthwhile(p.leastCut(near[:count], far[:count]), 2, leastSide)
		if cut != nil && (best == nil || len(cut) < len(best)) {
			best = cut
		}
	}
	return best
}

// leastCut returns the fewest variables that separate two sets of groups, or nil if they are more than widestCut.
func (p *part) leastCut(near, far []int) []int {
	// By Menger's theorem the cut is as large as the most paths that share no variable. Each variable is an arc of
	// capacity 1, from its entrance to its exit.
	const source, sink, wide = 0, 1, 1 << 20
	group, entrance := func(i int) int { return 2 + i }, func(j int) int { return 2 + len(p.groups) + 2*j }
	n := network{leaving: make([][]int, entrance(len(p.variables)))}
	for j, uses := range p.uses {
		n.join(entrance(j), entrance(j)+1, 1)
		for _, i := range uses {
			n.join(group(i), entrance(j), wide)
			n.join(entrance(j)+1, group(i), wide)
		}
	}
	for _, i := range near {
		n.join(source, group(i), wide)
	}
	for _, i := range far {
		n.join(group(i), sink, wide)
	}
	for range widestCut + 1 {
		if reached := n.augment(source, sink); !reached[sink] {
			var cut []int
			for j := range p.variables {
				if reached[entrance(j)] && !reached[entrance(j)+1] {
					cut = append(cut, j)
				}
			}
			return cut
		}
	}
	return nil
}

// network is the residual graph of a flow. The reverse of arc a is a^1.
type network struct {
	leaving    [][]int // by node
	head, room []int   // by arc
}

func (n *network) join(from, to, capacity int) {
	n.leaving[from], n.leaving[to] = append(n.leaving[from], len(n.head)), append(n.leaving[to], len(n.head)+1)
	n.head, n.room = append(n.head, to, from), append(n.room, capacity, 0)
}

// augment sends one more unit along a shortest path, if there is any. It marks the nodes that it has reached.
func (n *network) augment(source, sink int) (reached []bool) {
	reached = make([]bool, len(n.leaving))
	through, queue := make([]int, len(n.leaving)), []int{source}
	for reached[source] = true; len(queue) > 0 && !reached[sink]; queue = queue[1:] {
		for _, arc := range n.leaving[queue[0]] {
			if to := n.head[arc]; n.room[arc] > 0 && !reached[to] {
				reached[to], through[to], queue = true, arc, append(queue, to)
			}
		}
	}
	for node := sink; reached[sink] && node != source; node = n.head[through[node]^1] {
		n.room[through[node]]--
		n.room[through[node]^1]++
	}
	return reached
}
