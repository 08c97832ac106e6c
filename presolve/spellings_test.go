package presolve_test

import (
	"slices"
	"testing"

	"github.com/grcfind/grcfind/internal/shorthand"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/presolve"
)

func TestARowThatWasAddedToAnotherIsTakenOutAgain(t *testing.T) {
	const bounds = "0 <= a, b, c, d, F, G, x <= 9; F*x == 2*a + 3*c*d; "
	for _, c := range []struct{ rows, want string }{
		{"F == a + b; F + F*x == 3*a + b + 3*c*d + G - c - d", "G == c + d"},
		{"F == a + b + c; G + F == 2*a + b + c + d*x", "G == a + d*x"},
		{"F == a + b + c; G == a + b", "F == a + b + c"}, // no sum, although the two overlap
		{"G == a + b + c + d + F; G*x == a + b + c + d", "G == a + b + c + d + F"},
		{"F^2 - G^2 == a^3; F^2 - G^2 == b^3", "F^2 - G^2 == a^3"},
		{"F^2 - G^2 == a^3; F^2 - G^2 == b^3", "F^2 - G^2 == b^3"},
	} {
		r := presolve.Run(t.Context(), models.Parse(t, bounds+c.rows))
		models.Expect(t, r.Ledger, r.Rows, c.want)
	}
}

func TestAChoiceMayBeStatedAsAnSOSSet(t *testing.T) {
	const unit = `0 <= y, z <= 1; 0 <= in, out, lost <= 10
		in - out - lost <= 50*(1 - y); in - out - lost >= -50*(1 - y); in <= 10*y; out <= 10*y; lost <= 10*y; min in*out; `
	for _, c := range []struct {
		row      string
		order    int
		isChoice bool
	}{{"y + z == 1", 1, true}, {"y + z == 1", 2, false}, {"y + z <= 1", 1, false}, {"2*y + z == 1", 1, false}} {
		m := models.Parse(t, unit+c.row)
		m.SetConditions(model.Conditions{Sets: []model.SOS{{Type: c.order, Members: []int{0, 1}}}})
		r := presolve.Run(t.Context(), m)
		shared, _ := r.InEveryCase(t.Context())
		balance := models.Claim(t, r.Ledger, "in == out + lost")
		found := slices.ContainsFunc(shared, func(s presolve.Shared) bool {
			return shorthand.States(r.Ledger, s.Facts, balance)
		})
		if found != c.isChoice {
			t.Errorf("%s in a set of type %d: the balance is found: %v", c.row, c.order, found)
		}
	}
}
