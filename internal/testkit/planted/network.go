package planted

import (
	"fmt"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// waterUnit is a process that adds contaminants, a treatment that removes a share of them, or the discharge.
type waterUnit struct {
	flow    string
	in, out []string // flows
	sources []int    // the unit that each inflow but the fresh water comes from
}

// water is a network in flows and concentrations. At the point, water runs only forward within blocks of a few
// units, which keeps the fractions short; the pipes back and between blocks are idle.
func water(b *builder, size int) {
	const block, contaminants = 4, 2
	units := make([]waterUnit, size+1)
	lay := func(from, to int, flow string) {
		pipe := b.variable("f", flow, 0, 100)
		units[from].out = append(units[from].out, pipe)
		units[to].in, units[to].sources = append(units[to].in, pipe), append(units[to].sources, from)
	}
	var costs []string
	for u := range size {
		lay(u, (u+size-1-b.IntN(min(size-1, 2*block)))%size, "0")
	}
	for u := range units[:size] {
		fresh := b.flow()
		units[u].in = append(units[u].in, fresh)
		units[u].flow = b.define("F", sum(units[u].in...), 1, 100)
		costs = append(costs, product(b.number(1, 8), fresh), product(b.number(0, 2), units[u].flow))
		shares := []string{"1"}
		if (u+1)%block != 0 && u+1 < size {
			shares = b.shares(2)
			lay(u, u+1, product(shares[1], units[u].flow))
		}
		if b.spoil() {
			shares[0] += "*0.9"
		}
		lay(u, size, product(shares[0], units[u].flow))
		if balance := units[u].flow + " - " + sum(units[u].out...); b.isZero(balance) {
			b.equate(balance, "0")
		} else {
			b.atMost(balance, b.number(0, 1))
		}
	}
	units[size].flow = b.define("F", sum(units[size].in...), 0, float64(100*size))
	for range contaminants {
		contaminate(b, units)
	}
	b.minimise(sum(costs...))
}

// contaminate adds the balances of one contaminant.
func contaminate(b *builder, units []waterUnit) {
	outlet := make([]string, len(units))
	carried := func(u int) string { // from the units that have an outlet so far; the others' pipes are idle
		var terms []string
		for k, from := range units[u].sources {
			if outlet[from] != "" {
				terms = append(terms, product(units[u].in[k], outlet[from]))
			}
		}
		return sum(terms...)
	}
	discharge := len(units) - 1
	inlet := make([]string, len(units))
	for u, unit := range units {
		level := b.number(0, 50)
		if !b.isZero(unit.flow) {
			level = carried(u) + "/" + unit.flow
		}
		inlet[u] = b.variable("cin", level, 0, 100)
		switch {
		case u == discharge:
			b.atMost(inlet[u], b.number(0, 1))
		case u%2 == 1:
			outlet[u] = b.define("cout", product(b.number(0.05, 1), inlet[u]), 0, 100)
		default:
			outlet[u] = b.variable("cout", sum(inlet[u], b.number(1, 30)), 0, 100)
			b.pin(product(unit.flow, outlet[u]) + " - " + product(unit.flow, inlet[u]))
		}
	}
	for u, unit := range units {
		b.pin(product(unit.flow, inlet[u]) + " - " + carried(u))
	}
}

// bus holds a voltage, as magnitude and angle or as real and imaginary parts, and the power that leaves by lines.
type bus struct {
	first, second    string
	active, reactive []string
}

// voltageForm adds a bus's voltage, and writes |Vi|^2 and the real and imaginary parts of Vi times the conjugate of Vj.
type voltageForm struct {
	add   func(b *builder, reference bool) bus
	terms func(i, j bus) (square, cosine, sine string)
}

// phase adds a small angle or imaginary part, which is fixed at zero on the reference bus.
func (b *builder) phase(prefix string, reference bool) string {
	if reference {
		return b.variable(prefix, "0", 0, 0)
	}
	return b.variable(prefix, b.number(-0.1, 0.1), -1.06, 1.06)
}

var polarLine = voltageForm{
	add: func(b *builder, reference bool) bus {
		return bus{first: b.draw("v", 0.94, 1.06), second: b.phase("d", reference)}
	},
	terms: func(i, j bus) (square, cosine, sine string) {
		both, angle := product(i.first, j.first), "("+i.second+" - "+j.second+")"
		return i.first + "^2", both + "*cos" + angle, both + "*sin" + angle
	},
}

var rectangularLine = voltageForm{
	add: func(b *builder, reference bool) bus {
		v := bus{first: b.variable("e", b.number(0.95, 1.05), -1.06, 1.06), second: b.phase("f", reference)}
		b.row(v.first+"^2 + "+v.second+"^2", model.At(symbolic.Decimal(0.8836)), model.At(symbolic.Decimal(1.1236)))
		return v
	},
	terms: func(i, j bus) (square, cosine, sine string) {
		return sum(i.first+"^2", i.second+"^2"), sum(product(i.first, j.first), product(i.second, j.second)),
			sum(product(i.second, j.first), product("-1", i.first, j.second))
	},
}

// grid is an optimal power flow on a tree with a few short loops.
func grid(b *builder, size int, form voltageForm) {
	const reach = 6 // lines join buses at most this far apart in number, which keeps the grid nearly planar
	buses := make([]bus, size)
	for i := range buses {
		buses[i] = form.add(b, i == 0)
		if i == 0 {
			continue
		}
		near, other := i-1-b.IntN(min(i, reach)), i-1-b.IntN(min(i, reach))
		line(b, &buses[i], &buses[near], form)
		if other != near && b.oneIn(2) {
			line(b, &buses[i], &buses[other], form)
		}
	}
	var costs []string
	for i, at := range buses {
		if i > 0 && !b.oneIn(3) {
			b.pin(sum(at.active...))
			b.pin(sum(at.reactive...))
			continue
		}
		power := b.define("pg", sum(at.active...), -5, 5)
		b.define("qg", sum(at.reactive...), -5, 5)
		costs = append(costs, product(b.number(0.1, 2), power+"^2"), product(b.number(10, 30), power))
	}
	b.minimise(sum(costs...))
}

func line(b *builder, i, j *bus, form voltageForm) {
	conductance, susceptance := b.number(0.5, 3), b.number(3, 12)
	for _, ends := range [...][2]*bus{{i, j}, {j, i}} {
		from, to := ends[0], *ends[1]
		if b.spoil() { // one end sees a shifted voltage, as behind a transformer
			to.second = sum(to.second, b.number(0.01, 0.05))
		}
		square, cosine, sine := form.terms(*from, to)
		p := fmt.Sprintf("%[1]s*%[3]s - %[1]s*%[4]s + %[2]s*%[5]s", conductance, susceptance, square, cosine, sine)
		q := fmt.Sprintf("%[2]s*%[3]s - %[2]s*%[4]s - %[1]s*%[5]s", conductance, susceptance, square, cosine, sine)
		from.active = append(from.active, b.define("p", p, -8, 8))
		from.reactive = append(from.reactive, b.define("q", q, -8, 8))
	}
}
