package planted

import (
	"fmt"
)

// plumbing is a network of pipes, all in one formulation.
type plumbing struct {
	*builder
	split, multiplied, discrete, optional bool
	heads                                 []string
	inflows                               [][]string
	costs                                 []string
}

// pipes is a network with a loop, fed from its highest node. Near misses have a leak, a pump in an arc or a law of the
// wrong sign.
func pipes(b *builder) {
	size := b.count(3, 4)
	p := &plumbing{
		builder: b, split: b.oneIn(2), multiplied: b.oneIn(3), discrete: b.oneIn(2), optional: b.oneIn(3),
		inflows: make([][]string, size),
	}
	squared := b.oneIn(4)
	for n := range size {
		head := b.variable("h", b.number(float64(20-4*n), float64(23-4*n)), 5, 25)
		if squared {
			head += "^2"
		}
		p.heads = append(p.heads, head)
	}
	for n := 1; n < size; n++ {
		p.lay(b.IntN(n), n, false)
	}
	p.lay(size-1, b.IntN(size-1), p.optional && b.oneIn(2))
	for _, flows := range p.inflows[1:] {
		b.equate(sum(flows...), literal(b.valueOf(sum(flows...)).rat))
	}
	if b.oneIn(2) {
		b.pin(b.model.Variables[0].Name)
	} else {
		p.costs = append(p.costs, product("0.05", b.define("s", "-"+sum(p.inflows[0]...), 0, 30), p.heads[0]))
	}
	b.minimise(sum(p.costs...))
}

func (b *builder) binary(on bool) string {
	if on {
		return b.whole(1, 0, 1)
	}
	return b.whole(0, 0, 1)
}

func (p *plumbing) lay(from, to int, closed bool) {
	drop, size := sum(p.heads[from], "-"+p.heads[to]), p.number(0.5, 3)
	if closed {
		size = "0"
	}
	forward := from < to
	if p.spoil() && !closed {
		if forward = !forward; p.oneIn(2) {
			drop = "-" + drop
		} else if forward {
			drop = sum(drop, "700")
		} else {
			drop = sum(drop, "-700")
		}
	}
	exponent := "2"
	if !p.discrete && !closed && p.oneIn(2) {
		exponent = "1.852"
	}
	flow, magnitude, loss := p.flows(size, forward, exponent)
	arriving := flow
	if p.spoil() {
		arriving = "0.9*" + flow
	}
	p.inflows[from], p.inflows[to] = append(p.inflows[from], "-"+flow), append(p.inflows[to], arriving)
	if p.optional {
		open, slack := p.binary(!closed), "0"
		if closed {
			slack = drop
		}
		slack = p.variable("e", slack, -700, 700)
		for _, m := range magnitude {
			p.nonpositive(m + " - 9*" + open)
		}
		p.nonpositive(slack + " - 700*(1 - " + open + ")")
		p.nonpositive("-" + slack + " - 700*(1 - " + open + ")")
		drop, p.costs = sum(drop, "-"+slack), append(p.costs, open)
	}
	resistance, width := "1", p.width(drop, loss, closed)
	if !closed && p.discrete {
		resistance = literal(p.valueOf(product(drop, width) + "/(" + product(flow, size) + ")").rat)
	}
	switch {
	case p.multiplied:
		p.holds(product(drop, width) + " - " + product(resistance, loss))
	case !p.discrete && p.oneIn(3):
		p.holds(drop + " - " + product(p.define("R", "1/"+width, 0, 3000), loss))
	default:
		p.holds(drop + " - " + product(resistance, loss) + "/" + width)
	}
}

// flows returns the signed flow, what its switch must hold down, and its power with its sign.
func (p *plumbing) flows(size string, forward bool, exponent string) (flow string, magnitudes []string, loss string) {
	values := [2]string{size, "0"}
	if !forward {
		values = [2]string{"0", size}
	}
	if !p.split {
		flow = p.variable("q", values[0]+" - "+values[1], -90, 90)
		if exponent != "2" && p.oneIn(3) {
			return flow, []string{flow, "-" + flow}, fmt.Sprintf("(%s*(%[1]s^2 + 1e-4)^0.426)", flow)
		}
		return flow, []string{flow, "-" + flow}, fmt.Sprintf("(%s*abs(%[1]s)^(%s - 1))", flow, exponent)
	}
	ahead, back, direction := p.variable("q", values[0], 0, 9), p.variable("q", values[1], 0, 9), p.binary(forward)
	p.nonpositive(ahead + " - 9*" + direction)
	p.nonpositive(back + " - 9*(1 - " + direction + ")")
	return sum(ahead, "-"+back), []string{sum(ahead, back)}, sum(ahead+"^"+exponent, "-"+back+"^"+exponent)
}

// width returns the power of the diameter that the law holds. A continuous diameter is the one that fits the point.
func (p *plumbing) width(drop, loss string, closed bool) string {
	if !p.discrete {
		fitting := "(" + loss + "/" + drop + ")^(1/4.87)"
		if closed {
			fitting = "1"
		}
		diameter := p.variable("d", fitting, 0.2, 2)
		p.costs = append(p.costs, product(p.number(5, 20), diameter+"^1.3"))
		return diameter + "^4.87"
	}
	var choices, sizes []string
	chosen := p.IntN(3)
	for k := range 3 {
		choices = append(choices, p.binary(k == chosen))
		sizes = append(sizes, fmt.Sprintf("%d/2*%s", k+1, choices[k]))
		p.costs = append(p.costs, fmt.Sprintf("%d*%s", 5+4*k*k, choices[k]))
	}
	p.equate(sum(choices...), "1")
	return p.define("d", sum(sizes...), 0.5, 1.5) + "^5"
}

// station is pumps of variable speed side by side. In a near miss, one may run below the station's rise.
func station(b *builder) {
	var flows, costs []string
	rise := b.draw("r", 10, 20)
	for k := range b.count(2, 3) {
		on, value := b.binary(k == 0 || b.oneIn(2)), "0"
		if !b.isZero(on) {
			value = b.number(0.5, 2)
		}
		flow, speed, given := b.variable("q", value, 0, 2), b.draw("w", 0.6, 1), rise
		isExact := !b.spoil()
		if !isExact {
			given += " - 1"
		}
		curve := literal(b.valueOf("(" + given + " + 3*" + flow + "^2 - " + product(flow, speed) + ")/" + speed + "^2").rat)
		head := b.define("h", curve+"*"+speed+"^2 + "+product(flow, speed)+" - 3*"+flow+"^2", -20, 100)
		b.nonpositive(flow + " - 2*" + on)
		b.nonpositive(head + " - " + rise + " - 200*(1 - " + on + ")")
		if isExact {
			b.nonpositive(rise + " - " + head + " - 200*(1 - " + on + ")")
		}
		flows = append(flows, flow)
		costs = append(costs, product(curve, flow, speed+"^2"), "-2*"+flow+"^2*"+speed, "3*"+flow+"^3")
	}
	total := b.define("Q", sum(flows...), 0.5, 6)
	b.minimise(sum(append(costs, "-5*"+total)...))
}
