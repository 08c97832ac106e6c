package grcfind

import (
	"context"
	"errors"
	"fmt"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/internal/plain"
)

// Solution is the result of Solve. Values are in the model's own sense; nil means no finite value.
type Solution struct {
	Version int    `json:"version"`
	Model   string `json:"model"`
	Sense   string `json:"sense"`
	Status  Status `json:"status"`
	// Reason says why the search stopped, more finely than Status. Advice says in words what would let it finish, if
	// more than time is lacking.
	Reason    Reason   `json:"reason"`
	Advice    string   `json:"advice,omitempty"`
	Objective *float64 `json:"objective"`
	Bound     *float64 `json:"bound"`
	RootBound *float64 `json:"root_bound"`
	Gap       *float64 `json:"gap"`
	Nodes     int64    `json:"nodes"`
	Seconds   float64  `json:"seconds"`
	// Rows counts the discovered rows that the search used.
	Rows int `json:"rows"`
	// Values maps each variable's name to its value at the best point. It is empty when none was found.
	Values map[string]float64 `json:"solution"`
	// FoundBy names the heuristic that found the best point.
	FoundBy string `json:"found_by,omitempty"`
	// Prices are those at the best point.
	Prices
	// Conflict says why the model is infeasible.
	Conflict *Conflict `json:"conflict,omitempty"`
	// Solutions holds the designs that SolveOptions.Solutions asks for, the best first. NoOtherSolutions reports that
	// the model was proved to have no more.
	Solutions        []Design `json:"solutions,omitempty"`
	NoOtherSolutions bool     `json:"no_other_solutions,omitempty"`
	// History is set when SolveOptions.History is.
	History  []Moment `json:"history,omitempty"`
	Warnings []string `json:"warnings"`
	// Statistics is set when Options.Statistics is.
	Statistics *Statistics `json:"statistics,omitempty"`
}

// Incumbent is the best point so far of a running search. It has been checked against the model as written.
type Incumbent struct {
	Version   int     `json:"version"`
	Model     string  `json:"model"`
	Objective float64 `json:"objective"`
	// FoundBy names the heuristic that found it.
	FoundBy string             `json:"found_by"`
	Seconds float64            `json:"seconds"`
	Values  map[string]float64 `json:"solution"`
}

// Reason says why a search stopped.
type Reason string

// The reasons. The last five come with StatusStalled.
const (
	// ReasonProved goes with StatusOptimal, StatusInfeasible and StatusUnbounded.
	ReasonProved      Reason = "proved"
	ReasonTimeLimit   Reason = "time_limit"
	ReasonInterrupted Reason = "interrupted"
	ReasonNodeLimit   Reason = "node_limit"
	// ReasonMissingBounds means that some variables need bounds.
	ReasonMissingBounds Reason = "missing_bounds"
	// ReasonDiverging means that the model looks unbounded, which could not be proved.
	ReasonDiverging Reason = "diverging"
	// ReasonSingularity means that the model cannot be bounded near a pole or a gap in a function's domain.
	ReasonSingularity Reason = "singularity"
	// ReasonPrecision means that a region is too small to divide in double precision.
	ReasonPrecision Reason = "precision"
	// ReasonNearlyFeasible means that the rows can be met only within the tolerance.
	ReasonNearlyFeasible Reason = "nearly_feasible"
)

var obstacles = map[bnb.Obstacle]struct {
	reason Reason
	advice string
}{
	bnb.MissingBounds: {ReasonMissingBounds, "the search cannot bound the objective on an endless range: give %s bounds"},
	bnb.Diverging: {ReasonDiverging, "the objective passed 1e20 and the model looks unbounded, but that was not proved: " +
		"check for a missing row or bound, and keep divisors and the arguments of logarithms away from zero"},
	bnb.Singularity: {ReasonSingularity, "the objective has no bound near a point where a function is undefined: " +
		"bound each divisor, and each argument of a logarithm, away from zero"},
	bnb.Precision: {ReasonPrecision, "some regions are too small to divide, yet cannot be ruled out: " +
		"ask for a wider gap, rescale the rows with very large terms, or keep away from the edges of functions' domains"},
	bnb.NearlyFeasible: {ReasonNearlyFeasible, "no point meets the rows exactly, " +
		"but the reported one does within the tolerance: " +
		"give the data more digits, or remove the rows that the others imply"},
}

func explainStop(ctx context.Context, r bnb.Result, names []string) (Reason, string) {
	obstacle := obstacles[r.Obstacle]
	if r.Obstacle == bnb.MissingBounds {
		var unbounded []string
		for _, j := range r.UnboundedVariables {
			unbounded = append(unbounded, names[j])
		}
		obstacle.advice = fmt.Sprintf(obstacle.advice, plain.Some(unbounded, 5))
	}
	switch {
	case r.Status == bnb.Unresolved:
		return obstacle.reason, obstacle.advice
	case r.Status == bnb.NodeLimit:
		return ReasonNodeLimit, obstacle.advice
	case r.Status != bnb.Interrupted:
		return ReasonProved, ""
	case errors.Is(ctx.Err(), context.Canceled):
		return ReasonInterrupted, obstacle.advice
	}
	return ReasonTimeLimit, obstacle.advice
}
