// Package tracking follows each source through tanks over time, or through pools that feed one another.
//
// A tank over time is a pooling network in layers. A parcel is all that has entered with the same qualities. Each
// vessel gets the share of each parcel that can reach it, and each flow that leaves it is split by those shares. The
// parts obey linear balances, and give every product of a flow and a quality (Lotero and others, 2016).
package tracking

import (
	"context"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	parcelsRule = proposal.Declare(proposal.Rule{
		Family: "tracking", Name: "parcel-balances", Principle: true,
		Meaning: "What is left of each parcel obeys a linear balance, and the parcels in a flow give its qualities.",
	})
	sharesRule = proposal.Declare(proposal.Rule{
		Family: "tracking", Name: "parcel-shares", Principle: true, Supplement: true,
		Meaning: "All flows that leave a tank hold its parcels in the same shares.",
	})
)

const (
	// mostParcels limits those of one vessel. Beyond it, what a stream brings counts as one parcel of unknown quality,
	// so the rows grow linearly with the periods.
	mostParcels = 48
	// mostParts limits the parts of flows in all.
	mostParts = 40_000
)

// tracker holds the vessels that have their shares.
type tracker struct {
	signs
	// blendOf gives the vessel that sets a quality, and flowsOf what the model multiplies that quality by.
	blendOf          map[symbolic.Mono]*blend
	flowsOf          map[symbolic.Mono][]symbolic.Mono
	balances, shares proposal.Group
	parts            int
}

// Find returns the rows for each set of vessels in which one feeds another.
func Find(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	order := inOrderOfFlow(findVessels(pass.With(pass.Presolved.Rows)))
	if len(order) == 0 && !slices.Equal(pass.Rows, pass.Presolved.Rows) { // the balances may stand in disjuncts
		order = inOrderOfFlow(findVessels(pass.View))
	}
	if len(order) == 0 {
		return nil
	}
	t := &tracker{
		signs:   signs{pass.View, ctx, map[symbolic.Atom]*view.Switch{}, map[string]proof.Fact{}},
		blendOf: map[symbolic.Mono]*blend{}, flowsOf: map[symbolic.Mono][]symbolic.Mono{},
		balances: proposal.Group{Rule: parcelsRule}, shares: proposal.Group{Rule: sharesRule},
	}
	products := slices.Clone(pass.Terms)
	for _, n := range order {
		for _, balance := range n.balances {
			for _, term := range balance.Poly {
				products = append(products, term.Mono)
			}
		}
	}
	slices.Sort(products)
	for _, m := range slices.Compact(products) {
		if a, b, ok := pass.Ring.TwoFactors(m); ok {
			x, y := pass.Ring.MonoOf(a), pass.Ring.MonoOf(b)
			t.flowsOf[x], t.flowsOf[y] = append(t.flowsOf[x], y), append(t.flowsOf[y], x)
		}
	}
	for _, n := range order {
		if ctx.Err() == nil && t.parts < mostParts {
			t.track(n)
		}
	}
	return []proposal.Group{t.balances, t.shares}
}

// inOrderOfFlow returns the vessels that feed or are fed by another, each after those that feed it, and with its own
// stream first. That is the one whose qualities no earlier vessel sets, and that has no other like it.
func inOrderOfFlow(vessels []*vessel) (order []*vessel) {
	qualityOf := func(s stream) symbolic.Mono {
		at := slices.IndexFunc(s.qualities, func(q symbolic.Poly) bool { return len(q.Varying()) > 0 })
		return s.qualities[at].Varying()[0].Mono
	}
	users, setBy := map[symbolic.Mono][]*vessel{}, map[symbolic.Mono]*vessel{}
	for _, n := range vessels {
		for _, s := range n.streams {
			for _, q := range s.qualities {
				for _, t := range q.Varying() {
					users[t.Mono] = append(users[t.Mono], n)
				}
			}
		}
	}
	placed, linked := map[*vessel]bool{}, map[*vessel]bool{}
	for pending := slices.Clone(vessels); len(pending) > 0; pending = pending[1:] {
		n := pending[0]
		var open []int
		for i, s := range n.streams {
			// A quality that one vessel alone has, on the side of the sources, is an inflow's.
			if s.varies() && setBy[qualityOf(s)] == nil &&
				!(n.isFed(s) && !slices.ContainsFunc(users[qualityOf(s)], func(m *vessel) bool { return m != n })) {
				open = append(open, i)
			}
		}
		if placed[n] || len(open) != 1 || n.isFed(n.streams[open[0]]) {
			continue
		}
		n.streams[0], n.streams[open[0]] = n.streams[open[0]], n.streams[0]
		for _, s := range n.streams[1:] {
			if s.varies() && setBy[qualityOf(s)] != nil {
				linked[n], linked[setBy[qualityOf(s)]] = true, true
			}
		}
		for _, q := range n.streams[0].qualities {
			for _, t := range q.Varying() {
				setBy[t.Mono], pending = n, append(pending, users[t.Mono]...)
			}
		}
		placed[n], order = true, append(order, n)
	}
	return slices.DeleteFunc(order, func(n *vessel) bool { return !linked[n] })
}

// isFed reports whether a stream has the sign of all flows of known quality, if there are any.
func (n *vessel) isFed(s stream) bool {
	isOpposite := func(t symbolic.Term) bool { return t.Coef.Sign() != s.amount.Lead().Sign() }
	sources := slices.DeleteFunc(slices.Clone(n.streams), stream.varies)
	hasOpposite := func(s stream) bool { return slices.ContainsFunc(s.amount, isOpposite) }
	return len(sources) > 0 && !hasOpposite(s) && !slices.ContainsFunc(sources, hasOpposite)
}

