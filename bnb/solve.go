package bnb

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/parallel"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/simplex"
)

const (
	// DefaultGap is the gap of a search that is given none.
	DefaultGap = 1e-4
	// gapShare keeps the final gap just inside the one asked for, whatever the rounding.
	gapShare = 0.99
)

var inf = math.Inf(1)

// Problem is what Solve works on.
type Problem struct {
	// Model judges feasible points.
	Model *model.Model
	// System is Model's canonical form. Variables and redundant rows may be appended to it.
	System *model.System
	// Products are made again from the box of each node.
	Products []relax.Product
	// Start, if not nil, is a point to try first, by the model's variables. It is checked like any other.
	Start []float64
	// Bound, if set, is a lower bound on the objective that is known already.
	Bound *float64
	// Bounded says that the objective is known to have a lower bound, if only one too large for the relaxation.
	Bounded bool
}

// Options configure Solve. The zero value gives the defaults.
type Options struct {
	Engine lp.Factory
	// Threads is the number of cores to use. With one, the search is deterministic.
	Threads int
	// Gap is the distance between bound and best value, as a share of the latter, at which the search ends.
	Gap float64
	// NodeLimit, if positive, ends the search after this many nodes.
	NodeLimit int64
	// Progress, if set, is called now and then, from one goroutine at a time.
	Progress func(Progress)
	// Improved, if set, is called with each better point, by the model's variables, and never while Progress is.
	Improved func(point []float64, now Progress)
	// Abandon, if set, is asked each time that the number of nodes has doubled whether to end the search, so that the
	// caller can begin a better one.
	Abandon func(Progress) bool
	// Lift, if set, is called each time that the work of a long search has doubled, to raise its bound by other means.
	Lift func(context.Context, Pause)
	// MemoryLimit, if positive, is the size in bytes that the process's heap should stay within.
	MemoryLimit int64
	// Thorough spends more on the root and on heuristics, as suits a long search.
	Thorough bool
}

// Status says why a search ended.
type Status uint8

// The ends of a search.
const (
	Optimal     Status = iota // the gap is closed
	Infeasible                // there is no feasible point
	Unbounded                 // the objective has no bound
	Interrupted               // the context ended
	NodeLimit                 // Options.NodeLimit was reached
	Unresolved                // some boxes could be neither discarded nor divided
	Abandoned                 // Options.Abandon said so
)

// Progress is the state of a search. Values are those of System.Objective, which is minimised.
type Progress struct {
	// Best is the value of the best point, or +Inf. Bound is at most the value of every feasible point.
	Best, Bound float64
	Nodes, Open int64
	// FoundBy names the heuristic that found the best point.
	FoundBy string
	// DepthFirst reports that the order of the nodes has changed, to stay within the memory limit.
	DepthFirst bool
	// ZeroGap is positive if Best may be an inexact zero. It is the distance to Bound that is then close enough.
	ZeroGap float64
	// Work is that of the first thread's relaxation, in the unit of package work.
	Work int64
}

// FromStart is the FoundBy of Problem.Start.
const FromStart = "start"

// Gap returns the distance from Bound to Best as a share of Best. A share of zero means nothing, so there ZeroGap
// counts as the default gap.
func (p Progress) Gap() float64 {
	if p.Bound >= p.Best {
		return 0
	}
	return min((p.Best-p.Bound)/max(math.Abs(p.Best), p.GapAtZero()/DefaultGap), math.MaxFloat64)
}

// GapAtZero returns ZeroGap, unless the bound shows that the optimum is not zero.
func (p Progress) GapAtZero() float64 {
	if p.Bound > 0 {
		return 0
	}
	return p.ZeroGap
}

// Result is the outcome of a search.
type Result struct {
	Status Status
	Progress
	// RootBound is the bound before any branching.
	RootBound float64
	// Point is the best point, by the model's variables, or nil.
	Point []float64
	// Obstacle, if set, says what keeps the gap open besides a limit. For MissingBounds, UnboundedVariables lists the
	// variables that lack one.
	Obstacle           Obstacle
	UnboundedVariables []int
}

// Solve searches until the gap is closed, a limit is reached or the context ends. The result is valid in any case.
func Solve(ctx context.Context, p Problem, o Options) Result {
	if o.Gap <= 0 {
		o.Gap = DefaultGap
	}
	if o.Engine == nil {
		o.Engine = simplex.New
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	t := newTree(o, stop)
	if p.Bound != nil {
		t.rootBound = *p.Bound
	}
	if ctx.Err() != nil {
		return t.result()
	}
	stopRoot := plugin.From(ctx).Time(plugin.Stage, "root")
	relaxation := relax.New(p.System, relax.Options{Engine: o.Engine, Threads: o.Threads, ForSearch: true})
	first := newWorker(ctx, t, p, relaxation, 0)
	defer first.relaxation.Close()
	if len(p.Products) > 0 {
		first.relaxation.AddProducts(p.Products)
	}
	isOpen := first.processRoot(ctx)
	if stopRoot(); isOpen {
		defer plugin.From(ctx).Time(plugin.Stage, "tree")()
		first.searchTree(ctx)
	}
	t.work.Store(first.relaxation.Work())
	return t.result()
}

// searchTree searches what the root has left, with a further worker for each further thread.
func (w *worker) searchTree(ctx context.Context) {
	t, workers := w.tree, []*worker{w}
	for id := 1; id < t.options.Threads; id++ {
		workers = append(workers, newWorker(ctx, t, w.problem, w.relaxation.Clone(), id))
		defer workers[id].relaxation.Close()
	}
	parallel.Run(ctx, len(workers), func(ctx context.Context, id int) {
		defer context.AfterFunc(ctx, t.wake)()
		workers[id].run(ctx)
	})
}
