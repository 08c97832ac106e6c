package composite

import (
	"testing"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
)

func find(t *testing.T, source proposal.Source, text string) (*proof.Ledger, []proof.Fact) {
	l := models.Ledger(t, text)
	pass := &proposal.Pass{View: view.Of(l)}
	var facts []proof.Fact
	for _, g := range source(t.Context(), pass) {
		facts = append(facts, g.Facts...)
	}
	if pass.Failures > 0 {
		t.Errorf("%d proofs failed", pass.Failures)
	}
	return l, facts
}

func TestAPoolGetsThePQRows(t *testing.T) {
	l, facts := find(t, Pooling, "0 <= a, b, x, y <= 100; a + b == x + y; p*(x + y) == 3*a + b")
	models.Expect(t, l, facts, "share_a + share_b == 1", "share_a*(x + y) == a", "p*x == 3*share_a*x + share_b*x")
}

func TestALineGetsJabrsCone(t *testing.T) {
	l, facts := find(t, PowerFlow, "0.9 <= u, v <= 1.1; p == 2*u^2 - 2*u*v*cos(d) + 5*u*v*sin(d)")
	models.Expect(t, l, facts, "p == 2*w_u - 2*c_u_v + 5*s_u_v", "c_u_v^2 + s_u_v^2 <= w_u*w_v")
}

func TestASplitterGetsFractions(t *testing.T) {
	l, facts := find(t, Splitters, "min a*c - b*c; 0 <= a, b, f, c <= 9; f == a + b")
	models.Expect(t, l, facts, "split_a + split_b == 1", "split_a*f == a", "split_a*flow_c == a*c")
}
