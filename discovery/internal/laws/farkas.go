package laws

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/program"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic"
)

// change says that a node raises the value of its stream by at least gain - price*flow.
type change struct {
	price, gain  symbolic.Rat
	certificates []certificate // by plane
}

// certificate shows that for one plane of the outlet, as in Farkas's lemma. It has weights that add up to 1 on the
// inlet's planes, and nonnegative ones on the node's limits, so that for every stream x that enters
//
//	plane(what x becomes) + price*flow >= sum(weight*inlet plane(x)) + sum(weight*limit(x)) + gain
//
// An average of planes is at least their minimum, and each limit is nonnegative.
type certificate struct {
	planes, limits []part
	price, gain    symbolic.Rat
}

type part struct {
	index  int
	weight symbolic.Rat
}

// changeAt keeps to the given price if it can, and then makes the gain as large as it can.
func (m *plant) changeAt(ctx context.Context, n *network.Node, w valueFunction, price symbolic.Rat) change {
	c, search := change{price: price}, farkasLP{plant: m, node: n, value: w, price: price}
	defer search.close()
	for i, p := range w {
		found := search.certificate(ctx, p)
		if c.certificates = append(c.certificates, found); found.price.Cmp(c.price) > 0 {
			c.price = derive.RoundUp(found.price)
		}
		if i == 0 || found.gain.Cmp(c.gain) < 0 {
			c.gain = derive.RoundDown(found.gain)
		}
	}
	return c
}

type farkasLP struct {
	plant *plant
	node  *network.Node
	value valueFunction
	price symbolic.Rat
	// Program is the LP for an average of planes and multiples of limits. Its rows are the entries of the vector, and
	// their sum.
	*program.Program
}

func (c *farkasLP) close() {
	if c.Program != nil {
		c.Close()
	}
}

func (c *farkasLP) certificate(ctx context.Context, p plane) certificate {
	outlet, gain := make(plane, len(p)), symbolic.Rat{} // as a function of the inflow
	for j := range p {
		outlet[j], gain = p[j].Mul(c.node.Factor[j]), gain.Add(p[j].Mul(c.node.Load[j]))
	}
	if !c.node.Loads() || !gain.IsZero() {
		for i, q := range c.value {
			if isBelow(q[1:], outlet[1:]) && q[0].Cmp(outlet[0].Add(c.price)) <= 0 {
				return certificate{planes: []part{{i, plusOne}}, gain: gain}
			}
		}
	}
	if found, ok := c.settle(outlet, gain, c.search(ctx, outlet)); ok {
		return found
	}
	found, _ := c.settle(outlet, gain, certificate{planes: []part{{0, plusOne}}})
	return found
}

func isBelow(p, q plane) bool {
	for j := range p {
		if p[j].Cmp(q[j]) > 0 {
			return false
		}
	}
	return true
}

// settle works out the exact price and gain of a certificate. It fails if the certificate counts some component too
// much.
func (c *farkasLP) settle(outlet plane, gain symbolic.Rat, found certificate) (certificate, bool) {
	rest := slices.Clone(outlet)
	subtract := func(weight symbolic.Rat, coefs []symbolic.Rat) {
		for j := range rest {
			rest[j] = rest[j].Sub(weight.Mul(coefs[j]))
		}
	}
	for _, p := range found.planes {
		subtract(p.weight, c.value[p.index])
	}
	for _, p := range found.limits {
		subtract(p.weight, c.node.Limits[p.index].Coefs)
		gain = gain.Sub(p.weight.Mul(c.node.Limits[p.index].Constant))
	}
	// An upper limit on the flow turns a price that is only rounding into a loss of gain.
	const rounding = 1e-5
	excess := rest[0].Add(c.price).Neg()
	for i, limit := range c.node.Limits {
		onlyFlow := !slices.ContainsFunc(limit.Coefs[1:], func(x symbolic.Rat) bool { return !x.IsZero() })
		if excess.Sign() > 0 && excess.Float() < rounding*c.value[0][0].Float() && onlyFlow && limit.Coefs[0].Sign() < 0 &&
			c.node.Loads() {
			weight := excess.Quo(limit.Coefs[0].Neg())
			found.limits, gain = append(found.limits, part{i, weight}), gain.Sub(weight.Mul(limit.Constant))
			rest[0], excess = c.price.Neg(), symbolic.Rat{}
		}
	}
	found.price, found.gain = rest[0].Neg(), gain
	return found, len(found.planes) > 0 &&
		!slices.ContainsFunc(rest[1:], func(x symbolic.Rat) bool { return x.Sign() < 0 })
}

