package planted

import (
	"fmt"
)

// units is a plant of interchangeable units, each with a switch, a size and a load. The rows pin sums over all units,
// so that little but the point and its permutations is feasible. A near miss makes one unit differ in a weight, a bound
// or a domain. Further variables are monotone or concave, or nearly so.
func units(b *builder) {
	n := b.count(2, 4)
	var switches, sizes, loads, work, costs []string
	price := b.number(-2, 2)
	for range n {
		on, upper := b.count(0, 1), 4.0
		if b.spoil() {
			upper = 5
		}
		y, size := b.whole(on, 0, 1), b.draw("s", 1, upper)
		load := b.variable("f", product(fmt.Sprint(on), b.number(0, 1), size), 0, 5)
		b.nonpositive(load + " - " + product(size, y))
		weight := "1"
		if b.spoil() {
			weight = "1.01"
		}
		if b.spoil() {
			costs = append(costs, fmt.Sprintf("0*log(%s - %g)", size, b.valueOf(size).float()-0.25))
		}
		switches, sizes, loads = append(switches, y), append(sizes, size), append(loads, load)
		work, costs = append(work, product(weight, size, load)), append(costs, product(price, size, size), y)
	}
	for _, terms := range [][]string{switches, sizes, loads, work} {
		if !b.oneIn(4) {
			b.pin(sum(terms...))
		}
	}
	for range b.count(0, 2) {
		lower, upper := float64(b.count(-1, 0)), float64(b.count(1, 2))
		x := b.variable("z", fmt.Sprint([]float64{lower, upper, 0.5}[b.IntN(3)]), lower, upper)
		slope := sum(product(b.number(-2, 1), x), b.number(-1, 1), product(b.number(-1, 1), sum(loads...)))
		costs = append(costs, product(x, slope))
		if b.oneIn(3) {
			b.atMost(product(b.number(-1, 1), x)+" + "+sum(sizes...), "0")
		}
	}
	b.minimise(sum(costs...))
}
