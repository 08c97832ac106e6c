// Package cuts holds the separators: each finds rows that every feasible point of the box satisfies and the LP point
// does not. A row's slopes may be inexact, since its constant is rounded outward to suit them.
package cuts

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/symbolic/interval"
)

type span = interval.Interval

var inf = math.Inf(1)

const (
	// CutTolerance is the violation, relative to the size of its terms, from which a cut is added.
	CutTolerance = 1e-8
	// LeastViolation is the absolute violation that no engine would act on.
	LeastViolation = 1e-9
	// steepestCut is the greatest slope of an estimator.
	steepestCut = 1e10
)

// separators is the table of the sources of cuts. Each looks at the LP point, and offers the rows that it violates.
var separators = plugin.NewTable("separator",
	envelopes, cones, signomials, perspectives, logMeans, boundFactors,
	shelved, impliedBounds, switchedProducts, cliques, oddCycles, mixedIntegerRounding, gomory,
)

type separator = plugin.Plugin[method]

// method is a separator's constructor, with the first stage at which it runs. Each LP gets separators of its own.
type method struct {
	stage Stage
	new   func(*Drafter) (separate func())
}

// stateless is the constructor of a separator that keeps nothing between rounds.
func stateless(separate func(*Drafter)) func(*Drafter) func() {
	return func(d *Drafter) func() { return func() { separate(d) } }
}

// Stage says how far a round of separation goes. Each includes those before it.
type Stage uint8

// The stages.
const (
	InEveryRound Stage = iota // the estimators of terms
	AtNodes                   // also the cuts of a search that hold in the root's box, whatever the present one
	AtRoot                    // also those that are made from the present box, which must contain every later one
)

// Round says what one round of separation looks for.
type Round struct {
	// Tolerance is the violation, relative to the size of its terms, from which a cut is added.
	Tolerance float64
	// ConvexOnly leaves out the cuts that depend on the box.
	ConvexOnly bool
	Stage      Stage
}

// Separation makes the cuts of one LP, and makes them again when the box changes.
type Separation struct {
	Drafter
	statistics *plugin.Statistics
	running    []running
}

// running is an enabled separator.
type running struct {
	plugin.Instance[method]
	separate func()
	found    int // in the last round
	rest     rest
}

// rest lets a separator that finds nothing sit out ever more rounds.
type rest struct{ failures, left int }

func (r *rest) skips() bool {
	r.left--
	return r.left >= 0
}

func (r *rest) record(found int) {
	const patience, longest = 2, 16
	if r.failures++; found > 0 {
		r.failures = 0
	}
	r.left = min(r.failures-patience+1, longest)
}

// New returns the separation of an LP.
func New(p *program.Program) *Separation {
	return &Separation{Drafter: Drafter{domain: p.Domain, lp: p}}
}

// Separate runs the separators. It returns how many cuts they added, and how many of those come from a finite family.
func (s *Separation) Separate(ctx context.Context, r Round) (added, planes int) {
	if statistics := plugin.From(ctx); s.running == nil || statistics != s.statistics {
		s.statistics, s.running = statistics, []running{}
		for _, p := range separators.Enabled(ctx) {
			s.running = append(s.running, running{Instance: p, separate: p.Run.new(&s.Drafter)})
		}
	}
	first := len(s.lp.Rows)
	s.Round = r
	for i := range s.running {
		p := &s.running[i]
		if p.found = 0; p.Run.stage > r.Stage || p.Run.stage > InEveryRound && p.rest.skips() {
			continue
		}
		start, before := p.Start(), len(s.lp.Rows)
		p.separate()
		s.selectProposals()
		p.found = len(s.lp.Rows) - before
		p.rest.record(p.found)
		p.Stop(start, p.found)
	}
	for i := first; i < len(s.lp.Rows); i++ {
		if s.lp.Rows[i].Kind.IsFinite() {
			planes++
		}
	}
	return len(s.lp.Rows) - first, planes
}

// Credit shares a rise of the LP's value among the separators, by their numbers of cuts in the last round.
func (s *Separation) Credit(rise float64) {
	total := 0
	for _, p := range s.running {
		total += p.found
	}
	for _, p := range s.running {
		p.AddGain(rise * float64(p.found) / float64(total))
	}
}
