package discovery

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/products"
	"github.com/grcfind/grcfind/discovery/internal/program"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic"
)

var boundRule = proposal.Declare(proposal.Rule{
	Family: "bounds", Name: "narrowed-range",
	Meaning: "The rows together allow this variable a narrower range, which makes the products with it stronger.",
})

const (
	// A round adds a share of the LP's rows, within these limits.
	leastCuts, mostCuts, cutShare = 40, 600, 0.25
	// The products may bring baseNewTerms terms, and as many again as the model has.
	baseNewTerms = 4000
	// maxIdle is the number of rounds without a multiplier after which a product is dropped.
	maxIdle = 4
)

// cut is a product or a bound in the working relaxation.
type cut struct {
	*row
	origin products.Cut
	id     relax.RowID
	idle   int
}

// separation is the state of the rounds.
type separation struct {
	*selector
	separator           *products.Separator
	facts               []proof.Fact // the model's rows and the kept groups
	cuts                []*cut
	narrowed            []*cut
	rounds, tightenings int
	termLimit           int
	workLimit           int64
}

// addProducts alternates between separating products and narrowing the bounds that they are made from, while it pays.
func (s *selector) addProducts(ctx context.Context) {
	p := &separation{selector: s, facts: slices.Clone(s.index.Rows), workLimit: s.work.Work() + s.productWork}
	isRow := map[proof.Fact]bool{} // the rows from cases are among the model's already
	for _, f := range p.facts {
		isRow[f] = true
	}
	for _, g := range s.groups {
		for _, r := range g.rows {
			if r.kept && !g.separated && !isRow[r.fact] {
				p.facts = append(p.facts, r.fact)
			}
		}
	}
	p.separator = products.NewSeparator(s.index, p.facts)
	p.termLimit = 2*len(s.index.Terms) + baseNewTerms
	start := s.bound
	if p.canGoOn(ctx) {
		p.addLevel(ctx, products.OwnTerms)
	}
	for level := products.OwnTerms + 1; level <= s.lastLevel && p.canGoOn(ctx); level++ {
		p.tryLevel(ctx, level)
	}
	p.conclude(start)
}

func (p *separation) addLevel(ctx context.Context, level products.Level) {
	for from := p.bound; ; from = p.bound {
		p.separate(ctx, level)
		if !p.canGoOn(ctx) || p.tightenings >= p.tighteningRounds || !p.narrow(ctx) || p.share(from, p.bound) < p.stallGain {
			return
		}
	}
}

// tryLevel adds the products of a level that brings new terms. If they gain nothing, it goes back to the smaller LP
// without them.
func (p *separation) tryLevel(ctx context.Context, level products.Level) {
	saved, start := p.work.Clone(), p.bound
	cuts, narrowed := slices.Clone(p.cuts), len(p.narrowed)
	p.addLevel(ctx, level)
	if p.share(start, p.bound) >= p.stallGain || p.Infeasible {
		saved.Close()
		return
	}
	for _, c := range p.cuts {
		c.reason = "its kind of product gives no worthwhile gain in the bound"
		p.separator.Forget(c.fact)
	}
	p.workLimit -= p.work.Work() - saved.Work()
	p.work.Close()
	p.work, p.bound, p.cuts = saved, start, cuts
	p.addToWork(p.narrowed[narrowed:])
	p.solve(ctx, nil)
}

func (p *separation) canGoOn(ctx context.Context) bool {
	return ctx.Err() == nil && !p.isSettled() && p.rounds < p.productRounds && p.work.Work() < p.workLimit &&
		p.work.HasPoint()
}

func (p *separation) separate(ctx context.Context, level products.Level) {
	history := []float64{p.bound}
	for p.canGoOn(ctx) {
		_, size := p.work.Size()
		cuts := max(leastCuts, min(mostCuts, int(cutShare*float64(size))))
		limits := products.Limits{Cuts: cuts, NewTerms: p.termLimit - len(p.index.Terms)}
		added := p.insert(p.separator.Separate(ctx, p.work.Value, level, limits))
		if len(added) == 0 {
			return
		}
		p.rounds++
		p.cuts = append(p.cuts, added...)
		rose := p.solve(ctx, added)
		p.retire(rose)
		history = append(history, p.bound)
		if len(history) > p.patience && p.share(history[len(history)-1-p.patience], p.bound) < p.stallGain {
			return
		}
	}
}

