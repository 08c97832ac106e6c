package network

import (
	"context"
	"slices"
	"sync"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// maxOtherTerms is the most terms of a pipe's law that hold no flow and no binary: two potentials, a height and a
// slack.
const maxOtherTerms = 4

// piping reads the arcs whose flow runs down a drop in potential: a head, a voltage or a squared pressure. A pipe whose
// flow is split by direction, or by size, is an arc for each.
type piping struct {
	*view.View
	flows []symbolic.Atom // rising
	costs func() map[symbolic.Atom]symbolic.Poly
}

// findPipes returns the networks of two pipes or more, and each conduit as a graph of its own.
func findPipes(ctx context.Context, v *view.View) (graphs []*Graph) {
	p := &piping{v, steepFlows(v), sync.OnceValue(func() map[symbolic.Atom]symbolic.Poly { return costsOf(v) })}
	laws, flowsAt := map[symbolic.Atom][]proof.Fact{}, map[symbolic.Atom]map[symbolic.Atom]bool{}
	for _, flow := range p.flows {
		for _, f := range v.RowsWith(flow) {
			if len(v.Poly(f)) > view.MaxLocalTerms || !slices.ContainsFunc(v.Poly(f), p.isSteepIn(flow)) {
				continue
			}
			for _, x := range p.potentialsIn(f) {
				if flowsAt[x] == nil {
					flowsAt[x] = map[symbolic.Atom]bool{}
				}
				flowsAt[x][flow] = true
			}
			laws[flow] = append(laws[flow], f)
		}
	}
	var pipes Arcs
	for _, flow := range p.flows {
		rows := slices.DeleteFunc(laws[flow], func(f proof.Fact) bool { // a pipe meets another
			return !slices.ContainsFunc(p.potentialsIn(f), func(x symbolic.Atom) bool { return len(flowsAt[x]) > 1 })
		})
		for _, own := range p.byPipe(rows) {
			if pipe := p.readPipe(ctx, flow, own); pipe != nil && ctx.Err() == nil {
				pipes = append(pipes, pipe)
			}
		}
	}
	for _, g := range p.connect(pipes) {
		if !slices.ContainsFunc(g.Arcs, func(a *Arc) bool { return !p.dissipate(a) }) {
			graphs = append(graphs, g)
		}
	}
	return append(graphs, p.conduits()...)
}

// steepFlows returns, rising, the balanced variables that some term holds to a power above 1.
func steepFlows(v *view.View) (flows []symbolic.Atom) {
	for _, m := range v.Terms {
		if !v.HoldsPower(m) {
			continue
		}
		for _, x := range v.Ring.Variables(m.Term()) {
			if v.IsBalanced(x) && v.IsSteepIn(m, x) {
				flows = append(flows, x)
			}
		}
	}
	slices.Sort(flows)
	return slices.Compact(flows)
}

func (p *piping) isSteepIn(flow symbolic.Atom) func(symbolic.Term) bool {
	return func(t symbolic.Term) bool { return p.IsSteepIn(t.Mono, flow) }
}

// dropIn returns the terms of a row that vary, and hold no flow and no binary.
func (p *piping) dropIn(f proof.Fact) symbolic.Poly {
	return p.Poly(f).Varying().Without(func(t symbolic.Term) bool {
		return slices.ContainsFunc(p.Ring.Variables(t.Mono.Term()), func(x symbolic.Atom) bool {
			_, isFlow := slices.BinarySearch(p.flows, x)
			return isFlow || p.IsBinary(x)
		})
	})
}

// potentialsIn returns the variables of a row's drop, or none if it is too long for one.
func (p *piping) potentialsIn(f proof.Fact) []symbolic.Atom {
	drop := p.dropIn(f)
	if len(drop) >= maxOtherTerms {
		return nil
	}
	if g := p.dropRow(drop); g != 0 {
		drop = p.Poly(g)
	}
	return p.Ring.Variables(drop)
}

// dropRow returns the linear equality that gives a variable as a difference of potentials, if the drop is that
// variable.
func (p *piping) dropRow(drop symbolic.Poly) proof.Fact {
	if len(drop) == 1 && p.Ring.IsVariable(drop[0].Mono) {
		for _, f := range p.RowsWith(p.Ring.FirstAtom(drop[0].Mono)) {
			if p.IsEquality(f) && len(p.Poly(f)) <= maxOtherTerms+1 && p.Ring.IsLinear(p.Poly(f)) {
				return f
			}
		}
	}
	return 0
}

// byPipe groups the rows of one flow by their potentials. Pipes in series may share a flow.
func (p *piping) byPipe(rows []proof.Fact) (groups [][]proof.Fact) {
	for _, f := range rows {
		at := slices.IndexFunc(groups, func(group []proof.Fact) bool {
			return slices.Equal(p.Ring.Variables(p.dropIn(f)), p.Ring.Variables(p.dropIn(group[0])))
		})
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], f)
	}
	return groups
}

