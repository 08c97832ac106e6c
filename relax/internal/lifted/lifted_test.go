package lifted

import (
	"slices"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
)

func lift(variables, objective string, rows ...string) (*Graph, *Plan) {
	s := model.NewSystem(planted.Written(variables, objective, rows...))
	g := FromSystem(s)
	plan, box := NewPlan(g), make([]span, len(g.Columns))
	for c, info := range g.Columns {
		box[c] = info.Declared
	}
	plan.Choose(g, box)
	return g, plan
}

func TestEqualTermsShareAColumn(t *testing.T) {
	g, _ := lift("x[1,2] y[1,2] b:binary", "min x*y + b^2", "y*x <= 3", "x^1.5*x^0.5 >= 1", "x^2 <= 3")
	var kinds []TermKind
	for _, term := range g.Terms {
		if term.Kind != FunctionTerm {
			kinds = append(kinds, term.Kind)
		}
	}
	if slices.Sort(kinds); !slices.Equal(kinds, []TermKind{ProductTerm, SquareTerm}) {
		t.Errorf("the products and squares are %v", kinds)
	}
}

func TestOnlyNonconvexSidesNeedBranching(t *testing.T) {
	g, plan := lift("x[1,2] y[1,2]", "min exp(x) - exp(y)")
	if !slices.Equal(plan.Nonconvex, []Column{g.Variables[1]}) {
		t.Errorf("the nonconvex columns are %v, and the variables %v", plan.Nonconvex, g.Variables)
	}
}
