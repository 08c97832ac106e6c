package indexed_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/indexed"
	"github.com/grcfind/grcfind/model/internal/modeltest"
	"github.com/grcfind/grcfind/symbolic"
)

func gather(t *testing.T, rows ...string) (*model.Model, []indexed.Family) {
	t.Helper()
	var variables []model.Variable
	for i := range 12 {
		for _, name := range []string{"x[%d]", "b[%d].y['a, b']", "z(%d,u)", "z(%d,v)"} {
			variables = append(variables, model.Variable{Name: fmt.Sprintf(name, i)})
		}
	}
	for i := range rows {
		rows[i] = fmt.Sprintf("r%d: %s", i, rows[i])
	}
	m := modeltest.Extend(t, &model.Model{}, variables, rows...)
	return m, indexed.Gather(m.Constraints, indexed.Vocabulary{Names: m.VariableNames(), Own: len(variables)})
}

func TestTheCommonForm(t *testing.T) {
	for want, rows := range map[string][]string{
		"x[t]^2 == c1*x[t-1] + x[t]":  {"`x[10]`^2 == 2*`x[9]` + `x[10]`", "`x[9]`^2 == `x[9]` + `x[8]`"},
		"z(i,j)*b[i].y['a, b'] <= c1": {"`z(1,u)`*`b[1].y['a, b']` <= 3", "`b[7].y['a, b']`*`z(7,v)` <= -4"},
		"c1 <= x[i] - 2*x[0] <= 5":    {"1 <= `x[3]` - 2*`x[0]` <= 5", "2 <= `x[4]` - 2*`x[0]` <= 5"},
	} {
		_, families := gather(t, rows...)
		notation := symbolic.Notation{Variable: func(i int) string { return families[0].Names()[i] }}
		if got := families[0].FormatWith(notation.Format); len(families) != 1 || got != want {
			t.Errorf("got %d families, the first %s; want %s", len(families), got, want)
		}
	}
}

func TestEachMemberIsItsRow(t *testing.T) {
	forms := []string{
		"%d*`x[I]`*`x[J]` - `z(I,u)` <= %d", "`x[I]`^2 + exp(%d*`x[J]`) == %d*`z(J,v)`", "%d <= `x[I]`/`x[J]` <= 9%.0d",
		"`x[I]` + %d*`x[J]` >= %d", "`x[I]` - %d*`b[J].y['a, b']` == %d",
	}
	for seed := range uint64(200) {
		random, rows := rand.New(rand.NewPCG(seed, 1)), []string{}
		for range 12 {
			i := random.IntN(11)
			j := []int{i + 1, random.IntN(12)}[seed%2]
			row := fmt.Sprintf(forms[random.IntN(len(forms))], random.IntN(4)-1, random.IntN(3))
			rows = append(rows, strings.NewReplacer("I", strconv.Itoa(i), "J", strconv.Itoa(j)).Replace(row))
		}
		m, families := gather(t, rows...)
		point, members := make([]float64, len(m.Variables)), 0
		for i := range point {
			point[i] = 1 + random.Float64()
		}
		for _, f := range families {
			for k, member := range f.Members {
				members++
				if k > 0 && slices.Equal(member.At, f.Members[k-1].At) {
					t.Fatalf("seed %d: two members are at %q", seed, member.At)
				}
				got := slacks(f.Row, f.Lower, f.Upper, instance(m, f, member, point))
				want := slacks(m.Constraints[member.Row], nil, nil, point)
				if got != want {
					t.Fatalf("seed %d: %s has the slacks %s, and its member %s", seed, rows[member.Row], want, got)
				}
			}
		}
		if members != len(rows) {
			t.Fatalf("seed %d: %d members for %d rows", seed, members, len(rows))
		}
	}
}

// instance returns the values of a family's slots for one member.
func instance(m *model.Model, f indexed.Family, member indexed.Member, point []float64) (values []float64) {
	for _, slot := range f.Slots {
		if slot.Around == nil {
			values = append(values, member.Data[slot.Datum].Float())
			continue
		}
		slot.Subscripts = slices.Clone(slot.Subscripts)
		for i, s := range slot.Subscripts {
			if s.Offset != 0 {
				n, _ := strconv.Atoi(member.At[s.Index])
				slot.Subscripts[i].Literal = strconv.Itoa(n + s.Offset)
			}
		}
		name := slot.Name(member.At, func(literal string) string { return literal })
		values = append(values, point[slices.Index(m.VariableNames(), name)])
	}
	return values
}

func slacks(row model.Constraint, lower, upper *symbolic.Expr, point []float64) string {
	value, below, above := symbolic.Evaluate(row.Body, point), row.Lower.Below(), row.Upper.Above()
	if lower != nil {
		below, above = symbolic.Evaluate(lower, point), symbolic.Evaluate(upper, point)
	}
	return fmt.Sprintf("%.9f %.9f", value-below+100, above-value+100)
}
