// Package cuts holds the separators: each finds rows that every feasible point of the box satisfies and the LP point
// does not. A row's slopes may be inexact, since its constant is rounded outward to suit them.
package cuts

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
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

// method is a separator's function, with the first stage at which it runs.
type method struct {
	stage Stage
	run   func(*Separation)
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
	domain *domain.Domain
	lp     *program.Program
	Round
	draft     lifted.Linear
	proposals []proposal
	cosines   []float64
	rounds    int

	// What the separators keep between rounds.
	conflicts  *conflicts
	products   *productGraph
	usesCycles bool
	rounding   *rounder

	statistics *plugin.Statistics
	enabled    []plugin.Instance[method]
	found      []int  // by enabled separator, in the last round
	rests      []rest // likewise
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
func New(p *program.Program) *Separation { return &Separation{domain: p.Domain, lp: p} }

// Separate runs the separators. It returns how many cuts they added, and how many of those come from a finite family.
func (s *Separation) Separate(ctx context.Context, r Round) (added, planes int) {
	if statistics := plugin.From(ctx); s.enabled == nil || statistics != s.statistics {
		s.statistics, s.enabled = statistics, separators.Enabled(ctx)
		s.rests = make([]rest, len(s.enabled))
	}
	first := len(s.lp.Rows)
	s.rounds++
	s.Round, s.found = r, s.found[:0]
	for i, p := range s.enabled {
		if p.Run.stage > r.Stage || p.Run.stage > InEveryRound && s.rests[i].skips() {
			s.found = append(s.found, 0)
			continue
		}
		start, before := p.Start(), len(s.lp.Rows)
		p.Run.run(s)
		s.selectProposals()
		s.found = append(s.found, len(s.lp.Rows)-before)
		s.rests[i].record(s.found[i])
		p.Stop(start, len(s.lp.Rows)-before)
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
	for _, count := range s.found {
		total += count
	}
	for i, count := range s.found {
		s.enabled[i].AddGain(rise * float64(count) / float64(total))
	}
}

// isViolated reports whether the LP point is clearly outside the draft.
func (s *Separation) isViolated(tolerance float64) bool {
	sum, scale := 0.0, 0.0
	for i, c := range s.draft.Index {
		part := s.draft.Coef[i].Lo * s.lp.X[c]
		sum, scale = sum+part, max(scale, math.Abs(part))
	}
	return max(s.draft.Bounds.Lo-sum, sum-s.draft.Bounds.Hi) > max(tolerance*scale, LeastViolation)
}

// Offer adds a recipe's row unless it is there already. With a tolerance of zero or more, it must be violated.
func (s *Separation) Offer(made program.Recipe, tolerance float64) {
	if s.lp.Pool.Holds(made) {
		return
	}
	if s.draw(&made) && (tolerance < 0 || s.isViolated(tolerance)) {
		s.lp.AppendRow(&s.draft, made)
	}
}

// Always is the tolerance at which offer asks for no violation.
const Always = -1

// offerDraft adds the draft as a fixed cut if it is violated. It is valid while the given columns stay in their ranges.
func (s *Separation) offerDraft(constraint int32, local []lifted.Column) bool {
	if !(s.draft.Largest() <= steepestCut) || !s.isViolated(s.Tolerance) {
		return false
	}
	made := program.Recipe{Kind: program.FixedCut, Source: constraint, Made: s.draft.Bounds}
	for _, c := range local {
		made.Within = append(made.Within, program.Range{Column: c, Values: s.domain.Box[c]})
	}
	s.lp.AppendRow(&s.draft, made)
	return true
}
