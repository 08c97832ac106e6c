package network

import (
	"context"
	"math/big"
	"slices"

	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/symbolic"
)

// fixedBus stands for each bus whose voltage magnitude is a number, which the coefficients hold.
const fixedBus symbolic.Atom = -1

// grid reads an AC grid. A bus's state is its squared voltage w. A line's state is c and s, the real and imaginary
// parts of one end's voltage times the other's conjugate. In polar form its Drop is the angle difference, and its Flow
// the product of the two magnitudes.
type grid struct {
	*Graph
	buses map[symbolic.Atom]*Node // by a variable that stands for each
	// rowTerms holds the rows' monomials, once they are asked for.
	rowTerms map[symbolic.Mono]bool
}

func findGrid(_ context.Context, v *view.View) []*Graph {
	g := &grid{Graph: &Graph{Kind: "grid", View: v, Definitions: v.Brought}, buses: map[symbolic.Atom]*Node{}}
	g.findPolarLines()
	if g.findRectangularLines(); len(g.Arcs) == 0 {
		return nil
	}
	return []*Graph{g.Graph}
}

func (g *grid) magnitude(bus symbolic.Atom) symbolic.Poly {
	if bus == fixedBus {
		return unity
	}
	return g.Ring.PolyOf(bus)
}

func (g *grid) addBus(atom symbolic.Atom, squaredVoltage symbolic.Poly) {
	if g.buses[atom] == nil {
		g.buses[atom] = g.addNode(&Node{Role: "bus", State: []symbolic.Poly{squaredVoltage}}, squaredVoltage)
	}
}

func (g *grid) addLine(from, to symbolic.Atom, c, s, angle symbolic.Poly) {
	line := &Arc{Role: "pipe", State: []symbolic.Poly{c, s}, Drop: angle}
	if angle != nil {
		line.Flow = g.Ring.Mul(g.magnitude(from), g.magnitude(to))
	}
	g.addArc(line, g.buses[from], g.buses[to])
}

// WithoutSwitches splits a monomial into its integer variables, which may switch a line off, and the rest.
func (g *Graph) WithoutSwitches(m symbolic.Mono) (switches, core symbolic.Mono) {
	factors, isSwitch := g.Ring.Factors(m), func(f symbolic.Factor) bool { return g.IsInteger(f.Atom) }
	if !slices.ContainsFunc(factors, isSwitch) {
		return symbolic.One, m
	}
	core = g.Ring.Monomial(slices.DeleteFunc(slices.Clone(factors), isSwitch))
	switches, _ = g.Ring.DivMono(m, core)
	return switches, core
}

// findPolarLines looks for pairs of terms u*v*cos(angle) and u*v*sin(angle). Where a bus has a fixed voltage, u or v is
// missing. Such lines count only if the model squares a voltage, which a pendulum's r*cos(angle) does not.
func (g *grid) findPolarLines() {
	cores := map[symbolic.Mono]bool{}
	var order []symbolic.Mono
	for _, m := range g.Terms {
		if _, core := g.WithoutSwitches(m); !cores[core] && g.Ring.Degree(core) <= 3 &&
			g.Ring.Degree(core) == len(g.Ring.Factors(core)) {
			cores[core], order = true, append(order, core)
		}
	}
	for voltageCount := 2; voltageCount >= 0; voltageCount-- {
		for _, core := range order {
			voltages, angle := g.readPolar(core)
			if len(voltages) != voltageCount || angle == nil || voltageCount < 2 && !g.standsAlone(core) {
				continue
			}
			ends := [2]symbolic.Atom{fixedBus, fixedBus}
			copy(ends[:], voltages)
			u, v := g.magnitude(ends[0]), g.magnitude(ends[1])
			s := g.Ring.Product(u, v, g.Ring.Call("sin", angle))
			isGrid := voltageCount == 2 || len(g.Arcs) > 0 || voltageCount == 1 && g.Has(g.Ring.Mul(u, u)[0].Mono)
			if cores[s[0].Mono] && isGrid {
				g.addBus(ends[0], g.Ring.Mul(u, u))
				g.addBus(ends[1], g.Ring.Mul(v, v))
				g.addLine(ends[0], ends[1], core.Term(), s, angle)
			}
		}
	}
}

