// Package relaxtest sets up the lower parts of a relaxation for their tests.
package relaxtest

import (
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/relax/lp/simplex"
)

// Domain returns the propagated domain of a model that is written as for planted.Written.
func Domain(variables, objective string, rows ...string) *domain.Domain {
	d := domain.New(lifted.FromSystem(model.NewSystem(planted.Written(variables, objective, rows...))))
	d.Grow()
	d.Propagate()
	d.Plan.Choose(d.Graph, d.Box)
	return d
}

// Program returns the LP of such a model, with its linear rows and no cuts.
func Program(variables, objective string, rows ...string) *program.Program {
	p := program.New(Domain(variables, objective, rows...), simplex.New)
	p.Grow()
	p.FollowPlan()
	return p
}
