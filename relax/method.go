package relax

import (
	"context"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/relax/internal/domain"
)

const methodKind, interiorName, simplexFirstName = "method", "interior-point", "simplex-first"

func init() {
	plugin.Declare(plugin.Description{
		Kind: methodKind, Name: interiorName,
		Doc: "Solves a large relaxation's rows, cones and convex terms at once, by a barrier method.",
	})
	plugin.Declare(plugin.Description{
		Kind: methodKind, Name: simplexFirstName,
		Doc: "Gives the simplex the first turn; without it, the interior-point method solves every relaxation.",
	})
}

const (
	// conicModel is the number of cones from which rounds of cuts stand no chance.
	conicModel = 100
	// interiorEntry is about the work of a solve by the interior-point method, for each row and column.
	interiorEntry = 8000
	// The simplex gets headStart times that method's work, and at least leastHeadStart.
	headStart, leastHeadStart = 2, 1e8
	// crossoverShare is the multiple of it that the simplex may spend on a first basis, where one is needed. Among many
	// cones its pivots are several times dearer than they are counted.
	crossoverShare, conicCrossoverShare = 20, 3
	// denseShare is the multiple of the simplex's turn beyond which the factors are too dear to begin on.
	denseShare = 10
)

// basisState says what the engine's basis is worth.
type basisState uint8

const (
	ownBasis    basisState = iota // the simplex has always worked alone
	crashed                       // it is a guess from an interior point
	crossedOver                   // the simplex has solved the LP from such a guess
	outOfReach                    // it could not, so the LP is too large for it
)

// method is what a relaxation has learnt about which method suits it.
type method struct {
	threads      int
	basis        basisState
	interiorWork int64 // of the dearest solve so far, or an estimate
	hasFailed    bool  // the interior-point method did
}

// solve chooses between rounds of cuts on the simplex and the interior-point method. Where the model does not settle
// that, the simplex starts, since it is far quicker from a warm basis, and yields once it has cost more than the other
// would. Only counted work decides, so the choice is the same on every machine.
func (l *cutLoop) solve(ctx context.Context, e Effort) {
	m, switches, start := &l.method, plugin.From(ctx), l.domain.Work.Spent
	left := func() Effort { return e.after(l.domain.Work.Spent - start) }
	if ctx.Err() != nil { // setting up either method takes long on a large model
		return
	}
	forced := switches.IsDisabled(simplexFirstName)
	if switches.IsDisabled(interiorName) || !forced && (m.hasFailed || l.needsBasis(e) && l.crossOver(ctx)) {
		l.simplexRounds(ctx, e)
		return
	}
	if m.basis == outOfReach && e.Iterations > 0 && !forced { // only a few pivots were asked for
		l.unfinished = true
		return
	}
	favoured := m.basis == outOfReach || m.basis != crossedOver && l.isConic()
	end := tooDear
	for leads := forced || favoured; end == tooDear; leads = false {
		turn := l.simplexTurn()
		if first := left(); !leads {
			if first.Work > 0 && first.Work <= turn+turn/headStart { // there would be no time for both
				break
			}
			first.Work = turn
			if l.simplexRounds(ctx, first); !l.unfinished || ctx.Err() != nil {
				return
			}
		}
		end = l.solveInterior(ctx, left(), denseShare*turn)
	}
	if m.hasFailed = end == failed && ctx.Err() == nil && !favoured; end != solved && (end != rough || !favoured) {
		l.simplexRounds(ctx, left())
	} else if m.basis != outOfReach {
		m.basis = crashed
	}
}

// StartsWarm reports whether a solve after a small change costs little, as it does unless the interior-point method
// made the last one.
func (r *Relaxation) StartsWarm() bool {
	return r.loop.method.basis == ownBasis || r.loop.method.basis == crossedOver
}

// simplexTurn returns the work after which the simplex yields.
func (l *cutLoop) simplexTurn() int64 {
	plan := l.domain.Plan
	extent := len(l.lp.Placed) + len(l.domain.Graph.Constraints) + 3*len(plan.Terms) + len(plan.Cones)
	return max(leastHeadStart, headStart*max(l.method.interiorWork, interiorEntry*int64(extent)))
}

func (l *cutLoop) isConic() bool { return len(l.domain.Plan.Cones) >= conicModel }

// needsBasis reports whether a solve is one of the many short ones of a search, which only a warm simplex makes cheap.
func (l *cutLoop) needsBasis(e Effort) bool {
	return e.SearchRounds > 0 || l.domain.Grain == domain.CoarseGrain
}

// crossOver lets the simplex solve the LP of the cuts that bind, if the interior-point method was last. It reports
// whether there is a basis to go on from.
func (l *cutLoop) crossOver(ctx context.Context) bool {
	if m := &l.method; m.basis == crashed {
		share := int64(crossoverShare)
		if l.isConic() {
			share = conicCrossoverShare
		}
		allowed := Effort{Work: max(leastHeadStart, share*m.interiorWork)}
		l.unfinished = false
		if l.minimise(ctx, l.affordable(allowed, 0)); !l.unfinished {
			m.basis = crossedOver
		} else if ctx.Err() == nil {
			m.basis = outOfReach
		}
		l.unfinished = false
	}
	return l.method.basis != outOfReach
}

// after returns what is left of an effort once some work is spent.
func (e Effort) after(spent int64) Effort {
	if e.Work > 0 {
		e.Work = max(1, e.Work-spent)
	}
	return e
}
