package planted

import "fmt"

// store has a level that flows fill and draw over some periods, and their work against a function of the level: at the
// start, the end or the mean of a step. A near miss has a leak, drag, a spill, or a function that is not monotone.
func store(b *builder) {
	periods := b.count(3, 5)
	shapes := []string{
		"%s",
		"(%s)^2",
		"log(0.9*%s)",
		"(%s + 1)^0.5",
		"exp(-0.2*%s)",
		"%[1]s/(%[1]s + 2)",
		"1/(%s + 1)",
		"tanh(0.3*%s)",
	}
	if b.spoil() {
		shapes = []string{"sin(%s)", "(%s - 5)^2", "(%[1]s)*exp(-0.3*%[1]s)", "abs(%s - 5)", "(%s - 5)^3"}
	}
	shape, when, isNamed := shapes[b.IntN(len(shapes))], b.IntN(3), b.oneIn(2)
	kept, drag, spills := either(b.spoil(), b.number(0.8, 0.99), "1"), either(b.spoil(), "0.01", "0"), b.spoil()
	level := b.number(4, 6)
	var costs []string
	for range periods {
		in, out := b.draw("in", 0, 2), b.variable("out", product("0.1", b.number(0, 3), level), 0, 2)
		next := sum(product(kept, level), in, "-"+out, "-"+product(drag, level+"^2"))
		before := level
		if spills {
			level = b.variable("x", next+" - "+b.number(0, 0.1), 1, 12)
			b.nonpositive(level + " - " + next)
		} else {
			level = b.define("x", next, 1, 12)
		}
		head := fmt.Sprintf(shape, []string{before, level, "(" + sum(before, level) + "/2)"}[when])
		if isNamed && b.valueOf(head).exact {
			head = b.define("h", head+" - "+product(b.number(0, 0.1), out), -150, 150)
		}
		price := b.number(0.5, 3)
		costs = append(costs, product(price, in, head), "-"+product(price, "0.9", out, head))
	}
	if !b.oneIn(3) {
		b.minimise(sum(costs...))
	}
}

// truss has bars whose forces balance by one matrix, and whose stresses follow from displacements by its transpose. The
// force is the area times the stress, or a function of it. A near miss has a matrix that is not quite the transpose, or
// an area that may be negative.
func truss(b *builder) {
	var displacements, areas []string
	for range b.count(2, 3) {
		displacements = append(displacements, b.draw("u", -2, 2))
	}
	law, isNamed := []string{"%s", "%s", "(%s)^3", "(%[1]s + (%[1]s)^3)"}[b.IntN(4)], !b.oneIn(3)
	balances := make([][]string, len(displacements))
	for range b.count(3, 5) {
		var strain, cosines []string
		for _, u := range displacements {
			cosine := either(b.oneIn(4) && len(strain) > 0, "0", b.number(-1, 1))
			cosines, strain = append(cosines, cosine), append(strain, product(cosine, u))
			if b.spoil() {
				strain = append(strain, product(either(b.oneIn(2), "0.0000003", b.number(-0.1, 0.1)), u))
			}
		}
		thinnest := 0.1
		if b.spoil() {
			thinnest = -1
		}
		stress, area := product(b.number(0.5, 2), sum(strain...)), b.draw("a", thinnest, 3)
		if isNamed {
			stress = b.define("s", stress, -5, 5)
		}
		force := product(area, fmt.Sprintf(law, stress))
		if isNamed {
			force = b.define("n", force, -20, 20)
		}
		for i, cosine := range cosines {
			balances[i] = append(balances[i], product(cosine, force))
		}
		areas = append(areas, product(b.number(1, 2), area))
	}
	for _, forces := range balances {
		b.equate(sum(forces...), literal(b.valueOf(sum(forces...)).rat))
	}
	if !b.oneIn(3) {
		b.minimise(sum(areas...))
	}
}

// tanks has two tanks over time, of which the first feeds the second. A draw has this period's quality, or the last
// one's with binaries that forbid filling while drawing. A near miss fills while it draws, evaporates, or decays.
func tanks(b *builder) {
	isLagged, decay := b.oneIn(2), either(b.spoil(), "0.9", "1")
	held, quality := [2]string{b.number(2, 4), b.number(2, 4)}, [2]string{b.number(0, 1), b.number(0, 1)}
	var profit []string
	for range b.count(2, 3) {
		var inflow, carried []string
		for i := range held {
			fills := b.whole(b.IntN(2), 0, 1)
			overlaps := !isLagged || b.spoil()
			for range 2 - i {
				feed := b.variable("f", either(b.isZero(fills), "0", b.number(0, 3)), 0, 3)
				b.nonpositive(feed + " - 3*" + fills)
				inflow, carried = append(inflow, feed), append(carried, product(b.number(0, 1), feed))
				profit = append(profit, product(b.number(0, 2), feed))
			}
			// Filled while it is drawn, a tank may give more than it held, and its quality then leaves its sources'
			// range.
			available := either(overlaps, sum(append(inflow, held[i])...), held[i])
			draw := b.variable(
				"d",
				either(overlaps || b.isZero(fills), product(b.number(0, 0.9), available), "0"),
				0,
				12,
			)
			if !overlaps {
				b.nonpositive(draw + " - 12*(1 - " + fills + ")")
			}
			vapour := "0"
			if b.spoil() {
				vapour = b.variable("e", product("0.05", available), 0, 1)
			}
			content := b.define("v", sum(append(inflow, held[i], "-"+draw, "-"+vapour)...), 0, 14)
			carried = append(carried, product(decay, held[i], quality[i]))
			leaving, mixed := quality[i], sum(content, draw)
			if isLagged {
				carried, mixed = append(carried, "-"+product(draw, leaving)), content
			}
			held[i], quality[i] = content, b.variable("q", sum(carried...)+"/"+mixed, 0, 1)
			b.equate(product(mixed, quality[i]), sum(carried...))
			leaving = either(isLagged, leaving, quality[i])
			inflow, carried = []string{draw}, []string{product(draw, leaving)}
			profit = append(profit, product(b.number(-4, 1), draw, leaving))
		}
	}
	if !b.oneIn(3) {
		b.minimise(sum(profit...))
	}
}
