package cuts

import (
	"math"

	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
)

// Drafter is all that a separator is handed: the box and the LP point to read, and a draft of a row, which it may add
// to the LP at once or propose for selection.
type Drafter struct {
	domain *domain.Domain
	lp     *program.Program
	Round
	draft     lifted.Linear
	proposals []proposal
	cosines   []float64
}

// isViolated reports whether the LP point is clearly outside the draft.
func (s *Drafter) isViolated(tolerance float64) bool {
	sum, scale := 0.0, 0.0
	for i, c := range s.draft.Index {
		part := s.draft.Coef[i].Lo * s.lp.X[c]
		sum, scale = sum+part, max(scale, math.Abs(part))
	}
	return max(s.draft.Bounds.Lo-sum, sum-s.draft.Bounds.Hi) > max(tolerance*scale, LeastViolation)
}

// Offer adds a recipe's row unless it is there already. With a tolerance of zero or more, it must be violated.
func (s *Drafter) Offer(made program.Recipe, tolerance float64) {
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
func (s *Drafter) offerDraft(constraint int32, local []lifted.Column) bool {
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
