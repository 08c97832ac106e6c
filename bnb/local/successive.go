package local

import (
	"cmp"
	"math"
)

const (
	// Products are dense if there are someProducts, and each of their variables is in productsEach on average. Linear
	// programs then follow a failure of the barrier method. They take its place if one of its steps costs dearFactors.
	productsEach, someProducts, dearFactors = 4, 200, 5e6
	// successiveSteps is the number of linear programs, and successivePrice the first cost of violating a row.
	successiveSteps, successivePrice = 24, 10
	// exactSteps bounds those that follow, with one side fixed.
	exactSteps = 4
	// A variable's trust region begins at firstTrust of its range. It shrinks in each step, and more if it turns back.
	firstTrust, shrinkage, turningShrinkage = 0.2, 0.85, 0.7
)

// hasDenseProducts reports whether the model is bilinear, and as dense as a pooling network.
func (r *run) hasDenseProducts() bool {
	if r.engine == nil || !r.isSmooth() || len(r.derivatives.Pattern) < someProducts || !r.isBilinear() {
		return false
	}
	r.findCouples()
	coupled := 0
	for _, partners := range r.couples {
		coupled += min(1, len(partners))
	}
	return 2*len(r.derivatives.Pattern) >= productsEach*coupled
}

// suitsLPs reports whether linear programs are to make the local solves in the present box.
func (r *run) suitsLPs() bool {
	if !r.hasDenseProducts() {
		return false
	}
	factorWork, ok := r.solver.Prepare(r.box)
	return !ok || factorWork > dearFactors
}

// solveBySuccessiveLPs is penalty successive linear programming (Zhang, Kim and Lasdon, 1985). Each step minimises the
// linearisation, with one side of the products held in a shrinking trust region. The last steps fix either side
// in turn, which makes the linearisation exact. It offers the result, and reports whether that is feasible.
func (r *run) solveBySuccessiveLPs(start []float64) (end []float64, feasible bool) {
	x, side := r.completed(start), r.firstSide()
	p := r.newTangentLP(x, successivePrice)
	if p == nil {
		return x, false
	}
	defer p.engine.Close()
	radius, lastMove := make([]float64, len(x)), make([]float64, len(x))
	for j, bounds := range r.box.Variables() {
		radius[j] = firstTrust * min(bounds.Width(), max(1, math.Abs(x[j]))*tellingWidth)
	}
	for range successiveSteps {
		next := p.step(x, r.freeing(x, side, radius))
		if next == nil {
			break
		}
		for j := range x {
			move := next[j] - x[j]
			if radius[j] *= shrinkage; move*lastMove[j] < 0 {
				radius[j] *= turningShrinkage
			}
			lastMove[j] = cmp.Or(move, lastMove[j])
		}
		x = next
	}
	clear(radius)
	for k := range p.elastic {
		p.elastic[k].price = linearPrice
	}
	for range exactSteps {
		next := p.step(x, r.freeing(x, side, radius))
		if next == nil {
			break
		}
		x = next
		if _, violation := r.settle(x); violation <= mendable {
			r.offer(x)
			return x, true
		}
		side = r.otherSide(side)
	}
	return x, false
}
