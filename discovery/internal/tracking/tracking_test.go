package tracking

import (
	"fmt"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/presolve"
	"github.com/grcfind/grcfind/proof"
)

func find(t *testing.T, text string) (*proof.Ledger, []proof.Fact) {
	t.Helper()
	l := models.Ledger(t, text)
	v := view.Of(l)
	groups := Find(t.Context(), &proposal.Pass{View: v, Presolved: &presolve.Result{Rows: v.Rows}})
	if v.Failures > 0 {
		t.Errorf("%d steps were refused: %v", v.Failures, v.Cause)
	}
	if len(groups) == 0 {
		return l, nil
	}
	return l, groups[0].Facts
}

const firstPeriod = "0 <= v1, v2, a1, a2, d1, d2 <= 9; 1 <= q1, q2 <= 3; " +
	"v1 == 2 + a1; v1*q1 == 2 + 3*a1; v2 == v1 + a2 - d2; "

func TestADrawHoldsTheParcelsOfItsTank(t *testing.T) {
	l, facts := find(t, firstPeriod+"v2*q2 == v1*q1 + 3*a2 - d2*q2")
	models.Expect(t, l, facts, "d2*q2 == 3*parcel1_d2 + parcel2_d2", "parcel1_v2 + parcel1_d2 == parcel1_v1 + a2")
}

func TestADrawOfTheLastQualityNeedsItsBinaries(t *testing.T) {
	const lagged = firstPeriod + "v2*q2 == v1*q1 + 3*a2 - d2*q1; binary z; a2 <= 9*z; "
	l, facts := find(t, lagged+"d2 <= 9 - 9*z")
	models.Expect(t, l, facts, "d2*q1 == 3*parcel1_d2 + parcel2_d2", "parcel2_d2 <= parcel2_v1")
	l, _ = find(t, lagged+"d2 <= 10 - 9*z")
	if _, split := l.Variable("parcel1_v2"); split {
		t.Error("a tank that may give more than it held was given shares")
	}
}

func TestTheRowsGrowLinearlyThoughEachPeriodBringsAParcel(t *testing.T) {
	rows := func(periods int) int {
		text := []string{"0 <= v0 <= 9; 1 <= q0 <= 2"}
		for i := 1; i <= periods; i++ {
			text = append(
				text,
				fmt.Sprintf("0 <= v%d, a%[1]d, d%[1]d <= 9; 1 <= q%[1]d <= 2; v%[1]d == v%[2]d + a%[1]d - d%[1]d; "+
					"v%[1]d*q%[1]d == v%[2]d*q%[2]d + 1.%03[1]d*a%[1]d - d%[1]d*q%[1]d", i, i-1),
			)
		}
		_, facts := find(t, strings.Join(text, "; "))
		return len(facts)
	}
	if short, long := rows(mostParcels), rows(3*mostParcels); short == 0 || long > 4*short {
		t.Errorf("three times the periods take %d rows against %d", long, short)
	}
}
