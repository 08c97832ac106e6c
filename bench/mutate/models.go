package main

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modeljson"
)

// names are those of every model's variables. The last is binary.
var names = []string{"x", "y", "z", "on"}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// randomModel returns a model whose rows hold on a fair share of the oracle's grid. It has a few of the parts that
// a comparison could overlook.
func randomModel(r *rand.Rand) *model.Model {
	fill := func(template string) string {
		order := r.Perm(3)
		a, b, c := names[order[0]], names[order[1]], names[order[2]]
		return strings.NewReplacer("A", a, "B", b, "C", c, "K", fmt.Sprint(1+r.IntN(3))).Replace(template)
	}
	quadratic := r.IntN(2) == 0
	term := func() string {
		if quadratic || r.IntN(2) == 0 {
			return fill(pick(r, "K*A", "A*B", "A^2", "K*on", "(-A*B)", "(-K*A)"))
		}
		return fill(pick(r, "0*sqrt(A)", "0*log(A + 1)", "0/A", "sqrt(A + 1)", "exp(A)",
			"abs(A - B)", "A/(B + 1)", "if(le(A, 0), B, 0*log(C))"))
	}
	variables := make([]string, 3)
	for i := range variables {
		kind, lower := pick(r, "continuous", "continuous", "continuous", "integer"), pick(r, -2, -1, 0)
		if r.IntN(12) == 0 {
			kind, lower = "semicontinuous", 2
		}
		upper := pick(r, 2, 3, 5)
		variables[i] = fmt.Sprintf(`{"name": %q, "type": %q, "lower": %d, "upper": %d}`, names[i], kind, lower, upper)
	}
	rows := []string{fmt.Sprintf(`{"name": "curve", "expr": "%s + %s <= %d"}`, term(), term(), 2+r.IntN(4))}
	for _, row := range []string{
		`{"name": "line", "expr": "A + B <= K + 1"}`, `{"name": "band", "expr": "-K <= A - C + on <= 3"}`,
		`{"name": "tie", "expr": "A + B + C == K"}`, `{"name": "moles", "expr": "6e23*A <= Ke24"}`,
		`{"if": "on == 1", "expr": "A + B <= 1"}`, `{"name": "pair", "expr": "A + B - K", "complements": "A"}`,
	} {
		if r.IntN(2+len(rows)) == 0 {
			rows = append(rows, fill(row))
		}
	}
	sets := pick(r, "", "", fill(`{"type": 1, "members": ["A", "B"]}`), fill(`{"type": 2, "members": ["A", "B", "C"]}`))
	m, err := modeljson.Decode(fmt.Appendf(nil,
		`{"variables": [%s, {"name": "on", "type": "binary"}], "objective": {"sense": %q, "expr": "%s + %s"}, `+
			`"constraints": [%s], "sos": [%s]}`,
		strings.Join(variables, ", "), pick(r, "min", "max"), fill("A*B"), term(), strings.Join(rows, ", "), sets))
	if err != nil {
		panic(err)
	}
	return m
}
