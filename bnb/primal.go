package bnb

import (
	"context"
	"slices"
	"sync"

	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/internal/judge"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// heuristics is the table of the primal heuristics, in the order in which they run.
var heuristics = plugin.NewTable("heuristic", lpPoint, localSolve, multistart)

type heuristic = plugin.Plugin[schedule]

// schedule is a heuristic's function, with the occasions on which it runs and the work that it may take.
type schedule struct {
	on occasion
	// share is its part of the tree's work while there is no point or it keeps finding better ones. It falls with each
	// failure, down to leastShare of that. A heuristic without a share runs on each of its occasions.
	share float64
	run   func(ctx context.Context, p *primal)
}

const leastShare = 0.06

// occasion is a set of moments in the search.
type occasion uint8

const (
	firstLP        occasion = 1 << iota // the root's first LP is solved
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

// account is what one heuristic has cost one worker.
type account struct {
	plugin.Instance[schedule]
	work            int64
	calls, failures int
}

// primal runs the heuristics of one worker, and offers their points to the tree.
type primal struct {
	tree       *tree
	problem    Problem
	relaxation *relax.Relaxation
	searcher   *local.Searcher
	judge      func() *judge.Judge

	accounts []account
	// running is the heuristic at work, on this occasion, in a box with this bound.
	running  *account
	occasion occasion
	bound    float64
	// credited is the name under which points are offered.
	credited string

	// x, lower, upper and ranges hold the LP point and the box, by the model's variables.
	x, lower, upper []float64
	ranges          []interval.Interval
	unboundedVisits int
}

func newPrimal(ctx context.Context, t *tree, problem Problem, r *relax.Relaxation) *primal {
	p := &primal{
		tree: t, problem: problem, relaxation: r, searcher: local.New(problem.Model, t.options.Engine),
		judge: sync.OnceValue(func() *judge.Judge { return judge.New(problem.Model) }),
	}
	for _, h := range heuristics.Enabled(ctx) {
		p.accounts = append(p.accounts, account{Instance: h})
	}
	return p
}

// visit runs the heuristics that are due, while the box may hold a better point.
func (p *primal) visit(ctx context.Context, now occasion, bound float64) {
	p.occasion, p.bound = now, bound
	for i := range p.accounts {
		a := &p.accounts[i]
		if a.Run.on&now == 0 || !p.isDue(a) || !p.isOpen(ctx) {
			continue
		}
		p.running, p.credited = a, a.Name
		p.read()
		start, work, cutoff := a.Start(), p.searcher.Work(), p.tree.cutoff()
		before := p.tree.incumbent().value
		a.Run.run(ctx, p)
		after := p.tree.incumbent().value
		a.calls++
		if a.failures++; after < cutoff {
			a.failures = 0
		}
		if now != firstLP {
			a.work += p.searcher.Work() - work
		}
		if a.AddGain(before - after); after < before {
			a.Stop(start, 1)
		} else {
			a.Stop(start, 0)
		}
	}
}

func (p *primal) isOpen(ctx context.Context) bool {
	return p.bound < p.tree.cutoff() && ctx.Err() == nil
}

func (p *primal) isDue(a *account) bool {
	share := a.Run.share
	switch {
	case share == 0 || p.occasion == firstLP:
		return true
	case p.occasion&(settledNode|rootRound) != 0:
		share = 1
	case p.tree.cutoff() < inf:
		share *= max(leastShare, 1/(1+float64(a.failures)/4))
	}
	if p.occasion == fractionalNode {
		share /= 2 // rounding seldom works, so the work is saved for the ends of dives
	}
	return float64(a.work) <= share*float64(p.relaxation.Work())
}

func (p *primal) offer(point local.Point, feasible bool) {
	if feasible {
		p.tree.offer(point.X, point.Objective, p.credited)
	}
}

// read takes the relaxation's point and box, without the variables that were added to the model.
func (p *primal) read() {
	n, r := len(p.problem.Model.Variables), p.relaxation
	p.x, p.ranges = r.AppendPoint(p.x[:0])[:n], r.AppendRanges(p.ranges[:0])[:n]
	p.lower, p.upper = p.lower[:0], p.upper[:0]
	for _, x := range p.ranges {
		p.lower, p.upper = append(p.lower, x.Lo), append(p.upper, x.Hi)
	}
}

// tryStart offers the start, or a point near it, since rounding may have moved it.
func (p *primal) tryStart(ctx context.Context) {
	if len(p.problem.Start) < len(p.problem.Model.Variables) || p.problem.Start == nil {
		return
	}
	p.credited = FromStart
	if p.offer(p.searcher.Check(p.problem.Start)); p.tree.cutoff() == inf {
		p.offer(p.searcher.Improve(ctx, p.problem.Start, nil, nil))
	}
}

// settle offers the only point of a box, and returns the box's bound.
func (p *primal) settle() float64 {
	p.read()
	p.credited = lpPoint.Name
	verdict, value := p.judge().Printed(p.x, local.Tolerance)
	p.offer(local.Point{X: p.x, Objective: value}, verdict == judge.Feasible)
	return p.judge().LowerBound(p.x)
}
