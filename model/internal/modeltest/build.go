package modeltest

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/quadratic"
	"github.com/grcfind/grcfind/symbolic"
)

// Describe returns a model as lines of text, for a test to compare with what it expects.
func Describe(m *model.Model) string {
	var out strings.Builder
	for _, v := range m.Variables {
		lower, upper := v.Range()
		kind := [...]string{"", " binary", " integer"}[v.Type]
		fmt.Fprintf(&out, "%s in [%s, %s]%s",
			v.Name, dialect.BoundText(lower, "none"), dialect.BoundText(upper, "none"), kind)
		if v.Start != nil {
			fmt.Fprintf(&out, " from %g", *v.Start)
		}
		out.WriteByte('\n')
	}
	if m.Objective != nil {
		fmt.Fprintf(&out, "%s %s\n", m.Sense(), symbolic.Format(m.Objective.Expr, m.VariableNames()))
	}
	for _, row := range m.Constraints {
		fmt.Fprintf(&out, "%s: %s\n", row.Name, m.FormatRow(row))
	}
	return out.String() + DescribeConditions(m)
}

// Expect fails the test unless a reader returned the model that want describes.
func Expect(t *testing.T, m *model.Model, err error, want string) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if got, want := Describe(m), strings.TrimPrefix(want, "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// Edit is a change to a good file, and part of the message that must refuse the result.
type Edit struct{ Old, New, Message string }

// ExpectRefusals applies each edit to text on its own.
func ExpectRefusals(t *testing.T, text string, decode func([]byte) (*model.Model, error), edits []Edit) {
	t.Helper()
	for _, edit := range edits {
		_, err := decode([]byte(strings.Replace(text, edit.Old, edit.New, 1)))
		if err == nil || !strings.Contains(err.Error(), edit.Message) {
			t.Errorf("%.40q for %q: got %v, want %q", edit.New, edit.Old, err, edit.Message)
		}
	}
}

// Extend returns a copy of m with more variables and rows. Each row is "name: relation".
func Extend(t *testing.T, m *model.Model, variables []model.Variable, rows ...string) *model.Model {
	t.Helper()
	extended := m.Clone()
	extended.Variables = append(extended.Variables, variables...)
	names := extended.VariableNames()
	for _, text := range rows {
		name, relation, _ := strings.Cut(text, ": ")
		row, err := model.ParseRow(name, relation, func(name string) (*symbolic.Expr, bool) {
			return symbolic.Var(slices.Index(names, name)), slices.Contains(names, name)
		})
		if err != nil {
			t.Fatal(err)
		}
		row.Redundant = true
		extended.Constraints = append(extended.Constraints, row)
	}
	return extended
}

// AwkwardNames collide once simplified, are keywords somewhere, or would be code if they were not escaped.
var AwkwardNames = []string{
	"x", "X", "débit", "dèbit", "flow[1,'a b']", "flow(1,a_b)", "fs.unit.x", "fs_unit_x", "end", "Free", "sum", "objvar",
	"lambda", "e1", "2x", "a`b", `"; $call rm %x% \`, "* <= 1", "inf", "流量", "x_lo", strings.Repeat("long", 80),
}

type generator struct {
	*rand.Rand
	variables int
	quadratic bool
}

// Random returns a small model with awkward names. A quadratic one has only decimal coefficients.
func Random(seed uint64, quadratic bool) *model.Model {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 1)), quadratic: quadratic}
	g.variables = 1 + g.IntN(8)
	m := &model.Model{Name: "random"}
	for _, i := range g.Perm(len(AwkwardNames))[:g.variables] {
		v := model.Variable{Name: AwkwardNames[i], Type: model.Type(g.IntN(3))}
		if v.Type != model.Binary {
			v.Lower, v.Upper = g.bounds()
		}
		if g.IntN(2) == 0 {
			v.Start = new(g.NormFloat64())
		}
		m.Variables = append(m.Variables, v)
	}
	for _, i := range g.Perm(len(AwkwardNames))[:g.IntN(8)] {
		row := model.Constraint{Name: AwkwardNames[i], Body: g.expr(3, 2)}
		row.Lower, row.Upper = g.bounds()
		m.Constraints = append(m.Constraints, row)
	}
	if g.IntN(4) > 0 {
		m.Objective = &model.Objective{Maximize: g.IntN(2) == 0, Expr: g.expr(3, 2)}
	}
	return m
}

func (g generator) number() symbolic.Rat {
	return symbolic.Int(g.Int64N(41) - 20).Mul(symbolic.Int(10).PowInt(g.IntN(4) - 2))
}

func (g generator) bounds() (lower, upper model.Bound) {
	lower = model.Bound{Value: g.number(), Finite: g.IntN(3) > 0}
	return lower, model.Bound{Value: lower.Value.Add(symbolic.Int(g.Int64N(3))), Finite: g.IntN(3) > 0}
}

func (g generator) expr(depth, degree int) *symbolic.Expr {
	next := func() *symbolic.Expr { return g.expr(depth-1, degree) }
	switch kind := g.IntN(10); {
	case depth == 0 && kind < 2:
		return symbolic.Const(g.number())
	case depth == 0 || kind == 0:
		return symbolic.Var(g.IntN(g.variables))
	case kind == 1:
		return symbolic.Sum(next(), next(), symbolic.Neg(next()))
	case kind == 2:
		return symbolic.Sub(next(), next())
	case kind == 3 && degree == 2:
		return symbolic.Product(g.expr(depth-1, 1), g.expr(depth-1, 1))
	case kind == 4 && degree == 2:
		return symbolic.Pow(g.expr(depth-1, 1), symbolic.Const(symbolic.Int(2)))
	case kind <= 5 || g.quadratic:
		return symbolic.Product(symbolic.Const(g.number()), next())
	case kind == 6:
		return symbolic.Div(next(), symbolic.Const(symbolic.Int(3)))
	case kind == 7:
		return symbolic.Pow(next(), symbolic.Const(symbolic.Fraction(g.Int64N(7)-3, g.Int64N(3)+1)))
	case kind == 8:
		return symbolic.Call("max", next(), next())
	}
	return symbolic.Call([]string{"exp", "log", "sqrt", "sin", "atan", "abs"}[g.IntN(6)], next())
}

// Fuzz checks that a reader never panics, and that what it accepts can be written and read again.
func Fuzz(
	f *testing.F, decode func([]byte) (*model.Model, error), encode func(*model.Model) ([]byte, error),
	seeds ...string,
) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := decode(data)
		if err != nil {
			return
		}
		written, err := encode(m)
		if errors.Is(err, quadratic.ErrHugeSide) { // refused on purpose
			return
		} else if err != nil {
			t.Fatal(err)
		}
		read, err := decode(written)
		if err != nil {
			t.Fatalf("%v in\n%s", err, written)
		}
		if len(read.Variables) < len(m.Variables) || len(read.Constraints) != len(m.Constraints) {
			t.Fatalf("something was lost in\n%s", written)
		}
	})
}
