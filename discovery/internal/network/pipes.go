package network

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Pipe is an arc whose flow runs down a drop in potential. A pipe whose flow is split by direction is two of these.
type Pipe struct {
	Flow symbolic.Atom
	// Drop is linear in the potentials. It is scaled so that Flow*Drop has one unit in a whole network.
	Drop symbolic.Poly
	*view.Switch
	// Laws holds the law of each active regime.
	Laws []PipeLaw
}

// PipeLaw shows that the drop equals a sum of terms with the sign of the flow, of which Loss is the steepest. If the
// flow cannot be negative, the drop may be more.
type PipeLaw struct {
	Loss symbolic.Poly
	// Fact is a positive multiple of the drop, less that sum.
	Fact proof.Fact
	// Scale is the factor by which Fact holds the drop itself.
	Scale symbolic.Rat
}

func (law PipeLaw) times(c symbolic.Rat) PipeLaw {
	return PipeLaw{law.Loss.Scale(c), law.Fact, law.Scale.Mul(c)}
}

// Piping is a connected network of pipes.
type Piping struct {
	Pipes     []*Pipe
	Junctions []*Junction
}

// Junction is where pipes share a potential: a head, a voltage or a squared pressure.
type Junction struct {
	Potential symbolic.Mono
	// Outflow is what multiplies the potential in the sum of Flow*Drop over the pipes.
	Outflow symbolic.Poly
	// Supply equals Outflow, as Balance shows of Outflow - Supply. It holds no pipe's flow if the junction has a balance.
	Supply  symbolic.Poly
	Balance derive.Lemma
	// MayExceed is set where a demand may be exceeded. Then Supply is only at least Outflow, and the potential is not negative.
	MayExceed bool
}

// maxOtherTerms is the most terms of a pipe's law that hold no flow and no binary: two potentials, a height and a slack.
const maxOtherTerms = 4

// Piping returns the networks of two pipes or more.
func (v *View) Piping(ctx context.Context) []*Piping {
	flows := v.steepFlows()
	candidates, uses := map[symbolic.Atom][]proof.Fact{}, map[symbolic.Mono]map[symbolic.Atom]bool{}
	others := func(f proof.Fact) symbolic.Poly {
		return slices.DeleteFunc(slices.Clone(v.Poly(f)), func(t symbolic.Term) bool {
			return slices.ContainsFunc(v.Ring.Variables(t.Mono.Term()), func(x symbolic.Atom) bool {
				_, isFlow := slices.BinarySearch(flows, x)
				return isFlow || v.IsBinary(x)
			})
		})
	}
	for _, flow := range flows {
		for _, f := range v.RowsWith(flow) {
			if len(v.Poly(f)) > view.MaxLocalTerms || !slices.ContainsFunc(v.Poly(f), func(t symbolic.Term) bool { return v.isSteepIn(t.Mono, flow) }) {
				continue
			}
			if _, rest := others(f).Split(); len(rest) > 0 && len(rest) < maxOtherTerms {
				candidates[flow] = append(candidates[flow], f)
				for _, x := range v.Ring.Variables(v.throughDrops(rest)) {
					if uses[v.Ring.MonoOf(x)] == nil {
						uses[v.Ring.MonoOf(x)] = map[symbolic.Atom]bool{}
					}
					uses[v.Ring.MonoOf(x)][flow] = true
				}
			}
		}
	}
	var pipes []*Pipe
	for _, flow := range flows {
		rows := slices.DeleteFunc(candidates[flow], func(f proof.Fact) bool { // a pipe meets another
			_, rest := others(f).Split()
			return !slices.ContainsFunc(v.Ring.Variables(v.throughDrops(rest)), func(x symbolic.Atom) bool { return len(uses[v.Ring.MonoOf(x)]) > 1 })
		})
		for _, laws := range v.byPipe(rows, others) {
			if pipe := v.readPipe(ctx, flow, laws); pipe != nil && ctx.Err() == nil {
				pipes = append(pipes, pipe)
			}
		}
	}
	return v.connect(pipes)
}

// balancedVariables returns those of the linear equalities, and of the demands, that hold no integer.
func (v *View) balancedVariables() map[symbolic.Atom]bool {
	balanced := map[symbolic.Atom]bool{}
	for _, f := range v.Rows {
		if row := v.Poly(f); v.Ring.IsLinear(row) {
			isBalance := v.Ledger.Claim(f).Equality || row.Coef(symbolic.One).Sign() < 0
			if atoms := v.Ring.Atoms(row); isBalance && len(atoms) > 1 && !slices.ContainsFunc(atoms, v.IsInteger) {
				for _, atom := range atoms {
					balanced[atom] = true
				}
			}
		}
	}
	return balanced
}

