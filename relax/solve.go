package relax

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/relax/internal/domain"
)

// Result is what a relaxation has proved.
type Result struct {
	// Bound is at most the objective of every feasible point in the box. It is -Inf if nothing is known, and +Inf
	// if there is no such point.
	Bound float64
	// Infeasible reports that the box holds no feasible point. It is never set once there is a cutoff: the bound
	// is then the cutoff.
	Infeasible bool
	// Unfinished reports that a limit on work, iterations or time ended the solve. The relaxation's own bound may then
	// be far higher.
	Unfinished bool
}

// Effort limits the rounds of cuts in one solve.
type Effort struct {
	// Rounds is the most rounds.
	Rounds int
	// The rounds end when the last Patience of them raised the LP's value by less than Gain.
	Patience int
	Gain     float64
	// Precision is such a gain too, as a share of the value.
	Precision float64
	// Iterations, if positive, limits each LP.
	Iterations int
	// Work, if positive, limits the work of the rounds.
	Work int64
	// Age is the number of solves without a multiplier after which a cut is deleted.
	Age int32
	// Exhaustive goes on, whatever the gain, while McCormick's planes or secants are violated.
	Exhaustive bool
	// SearchRounds is the number of first rounds that also seek the cuts for integers. With AtRoot, those include the
	// cuts that are made from the present box, which must then contain every later one.
	SearchRounds int
	AtRoot       bool
}

// Solve propagates, solves the LP, and adds violated estimators until the bound stalls. If the context ends first,
// it returns what it has proved so far.
func (r *Relaxation) Solve(ctx context.Context) Result {
	return r.Refine(ctx, Effort{Rounds: 200, Patience: 4, Precision: 1e-6, Age: 5, Exhaustive: true})
}

// Refine is Solve with a chosen effort.
func (r *Relaxation) Refine(ctx context.Context, e Effort) Result {
	r.prepareWith(ctx)
	r.duals = nil
	return r.loop.refine(ctx, e)
}

// RootOptions configure Root.
type RootOptions struct {
	// Rounds is the most rounds of tightening. Zero means none.
	Rounds int
	// Work, if positive, limits the work of tightening.
	Work int64
}

// Root solves, and then tightens and solves in rounds while they pay.
func (r *Relaxation) Root(ctx context.Context, o RootOptions) Result {
	const idleRounds, leastGain = 3, 1e-6
	result := r.Solve(ctx)
	start := r.Work()
	for round, idle := 0, 0; round < o.Rounds && idle < idleRounds && !r.domain.Empty && ctx.Err() == nil; round++ {
		var limit TightenOptions
		if o.Work > 0 {
			if limit.Work = o.Work - (r.Work() - start); limit.Work <= 0 {
				break
			}
		}
		narrowed := r.Tighten(ctx, limit)
		before := result.Bound
		if result = r.Solve(ctx); narrowed == 0 {
			break
		}
		if idle++; result.Bound-before > leastGain*min(math.Abs(result.Bound), domain.HugeBound) {
			idle = 0
		}
	}
	return result
}
