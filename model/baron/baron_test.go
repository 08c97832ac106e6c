package baron_test

import (
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/baron"
	"github.com/grcfind/grcfind/model/internal/modeltest"
	"github.com/grcfind/grcfind/symbolic"
)

var variables = []model.Variable{{Name: "x"}, {Name: "y"}}

func TestAddedRowsAreRelaxationOnly(t *testing.T) {
	m := modeltest.Extend(t, &model.Model{}, []model.Variable{
		{Name: "f[1]", Lower: model.At(symbolic.Int(0)), Start: new(0.5)}, {Name: "b", Type: model.Binary},
	}, "mix: `f[1]`^2 <= b", "grc1: 0 <= b*`f[1]` <= 1")
	m.Constraints[0].Redundant = false
	m.Objective = &model.Objective{Maximize: true, Expr: symbolic.Var(0)}
	const want = `// grcfind: variable f_1 "f[1]"
BINARY_VARIABLES b;
VARIABLES f_1;

LOWER_BOUNDS {
f_1: 0;
b: 0;
}

UPPER_BOUNDS {
b: 1;
}

EQUATIONS mix;
RELAXATION_ONLY_EQUATIONS grc1;

mix: f_1^2 - b <= 0;
grc1: 0 <= b*f_1 <= 1;

OBJ: maximize f_1;

STARTING_POINT {
f_1: 0.5;
}
`
	if got, err := baron.Encode(m); err != nil || string(got) != want {
		t.Errorf("%v\n%s", err, got)
	}
}

func TestRestatedFunctionsKeepTheirValues(t *testing.T) {
	body, at := regexp.MustCompile(`(?s)row: (.*?) <= 0;`), []float64{0.7, -1.3}
	for _, text := range []string{
		"sqrt(x)", "abs(y)", "log10(x)", "x^y", "sinh(y)", "cosh(y)", "tanh(y)", "min(x, y, 0)", "max(y, x)",
	} {
		m := modeltest.Extend(t, &model.Model{}, variables, "row: "+text+" <= 0")
		written, err := baron.Encode(m)
		if err != nil {
			t.Fatal(err)
		}
		read := modeltest.Extend(t, &model.Model{}, variables, "row: "+string(body.FindSubmatch(written)[1])+" <= 0")
		got, want := symbolic.Evaluate(read.Constraints[0].Body, at), symbolic.Evaluate(m.Constraints[0].Body, at)
		if !(math.Abs(got-want) < 1e-12) {
			t.Errorf("%s is %g, want %g", text, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"sin(x)": `no function "sin"`, strings.Repeat("max(y, ", 60) + "x" + strings.Repeat(")", 60): "limit",
	} {
		_, err := baron.Encode(modeltest.Extend(t, &model.Model{}, variables, "row: "+text+" <= 0"))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %q", text, err, want)
		}
	}
}
