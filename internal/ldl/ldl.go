package ldl

import "math"

// Entry is the place of one pair of entries off the diagonal.
type Entry struct{ Row, Column int32 }

// Matrix is a symmetric matrix of fixed pattern, with its factors.
type Matrix struct {
	// Diagonal and Values, which is in the order of the entries, are set by the caller before Factor.
	Diagonal, Values []float64
	// Threads is the most cores that Factor may use.
	Threads int
	// Work counts effort, in the unit of package work.
	Work int64

	entries []Entry
	structure
	panels          []float64
	pivots, inverse []float64 // D, and its inverse
	workspaces      []*workspace

	scratch, residual, gathered []float64
}

// New analyses the n by n matrix with the given entries, each listed once. It returns nil if one factorisation would
// take more than mostWork.
func New(n int, entries []Entry, mostWork int64) *Matrix {
	order := minimumDegree(adjacency(n, entries), denseSpeed*min(mostWork, math.MaxInt64/denseSpeed))
	if order == nil {
		return nil
	}
	m := &Matrix{entries: entries, structure: analyse(order, entries)}
	if m.factorWork > mostWork {
		return nil
	}
	for _, v := range []*[]float64{&m.Diagonal, &m.pivots, &m.inverse, &m.scratch, &m.residual, &m.gathered} {
		*v = make([]float64, n)
	}
	m.Values, m.panels = make([]float64, len(entries)), make([]float64, m.size)
	m.Work = 30 * int64(len(m.rows)+3*len(entries)+3*n)
	return m
}

// FactorWork returns the effort of one factorisation.
func (m *Matrix) FactorWork() int64 { return m.factorWork }

// adjacency lists the neighbours of each node.
func adjacency(n int, entries []Entry) [][]int32 {
	degrees := make([]int32, n)
	for _, e := range entries {
		degrees[e.Row]++
		degrees[e.Column]++
	}
	neighbours := carve[int32](degrees)
	for _, e := range entries {
		neighbours[e.Row] = append(neighbours[e.Row], e.Column)
		neighbours[e.Column] = append(neighbours[e.Column], e.Row)
	}
	return neighbours
}

// carve returns empty lists of the given capacities from one allocation.
func carve[T any](sizes []int32) [][]T {
	total := 0
	for _, size := range sizes {
		total += int(size)
	}
	pool, lists := make([]T, total), make([][]T, len(sizes))
	for i, size := range sizes {
		lists[i], pool = pool[:0:size], pool[size:]
	}
	return lists
}

// Largest returns the greatest size of an element, or +Inf if one is NaN.
func Largest(values []float64) (size float64) {
	for _, v := range values {
		if v = math.Abs(v); v > size {
			size = v
		} else if math.IsNaN(v) {
			return math.Inf(1)
		}
	}
	return size
}