// choicesIn returns the binaries that the rows hold, that choose the value of one of their variables, or that switch
// the flows through a pipe's other sizes.
func (p *piping) choicesIn(rows []proof.Fact) (choices []symbolic.Atom) {
	for _, f := range rows {
		for _, x := range p.Ring.Variables(p.Poly(f)) {
			if p.IsBinary(x) {
				choices = append(choices, x)
				continue
			}
			if slices.ContainsFunc(p.Poly(f), p.isSteepIn(x)) {
				for _, on := range p.Enablers(x) {
					choices = append(choices, on.Binary)
				}
			}
			for _, g := range p.RowsWith(x) {
				binaries := p.BinariesIn(p.Poly(g))
				isSlack := len(binaries) == 1 && p.Uses(x) == 0 && p.Ledger.Range(p.Ring.PolyOf(x)).Contains(0)
				if (p.IsEquality(g) || isSlack) && p.ContinuousIn(p.Poly(g)) == 1 && p.Ring.IsLinear(p.Poly(g)) {
					choices = append(choices, binaries...)
				}
			}
		}
	}
	slices.Sort(choices)
	return slices.Compact(choices)
}

// readPipe fails unless every case has a law, and all have one drop. For now, each law shows that the drop is a sum of
// terms with the sign of the flow, of which Loss is the steepest. If the flow cannot be negative, the drop may be more.
func (p *piping) readPipe(ctx context.Context, flow symbolic.Atom, rows []proof.Fact) *Arc {
	a := &Arc{Role: "pipe", Flow: p.Ring.PolyOf(flow), Switch: p.SwitchOf(ctx, flow, p.choicesIn(rows)...)}
	if a.Switch == nil {
		return nil
	}
	for _, on := range a.On {
		laws, inequalities := on.Read(rows)
		if p.IsFlow(a.Flow[0].Mono) {
			a.Role, laws = "stream", append(laws, inequalities...)
		}
		if !slices.ContainsFunc(laws, func(f proof.Fact) bool { return p.addLaw(a, on, f) }) {
			return nil
		}
	}
	return a
}

