// Package safe turns an engine's multipliers, which may be wrong, into bounds, proofs of infeasibility and narrowed
// ranges that hold in exact arithmetic.
package safe

import (
	"math"

	"github.com/grcfind/grcfind/internal/buffer"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/symbolic/interval"
)

type span = interval.Interval

var inf = math.Inf(1)

// leastCostGrain is the least share of a range that a bound from a reduced cost must cut off.
const leastCostGrain = 1e-3

// acceptableLoss is the share of an LP's value that its safe bound may lose before the multipliers are repaired.
// From hopelessLoss on, they are repaired exactly.
const acceptableLoss, hopelessLoss = 1e-7, 1e-4

const (
	// rowMargin is how far a proof of infeasibility lets each row be missed.
	rowMargin = 1e-7
	// allowedSensitivity is the share of a bound that may rest on that margin when there is a cutoff.
	allowedSensitivity = 1e-3
)

// Certificate is a rigorous dual solution. For any multipliers y and any x in the box that satisfies the rows,
//
//	cost'x = y'(Ax) + (cost - A'y)'x,
//
// and intervals bound both sums from below (Neumaier and Shcherbina, 2004).
type Certificate struct {
	domain  *domain.Domain
	lp      *program.Program
	y       []span // by row
	Reduced []span // by column
	Proved  float64
	saved   []span
	repairer
	exactWork int64
}

// New returns a certificate for an LP, which proves nothing yet.
func New(p *program.Program) *Certificate {
	c := &Certificate{domain: p.Domain, lp: p}
	c.Grow()
	return c
}

// Grow makes room for the columns that the domain has gained.
func (s *Certificate) Grow() { s.Reduced, s.Proved = buffer.Zeroed(s.Reduced, len(s.domain.Box)), -inf }

// Prove returns a safe lower bound on cost over the LP, given the engine's multipliers and the value they promise.
func (s *Certificate) Prove(cost *lifted.Linear, multipliers []float64, scale, promised float64) float64 {
	enough := promised - acceptableLoss*max(1, math.Abs(promised))
	s.load(cost, multipliers, scale)
	s.Proved = s.total(cost)
	best := s.Proved
	if !(best >= enough) && s.repair(cost) {
		s.Proved = s.total(cost)
		best = max(best, s.Proved)
	}
	if best < promised-hopelessLoss*max(1, math.Abs(promised)) && s.mayRepairExactly() {
		if s.load(cost, multipliers, scale); s.repairExactly(cost) {
			best = max(best, s.total(cost))
		}
		s.Proved = s.total(cost)
	}
	return best
}

// load takes the multipliers that have a bound to lean on, and computes their reduced costs.
func (s *Certificate) load(cost *lifted.Linear, multipliers []float64, scale float64) {
	s.y = buffer.Zeroed(s.y, len(s.lp.Rows))
	for i, y := range multipliers[:min(len(multipliers), len(s.lp.Rows))] {
		w := &s.lp.Rows[i]
		y *= w.Scale / scale
		if interval.IsFinite(y) && (y > 0 && interval.IsFinite(w.Bounds.Lo) || y < 0 && interval.IsFinite(w.Bounds.Hi)) {
			s.y[i] = interval.Point(y)
		}
	}
	s.reduce(cost)
}

// reduce computes cost - A'y.
func (s *Certificate) reduce(cost *lifted.Linear) {
	for _, c := range s.lp.Placed {
		s.Reduced[c] = span{}
	}
	for i, c := range cost.Index {
		s.Reduced[c] = cost.Coef[i]
	}
	for i, y := range s.y {
		if y == (span{}) {
			continue
		}
		w := &s.lp.Rows[i]
		s.domain.Work.Add(len(w.Index), work.Entry)
		for k, c := range w.Index {
			s.Reduced[c] = s.Reduced[c].Sub(w.Coef[k].Mul(y))
		}
	}
}

func (s *Certificate) total(cost *lifted.Linear) float64 {
	sum := cost.Bounds.Lo
	for i, y := range s.y {
		if y != (span{}) {
			sum = interval.AddDown(sum, y.Mul(s.lp.Rows[i].Bounds).Lo)
		}
	}
	for _, c := range s.lp.Placed {
		if d := s.Reduced[c]; d != (span{}) {
			sum = interval.AddDown(sum, d.Mul(s.domain.Box[c]).Lo)
		}
	}
	if !interval.IsFinite(sum) {
		return -inf
	}
	if s.domain.Cutoff < inf {
		// The best point is feasible only to a tolerance. Huge multipliers must not rule out better ones like it.
		sum -= max(0, s.sensitivity()-allowedSensitivity*max(1, math.Abs(sum)))
	}
	return sum
}

// ProvesEmpty reports whether a Farkas ray shows that the LP has no point, even if the model's rows may be
// missed by rowMargin. Some models have no exactly feasible point, but good ones within any solver's tolerance.
func (s *Certificate) ProvesEmpty(ray []float64) bool {
	bound := s.Prove(&lifted.Linear{}, ray, 1, 2*acceptableLoss)
	s.Proved = -inf
	return bound > s.sensitivity()
}

// sensitivity returns what the certificate loses if each of the model's rows may be missed by rowMargin.
func (s *Certificate) sensitivity() float64 {
	loss := 0.0
	for i, y := range s.y {
		if w := &s.lp.Rows[i]; y != (span{}) && w.Kind == program.ConstraintRow {
			loss += s.domain.Leniency * rowMargin * y.Mag() * min(1, w.Largest())
		}
	}
	return loss
}

// BoundInLevelSet evaluates the certificate again on the part of the box where the objective is at most level,
// in which propagation may bound more columns. The rest of the box has the bound level.
func (s *Certificate) BoundInLevelSet(level float64) float64 {
	s.domain.Propagate()
	s.saved = append(s.saved[:0], s.domain.Box...)
	wasEmpty, bound := s.domain.Empty, level
	s.domain.Narrow(lifted.Objective, interval.AtMost(level), 0)
	if s.domain.Propagate() {
		bound = min(level, s.total(&s.domain.Graph.Cost))
	}
	copy(s.domain.Box, s.saved)
	s.domain.Empty = wasEmpty
	return bound
}

// TightenByCosts is reduced-cost fixing: it narrows each column to where its reduced cost in the last solve keeps the
// bound below the cutoff.
func (s *Certificate) TightenByCosts() {
	slack := interval.AddUp(s.domain.Cutoff, -s.Proved)
	if !interval.IsFinite(slack) || slack < 0 {
		return
	}
	for _, c := range s.lp.Placed {
		d, x := s.Reduced[c], s.domain.Box[c]
		if d.Contains(0) || d.Mag()*x.Width() <= slack {
			continue
		}
		reach := interval.AtMost(interval.AddUp(slack, d.Mul(x).Lo)).Div(d)
		if s.domain.Narrow(c, reach, max(s.domain.Grain, leastCostGrain)) {
			s.domain.Note(c)
		}
	}
	s.Proved = -inf
}
