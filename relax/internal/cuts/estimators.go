package cuts

import (
	"math"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

func end(x span, upper bool) float64 {
	if upper {
		return x.Hi
	}
	return x.Lo
}

// basisOf returns the bounds that a recipe's row depends on now.
func (s *Drafter) basisOf(made *program.Recipe) span {
	switch made.Kind {
	case program.CornerCut:
		t := &s.domain.Graph.Terms[made.Source]
		a, b := s.domain.Box[t.A], s.domain.Box[t.B]
		atA, atB := end(a, made.Variant&1 != 0), end(b, made.Variant&2 != 0)
		// A fixed factor makes the product linear, whatever the range of the other.
		if a.Lo == a.Hi && math.Abs(atB) > steepestCut {
			atB = 0
		} else if b.Lo == b.Hi && math.Abs(atA) > steepestCut {
			atA = 0
		}
		return span{Lo: atA, Hi: atB}
	case program.ChordCut, program.EnvelopeCut:
		if t := &s.domain.Graph.Terms[made.Source]; made.Variant != t.ConvexSide() {
			return s.domain.Box[t.A]
		}
	case program.ProductCut:
		return span{Lo: end(s.domain.Box[s.domain.Graph.Products[made.Source].Factor], made.Variant == lifted.Above)}
	case program.CutoffRow:
		return span{Hi: s.domain.Cutoff}
	}
	return span{}
}

// draw writes a recipe's row for the current box into the draft, and reports whether there is one.
func (s *Drafter) draw(made *program.Recipe) bool {
	made.Made = s.basisOf(made)
	switch made.Kind {
	case program.CornerCut:
		return corner(&s.draft, &s.domain.Graph.Terms[made.Source], made.Made.Lo, made.Made.Hi, cornerSide(made.Variant))
	case program.ProductCut:
		return boundFactorCut(&s.domain.Graph.Products[made.Source], &s.draft, made.Made.Lo, made.Variant)
	case program.CutoffRow:
		s.draft.CopyFrom(&s.domain.Graph.Cost)
		s.draft.Bounds = interval.AtMost(s.domain.Cutoff).Sub(s.domain.Graph.Cost.Bounds)
		return true
	}
	return s.estimator(&s.domain.Graph.Terms[made.Source], made.At, made.Variant)
}

func cornerSide(variant lifted.Side) lifted.Side {
	if variant == 0 || variant == lifted.BothSides {
		return lifted.Below
	}
	return lifted.Above
}

// corner writes (a - atA)*(b - atB) >= 0 for the side below, and <= 0 for the side above.
func corner(row *lifted.Linear, t *lifted.Term, atA, atB float64, s lifted.Side) bool {
	if !(math.Abs(atA) <= steepestCut && math.Abs(atB) <= steepestCut) {
		return false
	}
	row.Reset(sideOf(interval.Point(-atA).Scale(atB), s))
	row.Push(t.Result, interval.Point(1))
	row.Add(t.A, interval.Point(-atB))
	row.Add(t.B, interval.Point(-atA))
	return true
}

// sideOf returns the half line that keeps the given end of x.
func sideOf(x span, s lifted.Side) span {
	if s == lifted.Below {
		return interval.AtLeast(x.Lo)
	}
	return interval.AtMost(x.Hi)
}

// estimator drafts the line that supports a function's envelope at a point, on one side.
func (s *Drafter) estimator(t *lifted.Term, at float64, from lifted.Side) bool {
	x := s.domain.Box[t.A]
	if t.Kind == lifted.SquareTerm {
		at = x.Clamp(at)
		switch {
		case from == lifted.Above:
			return corner(&s.draft, t, x.Lo, x.Hi, lifted.Above)
		case s.domain.Graph.Columns[t.A].Integer:
			return corner(&s.draft, t, math.Floor(at), math.Floor(at)+1, lifted.Below)
		}
		return corner(&s.draft, t, at, at, lifted.Below)
	}
	s.domain.Work.Add(1+t.Size/3, work.Envelope)
	slope, ok := moderateSlope(t.F, x, at, from)
	if !ok {
		return false
	}
	if from == t.ConvexSide() {
		x = t.F.Domain() // the tangent then holds in every box
	}
	intercept := symbolic.Intercept(t.F, slope, x, from == lifted.Above)
	s.draft.Reset(sideOf(interval.Point(intercept), from))
	s.draft.Push(t.Result, interval.Point(1))
	s.draft.Add(t.A, interval.Point(-slope))
	return interval.IsFinite(intercept)
}

// moderateSlope returns the envelope's slope at a point. Where that is too steep, it moves toward the middle of x.
func moderateSlope(f symbolic.Function, x span, at float64, s lifted.Side) (slope float64, ok bool) {
	const steepestTangent, firstShare, growth = 1e7, 0x1p-20, 4
	inner := x.Mid()
	if !x.IsBounded() {
		inner = x.Clamp(at - math.Copysign(1+math.Abs(at), at))
		if inner == x.Lo || inner == x.Hi {
			inner += math.Copysign(1, x.Lo+x.Hi)
		}
	}
	for point, share := at, firstShare; ; point, share = at+share*(inner-at), share*growth {
		last := slope
		slope, ok = symbolic.EnvelopeSlope(f, x, point, s == lifted.Above)
		if ok && math.Abs(slope) <= steepestTangent || share > 1 || slope == last {
			return slope, ok && math.Abs(slope) <= steepestCut
		}
	}
}

// Refresh makes each row again whose bounds have changed.
func (s *Drafter) Refresh() {
	s.domain.Work.Add(len(s.lp.Rows), work.Entry)
	for i := range s.lp.Rows {
		w := &s.lp.Rows[i]
		if w.Kind == program.FixedCut {
			s.switchLocalCut(i)
			continue
		}
		if w.Kind == program.ConstraintRow || w.Kind == program.GlobalCut || w.Made == s.basisOf(&w.Recipe) || s.mayRest(w) {
			continue
		}
		if !s.draw(&w.Recipe) {
			s.draft.CopyFrom(&w.Linear)
			s.draft.Bounds = interval.Entire()
		}
		s.lp.ReplaceRow(i, &s.draft)
	}
}

// mayRest reports whether a row is a slack tangent from a wider box. It still holds, and costs much to make again.
func (s *Drafter) mayRest(w *program.Row) bool {
	if w.Kind != program.EnvelopeCut || w.Age == 0 || !s.domain.Graph.ForSearch {
		return false
	}
	x := s.basisOf(&w.Recipe)
	return w.Made.Lo <= x.Lo && x.Hi <= w.Made.Hi
}

// switchLocalCut frees a row while the box is not within the ranges in which it is valid.
func (s *Drafter) switchLocalCut(i int) {
	w := &s.lp.Rows[i]
	bounds := w.Made
	for _, r := range w.Within {
		if x := s.domain.Box[r.Column]; x.Lo < r.Values.Lo || x.Hi > r.Values.Hi {
			bounds = interval.Entire()
		}
	}
	if bounds != w.Bounds {
		s.draft.CopyFrom(&w.Linear)
		s.draft.Bounds = bounds
		s.lp.ReplaceRow(i, &s.draft)
	}
}
