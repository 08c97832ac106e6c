package network

import (
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// findSize gives an arc the first variable with which its loss falls and a cost rises, and reports whether there is
// one.
func (p *piping) findSize(a *Arc, loss symbolic.Poly) bool {
	for _, f := range p.Ring.PowersOf(loss).Factors {
		if size, ok := p.Ring.AtomOf(f.Base[0].Mono); ok && len(f.Base) == 1 && f.Exponent.Sign() < 0 {
			if cost := p.costs()[size]; cost != nil {
				a.Size, a.Cost = f.Base, cost
				return true
			}
		}
	}
	return false
}

// costsOf finds, for each variable, the largest term that rises with it and that the objective pays for: at once, or
// through the rows that give a cost its value.
func costsOf(v *view.View) map[symbolic.Atom]symbolic.Poly {
	const deepest = 2
	costs, largest := map[symbolic.Atom]symbolic.Poly{}, map[symbolic.Atom]float64{}
	var visit func(p symbolic.Poly, depth int)
	visit = func(p symbolic.Poly, depth int) {
		paid, _ := p.Varying().Sides()
		for i, t := range paid {
			most := v.Ledger.Range(paid[i : i+1]).Hi
			for _, f := range v.Ring.PowersOf(t.Mono.Term()).Factors {
				atom := v.Ring.FirstAtom(f.Base[len(f.Base)-1].Mono)
				if len(f.Base) == 1 && f.Exponent.Sign() > 0 && (costs[atom] == nil || most > largest[atom]) {
					costs[atom], largest[atom] = t.Mono.Term(), most
				}
			}
			atom := v.Ring.FirstAtom(t.Mono)
			if !v.Ring.IsVariable(t.Mono) || depth == deepest || v.Uses(atom) > 0 || v.IsInteger(atom) {
				continue
			}
			for _, f := range v.RowsWith(atom) {
				if c := v.Poly(f).Coef(t.Mono); c.Sign() > 0 || v.IsEquality(f) {
					visit(paid[i:i+1].AddScaled(t.Coef.Quo(c).Neg(), v.Poly(f)), depth+1)
				}
			}
		}
	}
	visit(v.Objective, 0)
	return costs
}

// conduits finds the rows drop >= loss, where the loss is a positive term that falls with a size. That is how a pipe
// looks whose flow is positive, whatever joins it to the others. The arc's flow counts as 1, so its state is the drop.
func (p *piping) conduits() (graphs []*Graph) {
	for _, f := range p.Rows {
		if row := p.Poly(f); len(row) != 3 || p.IsPolynomial(row) && p.Ring.PolyDegree(row) < 4 {
			continue
		}
		for i := range p.Poly(f) {
			if g := p.readConduit(p.Known(f), i); g != nil {
				graphs = append(graphs, g)
				break
			}
		}
	}
	return graphs
}

// readConduit takes one of a row's three terms for the loss.
func (p *piping) readConduit(row derive.Lemma, at int) *Graph {
	if !row.Inequality && row.Poly[at].Coef.Sign() > 0 {
		row = row.Neg()
	}
	loss := row.Poly[at : at+1].Neg()
	size, drop := commonFactor(p.Ring, row.Poly.Add(loss))
	if drop[0].Coef.Sign() == drop[1].Coef.Sign() || !p.isPotential(drop[0].Mono) || !p.isPotential(drop[1].Mono) ||
		p.isPotential(loss[0].Mono) && size == symbolic.One || !(p.Ledger.Range(loss).Lo > 0) {
		return nil
	}
	row, ok := p.Divided(row, size, drop)
	unit := decade(drop).Inv()
	a := &Arc{Role: "stream", Flow: unity, Drop: drop.Scale(unit), Switch: p.AlwaysOn()}
	if loss = drop.Sub(row.Poly).Scale(unit); !ok || !p.findSize(a, loss) {
		return nil
	}
	d := p.Define(p.NameAfter("drop", p.Ring.FirstAtom(a.Size[0].Mono)), a.Drop)
	law := p.Known(p.AtLeastZero(d.Variable.Sub(loss), d.Plus(unit, row)))
	if p.AtLeastZero(d.Variable, law) == 0 {
		return nil
	}
	a.State, a.Laws = []symbolic.Poly{d.Variable}, []Law{{Lemma: law, Loss: loss}}
	g := &Graph{View: p.View, Definitions: []proof.Fact{d.Fact}}
	g.addArc(a, g.addNode(&Node{Role: "junction"}), g.addNode(&Node{Role: "junction"}))
	return g
}

// isPotential reports whether a monomial is 1, a variable or its square.
func (p *piping) isPotential(m symbolic.Mono) bool {
	return m == symbolic.One || len(p.Ring.Factors(m)) == 1 && p.Ring.Degree(m) <= 2 && p.IsPolynomial(m.Term())
}
