package grcfind_test

import (
	"context"
	"fmt"
	"log"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modeljson"
)

// splitterWith returns a splitter that would like to make more than it gets, with one further row.
func splitterWith(row string) *model.Model {
	m, err := modeljson.Decode(fmt.Appendf(nil, `{
		"variables": [
			{"name": "inlet", "lower": 0, "upper": 10},
			{"name": "top", "lower": 0, "upper": 20}, {"name": "bottom", "lower": 0, "upper": 20},
			{"name": "s", "lower": 0, "upper": 1}, {"name": "t", "lower": 0, "upper": 1}
		],
		"objective": {"sense": "max", "expr": "3*top + 2*bottom - 2.5*inlet"},
		"constraints": [
			{"name": "upper", "expr": "top == s*inlet"}, {"name": "lower", "expr": "bottom == t*inlet"},
			{"name": "shares", "expr": "s + t == 1"}, {"name": "market", "expr": %q}
		]
	}`, row))
	if err != nil {
		log.Fatal(err)
	}
	return m
}

func ExampleAnalyze() {
	a, err := grcfind.Analyze(context.Background(), splitterWith("top <= 6"), grcfind.Options{})
	if err != nil {
		log.Fatal(err)
	}
	row := a.Constraints[0] // the kept rows come first
	fmt.Println(row.Expr, "follows from", len(row.From), "rows")
	fmt.Printf("the bound falls to %.1f\n", *a.RootBound.After)
	// Output:
	// top + bottom == inlet follows from 3 rows
	// the bound falls to 3.0
}

func ExampleVerify() {
	m := splitterWith("top <= 6")
	a, err := grcfind.Analyze(context.Background(), m, grcfind.Options{})
	if err != nil {
		log.Fatal(err)
	}
	_, err = grcfind.Verify(m, a.Strengthened, a.Proof)
	fmt.Println("for its own model:", err == nil)
	_, err = grcfind.Verify(splitterWith("top <= 7"), a.Strengthened, a.Proof)
	fmt.Println("for another:", err == nil)
	// Output:
	// for its own model: true
	// for another: false
}

func ExampleSolve() {
	s, err := grcfind.Solve(context.Background(), splitterWith("top <= 6"), grcfind.SolveOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: a profit of %.1f from an inlet of %.1f\n", s.Status, *s.Objective, s.Values["inlet"])
	fmt.Printf("one more unit of market is worth %.1f\n", s.Duals["market"])
	// Output:
	// optimal: a profit of 3.0 from an inlet of 6.0
	// one more unit of market is worth 0.5
}

func ExampleSolve_infeasible() {
	s, err := grcfind.Solve(context.Background(), splitterWith("inlet >= 12"), grcfind.SolveOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Status, s.Conflict.Rows, s.Conflict.Bounds)
	// Output: infeasible [market] [{inlet upper 10}]
}
