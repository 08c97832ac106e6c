package laws

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/network"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/simplex"
	"github.com/grcfind/grcfind/symbolic"
)

// change says that a node raises the worth of its stream by at least gain - toll*flow.
type change struct {
	toll, gain symbolic.Rat
	covers     []cover // by plane
}

// cover shows that for one plane of the outlet. Within the node's limits, it lies above an average of the inlet's planes.
type cover struct {
	planes, limits []part
	toll, gain     symbolic.Rat
}

type part struct {
	index  int
	weight symbolic.Rat
}

// changeAt keeps to the given toll if it can, and then makes the gain as large as it can.
func changeAt(ctx context.Context, n *network.Node, w worth, toll symbolic.Rat) change {
	c, coverer := change{toll: toll}, coverer{node: n, worth: w, toll: toll}
	defer coverer.close()
	for i, p := range w {
		found := coverer.cover(ctx, p)
		if c.covers = append(c.covers, found); found.toll.Cmp(c.toll) > 0 {
			c.toll = derive.RoundUp(found.toll)
		}
		if i == 0 || found.gain.Cmp(c.gain) < 0 {
			c.gain = derive.RoundDown(found.gain)
		}
	}
	return c
}

type coverer struct {
	node  *network.Node
	worth worth
	toll  symbolic.Rat
	// engine holds the LP for an average of planes and multiples of limits. Its rows are the entries of the vector, and their sum.
	engine lp.Engine
}

func (c *coverer) close() {
	if c.engine != nil {
		c.engine.Close()
	}
}

func (c *coverer) cover(ctx context.Context, p plane) cover {
	outlet, gain := make(plane, len(p)), symbolic.Rat{} // as a function of the inflow
	for j := range p {
		outlet[j], gain = p[j].Mul(c.node.Factor[j]), gain.Add(p[j].Mul(c.node.Load[j]))
	}
	if !c.node.Loads() || !gain.IsZero() {
		for i, q := range c.worth {
			if isBelow(q[1:], outlet[1:]) && q[0].Cmp(outlet[0].Add(c.toll)) <= 0 {
				return cover{planes: []part{{i, plusOne}}, gain: gain}
			}
		}
	}
	if found, ok := c.settle(outlet, gain, c.search(ctx, outlet)); ok {
		return found
	}
	found, _ := c.settle(outlet, gain, cover{planes: []part{{0, plusOne}}})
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

// settle works out the exact toll and gain of a cover. It fails if the cover counts some component too much.
func (c *coverer) settle(outlet plane, gain symbolic.Rat, found cover) (cover, bool) {
	rest := slices.Clone(outlet)
	subtract := func(weight symbolic.Rat, coefs []symbolic.Rat) {
		for j := range rest {
			rest[j] = rest[j].Sub(weight.Mul(coefs[j]))
		}
	}
	for _, p := range found.planes {
		subtract(p.weight, c.worth[p.index])
	}
	for _, p := range found.limits {
		subtract(p.weight, c.node.Limits[p.index].Coefs)
		gain = gain.Sub(p.weight.Mul(c.node.Limits[p.index].Constant))
	}
	// An upper limit on the flow turns a toll that is only rounding into a loss of gain.
	const rounding = 1e-5
	excess := rest[0].Add(c.toll).Neg()
	for i, limit := range c.node.Limits {
		onlyFlow := !slices.ContainsFunc(limit.Coefs[1:], func(x symbolic.Rat) bool { return !x.IsZero() })
		if excess.Sign() > 0 && excess.Float() < rounding*c.worth[0][0].Float() && onlyFlow && limit.Coefs[0].Sign() < 0 && c.node.Loads() {
			weight := excess.Quo(limit.Coefs[0].Neg())
			found.limits, rest[0], gain, excess = append(found.limits, part{i, weight}), c.toll.Neg(), gain.Sub(weight.Mul(limit.Constant)), symbolic.Rat{}
		}
	}
	found.toll, found.gain = rest[0].Neg(), gain
	return found, len(found.planes) > 0 && !slices.ContainsFunc(rest[1:], func(x symbolic.Rat) bool { return x.Sign() < 0 })
}

// search solves the LP, with a margin that rounding its answer cannot use up.
func (c *coverer) search(ctx context.Context, outlet plane) (found cover) {
	const margin, negligible, weightDigits = 1e-7, 1e-10, 11
	if c.engine == nil {
		c.build()
	}
	units := c.units()
	c.engine.SetRowBounds(0, math.Inf(-1), outlet[0].Add(c.toll).Float()/units[0])
	for j := 1; j < len(outlet); j++ {
		c.engine.SetRowBounds(j, math.Inf(-1), (1-margin)*outlet[j].Float()/units[j])
	}
	if c.engine.Solve(ctx, lp.Limits{Iterations: 200}) != lp.Optimal {
		return cover{}
	}
	left := plusOne
	for i, x := range c.engine.Primal()[1:] {
		switch {
		case x < negligible:
		case i < len(c.worth):
			found.planes = append(found.planes, part{i, symbolic.Rounded(x, weightDigits)})
			left = left.Sub(found.planes[len(found.planes)-1].weight)
		default:
			found.limits = append(found.limits, part{i - len(c.worth), symbolic.Rounded((1+margin)*x*c.weightOf(i-len(c.worth), units), weightDigits)})
		}
	}
	if slices.SortFunc(found.planes, func(a, b part) int { return b.weight.Cmp(a.weight) }); len(found.planes) > 0 {
		found.planes[0].weight = found.planes[0].weight.Add(left)
	}
	return found
}

// units returns the largest coefficient that a plane gives each entry, or 1.
func (c *coverer) units() []float64 {
	units := make([]float64, len(c.worth[0]))
	for j := range units {
		for _, p := range c.worth {
			units[j] = max(units[j], p[j].Float())
		}
		if units[j] == 0 {
			units[j] = 1
		}
	}
	return units
}

// weightOf returns the multiple of a limit whose largest coefficient is one unit.
func (c *coverer) weightOf(limit int, units []float64) float64 {
	largest := 0.0
	for j, x := range c.node.Limits[limit].Coefs {
		largest = max(largest, math.Abs(x.Float())/units[j])
	}
	return 1 / largest
}

// build makes the columns: a rise of the toll, the planes and the limits. Only a node with a load seeks a gain. Any
// other seeks the least toll, with the limits that do not depend on the size of its flow.
func (c *coverer) build() {
	const dearToll = 1e3
	units, size := c.units(), len(c.worth[0])
	rows, columns := make([]lp.Row, size+1), []lp.Column{}
	add := func(column lp.Column, coefs []float64) {
		for j, x := range coefs {
			if x != 0 {
				rows[j].Index, rows[j].Value = append(rows[j].Index, int32(len(columns))), append(rows[j].Value, x)
			}
		}
		columns = append(columns, column)
	}
	inUnits := func(coefs []symbolic.Rat, weight float64) []float64 {
		values := floats(coefs)
		for j := range values {
			values[j] *= weight / units[j]
		}
		return values
	}
	add(lp.Column{Cost: dearToll, Upper: math.Inf(1)}, []float64{-1})
	for _, p := range c.worth {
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
	c.engine = simplex.New()
	c.engine.AddColumns(columns)
	c.engine.AddRows(rows)
}