// addLaw reads a fact as size*drop - loss, and divides it by the size.
func (p *piping) addLaw(a *Arc, on view.On, f proof.Fact) bool {
	row, flow := p.Known(f), a.FlowVariable(p.Ring)
	opposes := func(t symbolic.Term) bool { return on.Ledger.Range(p.Ring.Mul(symbolic.Poly{t}, a.Flow)).Lo < 0 }
	at := slices.IndexFunc(row.Poly, p.isSteepIn(flow))
	if at < 0 {
		return false
	}
	if !row.Inequality && !opposes(row.Poly[at]) {
		row = row.Neg()
	}
	size, drop := commonFactor(p.Ring, row.Poly.Without(func(t symbolic.Term) bool { return p.Mentions(t.Mono, flow) }))
	row, ok := p.Divided(row, size, drop)
	losses := drop.Sub(row.Poly)
	if !ok || len(losses) == 0 || slices.ContainsFunc(losses, opposes) {
		return false
	}
	loss := slices.MaxFunc(losses, func(s, t symbolic.Term) int {
		return p.Steepness(s.Mono, flow).Cmp(p.Steepness(t.Mono, flow))
	})
	if g := p.dropRow(drop); g != 0 {
		if g = on.Simplified(g); p.Poly(g).Has(drop[0].Mono) {
			difference := p.Known(g).Scale(drop[0].Coef.Quo(p.Poly(g).Coef(drop[0].Mono)))
			row, drop = row.Sub(difference), drop.Sub(difference.Poly)
		}
	}
	if potentials := len(drop.Varying()); potentials == 0 || potentials > 2 {
		return false
	}
	if a.Drop == nil {
		a.Drop = drop
	}
	c, same := a.Drop.Ratio(drop)
	if !same || c.Sign() < 0 {
		return false
	}
	fact := on.Show(row)
	if fact != 0 {
		a.Laws = append(a.Laws, Law{p.Known(fact).Scale(c), symbolic.Poly{loss}.Scale(c), fact})
	}
	return fact != 0
}

// commonFactor returns the monomial that divides every term of a sum, and the quotient.
func commonFactor(r *symbolic.Ring, p symbolic.Poly) (factor symbolic.Mono, quotient symbolic.Poly) {
	if len(p) < 2 {
		return symbolic.One, p
	}
	for _, f := range r.Factors(p[0].Mono) {
		for range f.Power {
			if divided, remainder := r.Divide(p, r.MonoOf(f.Atom)); len(remainder) == 0 {
				factor, p = r.MulMono(factor, r.MonoOf(f.Atom)), divided
			}
		}
	}
	return factor, p
}

// dissipate gives a pipe the state power = flow*drop. Each law times the flow then says
//
//	power >= flow*loss >= 0
//
// and the last part holds while the pipe is closed too. It reports whether all that was proved.
func (p *piping) dissipate(a *Arc) bool {
	flow := a.FlowVariable(p.Ring)
	power := p.Define(p.NameAfter("power", flow), p.Ring.Mul(a.Flow, a.Drop))
	a.State = []symbolic.Poly{power.Variable}
	sign := a.Everywhere(proof.Nonnegative(power.Variable), func(i int) proof.Fact {
		on, law := a.On[i], &a.Laws[i]
		loss, unsmoothing := p.unsmoothed(on, p.Ring.Mul(a.Flow, law.Loss), flow)
		bound := on.AtLeastZero(power.Variable.Sub(loss), power.Lemma, law.Times(p.Ring, a.Flow), unsmoothing)
		law.Lemma, law.Loss = p.Known(bound), loss
		return on.AtLeastZero(power.Variable, law.Lemma)
	}, power.Lemma)
	if sign != 0 && len(a.Laws) == 1 {
		p.findSize(a, a.Laws[0].Loss)
	}
	return sign != 0
}

// unsmoothed puts a power of abs(q) in place of one of q^2 + epsilon, with the lemma that the term is no less than
// that.
func (p *piping) unsmoothed(on view.On, term symbolic.Poly, flow symbolic.Atom) (symbolic.Poly, derive.Lemma) {
	s, found := p.SmoothingIn(term[0].Mono, flow)
	if !found {
		return term, derive.Lemma{}
	}
	rest, _ := p.Ring.DivMono(term[0].Mono, p.Ring.MonoOf(s.Atom))
	magnitude := p.Ring.Power(p.Ring.Call("abs", p.Ring.PolyOf(flow)), s.Exponent.Add(s.Exponent))
	epsilon := derive.Evident(p.Ring.Info(s.Atom).Args[0].Sub(s.Square))
	means := derive.Means{Terms: []symbolic.Poly{term}, Weights: []symbolic.Rat{plusOne}}
	means.Product = p.Ring.Mul(rest.Term(), magnitude)
	means.Comparisons = []derive.Comparison{{Lemma: epsilon, Lesser: s.Square, Power: s.Exponent}}
	above := p.Known(on.ProveBest(means))
	return term.Sub(above.Poly), above
}
