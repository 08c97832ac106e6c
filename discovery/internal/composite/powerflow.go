package composite

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	coneRule = proposal.Declare(proposal.Rule{
		Family: "power-flow", Name: "voltage-cones", Convex: true,
		Meaning: "Power flows are linear in the squared voltages w and the line terms c and s, and c^2 + s^2 <= " +
			"w_i*w_j on each line.",
	})
	angleRule = proposal.Declare(proposal.Rule{
		Family: "power-flow", Name: "angle-limits",
		Meaning: "A limit on a line's angle difference limits s/c, the tangent of that angle.",
	})
	triangleRule = proposal.Declare(proposal.Rule{
		Family: "power-flow", Name: "cycle-angles",
		Meaning: "The angle differences around three lines that form a cycle add up to zero.",
	})
)

var (
	plusOne  = symbolic.Int(1)
	minusOne = symbolic.Int(-1)
)

// line is an arc of the grid, with a variable for each entry of its state.
type line struct {
	*network.Arc
	c, s derive.Definition
}

type grid struct {
	*network.Graph
	buses      map[*network.Node]derive.Definition // the squared voltages
	lines      []line
	byLead     map[symbolic.Mono]derive.Definition // by the first term of the value
	byVariable map[symbolic.Atom]derive.Definition
	// switched holds a variable for each product of switches with w, c or s, and switches those that multiply each c.
	switched map[symbolic.Mono]derive.Definition
	switches map[symbolic.Mono][]symbolic.Mono
}

// PowerFlow returns Jabr's second-order cone relaxation of AC power flow (Jabr, 2006). With W_ij = V_i*conj(V_j) = c +
// i*s and w_i = |V_i|^2, the flow rows are linear, and |W_ij|^2 = w_i*w_j has a convex side.
func PowerFlow(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	if len(pass.Networks["power-flow"]) == 0 {
		return nil
	}
	g := newGrid(pass.Networks["power-flow"][0])
	cones, angles := proposal.Group{Rule: coneRule}, proposal.Group{Rule: angleRule}
	for _, row := range g.Rows {
		if ctx.Err() == nil {
			cones.Facts = append(cones.Facts, derive.Proved(g.rewrite(row))...)
		}
	}
	cones.Facts = slices.Concat(cones.Facts, g.Definitions, g.conesWithFixedBuses(cones.Facts))
	for _, l := range g.lines {
		if ctx.Err() == nil {
			cones.Facts = append(cones.Facts, g.cones(l)...)
			angles.Facts = append(angles.Facts, g.angleLimits(l)...)
		}
	}
	return []proposal.Group{cones, angles, {Rule: triangleRule, Facts: g.triangles(ctx)}}
}

func newGrid(graph *network.Graph) *grid {
	g := &grid{
		Graph: graph, buses: map[*network.Node]derive.Definition{},
		byLead: map[symbolic.Mono]derive.Definition{}, byVariable: map[symbolic.Atom]derive.Definition{},
		switched: map[symbolic.Mono]derive.Definition{}, switches: map[symbolic.Mono][]symbolic.Mono{},
	}
	for _, bus := range g.Nodes {
		w := derive.Itself(bus.State[0])
		if len(bus.Variables) > 0 {
			w = g.standFor(bus.State[0], "w", bus)
			g.AtLeastZero(w.Variable, w.Lemma)
		}
		g.buses[bus] = w
	}
	for _, a := range g.Arcs {
		g.lines = append(g.lines, line{
			a, g.standFor(a.State[0], "c", a.From, a.To), g.standFor(a.State[1], "s", a.From, a.To),
		})
	}
	return g
}

// standFor defines a variable, and names it after some buses.
func (g *grid) standFor(value symbolic.Poly, name string, buses ...*network.Node) derive.Definition {
	for _, bus := range buses {
		name = g.NameAfter(name, bus.Variables[:min(1, len(bus.Variables))]...)
	}
	d := g.Define(name, value)
	if d.Fact != 0 {
		g.byLead[value[0].Mono], g.byVariable[g.Ring.FirstAtom(d.Variable[0].Mono)] = d, d
	}
	return d
}

// switchedBy returns the variable that stands for switches times d.
func (g *grid) switchedBy(switches symbolic.Mono, d derive.Definition) derive.Definition {
	if switches == symbolic.One {
		return d
	} else if d.Variable[0].Mono == symbolic.One {
		return derive.Definition{Variable: switches.Term()}
	}
	product := g.Ring.MulMono(switches, d.Variable[0].Mono)
	if _, found := g.switched[product]; !found {
		on := g.Define(g.NameAfter("on", g.Ring.FirstAtom(switches), g.Ring.FirstAtom(d.Variable[0].Mono)), product.Term())
		if g.switched[product] = on; on.Fact != 0 {
			g.byVariable[g.Ring.FirstAtom(on.Variable[0].Mono)] = on
		}
	}
	return g.switched[product]
}

