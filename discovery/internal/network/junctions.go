package network

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// connect joins pipes at their potentials, and scales their drops so that each junction's outflow is that of its balance.
func (v *View) connect(pipes []*Pipe) (networks []*Piping) {
	var potentials []symbolic.Mono
	meeting, isFlow := map[symbolic.Mono][]*Pipe{}, map[symbolic.Mono]bool{}
	for _, p := range pipes {
		isFlow[v.Ring.MonoOf(p.Flow)] = true
		_, varying := p.Drop.Split()
		for _, t := range varying {
			if meeting[t.Mono] = append(meeting[t.Mono], p); len(meeting[t.Mono]) == 1 {
				potentials = append(potentials, t.Mono)
			}
		}
	}
	scales, balances := classes[*Pipe]{}, map[symbolic.Mono]proof.Fact{}
	for _, u := range potentials {
		ends := meeting[u]
		if len(ends) == 2 && ends[0].Flow == ends[1].Flow && ends[0].Drop.Coef(u).Sign() != ends[1].Drop.Coef(u).Sign() {
			scales.join(ends[1], ends[0], ends[0].Drop.Coef(u).Quo(ends[1].Drop.Coef(u)).Neg())
		} else if balances[u] = v.balanceOf(u, ends, isFlow); balances[u] != 0 {
			for _, p := range ends {
				scales.join(p, ends[0], v.scaleAt(u, p, balances[u]).Quo(v.scaleAt(u, ends[0], balances[u])))
			}
		}
	}
	byRoot, largest := map[*Pipe]*Piping{}, map[*Pipe]symbolic.Rat{}
	for _, p := range pipes {
		root, scale := scales.find(p)
		if size := decade(p.Drop.Scale(scale)); size.Cmp(largest[root]) > 0 {
			largest[root] = size
		}
	}
	for _, p := range pipes {
		root, scale := scales.find(p)
		scale = scale.Quo(largest[root])
		if byRoot[root] == nil {
			byRoot[root] = &Piping{}
			networks = append(networks, byRoot[root])
		}
		p.Drop, byRoot[root].Pipes = p.Drop.Scale(scale), append(byRoot[root].Pipes, p)
		for r, law := range p.Laws {
			p.Laws[r] = law.times(scale)
		}
	}
	for _, u := range potentials {
		junctions := map[*Piping]*Junction{}
		for _, p := range meeting[u] {
			network := byRoot[scales.root(p)]
			if junctions[network] == nil {
				junctions[network] = &Junction{Potential: u}
				network.Junctions = append(network.Junctions, junctions[network])
			}
			j := junctions[network]
			j.Outflow = j.Outflow.AddScaled(p.Drop.Coef(u), v.Ring.PolyOf(p.Flow))
			if j.Supply = j.Outflow; balances[u] != 0 && p == meeting[u][len(meeting[u])-1] {
				j.Balance = v.Known(balances[u]).Scale(v.scaleAt(u, p, balances[u]).Inv())
				j.Supply, j.MayExceed = j.Outflow.Sub(j.Balance.Poly), !v.Ledger.Claim(balances[u]).Equality
			}
		}
	}
	return slices.DeleteFunc(networks, func(n *Piping) bool { return len(n.Pipes) < 2 })
}

// decade returns the power of ten at or below the largest coefficient of a drop's potentials.
func decade(drop symbolic.Poly) symbolic.Rat {
	_, potentials := drop.Split()
	return symbolic.Int(10).PowInt(int(math.Floor(math.Log10(potentials.Norm()))))
}

// scaleAt returns the factor by which a pipe's drop would give its flow the coefficient that it has in a balance.
func (v *View) scaleAt(potential symbolic.Mono, p *Pipe, balance proof.Fact) symbolic.Rat {
	return v.Poly(balance).Coef(v.Ring.MonoOf(p.Flow)).Quo(p.Drop.Coef(potential))
}

// balanceOf returns the linear equality that holds the flows which meet at a potential, with their signs, and the
// fewest other pipes' flows. Failing that, it returns a lower limit on what arrives.
func (v *View) balanceOf(potential symbolic.Mono, ends []*Pipe, isFlow map[symbolic.Mono]bool) (best proof.Fact) {
	fewest := len(ends) + 1
	for _, f := range v.RowsWith(ends[0].Flow) {
		claim, flows := v.Ledger.Claim(f), 0
		for _, t := range claim.Poly {
			if isFlow[t.Mono] {
				flows++
			}
		}
		sign := v.scaleAt(potential, ends[0], f).Sign()
		isDemand := sign < 0 && best == 0 && len(ends) > 1 && len(v.BinariesIn(claim.Poly)) == 0 && v.Ledger.Range(potential.Term()).Lo >= 0
		if (claim.Equality || isDemand) && flows < fewest && sign != 0 && v.Ring.IsLinear(claim.Poly) &&
			!slices.ContainsFunc(ends, func(p *Pipe) bool { return v.scaleAt(potential, p, f).Sign() != sign }) {
			if best = f; claim.Equality {
				fewest = flows
			}
		}
	}
	return best
}

// Conduit shows Drop - Loss >= 0, where Loss is a positive term and Drop is a difference of two potentials.
// It is how a pipe looks whose flow is positive, whatever joins it to the others.
type Conduit struct {
	Drop, Loss symbolic.Poly
	derive.Lemma
}

// Conduits returns those whose size is a power of a variable, and no polynomial.
func (v *View) Conduits() (conduits []Conduit) {
	for _, f := range v.Rows {
		row := v.Known(f)
		if len(row.Poly) != 3 || v.IsPolynomial(row.Poly) && v.Ring.PolyDegree(row.Poly) < 4 {
			continue
		}
		for i := range row.Poly {
			loss := row.Poly[i : i+1]
			size, drop := v.commonFactor(row.Poly.Sub(loss))
			if drop[0].Coef.Sign() == drop[1].Coef.Sign() || !v.isPotential(drop[0].Mono) || !v.isPotential(drop[1].Mono) || v.isPotential(loss[0].Mono) && size[0].Mono == symbolic.One {
				continue
			}
			c := Conduit{drop, loss.Neg(), row}
			if v.Ledger.Claim(f).Equality && loss[0].Coef.Sign() > 0 {
				c = Conduit{drop.Neg(), loss, row.Scale(minusOne)}
			}
			if !(v.Ledger.Range(c.Loss).Lo > 0) {
				continue
			}
			if divided, ok := v.divided(v.Prover, c.Lemma, size, c.Drop); ok {
				unit := decade(c.Drop).Inv()
				conduits = append(conduits, Conduit{c.Drop.Scale(unit), c.Drop.Sub(divided.Poly).Scale(unit), divided.Scale(unit)})
				break
			}
		}
	}
	return conduits
}

// isPotential reports whether a monomial is 1, a variable or its square.
func (v *View) isPotential(m symbolic.Mono) bool {
	factors := v.Ring.Factors(m)
	return len(factors) == 0 || len(factors) == 1 && factors[0].Power <= 2 && v.Ring.Info(factors[0].Atom).Kind == symbolic.VariableAtom
}
