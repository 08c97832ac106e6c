package ldl

import (
	"context"
	"sync/atomic"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"

	"github.com/grcfind/grcfind/internal/parallel"
)

const (
	// tileRows is the number of a panel's rows that are multiplied at a time.
	tileRows = 64
	// sharedWork is the work of a factorisation from which threads pay.
	sharedWork = 1e6
)

// kernels is BLAS. Only its products of a matrix and a vector are used, since those of two matrices start threads of
// their own.
var kernels gonum.Implementation

// workspace belongs to one thread.
type workspace struct {
	*Matrix
	offset  []int // by row: where it begins in the panel at hand
	scaled  [widestPanel * widestPanel]float64
	product [tileRows]float64
}

// progress is what the threads of one factorisation share.
type progress struct {
	next               atomic.Int32    // task
	done               []chan struct{} // by task; nil with one thread
	positive, negative atomic.Int64    // how many more pivots may have each sign
	failed             atomic.Bool
}

// Factor factors the matrix. It reports whether exactly the given number of eigenvalues are negative and none is
// zero, and stops as soon as that cannot be so or the context ends.
func (m *Matrix) Factor(ctx context.Context, negative int) bool {
	m.Work += m.factorWork + int64(2*len(m.entries)+m.size/4)
	clear(m.panels)
	for k, at := range m.places {
		m.panels[at] = m.Values[k]
	}
	var p progress
	p.positive.Store(int64(len(m.order) - negative))
	p.negative.Store(int64(negative))
	threads := 1
	if m.Threads > 1 && m.factorWork >= sharedWork {
		threads, p.done = m.Threads, make([]chan struct{}, len(m.tasks))
		for k := range p.done {
			p.done[k] = make(chan struct{})
		}
	}
	for len(m.workspaces) < threads {
		m.workspaces = append(m.workspaces, &workspace{Matrix: m, offset: make([]int, len(m.order))})
	}
	parallel.Run(ctx, threads, func(ctx context.Context, thread int) {
		for k := p.next.Add(1) - 1; int(k) < len(m.tasks); k = p.next.Add(1) - 1 {
			m.workspaces[thread].run(ctx, k, &p)
		}
	})
	return !p.failed.Load()
}

// run factors the supernodes of one task.
func (w *workspace) run(ctx context.Context, task int32, p *progress) {
	if p.done != nil {
		defer close(p.done[task])
	}
	if p.failed.Load() || w.factorWork >= sharedWork && ctx.Err() != nil {
		p.failed.Store(true)
		return
	}
	var columns, negative int64
	for i := w.tasks[task].from; i < w.tasks[task].to; i++ {
		node := &w.nodes[i]
		w.gather(i, p)
		w.factorPanel(node)
		for _, pivot := range w.pivots[node.first : node.first+node.width] {
			if columns++; pivot < 0 {
				negative++
			} else if !(pivot > 0) {
				p.failed.Store(true)
			}
		}
	}
	if p.negative.Add(-negative) < 0 || p.positive.Add(negative-columns) < 0 {
		p.failed.Store(true)
	}
}

// gather completes a supernode's panel with the diagonal, and subtracts the updates of earlier supernodes.
func (w *workspace) gather(target int32, p *progress) {
	node := &w.nodes[target]
	first, width := int(node.first), int(node.width)
	for k := range width { // an offset is such that adding a column's number gives the entry's place
		w.offset[first+k] = node.panel + k*width - first
		w.panels[node.panel+k*width+k] = w.Diagonal[w.order[first+k]]
	}
	for k, i := range w.below(target) {
		w.offset[i] = node.panel + (width+k)*width - first
	}
	awaited := node.task
	for _, u := range w.updates[target] {
		source := &w.nodes[u.source]
		if p.done != nil && source.task != awaited && source.task != node.task {
			awaited = source.task
			<-p.done[awaited]
		}
		rows := w.rows[source.from+u.from : source.to]
		values := w.panels[source.panel+int(source.width+u.from)*int(source.width):]
		if source.width == 1 {
			w.subtractColumn(rows, int(u.to-u.from), values[:len(rows)], w.pivots[source.first])
		} else {
			w.subtractPanel(rows, int(u.to-u.from), values, w.pivots[source.first:source.first+source.width])
		}
	}
}

// subtractColumn subtracts the first columns of l * pivot * lᵀ, where l has the given rows and values.
func (w *workspace) subtractColumn(rows []int32, columns int, values []float64, pivot float64) {
	panels, offset := w.panels, w.offset
	for j, column := range rows[:columns] {
		multiple := values[j] * pivot
		for i := j; i < len(rows); i++ {
			panels[offset[rows[i]]+int(column)] -= values[i] * multiple
		}
	}
}

// subtractPanel subtracts the first columns of L D Lᵀ, where L has the given rows, and its values row by row.
func (w *workspace) subtractPanel(rows []int32, columns int, values, pivots []float64) {
	panels, offset, width := w.panels, w.offset, len(pivots)
	for j := range columns {
		for k, pivot := range pivots {
			w.scaled[j*width+k] = values[j*width+k] * pivot
		}
	}
	for top := 0; top < len(rows); top += tileRows {
		bottom := min(top+tileRows, len(rows))
		for j, column := range rows[:columns] {
			from := max(top, j)
			product := w.product[:bottom-from]
			multiply(product, values[from*width:], width, w.scaled[j*width:(j+1)*width])
			for k, i := range rows[from:bottom] {
				panels[offset[i]+int(column)] -= product[k]
			}
		}
	}
}

// multiply sets y to A x, where the rows of A begin stride apart.
func multiply(y, a []float64, stride int, x []float64) {
	if len(x) >= densePanel {
		kernels.Dgemv(blas.NoTrans, len(y), len(x), 1, a, stride, x, 1, 0, y, 1)
		return
	}
	for i := range y {
		sum := 0.0
		for k, value := range a[i*stride:][:len(x)] {
			sum += value * x[k]
		}
		y[i] = sum
	}
}

// factorPanel finishes a gathered panel, column by column within each tile of rows. The first tile holds the square.
func (w *workspace) factorPanel(node *supernode) {
	width, height := int(node.width), int(node.width+node.to-node.from)
	panel, pivots, inverse := w.panels[node.panel:][:width*height], w.pivots[node.first:], w.inverse[node.first:]
	if width == 1 {
		pivots[0], inverse[0] = panel[0], 1/panel[0]
		for i := 1; i < height; i++ {
			panel[i] *= inverse[0]
		}
		return
	}
	for top := 0; top < height; top += tileRows {
		bottom := min(top+tileRows, height)
		for j := range width {
			from, scaled := max(top, j), w.scaled[j*width:][:j]
			for k := 0; top == 0 && k < j; k++ {
				scaled[k] = panel[j*width+k] * pivots[k]
			}
			product := w.product[:bottom-from]
			multiply(product, panel[from*width:], width, scaled)
			if top == 0 {
				pivots[j] = panel[j*width+j] - product[0]
				inverse[j] = 1 / pivots[j]
			}
			for k, value := range product {
				at := (from+k)*width + j
				panel[at] = (panel[at] - value) * inverse[j]
			}
		}
	}
}
