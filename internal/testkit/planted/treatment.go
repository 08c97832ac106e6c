package planted

import "fmt"

// stream is a total flow and the flow of each contaminant.
type stream [3]string

// treatment is two sources, and units that each remove a share of two contaminants or add a load. It is written in
// concentrations or in component flows. At the point, water passes the units in order, and the pipes back are idle.
// Near misses have a unit that concentrates, or one that leaks.
func treatment(b *builder) {
	size, byFractions := b.count(2, 3), b.oneIn(2)
	inlets := make([][]stream, size+1) // the last is the discharge
	// split sends a stream, whose states are its concentrations or its component flows, to the nodes from first on.
	split := func(state stream, first int) {
		shares, weights := b.shares(len(inlets)-first), []string{}
		for to := range inlets {
			share := "0"
			if to >= first {
				share = fmt.Sprintf("(0.12/%d + 0.88*%s)", len(shares), shares[to-first]) // no unit is idle
			}
			if to == first-1 {
				continue
			}
			var arc stream
			if byFractions {
				weights = append(weights, b.variable("s", share, 0, 1))
				for j := range arc {
					arc[j] = b.define("m", product(weights[len(weights)-1], state[j]), 0, 1e4)
				}
			} else {
				arc[0] = b.variable("f", product(share, state[0]), 0, 50)
				weights, arc[1], arc[2] = append(weights, arc[0]), product(arc[0], state[1]), product(arc[0], state[2])
			}
			inlets[to] = append(inlets[to], arc)
		}
		if byFractions {
			state[0] = "1"
		}
		b.equate(sum(weights...), state[0])
	}
	for range 2 {
		source := stream{b.number(5, 20), b.number(10, 90), b.number(10, 90)}
		if byFractions {
			source[1], source[2] = product(source[0], source[1]), product(source[0], source[2])
		}
		split(source, 0)
	}
	entering := func(u, j int) string {
		var terms []string
		for _, arc := range inlets[u] {
			terms = append(terms, arc[j])
		}
		return sum(terms...)
	}
	var costs []string
	outlets, changes := make([]stream, size), make([][3][2]string, size)
	for u := range outlets {
		changes[u] = b.changes()
		for j, change := range changes[u] {
			value := sum(product(change[0], entering(u, j)), change[1])
			if j > 0 && !byFractions {
				value += "/" + outlets[u][0]
			}
			outlets[u][j] = b.variable("x", value, 0, 100)
		}
		split(outlets[u], u+1)
		costs = append(costs, product(b.number(1, 5), outlets[u][0]))
	}
	for u, outlet := range outlets {
		for j, change := range changes[u] {
			if j > 0 && !byFractions {
				outlet[j] = product(outlet[0], outlet[j])
			}
			if leaving := sum(product(change[0], entering(u, j)), change[1]); j > 0 && b.oneIn(8) {
				b.atMost(leaving+" - "+outlet[j], "0")
			} else {
				b.equate(outlet[j], leaving)
			}
		}
	}
	b.atMost(entering(size, 1), "0")
	b.atMost(entering(size, 2), "0")
	b.minimise(sum(costs...))
}

// changes returns the factor and the load of a unit, for the total flow and each contaminant.
func (b *builder) changes() (changes [3][2]string) {
	changes[0] = [2]string{"1", "0"}
	if b.spoil() && b.oneIn(2) {
		changes[0][0] = "0.9"
	}
	isProcess := b.oneIn(4)
	for j := 1; j < len(changes); j++ {
		switch {
		case b.spoil():
			changes[j] = [2]string{b.number(1.1, 2), "0"}
		case isProcess:
			changes[j] = [2]string{"1", b.number(5, 50)}
		default:
			changes[j] = [2]string{b.number(0.05, 0.9), "0"}
		}
	}
	return changes
}
