package relax

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Change is a narrowed range.
type Change struct {
	Column Column
	Range  interval.Interval
}

// Snapshot holds a relaxation's box, bound and LP point. The zero value is ready for Save.
type Snapshot struct {
	box      []span
	x        []float64
	hasPoint bool
	empty    bool
	bound    float64
	decided  []lifted.Column
}

// Range returns a column's range as it was saved.
func (s *Snapshot) Range(c Column) interval.Interval { return s.box[c] }

// Save propagates, and stores the state in s, whose memory it uses again.
func (r *Relaxation) Save(s *Snapshot) {
	r.prepare()
	r.domain.Propagate()
	s.box = append(s.box[:0], r.domain.Box...)
	s.x = append(s.x[:0], r.lp.X...)
	s.decided = append(s.decided[:0], r.domain.Decided...)
	s.hasPoint, s.empty, s.bound = r.lp.HasPoint, r.domain.Empty, r.loop.bound
	r.latest = s
	r.lp.SaveBasis(&r.basis)
}

// Restore returns to a state that r, or the relaxation that it was cloned from, saved since its rows last changed.
// The cutoff stays as it is. The state that r saved last also brings back its basis.
func (r *Relaxation) Restore(s *Snapshot) {
	r.domain.Reset(s.box, s.empty)
	copy(r.lp.X, s.x)
	r.lp.HasPoint, r.loop.bound, r.loop.proof.Proved = s.hasPoint, s.bound, -inf
	r.domain.Decided = append(r.domain.Decided[:0], s.decided...)
	r.domain.SetCutoff(inf)
	if s == r.latest {
		r.lp.RestoreBasis(&r.basis)
	}
}

// Coarsen makes propagation ignore small changes from now on, as suits the nodes of a search.
func (r *Relaxation) Coarsen() { r.domain.Grain = domain.CoarseGrain }

// SetStrict drops the allowance for rounded data, or restores it. Bounds hold for the exactly feasible points either
// way.
func (r *Relaxation) SetStrict(strict bool) {
	if r.domain.Leniency = 1; strict {
		r.domain.Leniency = 0
	}
}

// Narrow intersects a column's range with x.
func (r *Relaxation) Narrow(c Column, x interval.Interval) {
	r.prepare()
	r.domain.Narrow(c, x, 0)
}

// Decide is Narrow for a range that TakeChanges must report.
func (r *Relaxation) Decide(c Column, x interval.Interval) {
	r.Narrow(c, x)
	r.domain.Note(c)
}

// TakeChanges appends the ranges that were narrowed since the last call by means other than propagation.
// Propagation finds the rest again from them.
func (r *Relaxation) TakeChanges(changes []Change) []Change {
	for _, c := range r.domain.Decided {
		changes = append(changes, Change{c, r.domain.Box[c]})
	}
	r.domain.Decided = r.domain.Decided[:0]
	return changes
}

// HasPoint reports whether the last solve ended with an LP point.
func (r *Relaxation) HasPoint() bool { return r.lp.HasPoint }

// AppendRanges appends the range of each variable.
func (r *Relaxation) AppendRanges(ranges []interval.Interval) []interval.Interval {
	r.prepare()
	for _, c := range r.domain.Graph.Variables {
		ranges = append(ranges, r.domain.Box[c])
	}
	return ranges
}

// TightenByCosts narrows each column to where its reduced cost in the last solve keeps the bound below the cutoff.
func (r *Relaxation) TightenByCosts() { r.loop.proof.TightenByCosts() }

func init() {
	plugin.Declare(plugin.Description{
		Kind: probingKind, Name: probingName, Doc: "Propagates both values of each binary before a search.",
	})
}

const probingKind, probingName = "reformulation", "root-probing"

// Probe propagates both values of each binary, for at most the given work, and keeps what it finds for the cuts of a
// search. It then shrinks the coefficients of integers again. The box must contain every later one, so snapshots from
// before are void. It returns the number of ranges that it narrowed.
func (r *Relaxation) Probe(ctx context.Context, work int64) (narrowed int) {
	r.prepareWith(ctx)
	isNoOpenBinary := func(c lifted.Column) bool { return !r.domain.IsOpenBinary(c) }
	binaries := slices.DeleteFunc(slices.Clone(r.domain.Plan.Integers), isNoOpenBinary)
	if len(binaries) == 0 || r.statistics.IsDisabled(probingName) {
		return 0
	}
	record := r.statistics.Record(probingKind, probingName)
	start := record.Start()
	offCentre := func(c lifted.Column) float64 { return math.Abs(r.lp.X[c] - 0.5) }
	slices.SortStableFunc(binaries, func(a, b lifted.Column) int { return cmp.Compare(offCentre(a), offCentre(b)) })
	narrowed = r.domain.Probe(ctx, binaries, work)
	record.Stop(start, narrowed)
	r.edit().Retighten()
	r.prepare()
	return narrowed
}
