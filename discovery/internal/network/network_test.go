package network_test

import (
	"testing"

	"github.com/grcfind/grcfind/discovery/internal/network"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/presolve"
)

func viewOf(t *testing.T, text string) *network.View {
	t.Helper()
	presolved := presolve.Run(t.Context(), models.Parse(t, text))
	x := view.New(presolved.Ledger, presolved.Rows, presolved.Objective)
	propagation.Propagate(t.Context(), x.Ledger, x.Rows)
	return network.New(x)
}

func TestALoopOfPipesIsOneNetwork(t *testing.T) {
	const pipes = `-9 <= p, q, r <= 9; 0 <= g, h, k <= 50; p + q == 3; p - r == 1; q + r == 2
		g - h == p*abs(p); 2*g - 2*k == 6*q*abs(q); `
	for law, want := range map[string]int{"h - k == r*abs(r)": 3, "h*k == r*abs(r)": 2} {
		found := viewOf(t, pipes+law).Piping(t.Context())
		if len(found) != 1 || len(found[0].Pipes) != want {
			t.Errorf("%s: %d networks, not one of %d pipes", law, len(found), want)
		}
	}
}

func TestAPoolHasABlendForEachQuality(t *testing.T) {
	pools := viewOf(t, "0 <= a, b, x, y, c, d <= 9; a + b == x + y; c*(x + y) == 3*a + b; d*(x + y) == a + 2*b").Pools()
	if len(pools) != 1 || len(pools[0].Blends) != 2 {
		t.Errorf("found %d pools: %v", len(pools), pools)
	}
}

func TestASplitterKnowsItsFractions(t *testing.T) {
	found := viewOf(t, "0 <= s, u <= 1; 0 <= f, g <= 9; s + u == 1; s*f + 2*u*g <= 3; u*f - s*g >= 1").Splitters()
	if len(found) != 1 || len(found[0].Flows) != 2 || len(found[0].Factors) != 2 || !found[0].ByFractions {
		t.Errorf("found %d splitters: %v", len(found), found)
	}
}

// Presolve numbers the variables that it makes after the products, so a name may stand second in its row.
func TestUnitsAreReadWhateverTheSignOfANamedFlow(t *testing.T) {
	const units = `min F + G; 0 <= a, b, ab, ba, x, y, F, G, c, d <= 1000; a + b == 10; F == a + ba; F == ab + x; G == b + ab; G == ba + y
		G*d == 0.1*(100*b + ab*c); F*c == 0.1*(100*a + ba*d); `
	for _, exit := range []string{
		"0 <= load <= 900; load == x*c; load + y*d <= 10",
		"-900 <= load <= 0; -load == x*c; y*d - load <= 10",
	} {
		m := viewOf(t, units+exit).FindMixing()
		if m == nil || len(m.Nodes) != 2 || !m.Nodes[0].Treats() || !m.Nodes[1].Treats() || len(m.Nodes[0].Inlet)+len(m.Nodes[1].Inlet) != 4 || len(m.Exits) != 1 {
			t.Errorf("%s: found %+v", exit, m)
		}
	}
}