// readPolar splits a monomial into variables and one cosine. The angle is nil if it has another form.
func (g *grid) readPolar(m symbolic.Mono) (voltages []symbolic.Atom, angle symbolic.Poly) {
	for _, f := range g.Ring.Factors(m) {
		switch info := g.Ring.Info(f.Atom); {
		case info.Kind == symbolic.VariableAtom:
			voltages = append(voltages, f.Atom)
		case info.Name == "cos" && len(info.Args) == 1 && angle == nil:
			angle = info.Args[0]
		default:
			return nil, nil
		}
	}
	return voltages, angle
}

// standsAlone reports whether some row has the term, switches aside, and not only as a factor of a longer one.
func (g *grid) standsAlone(core symbolic.Mono) bool {
	if g.rowTerms == nil {
		g.rowTerms = map[symbolic.Mono]bool{}
		for _, row := range g.Rows {
			for _, t := range g.Poly(row) {
				_, term := g.WithoutSwitches(t.Mono)
				g.rowTerms[term] = true
			}
		}
	}
	return g.rowTerms[core]
}

// findRectangularLines looks for buses, whose e^2 and f^2 have the same coefficient in every row but for their units,
// and then for the products of two buses that appear only as e*e' ± f*f' and e*f' ∓ f*e'.
func (g *grid) findRectangularLines() {
	columns, order := g.quadraticColumns()
	partner := g.pairSquares(columns, order)
	column := func(p symbolic.Poly) symbolic.Poly { return columns[p[0].Mono].Scale(p[0].Coef.Inv()) }
	components := func(e symbolic.Atom) (_, f symbolic.Poly) {
		return g.Ring.PolyOf(e), g.Ring.PolyOf(partner[e]).Scale(g.unitRatio(columns, e, partner[e]))
	}
	seen := map[[2]symbolic.Atom]bool{}
	for _, m := range order {
		factors := g.Ring.Factors(m)
		if len(factors) != 2 {
			continue
		}
		f, isBus := partner[factors[0].Atom]
		otherF, otherIsBus := partner[factors[1].Atom]
		if isBus != otherIsBus {
			reference, bus := factors[0].Atom, min(factors[1].Atom, otherF)
			if isBus {
				reference, bus = factors[1].Atom, min(factors[0].Atom, f)
			}
			// The reference bus has only a real part, since its angle is fixed.
			voltage, ends := g.Ring.PolyOf(reference), [2]symbolic.Atom{min(reference, bus), max(reference, bus)}
			e, f := components(bus)
			c, s, w := g.Ring.Mul(voltage, e), g.Ring.Mul(voltage, f), g.Ring.Mul(voltage, voltage)
			if !seen[ends] && len(column(c)) > 0 && len(column(s)) > 0 && len(column(w)) > 0 {
				seen[ends] = true
				g.addBus(reference, w)
				g.addBus(bus, g.Ring.Mul(e, e).Add(g.Ring.Mul(f, f)))
				g.addLine(ends[0], ends[1], c, s, nil)
			}
			continue
		}
		from, to := min(factors[0].Atom, f), min(factors[1].Atom, otherF)
		ends := [2]symbolic.Atom{min(from, to), max(from, to)}
		if !isBus || !otherIsBus || from == to || seen[ends] {
			continue
		}
		seen[ends] = true
		e1, f1 := components(ends[0])
		e2, f2 := components(ends[1])
		straight := [2]symbolic.Poly{g.Ring.Mul(e1, e2), g.Ring.Mul(f1, f2)}
		crossed := [2]symbolic.Poly{g.Ring.Mul(e1, f2), g.Ring.Mul(f1, e2)}
		for _, pairs := range [][2][2]symbolic.Poly{{straight, crossed}, {crossed, straight}} {
			sum, difference := pairs[0], pairs[1]
			c, s := column(sum[0]), column(difference[0]) // distances between points have the first alone
			if len(c) > 0 && len(s) > 0 && c.Equal(column(sum[1])) && s.Equal(column(difference[1]).Neg()) {
				g.addBus(ends[0], g.Ring.Mul(e1, e1).Add(g.Ring.Mul(f1, f1)))
				g.addBus(ends[1], g.Ring.Mul(e2, e2).Add(g.Ring.Mul(f2, f2)))
				g.addLine(ends[0], ends[1], sum[0].Add(sum[1]), difference[0].Sub(difference[1]), nil)
			}
		}
	}
	// A bus that hangs only on one of fixed voltage has no product with another, but stands linearly beside its squares.
	for _, m := range order {
		if f, isBus := partner[g.Ring.FirstAtom(m)]; isBus && g.Ring.FirstAtom(m) < f && len(g.Ring.Factors(m)) == 1 &&
			len(g.Arcs) > 0 && len(columns[m]) > 2 {
			e, f := components(g.Ring.FirstAtom(m))
			g.addBus(g.Ring.FirstAtom(m), g.Ring.Mul(e, e).Add(g.Ring.Mul(f, f)))
		}
	}
}

