package bnb

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/relax"
)

// heuristics is the table of the primal heuristics, in the order in which they run.
var heuristics = plugin.NewTable("heuristic",
	lpPoint, localSolve, multistart, periodDive, neighbours, vicinity, rins, rens, feasibilityPump, undercover,
)

type heuristic = plugin.Plugin[schedule]

// schedule is a heuristic's constructor, with the occasions on which it runs and the work that it may take.
type schedule struct {
	on    occasion
	needs need
	// share is its part of the tree's work while there is no point or it keeps finding better ones. It falls with each
	// failure, down to leastShare of that. A heuristic without a share runs on each of its occasions.
	share float64
	// new is given the means for a sub-search, and returns the heuristic with a state of its own.
	new func(*subSearcher) heuristicFunc
}

type heuristicFunc func(context.Context, *site)

// stateless is the constructor of a heuristic that keeps nothing between calls, and makes no sub-search.
func stateless(run heuristicFunc) func(*subSearcher) heuristicFunc {
	return func(*subSearcher) heuristicFunc { return run }
}

// A thorough search gives each heuristic thoroughShare times its share.
const leastShare, thoroughShare = 0.06, 3

// need is a set of conditions on which a heuristic runs.
type need uint8

const (
	integers  need = 1 << iota // the model has some
	bestPoint                  // there is one
	noPoint
	subSearch // its share covers one
)

// occasion is a set of moments in the search.
type occasion uint8

const (
	firstLP        occasion = 1 << iota // the root's first LP is solved
	cutRoot                             // the root has its cuts for integers
	rootRound                           // a round of tightening at the root has ended
	fractionalNode                      // a node's LP point has a fractional variable
	wholeNode                           // it has none, but violates a nonconvex term
	settledNode                         // it shows no violation, or there is no LP point
	anyNode        = fractionalNode | wholeNode | settledNode
)

func occasionOf(candidates []relax.Candidate) occasion {
	switch {
	case len(candidates) == 0:
		return settledNode
	case slices.ContainsFunc(candidates, func(c relax.Candidate) bool { return c.Fractional }):
		return fractionalNode
	}
	return wholeNode
}

// account is one worker's heuristic, with what it has cost.
type account struct {
	plugin.Instance[schedule]
	run      heuristicFunc
	work     int64
	failures int
}

// primal decides which of one worker's heuristics run when.
type primal struct {
	site
	relaxation *relax.Relaxation
	accounts   []account
	// subSearches is nil within a sub-search.
	subSearches *subSearcher
	// start is the work that the relaxation had inherited, of which the heuristics get no share.
	start int64
}

func newPrimal(ctx context.Context, t *tree, problem Problem, r *relax.Relaxation, id int) *primal {
	p := &primal{site: newSite(t, problem, id), relaxation: r, start: r.Work()}
	p.subSearches = newSubSearcher(&p.site, problem, r)
	for _, h := range heuristics.Enabled(ctx) {
		p.accounts = append(p.accounts, account{Instance: h, run: h.Run.new(p.subSearches)})
	}
	return p
}

func (p *primal) isSubSearch() bool { return p.subSearches == nil }

// work returns what the heuristics have spent.
func (p *primal) work() int64 {
	if p.isSubSearch() {
		return p.searcher.Work()
	}
	return p.subSearches.work()
}

// visit runs the heuristics that are due, while the box may hold a better point.
func (p *primal) visit(ctx context.Context, now occasion, bound float64) {
	p.occasion, p.bound = now, bound
	for i := range p.accounts {
		a := &p.accounts[i]
		if a.Run.on&now == 0 || !p.isMet(a.Run.needs) || !p.isDue(a) || !p.isOpen(ctx) {
			continue
		}
		if !p.isSubSearch() {
			p.credited = a.Name
		}
		p.read(p.relaxation)
		start, work, before := a.Start(), p.work(), p.tree.incumbent()
		a.run(ctx, &p.site)
		after := p.tree.incumbent()
		if a.failures++; after.value < before.cutoff && after.foundBy == p.credited {
			a.failures = 0
		}
		if now != firstLP {
			a.work += p.work() - work
		}
		if before.point == nil && after.point != nil {
			p.forgiveSubSearches()
		}
		if after != before && after.foundBy == p.credited {
			a.AddGain(before.value - after.value)
			a.Stop(start, 1)
		} else {
			a.Stop(start, 0)
		}
	}
}

// forgiveSubSearches clears the debts from the hunt for a first point, which is usually easy to improve.
func (p *primal) forgiveSubSearches() {
	for i := range p.accounts {
		if a := &p.accounts[i]; a.Run.needs&subSearch != 0 {
			a.work, a.failures = 0, 0
		}
	}
}

func (p *primal) isEnabled(h heuristic) bool {
	return slices.ContainsFunc(p.accounts, func(a account) bool { return a.Name == h.Name })
}

func (p *primal) isMet(needs need) bool {
	met := subSearch | noPoint
	if p.tree.cutoff() < inf {
		met = subSearch | bestPoint
	}
	if len(p.integers) > 0 {
		met |= integers
	}
	return needs&^met == 0
}

func (p *primal) isDue(a *account) bool {
	share := a.Run.share
	switch {
	case share == 0 || p.occasion == firstLP:
		return true
	case p.isSubSearch() && p.occasion == fractionalNode:
		return false
	case p.isSubSearch() || a.Run.needs == 0 && p.occasion&(settledNode|rootRound) != 0:
		share = 1
	case p.tree.cutoff() < inf:
		share *= max(leastShare, 1/(1+float64(a.failures)/4))
	case a.Run.needs&subSearch != 0:
		share *= firstPointShare / subSearchShare
	}
	if a.Run.needs == 0 && p.occasion == fractionalNode {
		share /= 2 // rounding seldom works, so the work is saved for the ends of dives
	}
	total := float64(p.relaxation.Work() - p.start)
	if p.tree.options.Thorough {
		total *= thoroughShare
	}
	if a.Run.needs&subSearch != 0 {
		return float64(a.work+leastSubSearch) <= share*total && p.maySubSearch(total)
	}
	return float64(a.work) <= share*total
}

// maySubSearch reports whether the sub-searches together are within their share, which falls while they all fail.
func (p *primal) maySubSearch(total float64) bool {
	const firstShare, lastShare = 0.15, 0.03
	work, failures := int64(0), 0
	for _, a := range p.accounts {
		if a.Run.needs&subSearch != 0 {
			work, failures = work+a.work, failures+a.failures
		}
	}
	if p.tree.cutoff() == inf {
		return float64(work) <= total
	}
	return float64(work) <= total*max(lastShare, firstShare/(1+float64(failures)/8))
}
