package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/testkit/planted"
)

func TestANetworkIsDrawnWithItsRolesDirectionsAndLaws(t *testing.T) {
	for _, c := range []struct{ model, arcs, law string }{
		{
			`min F; 0 <= a, b, x, y, z, F, G, c, d <= 1000; G == a + b; a + b >= 10; G*d == 100*a + 20*b; G == y + z; F == y
			F*c == 0.1*y*d; F == x; x*c + z*d <= 100`,
			"[pool>outlet pool>treatment source>pool source>pool treatment>outlet]", "treatment",
		},
		{
			`min 10*d^1.25 + 10*e^1.25; 0.1 <= d, e <= 2; 0 <= h, k <= 30; 0 <= p, q <= 9; 0 <= s <= 1
			30 - h == p^2/d^5; h - k == q^2/e^5; p - q == 1; q + s == 2`,
			"[junction>junction reservoir>junction]", "tellegen",
		},
		{
			`min A - q; binary z; 0 <= q <= 900; 0 <= A <= 99; 10 <= a, b <= 200; 300 <= h, c <= 500; q <= 900*z
			10*(500 - h) == q; 20*(c - 300) == q; a <= 500 - c + 200*(1 - z); b <= h - 300 + 200*(1 - z); A == 2*q/(a + b)`,
			"[hot stage>cold stage]", "stream-curve",
		},
	} {
		a, err := grcfind.Suggest(t.Context(), models.Parse(t, c.model), grcfind.Options{})
		if err != nil || len(a.Networks) != 1 {
			t.Fatalf("%s: %v, %v", c.law, a.Networks, err)
		}
		var arcs []string
		for _, arc := range a.Networks[0].Arcs {
			arcs = append(arcs, a.Networks[0].Nodes[arc.From].Role+">"+a.Networks[0].Nodes[arc.To].Role)
		}
		if slices.Sort(arcs); fmt.Sprint(arcs) != c.arcs {
			t.Errorf("%s: got %v", c.law, arcs)
		}
		drawn := findStructure(a).Networks[0]
		at := slices.IndexFunc(drawn.Laws, func(l law) bool { return l.Rule == c.law })
		if at < 0 || !strings.Contains(fmt.Sprint(drawn.Nodes, drawn.Edges), fmt.Sprint("law", at)) || drawn.Edges[0].Arrow == "" {
			t.Errorf("%s is not on %+v", c.law, drawn)
		}
	}
}

func TestEveryPlantedNetworkIsDrawnWithinItsFrame(t *testing.T) {
	for _, family := range []planted.Family{planted.Pipes, planted.Station, planted.Exchangers, planted.Treatment, planted.Water} {
		for seed := range uint64(6) {
			m, _ := family.Generate(seed, planted.Style(seed%2))
			a, err := grcfind.Suggest(t.Context(), m, grcfind.Options{})
			if err != nil {
				t.Fatal(err)
			}
			for _, n := range findStructure(a).Networks {
				if slices.ContainsFunc(n.Nodes, func(p node) bool { return !(p.X > 0 && p.X < networkWidth && p.Y > 0 && p.Y < n.Height) }) {
					t.Errorf("%s: got %+v", m.Name, n.Nodes)
				}
			}
			if page := render(t, func(w io.Writer, a *grcfind.Analysis) error { return HTML(w, a, nil) }, a); strings.Contains(page, "NaN") {
				t.Errorf("%s has no place for something", m.Name)
			}
		}
	}
}
