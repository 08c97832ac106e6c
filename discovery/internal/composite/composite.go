package composite

import (
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	plusOne  = symbolic.Int(1)
	minusOne = symbolic.Int(-1)
)

// sharesOf makes a share for each term of a sum of flows.
func sharesOf(v *view.View, stem string, sum symbolic.Poly) derive.Shares {
	var names []string
	var parts []symbolic.Poly
	for i, t := range sum {
		names, parts = append(names, v.NameAfter(stem, v.Ring.FirstAtom(t.Mono))), append(parts, sum[i:i+1])
	}
	return v.DefineShares(names, parts)
}
