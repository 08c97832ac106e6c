package apply

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules/internal/prover"
	"github.com/grcfind/grcfind/symbolic"
)

var errNotIdle = errors.New("it does not hold where the flow is off")

// whileRunning proves a goal in each case in which a flow may run, with what holds there. Where the flow is zero, the
// goal must follow from the ranges and the rule's definitions.
func (in *instance) whileRunning(
	flow symbolic.Poly, goal prover.Goal, search searcher, givens prover.Givens,
) (proof.Fact, error) {
	arc := in.arcOf(flow)
	if arc == nil {
		return 0, errNoValue
	}
	normal := proof.Claim{Poly: goal.Normal, Equality: goal.Written.Equality}
	idle := in.Expanded(goal.Normal, func(atom symbolic.Atom) (derive.Lemma, bool) {
		d, found := in.Ledger.Definition(atom)
		return in.Known(d.Fact), found && slices.Contains(in.defined, d.Fact) && d.Denominator.Equal(unity)
	})
	var err error
	fact := arc.Everywhere(normal, func(i int) (fact proof.Fact) {
		on, within := arc.On[i], givens
		within.Lemmas = slices.Concat(givens.Lemmas, in.lawsIn(arc, i))
		in.Within(on.Case, func() { fact, err = search(prover.Goal{Written: normal, Normal: goal.Normal}, within) })
		return fact
	}, idle)
	if fact == 0 {
		return 0, cmp.Or(err, errNotIdle)
	}
	return in.Conclude(goal.Written, nil, derive.Sum(goal.Rewording, in.Known(fact)))
}

// arcOf returns the site's arc with a flow, or else one that has only the flow's switch. It is nil if there is neither.
func (in *instance) arcOf(flow symbolic.Poly) *network.Arc {
	if in.Site != nil {
		for _, a := range in.Site.Arcs {
			if a.Switch != nil && in.Normal(a.Flow).Equal(flow) {
				return a
			}
		}
	}
	if len(flow) != 1 || !in.Ring.IsVariable(flow[0].Mono) {
		return nil
	}
	in.Budget.Spend(searchSteps / 10)
	if s := in.View.SwitchOf(context.Background(), in.Ring.FirstAtom(flow[0].Mono)); s != nil {
		return &network.Arc{Flow: flow, Switch: s}
	}
	return nil
}

// lawsIn returns what holds in one of an arc's cases: that its switch is on, and its law or else its big-M rows.
func (in *instance) lawsIn(arc *network.Arc, i int) []derive.Lemma {
	on := arc.On[i]
	lemmas := []derive.Lemma{on.Known(on.Combine(proof.Zero(on.Indicator.Sub(unity))))}
	if arc.Laws != nil {
		return append(lemmas, arc.Laws[i].Lemma)
	}
	equalities, inequalities := on.Read(in.View.SwitchedRows(arc.FlowVariable(in.Ring)))
	for _, f := range slices.Concat(equalities, inequalities) {
		lemmas = append(lemmas, on.Known(f))
	}
	return lemmas
}
