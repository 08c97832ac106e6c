package principles

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/cancel"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var storeRule = proposal.Declare(proposal.Rule{
	Family: "stores", Name: "stored-potential", Principle: true,
	Meaning: "A rate times a function of the level is the change of a potential, and " +
		"the potentials cancel over the periods.",
})

// Stores multiplies the balance of each step of a store by the function of the level that its flows are multiplied by.
//
// With x - y == rate and G' == g, Taylor's theorem gives
//
//	g(x)*rate == G(x) - G(y) + g'(z)*rate^2/2    for some z between x and y
//
// so work in is stored energy plus a loss. The G of neighbouring steps cancel, which no term-by-term relaxation sees.
func Stores(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	respelt := slices.Concat(solvedRows(pass.View, true), inverses(pass.View), overSteps(pass.View))
	v := pass.With(slices.Concat(pass.Rows, respelt))
	s := &stores{
		storeSearch: newStoreSearch(ctx, v), group: proposal.Group{Rule: storeRule},
		arguments: map[string]derive.Definition{}, slacks: map[proof.Fact]proof.Fact{}, enveloped: map[string]bool{},
	}
	steps := s.findSteps()
	if len(steps) == 0 {
		return nil
	}
	isNoName := func(f proof.Fact) bool {
		return len(pass.Poly(f).Without(func(t symbolic.Term) bool { return !pass.Ring.IsVariable(t.Mono) })) != 1
	}
	s.names = pass.With(append(respelt, slices.DeleteFunc(pass.Equalities(false), isNoName)...))
	for _, t := range steps {
		if ctx.Err() == nil {
			s.addStep(t)
		}
	}
	s.group.Separate = separatorOf(s.envelopes)
	return []proposal.Group{s.group}
}

type stores struct {
	storeSearch
	group proposal.Group
	// names holds the rows that turn a product back into the model's name for it.
	names *view.View
	// arguments holds the variables that stand for the arguments of logarithms.
	arguments map[string]derive.Definition
	slacks    map[proof.Fact]proof.Fact
	// envelopes holds those of the potentials that have several terms, and enveloped their keys.
	envelopes []*cone
	enveloped map[string]bool
}

// period is a step whose rows are being made. Its balance is scaled so that it reads now - other + flows == 0.
type period struct {
	*stores
	*step
	now, other symbolic.Poly
	scaled     derive.Lemma
	// change is now - other in one variable, and mean their mean. Each is made when a row needs it.
	change, mean *derive.Definition
	meaning      string
}

func (s *stores) addStep(t *step) {
	levels := []symbolic.Atom{t.level}
	if t.hasNeighbour {
		levels = append(levels, t.neighbour)
	}
	var weights []symbolic.Poly
	for _, w := range t.weighings {
		weight := partWithin(s.Ring, w.traced, levels...).Monic()
		isLevel := slices.ContainsFunc(levels, func(x symbolic.Atom) bool { return s.Mentions(w.flow, x) })
		if len(weight) > 0 && !isLevel && !slices.ContainsFunc(weights, weight.Equal) {
			weights = append(weights, weight)
		}
	}
	if len(weights) == 0 {
		return
	}
	p := &period{stores: s, step: t, now: s.Ring.PolyOf(t.level)}
	const meaning = "This is the balance %v of the store %v times %v: " +
		"the change of a potential, which cancels over the periods."
	p.meaning = proposal.Say(s.View, meaning, t.balance, p.now, weights[0])
	p.scaled = s.Known(p.asEquality(t.balance))
	p.scaled = p.scaled.Scale(p.scaled.Poly.Coef(p.now[0].Mono).Inv())
	p.other = p.otherLevel(weights[0])
	for _, weight := range weights {
		if !p.addWeight(weight, weight) && t.hasNeighbour {
			for _, x := range levels {
				p.addWeight(partWithin(s.Ring, weight, x), weight)
			}
		}
	}
}

