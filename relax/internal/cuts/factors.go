package cuts

import (
	"math"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
)

var boundFactors = separator{
	Name: "bound-factors", Doc: "The discovered products of a row and a variable's bound (RLT), made again from each box.",
	Run: method{InEveryRound, stateless(func(s *Drafter) {
		for i := 0; i < len(s.domain.Graph.Products) && !s.ConvexOnly; i++ {
			s.domain.Work.Add(len(s.domain.Graph.Products[i].Index), work.Entry)
			s.Offer(program.Recipe{Kind: program.ProductCut, Source: int32(i), Variant: lifted.Below}, s.Tolerance)
			s.Offer(program.Recipe{Kind: program.ProductCut, Source: int32(i), Variant: lifted.Above}, s.Tolerance)
		}
	})},
}

// boundFactorCut writes Row*(x - bound) >= 0 for the side below, and <= 0 for the side above.
func boundFactorCut(p *lifted.BoundProduct, row *lifted.Linear, bound float64, s lifted.Side) bool {
	if math.Abs(bound) > steepestCut {
		return false
	}
	row.Reset(sideOf(span{}, s))
	for i, c := range p.Index {
		row.Push(c, p.Times[i].Sub(p.Plain[i].Scale(bound)))
	}
	return true
}
