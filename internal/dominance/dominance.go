// Package dominance gives up feasible points for which another is at least as good: the images of a point under the
// model's symmetries, and the points that one variable can leave without harm. An optimum always stays, so a bound
// on what is left holds for the model. No written model may rest on this.
package dominance

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/incidence"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/presolve"
)

// reductions is the table of the reductions. Each keeps the rows of those before it.
var reductions = plugin.NewTable("reduction", symmetry, dualFixing, extremeValues)

// reduction narrows p.system, and returns the number of rows or variables that it has added or changed.
type reduction = plugin.Plugin[func(ctx context.Context, p *problem) int]

// problem is a model with its presolved form.
type problem struct {
	whole   *model.System
	domains []domain
	reduced *presolve.Reduced
	// system is what the search will relax. Binding lists its rows that the others do not imply.
	system  *model.System
	binding []model.Row
	// pinned marks the presolved variables on which it depends whether the model is defined.
	pinned []bool
}

// Reduce returns reduced.System with further rows and narrower variables. whole is the canonical form of the model
// that was presolved. Both rings may grow.
func Reduce(ctx context.Context, whole *model.System, reduced *presolve.Reduced) *model.System {
	p := &problem{whole: whole, reduced: reduced, system: reduced.System.With()}
	p.system.Variables = slices.Clone(p.system.Variables)
	p.binding = slices.Clone(p.system.Rows[:len(reduced.Model.Constraints)])
	var known bool
	if p.domains, known = domainsOf(whole); !known || !p.pin() {
		return reduced.System
	}
	for _, r := range reductions.Enabled(ctx) {
		if start := r.Start(); ctx.Err() == nil {
			r.Stop(start, r.Run(ctx, p))
		}
	}
	return p.system
}

func (p *problem) pin() bool {
	p.pinned = make([]bool, len(p.system.Variables))
	seen := make([]bool, len(p.whole.Variables))
	for _, d := range p.domains {
		for _, j := range incidence.VariablesOf(p.whole.Ring, d.argument) {
			if seen[j] {
				continue
			}
			value, known := p.reduced.Variable(j)
			if seen[j] = true; !known {
				return false
			}
			for _, k := range incidence.VariablesOf(p.system.Ring, value) {
				p.pinned[k] = true
			}
		}
	}
	return true
}

func (p *problem) addRow(row model.Row) {
	p.system.Rows, p.binding = append(p.system.Rows, row), append(p.binding, row)
}
