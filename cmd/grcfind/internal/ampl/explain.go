package ampl

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/plain"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/sol"
	"github.com/grcfind/grcfind/report"
)

// The values of AMPL's suffix iis: a lower bound, both bounds, an upper bound, and a row.
const iisLower, iisBoth, iisUpper, iisMember = 1, 2, 3, 4

// leastPricingTime is what the prices get when a solver has used up the time limit.
const leastPricingTime = 500 * time.Millisecond

// price returns the prices at an answer's point, which added rows would have taken from the solver's own.
func (j *Job) price(ctx context.Context, m *model.Model, answer *sol.Solution) grcfind.Prices {
	if len(answer.Primals) == 0 || isKind(answer, sol.Infeasible) || isKind(answer, sol.Failure) {
		return grcfind.Prices{}
	}
	options := grcfind.Options{LP: j.LP, HighsLibrary: j.HighsLibrary}
	if j.TimeLimit > 0 {
		options.TimeLimit = max(j.TimeLimit, leastPricingTime)
	}
	prices, err := grcfind.Price(ctx, m, m.ByName(answer.Primals), options)
	if err != nil {
		return grcfind.Prices{NoDuals: err.Error()}
	}
	return prices
}

// addPrices gives an answer the duals, and the reduced costs as the suffix rc, unless the solver has given its own.
func addPrices(answer *sol.Solution, m *model.Model, p grcfind.Prices) {
	if p.NoDuals != "" && len(answer.Duals) == 0 {
		answer.Message += "\nno duals, since " + plain.Line(p.NoDuals)
	}
	if p.Duals != nil && len(answer.Duals) == 0 {
		for _, row := range m.Constraints {
			answer.Duals = append(answer.Duals, p.Duals[row.Name])
		}
	}
	costs := sol.Suffix{Name: "rc", Kind: sol.OnVariables + sol.RealValued}
	for i, v := range m.Variables {
		if cost, has := p.ReducedCosts[v.Name]; has {
			costs.Entries = append(costs.Entries, sol.Entry{Index: i, Value: cost})
		}
	}
	addSuffix(answer, costs)
}

// addConflict marks the conflict by the suffix iis, and names it in the message. The suffix has no table of names, on
// which Pyomo's reader would stumble.
func addConflict(answer *sol.Solution, m *model.Model, c *grcfind.Conflict) {
	const shownParts = 12
	if c == nil {
		return
	}
	parts, sides := slices.Concat(c.Rows, c.Sets, c.SemiContinuous), map[string]float64{}
	for _, b := range c.Bounds {
		side, relation := float64(iisLower), " >= "
		if b.Side == "upper" {
			side, relation = iisUpper, " <= "
		}
		if sides[b.Variable] != 0 {
			side = iisBoth
		}
		sides[b.Variable], parts = side, append(parts, b.Variable+relation+report.Number(&b.Value))
	}
	if len(parts) > shownParts {
		parts = append(parts[:shownParts], "and more")
	}
	answer.Message += "\nthese cannot hold together: " + plain.Line(strings.Join(parts, ", "))
	rows, bounds := sol.Suffix{Name: "iis", Kind: sol.OnRows}, sol.Suffix{Name: "iis", Kind: sol.OnVariables}
	members := map[string]bool{}
	for _, name := range c.Rows {
		members[name] = true
	}
	for i, row := range m.Constraints {
		if members[row.Name] {
			rows.Entries = append(rows.Entries, sol.Entry{Index: i, Value: iisMember})
		}
	}
	for i, v := range m.Variables {
		if side := sides[v.Name]; side != 0 {
			bounds.Entries = append(bounds.Entries, sol.Entry{Index: i, Value: side})
		}
	}
	addSuffix(answer, rows)
	addSuffix(answer, bounds)
}

// addSuffix adds one that has entries, unless the answer has its like.
func addSuffix(answer *sol.Solution, suffix sol.Suffix) {
	isLike := func(s sol.Suffix) bool { return s.Name == suffix.Name && s.On() == suffix.On() }
	if len(suffix.Entries) > 0 && !slices.ContainsFunc(answer.Suffixes, isLike) {
		answer.Suffixes = append(answer.Suffixes, suffix)
	}
}