// asEquality returns a row itself if it is an equality, and otherwise the definition of a variable for its slack.
func (p *period) asEquality(row proof.Fact) proof.Fact {
	if p.IsEquality(row) {
		return row
	}
	if p.slacks[row] == 0 {
		slack := p.Define(p.NameAfter("slack", p.level), p.Poly(row))
		p.group.Add(p.meaning, slack.Fact, p.AtLeastZero(slack.Variable, slack.Lemma, p.Known(row)))
		p.slacks[row] = slack.Fact
	}
	return p.slacks[row]
}

// otherLevel returns the neighbour in the level's units. Under a function, a factor near 1 is a leak and no unit.
func (p *period) otherLevel(weight symbolic.Poly) symbolic.Poly {
	if !p.hasNeighbour {
		constant, _ := p.scaled.Poly.Split()
		if x := p.Ledger.Range(p.now); !x.Contains(-constant.Float()) && x.IsBounded() {
			return symbolic.Constant(derive.Near(x.Clamp(-constant.Float())))
		}
		return symbolic.Constant(constant.Neg())
	}
	const largestLeak = 0.2
	neighbour := p.Ring.PolyOf(p.neighbour)
	ratio := p.scaled.Poly.Coef(neighbour[0].Mono).Neg()
	isFunction := len(p.Ring.Functions(weight)) > 0 || len(weight.Varying()) > 1
	if isFunction && ratio.Sub(plusOne).Abs().Float() < largestLeak {
		return neighbour
	}
	return neighbour.Scale(ratio)
}

// addWeight adds the rows for the balance times a part of a weight. It reports whether that part has a potential.
func (p *period) addWeight(part, weight symbolic.Poly) bool {
	if len(part) == 0 {
		return false
	}
	if exact, ok := p.exactChange(part); ok {
		row := exact.Sub(p.scaled.Times(p.Ring, part).Add(p.inMean(part)))
		p.add(p.inOwnTerms(row, weight))
		return true
	}
	for _, point := range []symbolic.Poly{p.now, p.other, p.now.Add(p.other).Scale(half)} {
		if g, ok := functionOf(p.Ring, part, point); ok {
			p.addFunction(g, point, weight)
			return true
		}
	}
	return false
}

// exactChange reports whether weight*(now - other) is G(now) - G(other) + R(now - other) for polynomials G and R. It
// returns R(now - other) - R(change) == 0.
func (p *period) exactChange(weight symbolic.Poly) (derive.Lemma, bool) {
	r, difference := p.Ring, p.now.Sub(p.other)
	if !p.IsPolynomial(weight) {
		return derive.Lemma{}, false
	}
	g, _ := r.Along(weight, p.now)
	if p.hasNeighbour { // the weight where both levels are the same
		constant, rest := p.other.Split()
		same := p.now.Shift(constant.Neg()).Scale(rest.Lead().Inv())
		g.Poly, _ = r.Replace(weight, map[symbolic.Atom]symbolic.Poly{p.neighbour: same})
	}
	potential, _ := antiderivative(g, 0)
	remainder := r.Mul(weight, difference).Sub(at(potential, p.now)).Add(at(potential, p.other))
	if len(remainder) == 0 || !p.hasNeighbour {
		return derive.Lemma{}, true
	}
	loss, ok := functionOf(r, remainder, difference)
	if !ok {
		return derive.Lemma{}, false
	}
	return p.inChange(loss).Neg(), true
}

// inChange returns f(change) - f(now - other) == 0 for a polynomial f. A solver sees that a square is convex, and not
// that its expansion is.
func (p *period) inChange(f symbolic.Univariate) derive.Lemma {
	if len(f.Poly) == 0 || !p.hasNeighbour {
		return derive.Lemma{}
	}
	if p.change == nil {
		difference := p.now.Sub(p.other)
		rate := p.flows().Neg()
		if p.change = (&derive.Definition{Variable: rate, Lemma: p.scaled.Neg()}); len(rate.Varying()) != 1 ||
			!p.Ring.IsLinear(rate) {
			p.change = new(p.Define(p.NameAfter("change", p.level), difference))
			p.group.Add(p.meaning, p.Show(p.change.Add(p.scaled)))
		}
	}
	variable := p.change.Variable.Varying()[0]
	return p.Expanded(at(f, p.change.Variable), func(x symbolic.Atom) (derive.Lemma, bool) {
		return p.change.Scale(variable.Coef.Inv()), p.Ring.MonoOf(x) == variable.Mono
	})
}

