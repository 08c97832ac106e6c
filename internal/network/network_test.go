package network_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/presolve"
)

// find returns the graphs that one recogniser finds in a presolved model. Each balance of theirs must be provable.
func find(t *testing.T, recogniser string, m *model.Model) []*network.Graph {
	t.Helper()
	presolved := presolve.Run(t.Context(), m)
	v := view.New(presolved.Ledger, presolved.Rows, presolved.Objective)
	propagation.Propagate(t.Context(), v.Ledger, v.Rows)
	graphs := network.Find(t.Context(), v)[recogniser]
	for _, g := range graphs {
		for _, n := range g.Nodes {
			if g.Kind != "pipes" { // there a demand that may be exceeded has the other sign
				for _, balance := range n.Balances {
					v.Show(balance)
				}
			}
			for _, a := range n.In {
				if a.To != n || !slices.Contains(a.From.Out, a) || !slices.Contains(g.Arcs, a) {
					t.Errorf("%s: an arc into a %s is not linked", m.Name, n.Role)
				}
			}
		}
	}
	if v.Failures > 0 {
		t.Errorf("%s: %d proofs failed: %v", m.Name, v.Failures, v.Cause)
	}
	return graphs
}

// outline lists the arcs of some graphs by the roles of their ends, in an order that no spelling changes.
func outline(graphs []*network.Graph) string {
	var arcs []string
	for _, g := range graphs {
		for _, a := range g.Arcs {
			arcs = append(arcs, a.From.Role+">"+a.To.Role)
		}
	}
	slices.Sort(arcs)
	return strings.Join(arcs, ", ")
}

const (
	loop = `-9 <= p, q, r <= 9; 0 <= g, h, k <= 50; p + q == 3; p - r == 1; q + r == 2
		g - h == p*abs(p); 2*g - 2*k == 6*q*abs(q); `
	pumps = `binary y z; 0 <= p, q <= 1; 0 <= Q <= 2; 1 <= r <= 9; Q == p + q; p <= y; q <= z
		9 - p^2 - r <= 20*(1 - y); 9 - p^2 - r >= -20*(1 - y); 8 - q^2 - r <= 20*(1 - z); `
	units = `min F + G; 0 <= a, b, ab, ba, x, y, F, G, c, d <= 1000; a + b == 10; F == a + ba; F == ab + x
		G == b + ab; G == ba + y; G*d == 0.1*(100*b + ab*c); F*c == 0.1*(100*a + ba*d); `
	treatment = "source>treatment, source>treatment, treatment>outlet, treatment>outlet, " +
		"treatment>treatment, treatment>treatment"
	exchanger = `min A - q; binary z; 0 <= q <= 900; 0 <= A <= 99; 10 <= a, b <= 200; 300 <= h, c <= 500; q <= 900*z
		10*(500 - h) == q; 20*(c - 300) == q; a <= 500 - c + 200*(1 - z); b <= h - 300 + 200*(1 - z); `
)

func TestEachRecogniserFindsItsNetworkAndNoNearMiss(t *testing.T) {
	for _, c := range []struct{ recogniser, model, want string }{
		{"pipes", loop + "h - k == r*abs(r)", "junction>junction, junction>junction, junction>junction"},
		{"pipes", loop + "h*k == r*abs(r)", "junction>junction, junction>junction"},
		{"pipes", "0 <= p, q, h <= 9; 9 - h == p^2; 8 - h == q^2; p + q == 1", "reservoir>junction, reservoir>junction"},
		{"pipes", "min d; 1 <= d, u, v <= 9; u^2 - v^2 == 4/d^5", "junction>junction"},
		{"pipes", "min u; 1 <= d, u, v <= 9; u^2 - v^2 == 4/d^5", ""},
		{"pooling", "0 <= a, b, x <= 9; 0 <= y <= 5; a + b == x + y; c*(x + y) == 3*a - b",
			"pool>source, pool>source, source>pool, source>pool"},
		{"pooling", "0 <= a, b, x, y <= 9; a + b == x + y; c*(x + 2*y) == 3*a + b", ""},
		{"splitters", "0 <= s, u <= 1; 0 <= f, g <= 9; s + u == 1; s*f + 2*u*g <= 3; u*f - s*g >= 1",
			"stream>outlet, stream>outlet"},
		{"splitters", "min a*c - b*c; 0 <= a, b, f, c <= 9; f == a + b", "splitter>outlet, splitter>outlet"},
		{"splitters", "min a*c - b*c; 0 <= a, b, f, c <= 9; f >= a + b", ""},
		{"stations", pumps + "8 - q^2 - r >= -20*(1 - z)", "pump>mixer, pump>mixer, splitter>pump, splitter>pump"},
		{"stations", pumps + "r <= 8", ""},
		{"mixtures", units + "0 <= load <= 900; load == x*c; load + y*d <= 10", treatment},
		{"mixtures", units + "-900 <= load <= 0; -load == x*c; y*d - load <= 10", treatment},
		{
			"mixtures", `0 <= a, b, c, d, x, y, u, w, p, q <= 9; a + b == x + y; p*(x + y) == 3*a + b; p*x <= 2*x
				c + d == u + w; q*(u + w) == 2*c + d; q*u <= 1.5*u`,
			"pool>outlet, pool>outlet, pool>outlet, pool>outlet, source>pool, source>pool, source>pool, source>pool",
		},
		{"exchangers", exchanger + "A == q/sqrt(a*b)", "hot stage>cold stage"},
		{"exchangers", exchanger + "A == q/a", ""},
		{"power-flow", "0.9 <= u, v <= 1.1; 0 <= p <= 1; p == 2*u^2 - 2*u*v*cos(d) + 5*u*v*sin(d)", "bus>bus"},
		{"power-flow", "1 <= r <= 2; r*cos(d) >= 1; r*sin(d) >= 0.5", ""},
	} {
		if got := outline(find(t, c.recogniser, models.Parse(t, c.model))); got != c.want {
			t.Errorf("%s: got %q, want %q", c.model, got, c.want)
		}
	}
}

func TestShufflingAndRescalingKeepAGraphsArcs(t *testing.T) {
	for recogniser, family := range map[string]planted.Family{
		"pipes": planted.Pipes, "stations": planted.Station, "exchangers": planted.Exchangers, "mixtures": planted.Treatment,
	} {
		arcs := func(m *model.Model) (count int) {
			for _, g := range find(t, recogniser, m) {
				count += len(g.Arcs)
			}
			return count
		}
		for seed := range uint64(10) {
			m, _ := family.Generate(seed, planted.Plain)
			shuffled, _ := planted.Shuffle(m, seed)
			rescaled, _ := planted.Rescale(shuffled, seed)
			if want, got := arcs(m), arcs(rescaled); want == 0 || got != want {
				t.Errorf("%s has %d arcs, and %d in disguise", m.Name, want, got)
			}
		}
	}
}

func TestAPoolIsASiteForEachQuality(t *testing.T) {
	m := models.Parse(t, "0 <= a, b, x, y, c, d <= 9; a + b == x + y; c*(x + y) == 3*a + b; d*(x + y) == 2*b")
	var grades []string
	for _, site := range find(t, "pooling", m)[0].Sites("pool") {
		for _, grade := range site.Parts["instate"] {
			grades = append(grades, grade.Lead().String())
		}
	}
	if got := strings.Join(grades, " "); got != "3 1 0 2" {
		t.Errorf("the sources have the grades %s", got)
	}
}
