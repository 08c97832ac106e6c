package rules_test

import (
	"context"
	"fmt"
	"log"

	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules"
	"github.com/grcfind/grcfind/symbolic"
)

func ExampleSet_Match() {
	m, _, err := modelfile.Read("../testdata/ex1_separation.json")
	if err != nil {
		log.Fatal(err)
	}
	set, err := rules.Load("")
	if err != nil {
		log.Fatal(err)
	}
	system := model.NewSystem(m)
	ledger := proof.NewLedger(system)
	for _, found := range set.Match(context.Background(), view.Of(ledger), nil).Found {
		row := system.Ring.Expr(ledger.Claim(found.Facts[0]).Poly.Monic())
		fmt.Printf("%s: %s == 0\n", found.Rule.Name, symbolic.Format(row, m.VariableNames()))
	}
	// Output:
	// splitter-balance: fa3 - fa4 - fa5 - fa6 - fa7 == 0
	// splitter-balance: fb3 - fb4 - fb5 - fb6 - fb7 == 0
}
