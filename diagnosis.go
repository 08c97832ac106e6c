package grcfind

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery"
	"github.com/grcfind/grcfind/internal/startpoint"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// Diagnosis says why a root bound is no better, so that a user has something to try.
type Diagnosis struct {
	// UnboundedVariables names those that need bounds, the likeliest first. It is set if the root has no bound.
	UnboundedVariables []string `json:"unbounded_variables,omitempty"`
	// WeakTerms holds the terms whose relaxation costs the bound most.
	WeakTerms []WeakTerm `json:"weak_terms,omitempty"`
	// FractionalVariables counts the integer variables that the relaxation leaves between whole numbers.
	FractionalVariables int `json:"fractional_variables,omitempty"`
	// Integers says what part of the gap is theirs, if that was tested.
	Integers *IntegerShare `json:"integers,omitempty"`
	// NarrowerBounds holds the trials with narrower bounds that raised the root bound, the best first.
	NarrowerBounds []Narrowing `json:"narrower_bounds,omitempty"`
	// NearMisses holds the rules that would have matched but for one premise.
	NearMisses []NearMiss `json:"near_misses,omitempty"`
}

// IntegerShare encloses the share of the remaining gap that closes when the integers are exact, and the nonlinear
// terms stay relaxed.
type IntegerShare struct {
	AtLeast float64 `json:"at_least"`
	AtMost  float64 `json:"at_most"`
}

// Narrowing is a trial in which both bounds of some variables were moved halfway to the best point.
type Narrowing struct {
	// Variables is a name, or the common form of Count names.
	Variables string `json:"variables"`
	Count     int    `json:"count"`
	// Gain is the share of the remaining gap that this closed.
	Gain float64 `json:"gain"`
}

// WeakTerm is a nonlinear term that the root relaxation gets wrong, or the common form of Count such terms.
type WeakTerm struct {
	Term  string `json:"term"`
	Count int    `json:"count"`
	// Expr is a single Term as data, in the variables of Analysis.Names.
	Expr *symbolic.Expr `json:"-"`
	// Share is its part of the error of all terms, each weighed by the multipliers of its rows, from 0 to 1.
	Share float64 `json:"share"`
	// Variable has the widest range beside its value in the weakest of the terms. Lower and Upper give that range.
	Variable string   `json:"variable"`
	Lower    *float64 `json:"lower"`
	Upper    *float64 `json:"upper"`
}

// NearMiss is a rule of which one premise is missing.
type NearMiss struct {
	Rule string `json:"rule"`
	// Missing is that line of the rule, with what its names stood for.
	Missing string `json:"missing"`
	// From names the model's rows that did match.
	From []string `json:"from"`
}

// diagnose returns nil if there is nothing to say.
func diagnose(ctx context.Context, m *model.Model, findings *discovery.Findings, best *startpoint.Search) *Diagnosis {
	point := best.Point
	if point == nil && !slices.ContainsFunc(m.Variables, func(v model.Variable) bool { return v.Start == nil }) {
		for _, v := range m.Variables { // the model's own start is the best point
			point = append(point, *v.Start)
		}
	}
	found := findings.Diagnose(ctx, best.Value, point)
	d := &Diagnosis{UnboundedVariables: found.Unbounded, FractionalVariables: found.Fractional}
	for _, t := range found.Terms {
		d.WeakTerms = append(d.WeakTerms, WeakTerm{
			Term: t.Text, Count: t.Count, Expr: t.Expr, Share: t.Share,
			Variable: t.Variable, Lower: finite(t.Range.Lo), Upper: finite(t.Range.Hi),
		})
	}
	if found.Integers != nil {
		d.Integers = &IntegerShare{AtLeast: found.Integers.Lo, AtMost: found.Integers.Hi}
	}
	for _, narrowing := range found.Narrowings {
		d.NarrowerBounds = append(d.NarrowerBounds, Narrowing(narrowing))
	}
	if len(d.UnboundedVariables)+len(d.WeakTerms)+d.FractionalVariables == 0 {
		return nil
	}
	for _, miss := range findings.NearMisses() {
		d.NearMisses = append(d.NearMisses, NearMiss(miss))
	}
	return d
}

func finite(value float64) *float64 {
	if math.IsInf(value, 0) || math.IsNaN(value) {
		return nil
	}
	return &value
}