func (p *separation) insert(found []products.Cut) []*cut {
	var added []*cut
	for _, origin := range found {
		if r := p.add(origin.Rule, origin.Fact, "cut off an LP point, but later rows made it slack"); r != nil {
			added, p.groupOf(origin.Rule).separated = append(added, &cut{row: r, origin: origin}), true
		}
	}
	p.addToWork(added)
	return added
}

func (p *separation) addToWork(cuts []*cut) {
	rows := make([]model.Row, len(cuts))
	for i, c := range cuts {
		rows[i] = c.presolved
	}
	for i, id := range p.work.AddRows(rows) {
		cuts[i].id = id
	}
}

// solve shares the gain among the groups of the rows just added, and reports whether there was any.
func (p *separation) solve(ctx context.Context, added []*cut) bool {
	bound := p.boundOf(p.work.Solve(ctx))
	rose := p.share(p.bound, bound) > 0
	for _, c := range added {
		p.groupOf(c.origin.Rule).gain += p.gainOf(bound) / float64(len(added))
	}
	p.bound = max(p.bound, bound)
	if ctx.Err() == nil {
		for _, c := range p.cuts {
			if c.idle++; p.work.Dual(c.id) > 0 {
				c.idle = 0
			}
		}
	}
	p.report("multiplying rows")
	return rose
}

// retire drops idle cuts. While the bound stands still it waits longer, since the LP may only be moving along a face.
func (p *separation) retire(rose bool) {
	limit := maxIdle
	if !rose {
		limit = maxIdle + p.patience
	}
	var ids []relax.RowID
	p.cuts = slices.DeleteFunc(p.cuts, func(c *cut) bool {
		if c.idle > limit {
			ids = append(ids, c.id)
			p.separator.Forget(c.fact)
		}
		return c.idle > limit
	})
	if len(ids) > 0 {
		p.work.RemoveRows(ids)
		p.hasDroppedProducts = true
	}
}

// narrow proves narrower bounds by LP, and reports whether it found any.
func (p *separation) narrow(ctx context.Context) bool {
	if p.statistics.IsDisabled(boundRule.Name) {
		return false
	}
	p.tightenings++
	facts := slices.Clone(p.facts)
	for _, c := range p.cuts {
		facts = append(facts, c.fact)
	}
	var variables []symbolic.Atom
	for i := range p.system.Ring.NumVariables() {
		if atom := p.system.Ring.Variable(i); p.index.Uses(atom) > 0 && !p.index.IsBinary(atom) {
			variables = append(variables, atom)
		}
	}
	var found []products.Cut
	for _, fact := range program.Tighten(ctx, p.index, facts, variables, p.Engine, p.productWork/8) {
		found = append(found, products.Cut{Rule: boundRule, Fact: fact})
	}
	if len(found) == 0 {
		return false
	}
	propagation.Propagate(ctx, p.ledger, p.facts)
	p.separator.RenewBounds()
	added := p.insert(found)
	p.narrowed = append(p.narrowed, added...)
	p.solve(ctx, added)
	return true
}

// conclude keeps the cuts that are left, if together they gained enough.
func (p *separation) conclude(start float64) {
	gain := p.share(start, p.bound)
	if gain < p.minProductGain && !p.Infeasible {
		for _, c := range slices.Concat(p.cuts, p.narrowed) {
			c.reason = "the products together give no worthwhile gain in the bound"
			if g := p.groupOf(c.origin.Rule); len(rowsOf([]*group{g})) == len(g.rows) {
				g.gain = 0
			}
		}
		p.bound, p.hasDroppedProducts = start, p.hasDroppedProducts || len(p.cuts) > 0
		return
	}
	phrase := p.gapPhrase(start, gain)
	for _, c := range p.cuts {
		c.kept, c.reason = true, "one of the products that together raise the root bound"+phrase
		if c.origin.Row != 0 && p.system.Ring.Info(c.origin.Factor).Kind == symbolic.VariableAtom {
			p.products = append(p.products, relax.Product{Row: p.ledger.Claim(c.origin.Row).Poly, Variable: c.origin.Factor})
		}
	}
	type side struct {
		variable symbolic.Mono
		sign     int
	}
	covered := map[side]bool{}
	for _, c := range slices.Backward(p.narrowed) {
		at := side{c.presolved.Body[0].Mono, c.presolved.Body[0].Coef.Sign()}
		if c.kept, c.reason = !covered[at], "narrows a nonlinear variable"; !c.kept {
			c.reason = "a later bound is narrower"
		}
		covered[at] = true
	}
}