// inMean returns f(mean) - weight*drag == 0, if the weight times the balance's nonlinear terms in the levels is a
// function f of their mean. Multiplied out, a cube of the mean speed would not show that it is convex.
func (p *period) inMean(weight symbolic.Poly) derive.Lemma {
	r, mean := p.Ring, p.now.Add(p.other).Scale(half)
	drag := partWithin(r, p.flows(), p.level, p.neighbour)
	if !p.hasNeighbour || len(drag) == 0 {
		return derive.Lemma{}
	}
	f, ok := functionOf(r, r.Mul(weight, drag), mean)
	if !ok {
		return derive.Lemma{}
	}
	if p.mean == nil {
		p.mean = new(p.Define(p.NameAfter("mean", p.level), mean))
		p.group.Add(p.meaning, p.mean.Fact)
	}
	return p.Rewritten(at(f, p.mean.Variable), p.mean.Variable, p.mean.Fact)
}

// inOwnTerms puts the model's own product in place of each flow times the weight.
func (p *period) inOwnTerms(row derive.Lemma, weight symbolic.Poly) derive.Lemma {
	last := weight[len(weight)-1].Mono
	for _, w := range p.weighings {
		if len(w.links) == 0 || !partWithin(p.Ring, w.traced, p.Ring.Variables(weight)...).Monic().Equal(weight) {
			continue
		}
		coef := row.Poly.Coef(p.Ring.MulMono(w.flow, last)).Quo(w.traced.Coef(last))
		for cofactor, links := w.cofactor, w.links; len(links) > 0 && !coef.IsZero(); links = links[1:] {
			same := p.Rewritten(cofactor, p.Ring.PolyOf(links[0].variable), p.asEquality(links[0].row))
			row, cofactor = row.Plus(coef, same.Times(p.Ring, w.flow.Term())), cofactor.Sub(same.Poly)
		}
	}
	return row
}

// flows returns the balance without its levels.
func (p *period) flows() symbolic.Poly { return p.scaled.Poly.Sub(p.now).Add(p.other) }

func (p *period) add(row derive.Lemma) {
	row = cancel.Normalised(p.Prover, p.names.Shorten(row, false))
	p.group.Add(p.meaning, p.TryShow(row))
	p.addEnvelopes(row.Poly, p.level)
	if p.hasNeighbour {
		p.addEnvelopes(row.Poly, p.neighbour)
	}
}

// addEnvelopes offers the envelopes of a row's terms in one level. A relaxation would take them one by one, and lose
// much where they bend opposite ways.
func (p *period) addEnvelopes(row symbolic.Poly, level symbolic.Atom) {
	x := p.Ring.PolyOf(level)
	potential := partWithin(p.Ring, row, level).Without(func(t symbolic.Term) bool { return t.Mono == x[0].Mono })
	if len(potential) < 2 || p.enveloped[potential.Monic().Key()] {
		return
	}
	p.enveloped[potential.Monic().Key()] = true
	f, ok := functionOf(p.Ring, potential, x)
	if !ok || !isTame(f, p.Ledger.Range(x)) {
		return
	}
	for _, sign := range signs {
		p.envelopes = append(p.envelopes, &cone{
			x: x, y: potential.Scale(sign), scale: unity, span: p.Ledger.Range(x),
			across: f.With(placeholder(f)), up: f.With(f.Poly.Scale(sign)),
			prove: func(_ symbolic.Rat, tilted symbolic.Univariate) proof.Fact {
				line, _ := lowerBound(p.Prover, tilted, x)
				return line
			},
		})
	}
}
