package snippet_test

import (
	"strings"
	"testing"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/modeltest"
	"github.com/grcfind/grcfind/model/snippet"
	"github.com/grcfind/grcfind/symbolic"
)

func TestAFamilyIsOneConstraint(t *testing.T) {
	var variables []model.Variable
	for _, name := range strings.Fields("x[1] x[2] x[3] f[a,1] f[a,2] f['7',1] f['7',2]") {
		variables = append(variables, model.Variable{Name: name})
	}
	original := modeltest.Extend(t, &model.Model{}, variables)
	stronger := modeltest.Extend(t, original, nil, "grc1: `x[2]`*`x[2]` == `x[1]`", "grc2: `x[3]`*`x[3]` == `x[2]`",
		"grc3: 0 <= `f[a,1]` <= 1/3", "grc4: 0 <= `f['7',2]` <= 2")
	for language, want := range map[string]string{
		"pyomo": `import pyomo.environ as pyo

model.grc1 = pyo.Constraint(range(2, 4), rule=lambda model, t: model.x[t]*model.x[t] == model.x[t-1])
grc3_data = {("7", 2): 2, ("a", 1): 1/3}
model.grc3 = pyo.Constraint(list(grc3_data), rule=lambda model, i, j: (0, model.f[i,j], grc3_data[i,j]))
`,
		"ampl": `subject to grc1 {grc_t in 2..3}: x[grc_t]*x[grc_t] == x[grc_t-1];
subject to grc3 {(grc_i, grc_j, grc_c1) in {('7', 2, 2), ('a', 1, 1/3)}}: 0 <= f[grc_i,grc_j] <= grc_c1;
`,
		"jump": `@constraint(model, grc1[t in 2:3], model[:x][t]*model[:x][t] == model[:x][t-1])
@constraint(model, grc4, 0 <= variable_by_name(model, "f['7',2]") <= 2)
@constraint(model, grc3, 0 <= variable_by_name(model, "f[a,1]") <= 1/3)
`,
	} {
		if got, err := snippet.Format(language, original, stronger); err != nil || got != want {
			t.Errorf("%s: %v\n%s", language, err, got)
		}
	}
}

func TestEachLanguage(t *testing.T) {
	variables := []model.Variable{{Name: "x[1,2]"}, {Name: "f['a b']"}, {Name: `$("); evil`}}
	original := modeltest.Extend(t, &model.Model{}, variables, "old: `x[1,2]` <= 1")
	stronger := modeltest.Extend(t, original, []model.Variable{{Name: "phi", Lower: model.At(symbolic.Int(0))}},
		"grc1: phi*`x[1,2]`^2 == exp(`f['a b']`)", "grc2: 0 <= `$(\"); evil`/3 <= 1")
	for language, want := range map[string]string{
		"pyomo": `import pyomo.environ as pyo

model.phi = pyo.Var(bounds=(0, None))
model.grc1 = pyo.Constraint(expr=model.phi*model.x[1,2]**2 == pyo.exp(model.find_component("f['a b']")))
model.grc2 = pyo.Constraint(expr=(0, model.find_component("$(\"); evil")/3, 1))
`,
		"ampl": `# grcfind: variable evil "$(\"); evil"
var phi >= 0;
subject to grc1: phi*x[1,2]^2 == exp(f['a b']);
subject to grc2: 0 <= evil/3 <= 1;
`,
		"jump": `@variable(model, 0 <= phi <= Inf)
@constraint(model, grc1, model[:phi]*model[:x][1,2]^2 == exp(variable_by_name(model, "f['a b']")))
@constraint(model, grc2, 0 <= variable_by_name(model, "\$(\"); evil")/3 <= 1)
`,
		"GAMS": `$offDigit
* grcfind: variable evil "$(\"); evil"
Variable phi;
phi.lo = 0; phi.up = inf;
Equation grc1;
grc1.. phi*sqr(x('1','2')) =E= exp(f('a b'));
Equation grc2_lo;
grc2_lo.. evil/3 =G= 0;
Equation grc2_up;
grc2_up.. evil/3 =L= 1;
`,
	} {
		if got, err := snippet.Format(language, original, stronger); err != nil || got != want {
			t.Errorf("%s: %v\n%s", language, err, got)
		}
	}
	if _, err := snippet.Format("cobol", original, stronger); err == nil || !strings.Contains(err.Error(), "pyomo") {
		t.Errorf("got %v", err)
	}
}
