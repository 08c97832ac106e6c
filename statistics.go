package grcfind

import (
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/spelling"
	"github.com/grcfind/grcfind/rules"
)

// Statistics says what each part of a run cost and found.
type Statistics struct {
	Plugins      []PluginStatistics `json:"plugins"`
	LPSolves     int64              `json:"lp_solves"`
	LPIterations int64              `json:"lp_iterations"`
}

// PluginStatistics is the record of one plug-in or rule. Options.Disable takes its Name.
type PluginStatistics struct {
	Kind    string  `json:"kind"`
	Name    string  `json:"name"`
	Calls   int64   `json:"calls"`
	Seconds float64 `json:"seconds"`
	// Found counts its rows, cuts, reductions, points or branchings, and Failed its proposals whose proof failed.
	Found  int64 `json:"found"`
	Failed int64 `json:"failed"`
	// Gain is by how much it moved the bound or the best value, in the units of the objective.
	Gain float64 `json:"gain"`
}

// statistics returns nil unless they were asked for. The gains were counted in the given unit of the objective.
func (r *run) statistics(unit float64) *Statistics {
	if !r.options.Statistics {
		return nil
	}
	counts, s := plugin.From(r.ctx), &Statistics{Plugins: []PluginStatistics{}}
	s.LPSolves, s.LPIterations = counts.LP()
	for _, t := range counts.Totals() {
		s.Plugins = append(s.Plugins, PluginStatistics{
			t.Kind, t.Name, t.Calls, t.Time.Seconds(), t.Found, t.Failed, unit * t.Gain,
		})
	}
	return s
}

// checkDisabled refuses a name that is no plug-in's and no rule's.
func checkDisabled(disabled []string, set *rules.Set) error {
	var known []string
	for _, p := range plugin.All() {
		known = append(known, p.Name)
	}
	for _, r := range set.Rules() {
		known = append(known, r.Name)
	}
	for _, name := range disabled {
		if !slices.Contains(known, name) {
			return fmt.Errorf("cannot disable %q: no plug-in or rule has that name%s", name, spelling.Hint(name, known))
		}
	}
	return nil
}
