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
	if !ok || !every(row.Body, symbolic.Rat.IsShortDecimal) || !(row.Lower.Below() < 0.5 && 0.5 < row.Upper.Above()) ||
		len(row.Facts) != 2 {
		t.Errorf("got %v", row)
	}
}

func TestNoRowPinsAFactor(t *testing.T) {
	for text, want := range map[string]bool{
		"x*y == 0.012933809*x": false, "x*y*z == 3*x*z": false,
		"x*y <= 3*x": true, "x*y == 3*x + 1": true, "x*y == x*z": true, "x*y == 3*x; binary x": true,
	} {
		if _, _, written := prepare(t, text); written != want {
			t.Errorf("%s: written is %v", text, written)
		}
	}
}