// parcel is what a vessel receives with the same qualities.
type parcel struct {
	qualities []symbolic.Poly
	// amount shows that it is not negative.
	amount derive.Lemma
}

// intake is what enters a vessel, by parcel. Its lemmas show that the parcels add up to the streams: in mass, and in
// each quality.
type intake struct {
	parcels []parcel
	mass    derive.Lemma
	carried []derive.Lemma
}

func (in *intake) add(qualities []symbolic.Poly, amount derive.Lemma) {
	for i, p := range in.parcels {
		if slices.EqualFunc(p.qualities, qualities, symbolic.Poly.Equal) {
			in.parcels[i].amount = derive.Sum(p.amount, amount)
			return
		}
	}
	in.parcels = append(in.parcels, parcel{qualities, amount})
}

// track gives a vessel its shares, and splits the flows that leave it.
func (t *tracker) track(n *vessel) {
	own, sign := n.streams[0], symbolic.Int(int64(n.streams[0].amount.Lead().Sign()))
	content := own.amount.Scale(sign)
	in := &intake{mass: t.Known(n.mass).Scale(sign.Neg())}
	for _, balance := range n.balances {
		in.carried = append(in.carried, balance.Scale(sign.Neg()))
	}
	for _, s := range n.streams[1:] {
		if !t.receive(in, stream{s.amount.Scale(sign.Neg()), s.qualities}) {
			return
		}
	}
	b := t.newBlend(in, content, own.qualities)
	if b == nil {
		return
	}
	name := proposal.Names(t.View, content)
	for i, p := range in.parcels {
		// share*content == amount, since share*(sum of the amounts) is, and that sum is the content.
		share := b.shares.Parts[i]
		part := b.partOf(content, i)
		meaning := fmt.Sprintf("Of the parcel with the qualities %s, %s hold what has come in.", t.describe(p), name)
		t.balances.Add(meaning, t.Show(derive.Sum(part.Lemma, share.Lemma, in.mass.Times(t.Ring, share.Variable.Neg()))))
	}
	t.shares.Add(fmt.Sprintf("The shares of the parcels in %s add up to 1.", name), b.shares.Total)
	for k, quality := range own.qualities {
		if t.BringsTerms(n.balances[k].Poly) {
			meaning := fmt.Sprintf("What enters of %s is kept or leaves.", proposal.Names(t.View, quality))
			t.balances.Add(meaning, t.Show(n.balances[k]))
		}
		for _, term := range quality.Varying() {
			t.blendOf[term.Mono] = b
			for _, flow := range t.flowsOf[term.Mono] {
				t.addQuality(b, flow, k)
			}
		}
	}
	t.addLimits(b)
}

func (t *tracker) describe(p parcel) string {
	var values []string
	for _, q := range p.qualities {
		if value, constant := q.AsConstant(); constant {
			values = append(values, fmt.Sprintf("%.4g", value.Float()))
		} else {
			values = append(values, proposal.Text(t.View, q))
		}
	}
	return proposal.List(values)
}

// receive adds a stream to an intake: by the parcels of the vessel that it leaves, if that has shares, or else whole.
func (t *tracker) receive(in *intake, s stream) bool {
	sign := t.nonnegative(s.amount)
	if sign == 0 {
		return false
	}
	from, places := t.originOf(s)
	if from == nil || len(from.parcels)+len(in.parcels) > mostParcels {
		in.add(s.qualities, t.Known(sign))
		return true
	}
	total := from.sumOf(s.amount)
	in.mass = in.mass.Add(total)
	qualities := make([][]symbolic.Poly, len(from.parcels))
	for k, place := range places {
		// The stream's quality is slope*(the vessel's) + offset.
		slope, _ := s.qualities[k].Varying().Ratio(from.qualities[place].Varying())
		offset := s.qualities[k].AddScaled(slope.Neg(), from.qualities[place])
		for i, p := range from.parcels {
			qualities[i] = append(qualities[i], offset.AddScaled(slope, p.qualities[place]))
		}
		in.carried[k] = derive.Sum(in.carried[k], total.Times(t.Ring, offset))
		for _, term := range s.amount {
			in.carried[k] = in.carried[k].Plus(slope.Mul(term.Coef).Neg(), from.carries(term.Mono, place))
		}
	}
	for i := range from.parcels {
		part := from.partOf(s.amount, i)
		amount := derive.Sum(part.Lemma, t.Known(sign).Times(t.Ring, from.shares.Parts[i].Variable))
		if !t.Ledger.IsNonnegative(amount.Poly) {
			t.balances.Add("No more of a parcel is drawn than is there.", t.Show(amount))
		}
		in.add(qualities[i], amount)
	}
	return true
}

// originOf returns the vessel that sets all of a stream's qualities, and the place of each among that vessel's.
func (t *tracker) originOf(s stream) (from *blend, places []int) {
	for _, q := range s.qualities {
		if len(q.Varying()) == 0 {
			return nil, nil
		}
		variable := q.Varying()[0].Mono
		if t.blendOf[variable] == nil || from != nil && from != t.blendOf[variable] {
			return nil, nil
		}
		from = t.blendOf[variable]
		places = append(places, slices.IndexFunc(from.qualities, func(own symbolic.Poly) bool { return own.Has(variable) }))
		if slices.ContainsFunc(s.amount, func(term symbolic.Term) bool { return !from.feeds(term.Mono) }) {
			return nil, nil
		}
	}
	return from, places
}
