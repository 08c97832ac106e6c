package ldl

import "math"

// refinements bounds the rounds of iterative refinement.
const refinements = 4

// Solve sets x to the solution of A x = b, and refines it until its residual relative to b, which it returns, is
// within the tolerance or stops falling.
func (m *Matrix) Solve(x, b []float64, tolerance float64) float64 {
	clear(x)
	copy(m.residual, b)
	size := Largest(b)
	if size == 0 {
		return 0
	}
	last := math.Inf(1)
	for round := 1; ; round++ {
		m.Work += int64(m.size + len(m.rows) + 2*len(m.entries) + 10*len(x))
		m.addSolution(x, m.residual)
		for i, d := range m.Diagonal {
			m.residual[i] = b[i] - d*x[i]
		}
		for k, e := range m.entries {
			m.residual[e.Row] -= m.Values[k] * x[e.Column]
			m.residual[e.Column] -= m.Values[k] * x[e.Row]
		}
		relative := Largest(m.residual) / size
		if relative <= tolerance || round == refinements || !(relative < last/2) {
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
	m.forward(y)
	for k, inverse := range m.inverse {
		y[k] *= inverse
	}
	m.backward(y)
	for k, i := range m.order {
		x[i] += y[k]
	}
}

// forward replaces y by the solution of L x = y.
func (m *Matrix) forward(y []float64) {
	for i := range m.nodes {
		node := &m.nodes[i]
		width, rows, panel := int(node.width), m.rows[node.from:node.to], m.panels[node.panel:]
		if width == 1 {
			own, values := y[node.first], panel[1:][:len(rows)]
			for k, row := range rows {
				y[row] -= values[k] * own
			}
			continue
		}
		own := y[node.first:][:width]
		for j := 1; j < width; j++ {
			sum := own[j]
			for k, value := range panel[j*width:][:j] {
				sum -= value * own[k]
			}
			own[j] = sum
		}
		product := m.gathered[:len(rows)]
		multiply(product, panel[width*width:], width, own)
		for k, row := range rows {
			y[row] -= product[k]
		}
	}
}

// backward replaces y by the solution of Lᵀ x = y.
func (m *Matrix) backward(y []float64) {
	for i := len(m.nodes) - 1; i >= 0; i-- {
		node := &m.nodes[i]
		width, rows, panel := int(node.width), m.rows[node.from:node.to], m.panels[node.panel:]
		if width == 1 {
			own, values := y[node.first], panel[1:][:len(rows)]
			for k, row := range rows {
				own -= values[k] * y[row]
			}
			y[node.first] = own
			continue
		}
		own := y[node.first:][:width]
		for k, row := range rows {
			subtract(own, panel[(width+k)*width:], y[row])
		}
		for j := width - 1; j > 0; j-- {
			subtract(own[:j], panel[j*width:], own[j])
		}
	}
}

func subtract(y, x []float64, multiple float64) {
	for k, value := range x[:len(y)] {
		y[k] -= value * multiple
	}
}