// quadraticColumns returns each quadratic term's coefficients as a sparse vector. A place in it stands for one row
// and one product of switches.
func (g *grid) quadraticColumns() (columns map[symbolic.Mono]symbolic.Poly, order []symbolic.Mono) {
	columns = map[symbolic.Mono]symbolic.Poly{}
	places := symbolic.One
	for _, row := range g.Rows {
		place := map[symbolic.Mono]symbolic.Mono{}
		for _, t := range g.Poly(row) {
			switches, core := g.WithoutSwitches(t.Mono)
			if factors := g.Ring.Factors(core); g.Ring.Degree(core) != 2 || g.Ring.IsFunction(factors[0].Atom) ||
				!g.Ring.IsVariable(g.Ring.MonoOf(factors[len(factors)-1].Atom)) {
				continue
			}
			if place[switches] == 0 {
				places++
				place[switches] = places
			}
			if columns[core] == nil {
				order = append(order, core)
			}
			columns[core] = append(columns[core], symbolic.Term{Mono: place[switches], Coef: t.Coef})
		}
	}
	for core, column := range columns {
		columns[core] = symbolic.Collect(column)
	}
	return columns, order
}

// pairSquares pairs two variables when their squares, and no others, have the same column, or else the same but for
// the variables' units.
func (g *grid) pairSquares(
	columns map[symbolic.Mono]symbolic.Poly, order []symbolic.Mono,
) map[symbolic.Atom]symbolic.Atom {
	partner := map[symbolic.Atom]symbolic.Atom{}
	for _, inOwnUnits := range []bool{false, true} {
		alike := map[string][]symbolic.Atom{}
		for _, m := range order {
			column := columns[m]
			if _, paired := partner[g.Ring.FirstAtom(m)]; paired || len(g.Ring.Factors(m)) > 1 {
				continue
			} else if inOwnUnits {
				column = column.Monic()
			}
			alike[column.Key()] = append(alike[column.Key()], g.Ring.FirstAtom(m))
		}
		for _, atoms := range alike {
			if len(atoms) == 2 && !g.unitRatio(columns, atoms[0], atoms[1]).IsZero() {
				partner[atoms[0]], partner[atoms[1]] = atoms[1], atoms[0]
			}
		}
	}
	return partner
}

// unitRatio returns the u > 0 for which e^2 and (u*f)^2 have the same first coefficient, or zero if it is not rational.
func (g *grid) unitRatio(columns map[symbolic.Mono]symbolic.Poly, e, f symbolic.Atom) symbolic.Rat {
	first := func(atom symbolic.Atom) symbolic.Rat {
		return columns[g.Ring.MulMono(g.Ring.MonoOf(atom), g.Ring.MonoOf(atom))].Lead()
	}
	square := first(f).Quo(first(e))
	if square.IsOne() {
		return square
	}
	size := square.Abs().Big()
	root := symbolic.FromBig(new(big.Rat).SetFrac(new(big.Int).Sqrt(size.Num()), new(big.Int).Sqrt(size.Denom())))
	if !root.Mul(root).Equal(square) {
		return symbolic.Rat{}
	}
	return root
}
