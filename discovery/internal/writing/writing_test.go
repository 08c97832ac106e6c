package writing

import (
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

func prepare(t *testing.T, text string) (*proof.Ledger, Row, bool) {
	l := models.Ledger(t, text)
	row, ok := Prepare(l, l.RowFacts(0)[0])
	return l, row, ok
}

func TestThirdsAreScaledToWholeNumbers(t *testing.T) {
	l, row, ok := prepare(t, "x/3 + y/7 == 1")
	if !ok || !row.Body.Equal(models.Poly(t, l, "7*x + 3*y")) || !row.IsEquality() {
		t.Errorf("got %v", row)
	}
}

func TestRoundingWidensARow(t *testing.T) {
	_, row, ok := prepare(t, "0 <= x, y <= 1; x/1.2345678901 + y/9.8765432107 == 0.5")
	if !ok || !every(row.Body, symbolic.Rat.IsShortDecimal) || !(row.Lower.Below() < 0.5 && 0.5 < row.Upper.Above()) || len(row.Facts) != 2 {
		t.Errorf("got %v", row)
	}
}
