package ldl

import "slices"

const (
	// widestPanel bounds a supernode's columns, so that a tile of its rows stays in the fastest cache.
	widestPanel = 64
	// densePanel is the width from which BLAS beats a plain loop, and denseSpeed its multiplications in a unit of work.
	densePanel, denseSpeed = 6, 3
	// updateOverhead is the work of an update besides its arithmetic.
	updateOverhead = 12
	// taskShares is the least number of tasks among which the work is divided.
	taskShares = 32
)

// supernode is a run of columns of L with the same rows below it. Its panel holds those columns row by row: first the
// square on the diagonal, and then the rows below.
type supernode struct {
	first, width int32
	from, to     int32 // its rows below, in structure.rows
	panel        int   // where its panel begins
	task         int32
}

// update says that the rows below a supernode, from one place to another, are columns of a later one.
type update struct{ source, from, to int32 }

// task is a run of supernodes that one thread factors: whole subtrees of the elimination tree, or one node above those.
type task struct{ from, to int32 }

// structure is all that follows from the pattern alone.
type structure struct {
	order      []int32
	nodes      []supernode
	rows       []int32
	updates    [][]update // by the supernode that they change
	places     []int      // of each entry, in the panels
	size       int        // of all panels
	tasks      []task     // each after those that it needs
	factorWork int64
}

// analyse finds the structure of the factors for an elimination order.
func analyse(order []int32, entries []Entry) structure {
	order = postorder(order, eliminationTree(permuted(order, entries, true)))
	s := structure{order: order}
	nodeOf := s.findSupernodes(permuted(order, entries, false))
	s.placeEntries(entries, nodeOf)
	s.planTasks(s.listUpdates(nodeOf), nodeOf)
	return s
}

func inverted(order []int32) []int32 {
	place := make([]int32, len(order))
	for k, i := range order {
		place[i] = int32(k)
	}
	return place
}

// permuted lists, for each node in the given order, either its earlier neighbours or its later ones.
func permuted(order []int32, entries []Entry, earlier bool) [][]int32 {
	place, counts := inverted(order), make([]int32, len(order))
	ends := func(e Entry) (node, neighbour int32) {
		if node, neighbour = place[e.Row], place[e.Column]; (neighbour < node) != earlier {
			return neighbour, node
		}
		return node, neighbour
	}
	for _, e := range entries {
		node, _ := ends(e)
		counts[node]++
	}
	lists := carve[int32](counts)
	for _, e := range entries {
		node, neighbour := ends(e)
		lists[node] = append(lists[node], neighbour)
	}
	return lists
}

// eliminationTree returns each column's parent, which is the first row below its diagonal in L (Liu, 1986). The roots
// have the number of columns.
func eliminationTree(earlier [][]int32) []int32 {
	n := int32(len(earlier))
	parent, ancestor := make([]int32, n), make([]int32, n)
	for k := range n {
		parent[k], ancestor[k] = n, n
		for _, i := range earlier[k] {
			for i < k {
				next := ancestor[i]
				if ancestor[i] = k; next == n {
					parent[i] = k
				}
				i = next
			}
		}
	}
	return parent
}

// postorder returns an order with the same fill, in which the columns of each subtree stand together.
func postorder(order, parent []int32) []int32 {
	n := len(order)
	size, free := make([]int32, n+1), make([]int32, n+1) // free is the end of the places that a node has left to give
	for k, p := range parent {
		size[k]++
		size[p] += size[k]
	}
	result := make([]int32, n)
	free[n] = int32(n)
	for k, p := range slices.Backward(parent) {
		free[k] = free[p] - 1
		free[p] -= size[k]
		result[free[k]] = order[k]
	}
	return result
}

