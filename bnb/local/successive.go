package local

import "github.com/grcfind/grcfind/relax/lp"

const (
	// Products are dense if each of their variables is in productsEach on average. With someProducts of those, linear
	// programs follow a failure of the barrier method. With manyProducts they take its place, since its factors are then
	// nearly dense too.
	productsEach, someProducts, manyProducts = 4, 200, 1000
	// successiveSteps is the number of linear programs, and firstTrust and shrinkage give the trust region of each, as a
	// share of a variable's range.
	successiveSteps, firstTrust, shrinkage = 12, 0.3, 0.8
)

// hasDenseProducts reports whether the model is bilinear, with at least so many products, and dense as a pooling network is.
func (r *run) hasDenseProducts(least int) bool {
	if r.engine == nil || !r.isSmooth() || len(r.derivatives.Pattern) < least || !r.isBilinear() {
		return false
	}
	r.findCouples()
	coupled := 0
	for _, partners := range r.couples {
		coupled += min(1, len(partners))
	}
	return 2*len(r.derivatives.Pattern) >= productsEach*coupled
}

// solveBySuccessiveLPs is successive linear programming (Griffith and Stewart, 1961). Each step minimises the
// linearisation, with one side of the products held in a shrinking trust region. A last step fixes that side, which
// makes the linearisation exact. It offers the result, and reports whether that is feasible.
func (r *run) solveBySuccessiveLPs(x []float64) (end []float64, feasible bool) {
	side, trust := r.firstSide(), firstTrust
	var basis lp.Basis
	for range successiveSteps {
		next := r.solveLinear(x, r.freeing(x, side, trust), bilinearPrice, &basis)
		if next == nil {
			break
		}
		x, trust = next, trust*shrinkage
	}
	if end = r.solveLinear(x, r.freeing(x, side, 0), linearPrice, &basis); end == nil {
		return x, false
	}
	r.offer(end)
	_, violation := r.settle(end)
	return end, violation <= mendable
}
