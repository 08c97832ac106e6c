// Command library uses grcfind from Go: it strengthens a model, checks the proof, and solves the model.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/model/modeljson"
)

// A splitter that would like to make more than it gets. modelfile.Read takes a file in any format instead.
const splitter = `{
  "variables": [
    {"name": "inlet", "lower": 0, "upper": 10},
    {"name": "top", "lower": 0, "upper": 6}, {"name": "bottom", "lower": 0, "upper": 6},
    {"name": "s", "lower": 0, "upper": 1}, {"name": "t", "lower": 0, "upper": 1}
  ],
  "objective": {"sense": "max", "expr": "3*top + 2*bottom - 2.5*inlet"},
  "constraints": ["top == s*inlet", "bottom == t*inlet", "s + t == 1"]
}`

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	m, err := modeljson.Decode([]byte(splitter))
	if err != nil {
		return err
	}
	analysis, err := grcfind.Analyze(ctx, m, grcfind.Options{})
	if err != nil {
		return err
	}
	for _, row := range analysis.Constraints {
		if row.Kept {
			fmt.Printf("%s: %s\n", row.Expr, row.Meaning)
		}
	}
	verified, err := grcfind.Verify(m, analysis.Strengthened, analysis.Proof)
	if err != nil {
		return err
	}
	fmt.Println("rows verified:", verified.Rows)

	solution, err := grcfind.Solve(ctx, m, grcfind.SolveOptions{})
	if err != nil {
		return err
	}
	if solution.Objective == nil {
		return fmt.Errorf("no point was found: %s", solution.Status)
	}
	fmt.Printf("%s, profit %.1f\n", solution.Status, *solution.Objective)
	return nil
}
