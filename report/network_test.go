package report

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/discovery"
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
		parts := fmt.Sprint(drawn.Nodes, drawn.Edges)
		if at < 0 || !strings.Contains(parts, fmt.Sprint("law", at)) || drawn.Edges[0].Arrow == "" {
			t.Errorf("%s is not on %+v", c.law, drawn)
		}
	}
}

func TestEveryPlantedNetworkIsDrawnWithinItsFrame(t *testing.T) {
	for _, family := range []planted.Family{
		planted.Pipes, planted.Station, planted.Exchangers, planted.Treatment, planted.Water,
	} {
		for seed := range uint64(6) {
			m, _ := family.Generate(seed, planted.Style(seed%2))
			a, err := grcfind.Suggest(t.Context(), m, grcfind.Options{})
			if err != nil {
				t.Fatal(err)
			}
			for _, n := range findStructure(a).Networks {
				isOutside := func(p node) bool { return !(p.X > 0 && p.X < networkWidth && p.Y > 0 && p.Y < n.Height) }
				if slices.ContainsFunc(n.Nodes, isOutside) {
					t.Errorf("%s: got %+v", m.Name, n.Nodes)
				}
			}
			page := render(t, func(w io.Writer, a *grcfind.Analysis) error { return HTML(w, a, nil) }, a)
			if strings.Contains(page, "NaN") {
				t.Errorf("%s has no place for something", m.Name)
			}
		}
	}
}

func TestThePeriodsBalancesAreDrawnOnce(t *testing.T) {
	const period = "a# + b# == 9; a# == c# + d#; c# + b# == e#; d# + e# == f#; "
	text := "min f1 + f2; " + strings.ReplaceAll(period, "#", "1") + strings.ReplaceAll(period, "#", "2") + "a1*a2 >= 1"
	a := &grcfind.Analysis{Original: models.Parse(t, text)}
	for _, row := range a.Original.Constraints {
		a.Constraints = append(a.Constraints, grcfind.Candidate{Rule: "heat", From: []string{row.Name}, Kept: true})
	}
	drawn := findStructure(a).Networks
	if len(drawn) != 1 || len(drawn[0].Nodes) != 4 || len(drawn[0].Edges) != 5 ||
		!strings.Contains(drawn[0].Caption, "2 such") {
		t.Errorf("got %+v", drawn)
	}
}

func TestNoArcOfADenseNetworkCrossesALabel(t *testing.T) {
	n := discovery.Network{Kind: "mixing"}
	for i := range 11 {
		role := []string{"source", "treatment", "outlet"}[i/5]
		n.Nodes = append(n.Nodes, discovery.NetworkPart{Role: role, Name: fmt.Sprint("treated_flow_", i)})
		for to := 5; to <= 10 && i < 10; to++ {
			n.Arcs = append(n.Arcs, discovery.NetworkArc{NetworkPart: discovery.NetworkPart{Role: "stream"}, From: i, To: to})
		}
	}
	drawn := drawNetwork(n, nil)
	for _, e := range drawn.Edges {
		for _, p := range pointsOn(t, e.Path) {
			for _, node := range drawn.Nodes {
				x, y := p.X-node.X, p.Y-node.Y-node.LabelAt.Y
				if math.Abs(x) < float64(len(node.Label))*letterWidth/2 && y < 2 && y > 2-labelHeight {
					t.Fatalf("%s crosses the label %s", e.Path, node.Label)
				}
			}
		}
	}
}

// pointsOn samples a path of moves, horizontal lines and cubic curves.
func pointsOn(t *testing.T, path string) (points []position) {
	var here position
	for _, step := range regexp.MustCompile(`[MHC][^MHC]+`).FindAllString(path, -1) {
		var c [4]position
		c[0] = here
		var err error
		switch step[0] {
		case 'M':
			_, err = fmt.Sscan(step[1:], &here.X, &here.Y)
			c = [4]position{here, here, here, here}
		case 'H':
			_, err = fmt.Sscan(step[1:], &here.X)
			c[1], c[2], c[3] = c[0], here, here
		default:
			_, err = fmt.Sscan(step[1:], &c[1].X, &c[1].Y, &c[2].X, &c[2].Y, &c[3].X, &c[3].Y)
		}
		if here = c[3]; err != nil {
			t.Fatal(err)
		}
		for s := 0.0; s <= 1; s += 0.02 {
			var p position
			bernstein := []float64{(1 - s) * (1 - s) * (1 - s), 3 * s * (1 - s) * (1 - s), 3 * s * s * (1 - s), s * s * s}
			for k, weight := range bernstein {
				p.X, p.Y = p.X+weight*c[k].X, p.Y+weight*c[k].Y
			}
			points = append(points, p)
		}
	}
	return points
}

func TestAGridIsDrawnWithItsCones(t *testing.T) {
	const line = "min p; 0.9 <= u, v <= 1.1; -1 <= d <= 1; 0.5 <= p <= 1; p == 2*u^2 - 2*u*v*cos(d) + 5*u*v*sin(d)"
	a, err := grcfind.Suggest(t.Context(), models.Parse(t, line), grcfind.Options{})
	if err != nil {
		t.Fatal(err)
	}
	drawn := findStructure(a).Networks
	isCones := func(l law) bool { return l.Rule == "voltage-cones" }
	if len(drawn) != 1 || len(drawn[0].Nodes) != 2 || len(drawn[0].Edges) != 1 ||
		!slices.ContainsFunc(drawn[0].Laws, isCones) {
		t.Errorf("got %+v", drawn)
	}
}