// findSupernodes finds the pattern of L, and returns each column's supernode. A column's rows are its own entries and
// the rows of its children in the elimination tree. It joins the supernode before it if it has no rows but that one's.
func (s *structure) findSupernodes(later [][]int32) (nodeOf []int32) {
	const none = -1
	n := len(later)
	nodeOf = make([]int32, n)
	holder := slices.Repeat([]int32{none}, n) // of each row: the last supernode that has it
	child, sibling := slices.Repeat([]int32{none}, n), make([]int32, n)
	var fresh []int32
	for k := range int32(n) {
		last := int32(len(s.nodes) - 1)
		fresh = append(fresh[:0], later[k]...)
		for c := child[k]; c != none; c = sibling[c] {
			fresh = append(fresh, s.below(c)[1:]...)
		}
		continues := last != none && holder[k] == last
		isNew := func(i int32) bool { return holder[i] != last }
		if continues && s.nodes[last].width < widestPanel && !slices.ContainsFunc(fresh, isNew) {
			s.nodes[last].width++
			s.nodes[last].from++
			nodeOf[k] = last
			continue
		}
		if continues {
			fresh = append(fresh, s.below(last)[1:]...)
		} else if last != none && len(s.below(last)) > 0 {
			parent := s.below(last)[0]
			child[parent], sibling[last] = last, child[parent]
		}
		from := len(s.rows)
		for _, i := range fresh {
			if holder[i] != last+1 {
				holder[i], s.rows = last+1, append(s.rows, i)
			}
		}
		slices.Sort(s.rows[from:])
		nodeOf[k] = last + 1
		s.nodes = append(s.nodes, supernode{first: k, width: 1, from: int32(from), to: int32(len(s.rows))})
	}
	return nodeOf
}

// below returns the rows of a supernode under its square.
func (s *structure) below(node int32) []int32 { return s.rows[s.nodes[node].from:s.nodes[node].to] }

func (s *structure) placeEntries(entries []Entry, nodeOf []int32) {
	for i := range s.nodes {
		node := &s.nodes[i]
		node.panel = s.size
		s.size += int(node.width) * int(node.width+node.to-node.from)
	}
	place := inverted(s.order)
	s.places = make([]int, len(entries))
	for k, e := range entries {
		row, column := max(place[e.Row], place[e.Column]), min(place[e.Row], place[e.Column])
		node := &s.nodes[nodeOf[column]]
		width, at := int(node.width), int(row-node.first)
		if at >= width {
			at, _ = slices.BinarySearch(s.below(nodeOf[column]), row)
			at += width
		}
		s.places[k] = node.panel + at*width + int(column-node.first)
	}
}

// listUpdates also returns the work that each supernode takes.
func (s *structure) listUpdates(nodeOf []int32) (work []int64) {
	each := func(visit func(target int32, u update)) {
		for source := range int32(len(s.nodes)) {
			rows := s.below(source)
			for from, to := 0, 0; from < len(rows); from = to {
				for to < len(rows) && nodeOf[rows[to]] == nodeOf[rows[from]] {
					to++
				}
				visit(nodeOf[rows[from]], update{source, int32(from), int32(to)})
			}
		}
	}
	counts := make([]int32, len(s.nodes))
	each(func(target int32, _ update) { counts[target]++ })
	s.updates, work = carve[update](counts), make([]int64, len(s.nodes))
	each(func(target int32, u update) {
		s.updates[target] = append(s.updates[target], u)
		columns, rows := int64(u.to-u.from), int64(len(s.below(u.source)))-int64(u.from)
		work[target] += updateOverhead + productWork(s.nodes[u.source].width, columns*rows-columns*(columns-1)/2)
	})
	for i, node := range s.nodes {
		work[i] += updateOverhead + productWork(node.width/2, int64(node.width)*int64(node.width+node.to-node.from))
		s.factorWork += work[i]
	}
	return work
}

// productWork returns the work of a number of inner products of one length.
func productWork(length int32, count int64) int64 {
	return count * int64(1+min(length, densePanel+length/denseSpeed))
}

// planTasks gives each run of small subtrees a task, and after those each supernode above them.
func (s *structure) planTasks(work []int64, nodeOf []int32) {
	share, parent := s.factorWork/taskShares, make([]int32, len(s.nodes))
	for i := range int32(len(s.nodes)) { // work becomes that of each subtree
		if parent[i] = i; len(s.below(i)) > 0 {
			parent[i] = nodeOf[s.below(i)[0]]
			work[parent[i]] += work[i]
		}
	}
	var above []task
	run, filled := task{}, int64(0)
	for i := range int32(len(s.nodes)) {
		switch {
		case work[i] > share:
			s.tasks, above = append(s.tasks, run), append(above, task{i, i + 1})
			run, filled = task{i + 1, i + 1}, 0
		case parent[i] == i || work[parent[i]] > share:
			if run.to, filled = i+1, filled+work[i]; filled > share {
				s.tasks = append(s.tasks, run)
				run, filled = task{i + 1, i + 1}, 0
			}
		}
	}
	s.tasks = slices.DeleteFunc(append(s.tasks, run), func(t task) bool { return t.from == t.to })
	s.tasks = append(s.tasks, above...)
	for k, t := range s.tasks {
		for i := t.from; i < t.to; i++ {
			s.nodes[i].task = int32(k)
		}
	}
}
