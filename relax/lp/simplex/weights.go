package simplex

// Both methods price by steepest edge (Forrest and Goldfarb). Exact starting weights would cost a solve each, so
// weights start at 1, and each is corrected when its variable is chosen and its vector is at hand. A warm solve
// keeps the weights that it finds: even after the other method, stale ones are nearer the truth than 1.

const (
	// weightSlack is how far below the true weight a stored one may be before the choice is made again.
	weightSlack = 0.25
	// weightRetries limits those new choices in one iteration.
	weightRetries = 3
)

// resetWeights makes every weight 1, which is exact when all rows are basic.
func (e *engine) resetWeights() {
	for k := range e.variables {
		e.variables[k].weight = 1
	}
}

// correctWeight stores the exact weight, and reports whether the old one was near enough for the choice to stand.
func (v *variable) correctWeight(exact float64) bool {
	stored := v.weight
	v.weight = exact
	return stored >= weightSlack*exact
}

// updateWeight turns the weight |u|² into |u - ratio·p|², given |p|² and u·p, and keeps it from falling below least.
func (v *variable) updateWeight(ratio, pivotWeight, product, least float64) {
	if v.weight += ratio * (ratio*pivotWeight - 2*product); !(v.weight > least) {
		v.weight = least
	}
}

// guessedWeight is the weight of a variable that turns basic outside the dual method.
func (e *engine) guessedWeight() float64 { return powerOfTwo(max(0, int(e.usualWeight))) }
