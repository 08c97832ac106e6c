package composite

import (
	"testing"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
)

func find(t *testing.T, source proposal.Source, text string) (*proof.Ledger, []proof.Fact) {
	l := models.Ledger(t, text)
	pass := &proposal.Pass{View: view.Of(l)}
	pass.Networks = network.Find(t.Context(), pass.View)
	var facts []proof.Fact
	for _, g := range source(t.Context(), pass) {
		facts = append(facts, g.Facts...)
	}
	if pass.Failures > 0 {
		t.Errorf("%d proofs failed", pass.Failures)
	}
	return l, facts
}

func TestALineGetsJabrsCone(t *testing.T) {
	l, facts := find(t, PowerFlow, "0.9 <= u, v <= 1.1; p == 2*u^2 - 2*u*v*cos(d) + 5*u*v*sin(d)")
	models.Expect(t, l, facts, "p == 2*w_u - 2*c_u_v + 5*s_u_v", "c_u_v^2 + s_u_v^2 <= w_u*w_v")
}
