package ldl

import (
	"context"
	"math"
	"slices"
)

const (
	// refinements bounds the rounds of iterative refinement.
	refinements = 4
	// accurate is the relative residual at which refinement ends.
	accurate = 1e-10
)

// Entry is the place of one pair of entries off the diagonal.
type Entry struct{ Row, Column int32 }

// Matrix is a symmetric matrix of fixed pattern, with its factors.
type Matrix struct {
	// Diagonal and Values, which is in the order of the entries, are set by the caller before Factor.
	Diagonal, Values []float64
	// Work counts multiplications.
	Work int64

	entries []Entry
	order   []int32
	upper   [][]source // the columns of the permuted matrix, above the diagonal
	rows    [][]int32  // the columns in each row of L, in order
	start   []int32    // of each column of L
	index   []int32
	factor  []float64
	inverse []float64 // of D
	flops   int64

	filled            []int32
	scratch, residual []float64
}

type source struct{ row, entry int32 }

// New analyses the n by n matrix with the given entries, each listed once. It returns nil if one factorisation would
// take more than mostWork multiplications.
func New(n int, entries []Entry, mostWork int64) *Matrix {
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
	m := &Matrix{
		Diagonal: make([]float64, n), Values: make([]float64, len(entries)), entries: entries,
		order: minimumDegree(neighbours, mostWork), upper: carve[source](degrees), inverse: make([]float64, n),
		filled: make([]int32, n), scratch: make([]float64, n), residual: make([]float64, n),
	}
	if m.order == nil || !m.analyse(mostWork) {
		return nil
	}
	m.Work = 30 * int64(len(m.index)+len(entries)+n)
	return m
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

// analyse finds the pattern of L. Row k holds the nodes on the elimination tree's paths from its entries up to k.
func (m *Matrix) analyse(mostWork int64) bool {
	n := len(m.order)
	place, parent, seen, counts := make([]int32, n), make([]int32, n), make([]int32, n), make([]int32, n)
	for k, i := range m.order {
		place[i] = int32(k)
	}
	for k, e := range m.entries {
		a, b := place[e.Row], place[e.Column]
		m.upper[max(a, b)] = append(m.upper[max(a, b)], source{min(a, b), int32(k)})
	}
	m.rows = make([][]int32, n)
	var pool []int32
	for k := range int32(n) {
		seen[k] = k
		for _, s := range m.upper[k] {
			for i := s.row; seen[i] != k; i = parent[i] {
				if parent[i] == 0 {
					parent[i] = k
				}
				seen[i], pool = k, append(pool, i)
				counts[i]++
				m.flops += int64(counts[i]) + 2
			}
		}
		if m.flops > mostWork {
			return false
		}
		slices.Sort(pool)
		m.rows[k], pool = pool, pool[len(pool):]
	}
	m.start = make([]int32, n+1)
	for i, count := range counts {
		m.start[i+1] = m.start[i] + count
	}
	m.index, m.factor = make([]int32, m.start[n]), make([]float64, m.start[n])
	copy(m.filled, m.start)
	for k, row := range m.rows {
		for _, i := range row {
			m.index[m.filled[i]] = int32(k)
			m.filled[i]++
		}
	}
	return true
}

// Factor factors the matrix row by row. It reports whether exactly the given number of eigenvalues are negative
// and none is zero, and stops as soon as that cannot be so or the context ends.
func (m *Matrix) Factor(ctx context.Context, negative int) bool {
	const longRow = 200 // a row of this length takes long enough to be worth a look at the context
	y, positive := m.scratch, len(m.order)-negative
	clear(y)
	copy(m.filled, m.start)
	m.Work += m.flops + int64(len(m.entries)+4*len(y))
	for k, row := range m.rows {
		for _, s := range m.upper[k] {
			y[s.row] = m.Values[s.entry]
		}
		pivot := m.Diagonal[m.order[k]]
		for _, i := range row {
			value, from, to := y[i], m.start[i], m.filled[i]
			y[i] = 0
			subtract(y, m.index[from:to], m.factor[from:to], value)
			m.factor[to] = value * m.inverse[i]
			pivot -= m.factor[to] * value
			m.filled[i]++
		}
		m.inverse[k] = 1 / pivot
		switch {
		case pivot > 0:
			positive--
		case pivot < 0:
			negative--
		default:
			return false
		}
		if positive < 0 || negative < 0 || (len(row) > longRow && ctx.Err() != nil) {
			return false
		}
	}
	return true
}

func subtract(y []float64, index []int32, values []float64, multiple float64) {
	values = values[:len(index)]
	for p, i := range index {
		y[i] -= values[p] * multiple
	}
}

// Solve sets x to the solution of A x = b, refined, and returns its residual relative to b.
func (m *Matrix) Solve(x, b []float64) float64 {
	clear(x)
	copy(m.residual, b)
	size := Largest(b)
	if size == 0 {
		return 0
	}
	last := math.Inf(1)
	for round := 1; ; round++ {
		m.Work += int64(2*len(m.index) + 2*len(m.entries) + 6*len(x))
		m.addSolution(x, m.residual)
		for i, d := range m.Diagonal {
			m.residual[i] = b[i] - d*x[i]
		}
		for k, e := range m.entries {
			m.residual[e.Row] -= m.Values[k] * x[e.Column]
			m.residual[e.Column] -= m.Values[k] * x[e.Row]
		}
		relative := Largest(m.residual) / size
		if relative <= accurate || round == refinements || !(relative < last/2) {
			return relative
		}
		last = relative
	}
}

func (m *Matrix) addSolution(x, b []float64) {
	y := m.scratch
	for k, i := range m.order {
		y[k] = b[i]
	}
	for k := range y {
		from, to := m.start[k], m.start[k+1]
		subtract(y, m.index[from:to], m.factor[from:to], y[k])
	}
	for k := len(y) - 1; k >= 0; k-- {
		value := y[k] * m.inverse[k]
		for p := m.start[k]; p < m.start[k+1]; p++ {
			value -= m.factor[p] * y[m.index[p]]
		}
		y[k] = value
		x[m.order[k]] += value
	}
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