// rewrite returns a row in terms of w, c and s, if that removes every product of voltages from it.
func (g *grid) rewrite(row proof.Fact) proof.Fact {
	claim := g.Ledger.Claim(row)
	terms := []proof.Term{proof.Scaled(plusOne, row)}
	for _, t := range claim.Poly {
		switches, core := g.WithoutSwitches(t.Mono)
		if d, found := g.byLead[core]; found {
			coef := t.Coef.Quo(d.Value[0].Coef)
			if terms = append(terms, proof.Times(symbolic.Single(coef, switches), d.Fact)); switches != symbolic.One {
				terms = append(terms, proof.Scaled(coef, g.switchedBy(switches, d).Fact))
			}
			if variable := d.Variable[0].Mono; !slices.Contains(g.switches[variable], switches) {
				g.switches[variable] = append(g.switches[variable], switches)
			}
		}
	}
	if len(terms) == 1 {
		return 0
	}
	claim.Poly = g.Ledger.Value(terms...)
	if slices.ContainsFunc(claim.Poly, func(t symbolic.Term) bool {
		_, core := g.WithoutSwitches(t.Mono)
		return g.Ring.Degree(core) > 1
	}) {
		return 0
	}
	fact := g.Prove(proof.Step{Kind: proof.Sum, Claim: claim, Terms: terms})
	if _, rest := claim.Poly.Split(); len(rest) == 1 {
		return 0 // it has become a bound of w
	}
	return fact
}

// expand returns p - q == 0, where p is in w, c and s, and q is the same in voltages.
func (g *grid) expand(p symbolic.Poly) derive.Lemma {
	return g.Expanded(p, func(atom symbolic.Atom) (derive.Lemma, bool) {
		d, found := g.byVariable[atom]
		return d.Lemma, found
	})
}

// cones returns the convex side of c^2 + s^2 == w_i*w_j. For a line that may be switched off, it holds as well, and
// says more, with all four variables multiplied by the switch.
func (g *grid) cones(l line) []proof.Fact {
	if l.c.Fact == 0 || l.s.Fact == 0 {
		return nil
	}
	from, to := g.buses[l.From], g.buses[l.To]
	var rows []proof.Fact
	for _, switches := range g.switches[l.c.Variable[0].Mono] {
		c, s := g.switchedBy(switches, l.c).Variable, g.switchedBy(switches, l.s).Variable
		first, second := g.switchedBy(switches, from), g.switchedBy(switches, to)
		claim := g.Ring.Product(first.Variable, second.Variable).Sub(g.Ring.Product(c, c)).Sub(g.Ring.Product(s, s))
		lemma := g.expand(claim)
		if factor := switches.Term(); l.Drop != nil {
			size := g.Ring.Product(from.Value, to.Value, factor, factor)
			lemma = lemma.Sub(g.Identity("pythagoras", l.Drop).Times(g.Ring, size))
		}
		if rows = append(rows, g.AtLeastZero(claim, lemma)); switches != symbolic.One {
			rows = append(rows, first.Fact, second.Fact)
		}
	}
	return derive.Proved(rows...)
}

// conesWithFixedBuses returns e^2 + f^2 <= w for each bus whose e or f the rewritten rows hold linearly. Those are the
// c and s of its line to a bus whose voltage is a number.
func (g *grid) conesWithFixedBuses(rewritten []proof.Fact) (rows []proof.Fact) {
	isLinear := map[symbolic.Mono]bool{}
	for _, row := range rewritten {
		for _, t := range g.Poly(row) {
			isLinear[t.Mono] = true
		}
	}
	for _, bus := range g.Nodes {
		w := g.buses[bus]
		if w.Fact != 0 && slices.ContainsFunc(g.Ring.Atoms(w.Value), func(v symbolic.Atom) bool {
			return isLinear[g.Ring.MonoOf(v)]
		}) {
			rows = append(rows, g.Combine(proof.Nonnegative(g.Poly(w.Fact)), proof.Scaled(plusOne, w.Fact)))
		}
	}
	return derive.Proved(rows...)
}

// maxLimitedAngle keeps the cosine well away from zero.
const maxLimitedAngle = 1.4

// angleLimits returns s <= slope*c and its mirror image, where the voltages' product is nonnegative.
func (g *grid) angleLimits(l line) []proof.Fact {
	const slopeDigits, roundingRoom = 4, 1.001
	angle := g.Ledger.Range(l.Drop)
	widest := angle.Abs().Hi
	if l.Drop == nil || !(widest <= maxLimitedAngle) || g.Ledger.Range(l.Flow).Lo < 0 {
		return nil
	}
	var rows []proof.Fact
	for _, sign := range []symbolic.Rat{plusOne, minusOne} {
		slope := symbolic.Rounded(roundingRoom*max(0, math.Sin(angle.Scale(sign.Float()).Hi))/math.Cos(widest), slopeDigits)
		inAngle := g.Combine(proof.Nonnegative(g.Ring.Call("cos", l.Drop).Scale(slope).AddScaled(sign.Neg(),
			g.Ring.Call("sin", l.Drop))))
		rows = append(rows, g.Combine(proof.Nonnegative(l.c.Variable.Scale(slope).AddScaled(sign.Neg(), l.s.Variable)),
			proof.Times(l.Flow, inAngle), proof.Scaled(slope, l.c.Fact), proof.Scaled(sign.Neg(), l.s.Fact)))
	}
	return derive.Proved(rows...)
}
