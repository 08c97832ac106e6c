package bnb

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/internal/incidence"
	"github.com/grcfind/grcfind/internal/judge"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// heuristics is the table of the primal heuristics, in the order in which they run.
var heuristics = plugin.NewTable("heuristic", lpPoint, localSolve, multistart, neighbours, vicinity, rins, rens, feasibilityPump, undercover)

type heuristic = plugin.Plugin[schedule]

// schedule is a heuristic's function, with the occasions on which it runs and the work that it may take.
type schedule struct {
	on    occasion
	needs need
	// share is its part of the tree's work while there is no point or it keeps finding better ones. It falls with each
	// failure, down to leastShare of that. A heuristic without a share runs on each of its occasions.
	share float64
	run   func(ctx context.Context, p *primal)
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

// account is what one heuristic has cost one worker.
type account struct {
	plugin.Instance[schedule]
	work            int64
	calls, failures int
	rate            fixingRate
}

func unrecorded(h heuristic) account { return account{Instance: plugin.Instance[schedule]{Plugin: h}} }

// primal runs the heuristics of one worker, and offers their points to the tree.
type primal struct {
	tree       *tree
	problem    Problem
	relaxation *relax.Relaxation
	searcher   *local.Searcher
	judge      func() *judge.Judge
	graph      func() *incidence.Graph
	random     *rand.Rand
	// integers lists the integer variables, and assignments holds hashes of the values that sub-searches have given them.
	integers    []int
	assignments map[uint64]bool
	// outer is set in a sub-search.
	outer *primal
	// start is the work that the relaxation had inherited, of which the heuristics get no share.
	start int64
	// copiesWork is the work on copies of the relaxation.
	copiesWork int64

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

func newPrimal(ctx context.Context, t *tree, problem Problem, r *relax.Relaxation, id int) *primal {
	m := problem.Model
	p := &primal{
		tree: t, problem: problem, relaxation: r, start: r.Work(), searcher: local.New(m, t.options.Engine),
		judge:  sync.OnceValue(func() *judge.Judge { return judge.New(m) }),
		graph:  sync.OnceValue(func() *incidence.Graph { return incidence.New(problem.System, len(m.Variables), len(m.Constraints)) }),
		random: rand.New(rand.NewPCG(uint64(id), 1)), assignments: map[uint64]bool{},
	}
	p.searcher.Seed(uint64(id))
	for j, v := range problem.System.Variables[:len(m.Variables)] {
		if v.Type != model.Continuous {
			p.integers = append(p.integers, j)
		}
	}
	for _, h := range heuristics.Enabled(ctx) {
		p.accounts = append(p.accounts, account{Instance: h})
	}
	return p
}

// work returns what the heuristics have spent.
func (p *primal) work() int64 { return p.searcher.Work() + p.copiesWork }

// visit runs the heuristics that are due, while the box may hold a better point.
func (p *primal) visit(ctx context.Context, now occasion, bound float64) {
	p.occasion, p.bound = now, bound
	for i := range p.accounts {
		a := &p.accounts[i]
		if a.Run.on&now == 0 || !p.isMet(a.Run.needs) || !p.isDue(a) || !p.isOpen(ctx) {
			continue
		}
		if p.running = a; p.outer == nil {
			p.credited = a.Name
		}
		p.read()
		start, work, before := a.Start(), p.work(), p.tree.incumbent()
		a.Run.run(ctx, p)
		after := p.tree.incumbent()
		a.calls++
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

func (p *primal) isOpen(ctx context.Context) bool {
	return p.bound < p.tree.cutoff() && ctx.Err() == nil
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
	case p.outer != nil && p.occasion == fractionalNode:
		return false
	case p.outer != nil || a.Run.needs == 0 && p.occasion&(settledNode|rootRound) != 0:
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

func (p *primal) offer(point local.Point, feasible bool) {
	if feasible && point.Objective < p.tree.incumbent().value {
		p.tree.offer(candidate(p.searcher, point, p.credited))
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
	p.offer(p.searcher.Mend(ctx, p.problem.Start))
}

// settle offers the only point of a box, and returns the box's bound.
func (p *primal) settle() float64 {
	p.read()
	p.credited = lpPoint.Name
	verdict, value := p.judge().Printed(p.x)
	p.offer(local.Point{X: p.x, Objective: value}, verdict == judge.Feasible)
	return p.judge().LowerBound(p.x)
}
