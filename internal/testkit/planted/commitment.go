package planted

// commitment has units that are on or off, with the rows that the cuts for integers look for: semicontinuous flows,
// a demand, knapsacks, conflicts and products of binaries. A near miss leaks while a unit is off.
func commitment(b *builder) {
	var units, flows, costs, weights []string
	price := b.draw("p", 0.5, 2)
	for range b.count(4, 6) {
		on, leak := b.whole(b.IntN(2), 0, 1), "0"
		if b.spoil() {
			leak = b.number(0.01, 0.5)
		}
		flow := b.variable("f", either(b.isZero(on), leak, b.number(2, 5)), 0, 9)
		b.nonpositive(flow + " - " + leak + " - " + product(b.number(5, 20), on))
		b.nonpositive(product(b.number(0, 2), on) + " - " + flow)
		shapes := []string{flow + "^2", flow + "^0.5", product(flow, price), product(on, sum(flow+"^2", price))}
		units, flows, weights = append(units, on), append(flows, flow), append(weights, product(b.number(1, 9), on))
		costs = append(costs, product(b.number(0.2, 2), shapes[b.IntN(len(shapes))]), product(b.number(-3, 6), on))
	}
	for i, first := range units {
		for _, second := range units[:i] {
			if b.oneIn(2) && b.isZero(product(first, second)) {
				b.nonpositive(first + " + " + second + " - 1")
			} else if !b.oneIn(3) {
				costs = append(costs, product(b.number(-9, 9), first, second))
			}
		}
	}
	spare := b.whole(b.IntN(4), 0, 5)
	b.atMost("-"+sum(append(flows, product(b.number(1, 3), spare))...), b.number(0, 1))
	b.atMost(sum(weights...), b.number(0, 3))
	b.minimise(sum(append(costs, product(b.number(2, 9), spare))...))
}
