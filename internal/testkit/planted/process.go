package planted

import (
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// shares draws n decimals that add up to 1. Some may be 0.
func (b *builder) shares(n int) []string {
	const grain = 20
	cuts := []int{0, grain}
	for range n - 1 {
		cuts = append(cuts, b.IntN(grain+1))
	}
	slices.Sort(cuts)
	parts := make([]string, n)
	for k := range parts {
		parts[k] = literal(symbolic.Fraction(int64(cuts[k+1]-cuts[k]), grain))
	}
	return parts
}

// fractions adds n variables that add up to 1, unless they are spoilt to leak.
func (b *builder) fractions(prefix string, n int) []string {
	leaks := b.spoil()
	var names []string
	for _, share := range b.shares(n) {
		if leaks {
			share += "*0.9"
		}
		names = append(names, b.variable(prefix, share, 0, 1))
	}
	switch {
	case !leaks:
		b.equate(sum(names...), "1")
	case b.oneIn(2):
		b.atMost(sum(names...), "0.1")
	default:
		b.pin(sum(names...))
	}
	return names
}

// flow adds a flow that is positive, unless it is spoilt to be idle or reversed.
func (b *builder) flow() string {
	switch {
	case !b.spoil():
		return b.draw("f", 1, 20)
	case b.oneIn(2):
		return b.variable("f", "0", 0, 20)
	}
	return b.variable("f", b.number(-10, 0), -20, 20)
}

// mean adds a variable that equals total/weight, and takes any value if the weight is zero.
func (b *builder) mean(prefix, total, weight string, upper float64) string {
	level := total + "/" + weight
	if b.isZero(weight) {
		level = b.number(0, upper)
	}
	name := b.variable(prefix, level, 0, upper)
	b.pin(product(weight, name) + " - " + total) // to zero, unless flows in opposite directions cancel
	return name
}

func splitter(b *builder) {
	shares := b.fractions("s", b.count(2, 4))
	for range b.count(1, 3) {
		inlet := b.flow()
		var outlets []string
		for _, share := range shares {
			if b.spoil() && b.oneIn(2) {
				share = product("0.999999", share)
			}
			outlets = append(outlets, b.define("out", product(share, inlet), 0, 20))
		}
		b.atMost(outlets[0]+" - "+outlets[1], b.number(0, 1))
	}
	if b.spoil() { // a second balance, as the first would read after rounding its data
		b.pin(product("0.333333333", shares[0]) + " + " + product("0.3333333333", sum(shares[1:]...)))
	}
}

func mixer(b *builder) {
	var inlets []string
	for range b.count(2, 3) {
		inlets = append(inlets, b.flow())
	}
	outlet, components := b.define("f", sum(inlets...), 0, 60), b.count(2, 3)
	carried := make([][]string, components)
	for _, inlet := range inlets {
		for k, fraction := range b.fractions("x", components) {
			carried[k] = append(carried[k], product(inlet, fraction))
		}
	}
	for _, terms := range carried {
		b.atMost(b.mean("x", sum(terms...), outlet, 1), b.number(0, 0.2))
	}
}

// pool is a pooling network in pool qualities.
func pool(b *builder) {
	sources, products, qualities := b.count(2, 3), b.count(2, 3), b.count(1, 2)
	quality := make([][]string, qualities)
	for q := range quality {
		for range sources {
			quality[q] = append(quality[q], b.number(0.5, 4))
		}
	}
	delivered, carried := make([][]string, products), make([][]string, products*qualities)
	for range b.count(1, 2) {
		var in, out []string
		idle := b.oneIn(4)
		for range sources {
			if idle {
				in = append(in, b.variable("f", "0", 0, 20))
			} else {
				in = append(in, b.flow())
			}
		}
		for p, share := range b.shares(products) {
			out = append(out, b.variable("g", product(share, sum(in...)), 0, 60))
			delivered[p] = append(delivered[p], out[p])
		}
		b.equate(sum(in...), sum(out...))
		for q := range quality {
			var terms []string
			for s, f := range in {
				terms = append(terms, product(quality[q][s], f))
			}
			level := b.mean("p", sum(terms...), sum(out...), 4)
			for p, g := range out {
				carried[p*qualities+q] = append(carried[p*qualities+q], product(level, g))
			}
		}
	}
	for p, flows := range delivered {
		b.atMost(sum(flows...), b.number(0, 10))
		for q := range quality {
			b.atMost(sum(carried[p*qualities+q]...)+" - "+product(b.number(2, 4), sum(flows...)), "0")
		}
	}
}

func flash(b *builder) {
	components := b.count(2, 4)
	vapour, liquid := b.flow(), b.flow()
	if b.spoil() {
		vapour, liquid = b.variable("f", "0", 0, 20), b.variable("f", "0", 0, 20)
	}
	feed, constantK := b.define("f", sum(vapour, liquid), 1, 40), b.oneIn(2)
	// Liquid fractions of the form 1/(2^a 5^b) make each ratio K = y/x a decimal.
	liquids := [][]string{2: {"0.5", "0.5"}, 3: {"0.25", "0.5", "0.25"}, 4: {"0.1", "0.2", "0.2", "0.5"}}[components]
	var x, y, z []string
	for k, share := range b.shares(components) {
		x = append(x, b.variable("x", liquids[k], 0, 1))
		ratio := literal(b.valueOf(fmt.Sprintf("(0.8*%s + 0.2*%s)/%s", share, x[k], x[k])).rat)
		if !constantK {
			ratio = b.variable("K", ratio, 0.1, 10)
		}
		y = append(y, b.define("y", product(ratio, x[k]), 0, 1))
		out := sum(product(vapour, y[k]), product(liquid, x[k]))
		if b.spoil() && b.oneIn(2) {
			out = product("0.99", out)
		}
		z = append(z, b.mean("z", out, feed, 1))
	}
	b.equate(sum(x...), "1")
	b.equate(sum(y...), "1")
	if !b.isZero(feed) {
		b.pin(sum(z...))
	}
}

// switched sends one supply through units that binaries turn on.
func switched(b *builder) {
	supply := b.flow()
	var switches, shares, costs []string
	for _, share := range b.shares(b.count(2, 4)) {
		on := 1
		if b.isZero(share) && b.oneIn(2) {
			on = 0
		}
		y, s := b.whole(on, 0, 1), b.variable("s", share, 0, 1)
		f := b.define("f", product(s, supply), 0, 20)
		if b.oneIn(2) {
			b.equate(product(y, f), f)
		} else {
			b.atMost(f+" - 20*"+y, "20*"+y+" - "+f)
		}
		switches, shares = append(switches, y), append(shares, s)
		costs = append(costs, product(b.number(0, 5), y), product(b.number(-3, 3), f), product(b.number(-1, 1), f, y, f))
	}
	b.equate(sum(shares...), "1")
	b.pin(sum(switches...))
	b.minimise(sum(costs...))
}
