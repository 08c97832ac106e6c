package grcfind

import (
	"math"

	"github.com/grcfind/grcfind/discovery"
	"github.com/grcfind/grcfind/symbolic"
)

// Diagnosis says why a root bound is no better, so that a user has something to try.
type Diagnosis struct {
	// UnboundedVariables names those that need bounds, the likeliest first. It is set when there is no finite root bound.
	UnboundedVariables []string `json:"unbounded_variables,omitempty"`
	// WeakTerms holds the terms whose relaxation costs the bound most.
	WeakTerms []WeakTerm `json:"weak_terms,omitempty"`
	// FractionalVariables counts the integer variables that the relaxation leaves between whole numbers.
	FractionalVariables int `json:"fractional_variables,omitempty"`
	// NearMisses holds the rules that would have matched but for one premise.
	NearMisses []NearMiss `json:"near_misses,omitempty"`
}

// WeakTerm is a nonlinear term that the root relaxation gets wrong.
type WeakTerm struct {
	Term string `json:"term"`
	// Expr is Term as data, in the variables of Analysis.Names.
	Expr *symbolic.Expr `json:"-"`
	// Share is its part of the error of all terms, each weighed by the multipliers of its rows, from 0 to 1.
	Share float64 `json:"share"`
	// Variable is the one of its variables with the widest range beside its value. Lower and Upper give that range.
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
func diagnose(findings *discovery.Findings) *Diagnosis {
	found := findings.Diagnosis()
	d := &Diagnosis{UnboundedVariables: found.Unbounded, FractionalVariables: found.Fractional}
	for _, t := range found.Terms {
		d.WeakTerms = append(d.WeakTerms, WeakTerm{t.Text, t.Expr, t.Share, t.Variable, finite(t.Range.Lo), finite(t.Range.Hi)})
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