// search solves the LP, with a margin that rounding its answer cannot use up.
func (c *farkasLP) search(ctx context.Context, outlet plane) (found certificate) {
	const margin, negligible, weightDigits = 1e-7, 1e-10, 11
	if c.Program == nil {
		c.build()
	}
	units := c.units()
	c.Engine().SetRowBounds(0, math.Inf(-1), outlet[0].Add(c.price).Float()/units[0])
	for j := 1; j < len(outlet); j++ {
		c.Engine().SetRowBounds(j, math.Inf(-1), (1-margin)*outlet[j].Float()/units[j])
	}
	if !c.Solve(ctx) {
		return certificate{}
	}
	left := plusOne
	for i, x := range c.Engine().Primal()[1:] {
		switch {
		case x < negligible:
		case i < len(c.value):
			found.planes = append(found.planes, part{i, symbolic.Rounded(x, weightDigits)})
			left = left.Sub(found.planes[len(found.planes)-1].weight)
		default:
			found.limits = append(found.limits, part{
				i - len(c.value), symbolic.Rounded((1+margin)*x*c.weightOf(i-len(c.value), units), weightDigits),
			})
		}
	}
	if slices.SortFunc(found.planes, func(a, b part) int { return b.weight.Cmp(a.weight) }); len(found.planes) > 0 {
		found.planes[0].weight = found.planes[0].weight.Add(left)
	}
	return found
}

// units returns the largest coefficient that a plane gives each entry, or 1.
func (c *farkasLP) units() []float64 {
	units := make([]float64, len(c.value[0]))
	for j := range units {
		for _, p := range c.value {
			units[j] = max(units[j], p[j].Float())
		}
		if units[j] == 0 {
			units[j] = 1
		}
	}
	return units
}

// weightOf returns the multiple of a limit whose largest coefficient is one unit.
func (c *farkasLP) weightOf(limit int, units []float64) float64 {
	largest := 0.0
	for j, x := range c.node.Limits[limit].Coefs {
		largest = max(largest, math.Abs(x.Float())/units[j])
	}
	return 1 / largest
}

// build makes the columns: a rise of the price, the planes and the limits. Only a node with a load seeks a gain. Any
// other seeks the least price, with the limits that do not depend on the size of its flow.
func (c *farkasLP) build() {
	const dearPrice = 1e3
	units, size := c.units(), len(c.value[0])
	c.Program = program.New(c.plant.View, c.plant.engine)
	rows := make([]lp.Row, size+1)
	add := func(column lp.Column, coefs []float64) {
		at := c.AddColumn(column)
		for j, x := range coefs {
			if x != 0 {
				rows[j].Index, rows[j].Value = append(rows[j].Index, at), append(rows[j].Value, x)
			}
		}
	}
	inUnits := func(coefs []symbolic.Rat, weight float64) []float64 {
		values := floats(coefs)
		for j := range values {
			values[j] *= weight / units[j]
		}
		return values
	}
	add(lp.Column{Cost: dearPrice, Upper: math.Inf(1)}, []float64{-1})
	for _, p := range c.value {
		add(lp.Column{Upper: 1}, append(inUnits(p, 1), 1))
	}
	costs, largest := make([]float64, len(c.node.Limits)), math.SmallestNonzeroFloat64
	for i, limit := range c.node.Limits {
		costs[i] = c.weightOf(i, units) * limit.Constant.Float()
		largest = max(largest, math.Abs(costs[i]))
	}
	for i, limit := range c.node.Limits {
		column := lp.Column{Cost: costs[i] / largest, Upper: math.Inf(1)}
		if !c.node.Loads() && !limit.Constant.IsZero() {
			column.Upper = 0
		}
		add(column, inUnits(limit.Coefs, c.weightOf(i, units)))
	}
	rows[size].Lower, rows[size].Upper = 1, 1
	for _, row := range rows {
		c.AddRow(row)
	}
}