// steepFlows returns, rising, the balanced variables that some term holds to a power above 1.
func (v *View) steepFlows() (flows []symbolic.Atom) {
	balanced := v.balancedVariables()
	for _, m := range v.Terms {
		if factors := v.Ring.Factors(m); len(balanced) == 0 || len(factors) == 2 && v.Ring.Degree(m) == 2 && v.IsPolynomial(m.Term()) {
			continue
		}
		for _, x := range v.Ring.Variables(m.Term()) {
			if balanced[x] && v.isSteepIn(m, x) {
				flows, balanced[x] = append(flows, x), false
			}
		}
	}
	slices.Sort(flows)
	return flows
}

func (v *View) isSteepIn(m symbolic.Mono, flow symbolic.Atom) bool {
	return !v.Ring.IsVariable(m) && v.Mentions(m, flow) && v.steepness(m, flow).Cmp(plusOne) > 0
}

// dropRow returns the linear equality that gives a variable as a difference of potentials, if p is that variable.
func (v *View) dropRow(p symbolic.Poly) proof.Fact {
	if len(p) == 1 && v.Ring.IsVariable(p[0].Mono) {
		for _, f := range v.RowsWith(v.Ring.Factors(p[0].Mono)[0].Atom) {
			if claim := v.Ledger.Claim(f); claim.Equality && len(claim.Poly) <= maxOtherTerms+1 && v.Ring.IsLinear(claim.Poly) {
				return f
			}
		}
	}
	return 0
}

func (v *View) throughDrops(p symbolic.Poly) symbolic.Poly {
	if f := v.dropRow(p); f != 0 {
		return v.Poly(f)
	}
	return p
}

// byPipe groups the rows of one flow by their potentials. Pipes in series may share a flow.
func (v *View) byPipe(rows []proof.Fact, others func(proof.Fact) symbolic.Poly) (groups [][]proof.Fact) {
	for _, f := range rows {
		at := slices.IndexFunc(groups, func(group []proof.Fact) bool {
			return slices.Equal(v.Ring.Variables(others(f)), v.Ring.Variables(others(group[0])))
		})
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], f)
	}
	return groups
}

// choicesIn returns the binaries that the rows hold, that choose the value of one of their variables, or that switch the
// flows through a pipe's other sizes.
func (v *View) choicesIn(rows []proof.Fact) (choices []symbolic.Atom) {
	for _, f := range rows {
		for _, x := range v.Ring.Variables(v.Poly(f)) {
			if v.IsBinary(x) {
				choices = append(choices, x)
				continue
			}
			if slices.ContainsFunc(v.Poly(f), func(t symbolic.Term) bool { return v.isSteepIn(t.Mono, x) }) {
				for _, on := range v.Enablers(x) {
					choices = append(choices, on.Binary)
				}
			}
			for _, g := range v.RowsWith(x) {
				claim := v.Ledger.Claim(g)
				isSlack := len(v.BinariesIn(claim.Poly)) == 1 && v.Uses(x) == 0 && v.Ledger.Range(v.Ring.PolyOf(x)).Contains(0)
				if (claim.Equality || isSlack) && v.ContinuousIn(claim.Poly) == 1 && v.Ring.IsLinear(claim.Poly) {
					choices = append(choices, v.BinariesIn(claim.Poly)...)
				}
			}
		}
	}
	slices.Sort(choices)
	return slices.Compact(choices)
}

// readPipe fails unless every regime has a law, and all have one drop.
func (v *View) readPipe(ctx context.Context, flow symbolic.Atom, rows []proof.Fact) *Pipe {
	regimes := v.SwitchOf(ctx, flow, v.choicesIn(rows)...)
	if regimes == nil {
		return nil
	}
	pipe := &Pipe{Flow: flow, Switch: regimes}
	for _, r := range regimes.On {
		laws, inequalities := r.Read(rows)
		if v.IsFlow(v.Ring.MonoOf(flow)) {
			laws = append(laws, inequalities...)
		}
		found := false
		for _, f := range laws {
			law, drop, ok := v.readLaw(r, f, flow)
			if ok && pipe.Drop == nil {
				pipe.Drop = drop
			}
			if c, same := drop.Ratio(pipe.Drop); ok && same && c.Sign() > 0 {
				pipe.Laws, found = append(pipe.Laws, law.times(c.Inv())), true
				break
			}
		}
		if !found {
			return nil
		}
	}
	return pipe
}

