package explain

import (
	"slices"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/proof"
)

func TestADerivationNamesTheUsersRows(t *testing.T) {
	l := models.Ledger(t, "s + u == 1; f + s >= 0")
	fact, err := l.Combine(models.Claim(t, l, "s*f + u*f == f"),
		proof.Times(models.Poly(t, l, "f"), l.Row(0, proof.Equal)))
	if err != nil {
		t.Fatal(err)
	}
	n, facts := Narrator{Ledger: l}, []proof.Fact{fact}
	if from := n.From(facts); !slices.Equal(from, []string{"c1"}) {
		t.Errorf("it follows from %v", from)
	}
	if got := n.Derivation(facts); !slices.Equal(got, []string{"(1) Multiply `c1` by f: s*f + u*f == f."}) {
		t.Errorf("got %q", got)
	}
}
