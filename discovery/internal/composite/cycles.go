package composite

import (
	"context"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// maxTriangles limits the cycles used, for a model in which every pair of buses is joined.
const maxTriangles = 200

// triangles returns, for three lines in a cycle, the real and imaginary parts of W_ij*W_jk == w_j*W_ik, where W is
// c + i*s.
func (g *grid) triangles(ctx context.Context) []proof.Fact {
	at, between := map[*network.Node][]line{}, map[[2]*network.Node]line{}
	for _, l := range g.lines {
		if len(l.To.Variables) > 0 {
			at[l.From], between[[2]*network.Node{l.From, l.To}] = append(at[l.From], l), l
		}
	}
	var rows []proof.Fact
	tried := 0
	for _, first := range g.lines {
		for _, second := range at[first.To] {
			third, closes := between[[2]*network.Node{first.From, second.To}]
			if closes && tried < maxTriangles && ctx.Err() == nil {
				tried++
				rows = append(rows, g.triangle(first, second, third)...)
			}
		}
	}
	return rows
}

// triangle tries each direction of the second and third line, which the model does not tell.
func (g *grid) triangle(a, b, sum line) []proof.Fact {
	middle := g.buses[a.To]
	for _, signs := range [][2]symbolic.Rat{
		{plusOne, plusOne}, {plusOne, minusOne}, {minusOne, plusOne}, {minusOne, minusOne},
	} {
		bSine, sumSine := b.s.Variable.Scale(signs[0]), sum.s.Variable.Scale(signs[1])
		parts := []struct {
			identity string
			claim    symbolic.Poly
		}{
			{
				"cosine-of-sum", g.Ring.Mul(middle.Variable,
					sum.c.Variable).Sub(g.Ring.Mul(a.c.Variable, b.c.Variable)).Add(g.Ring.Mul(a.s.Variable, bSine)),
			},
			{
				"sine-of-sum", g.Ring.Mul(middle.Variable, sumSine).Sub(g.Ring.Mul(a.s.Variable,
					b.c.Variable)).Sub(g.Ring.Mul(a.c.Variable, bSine)),
			},
		}
		if a.Drop != nil && !a.Drop.AddScaled(signs[0], b.Drop).Equal(sum.Drop.Scale(signs[1])) {
			continue
		}
		var rows []proof.Fact
		for _, part := range parts {
			lemma := g.expand(part.claim)
			if a.Drop == nil && !lemma.Poly.Equal(part.claim) {
				break // these are not the lines' directions
			}
			if a.Drop != nil {
				magnitudes := g.Ring.Mul(middle.Value, sum.Flow)
				lemma = lemma.Add(g.Identity(part.identity, a.Drop, b.Drop.Scale(signs[0])).Times(g.Ring, magnitudes))
			}
			rows = append(rows, g.Show(lemma))
		}
		if len(derive.Proved(rows...)) == len(parts) {
			return rows
		}
	}
	return nil
}