// readLaw reads a fact as size*drop - loss, and divides it by the size.
func (v *View) readLaw(r view.On, f proof.Fact, flow symbolic.Atom) (law PipeLaw, drop symbolic.Poly, ok bool) {
	row, q := v.Known(f), v.Ring.PolyOf(flow)
	at := slices.IndexFunc(row.Poly, func(t symbolic.Term) bool { return v.isSteepIn(t.Mono, flow) })
	if at < 0 {
		return law, nil, false
	}
	isEquality := v.Ledger.Claim(f).Equality
	if isEquality && r.Ledger.Range(v.Ring.Mul(row.Poly[at:at+1], q)).Lo >= 0 {
		row = row.Scale(minusOne)
	}
	size, drop := v.commonFactor(slices.DeleteFunc(slices.Clone(row.Poly), func(t symbolic.Term) bool { return v.Mentions(t.Mono, flow) }))
	if row, ok = v.divided(r.Prover, row, size, drop); !ok {
		return law, nil, false
	}
	for _, t := range drop.Sub(row.Poly) {
		loss := symbolic.Poly{t}
		if r.Ledger.Range(v.Ring.Mul(loss, q)).Lo < 0 {
			return law, nil, false
		}
		if law.Loss == nil || v.steepness(t.Mono, flow).Cmp(v.steepness(law.Loss[0].Mono, flow)) > 0 {
			law.Loss = loss
		}
	}
	if g := v.dropRow(drop); g != 0 {
		if g = r.Simplified(g); g != 0 && v.Poly(g).Has(drop[0].Mono) {
			difference := v.Known(g).Scale(drop[0].Coef.Quo(v.Poly(g).Coef(drop[0].Mono)))
			row, drop = row.Plus(minusOne, difference), drop.Sub(difference.Poly)
		}
	}
	if _, potentials := drop.Split(); len(potentials) == 0 || len(potentials) > 2 {
		return law, nil, false
	}
	if law.Fact, law.Scale = f, plusOne; !row.Poly.Equal(v.Poly(f)) {
		law.Fact = r.Combine(proof.Claim{Poly: row.Poly, Equality: isEquality}, row.Terms...)
	}
	return law, drop, law.Fact != 0
}

// divided returns size*drop - loss, divided by the size. It fails unless each of the size's factors is positive.
func (v *View) divided(l derive.Prover, row derive.Lemma, size, drop symbolic.Poly) (derive.Lemma, bool) {
	for _, f := range v.Ring.Factors(size[0].Mono) {
		base, power := v.Ring.PolyOf(f.Atom), symbolic.Int(int64(f.Power))
		if !(v.Ledger.Range(base).Lo > 0) {
			return row, false
		}
		cancels := l.Prove(proof.Step{Kind: proof.Identity, Name: "sum-of-exponents", Args: []symbolic.Poly{base, symbolic.Constant(power), symbolic.Constant(power.Neg())}})
		rest, _ := v.Ring.DivMono(size[0].Mono, v.Ring.Power(base, power)[0].Mono)
		size = rest.Term()
		row = row.Times(v.Ring, v.Ring.Power(base, power.Neg())).Plus(minusOne, v.Known(cancels).Times(v.Ring, v.Ring.Mul(size, drop)))
	}
	return row, true
}

// commonFactor returns the monomial that divides every term of a sum, and the quotient.
func (v *View) commonFactor(p symbolic.Poly) (factor, quotient symbolic.Poly) {
	common := symbolic.One
	if len(p) > 1 {
		for _, f := range v.Ring.Factors(p[0].Mono) {
			for range f.Power {
				more := v.Ring.MulMono(common, v.Ring.MonoOf(f.Atom))
				if !slices.ContainsFunc(p, func(t symbolic.Term) bool { _, divides := v.Ring.DivMono(t.Mono, more); return !divides }) {
					common = more
				}
			}
		}
	}
	for _, t := range p {
		rest, _ := v.Ring.DivMono(t.Mono, common)
		quotient = append(quotient, symbolic.Term{Mono: rest, Coef: t.Coef})
	}
	return common.Term(), symbolic.Collect(quotient)
}
