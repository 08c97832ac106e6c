package laws

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/program"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic"
)

// routing is the relaxation of a treatment network in which streams never mix: each feed is divided among routes, which
// pass through some units in turn and then leave. Its LP has a column for each route that has paid so far.
type routing struct {
	*program.Program
	*plant
	units   []*network.Node
	factors [][]float64 // by unit
	feeds   []*feed
	// dirtiest holds the highest concentration of each component in any feed.
	dirtiest []float64

	// richest holds the concentrations that each unit's inlet cannot pass.
	richest [][]float64

	unitRows [][]*budget   // by unit and entry of the vector; nil where there is no limit
	exitRows [][][]*budget // by exit and entry of the vector
	budgets  []*budget
	routes   map[string]bool

	// priced counts the entries times the passes of the routes that were tried in this optimisation.
	priced int
}

// feed is the feeds of one composition.
type feed struct {
	stream []float64 // for one unit of flow
	flow   symbolic.Poly
	*budget
	// passes holds the units on the last best route to each exit.
	passes [][]int
}

// budget is a row of the LP, which routes use up.
type budget struct {
	lp.Row
	number  int
	changed bool
}

const (
	maxPricingRounds = 60
	maxPasses        = 24
	// maxPricingWork ends the search for routes, which takes feeds times exits times units. Any prices give a valid row.
	maxPricingWork = 1e8
	// dump is the price, in the objective's dearest coefficients, of getting rid of what no route can take.
	dump = 1e4
)

func newRouting(p *program.Program, m *plant) *routing {
	r := &routing{Program: p, plant: m, dirtiest: make([]float64, m.size), routes: map[string]bool{}}
	byStream := map[string]*feed{}
	addFeed := func(flow symbolic.Poly, stream []float64) {
		key := fmt.Sprintf("%.6g", stream)
		if byStream[key] == nil {
			byStream[key] = &feed{stream: stream}
			r.feeds = append(r.feeds, byStream[key])
		}
		byStream[key].flow = byStream[key].flow.Add(flow)
		for j, c := range stream {
			r.dirtiest[j] = max(r.dirtiest[j], c)
		}
	}
	for _, n := range m.inner {
		if n.Treats() {
			rows, richest := r.inletOf(n)
			r.units, r.factors = append(r.units, n), append(r.factors, floats(n.Factor))
			r.unitRows, r.richest = append(r.unitRows, rows), append(r.richest, richest)
			// roughly an exit, and a new feed
		} else if most := p.Ledger.Range(n.Throughput(p.Ring)).Hi; n.Loads() && derive.IsFinite(most) {
			r.exitRows = append(r.exitRows, make([][]*budget, m.size))
			rows, _ := r.inletOf(n)
			stream := floats(n.Load)
			for j, b := range rows {
				if stream[j] /= most; b != nil {
					r.exitRows[len(r.exitRows)-1][j] = []*budget{b}
				}
			}
			stream[0] = 1
			addFeed(n.Throughput(p.Ring), stream)
		}
		for _, arc := range n.In {
			if flow := arc.State[0].Lead(); arc.IsFeed() && flow.Sign() > 0 {
				stream := make([]float64, m.size)
				for j := range stream {
					stream[j] = arc.State[j].Lead().Quo(flow).Float()
				}
				addFeed(arc.Flow.Scale(flow), stream)
			}
		}
	}
	for _, e := range m.exits {
		rows := make([][]*budget, m.size)
		rows[0] = []*budget{r.newBudget(e.In.Carried(p.Ring, 0))}
		for j, caps := range e.Caps {
			for _, limit := range caps {
				rows[j] = append(rows[j], r.newBudget(limit.Most))
			}
		}
		r.exitRows = append(r.exitRows, rows)
	}
	for _, f := range r.feeds {
		f.budget, f.passes = r.newBudget(f.flow.Neg()), make([][]int, len(r.exitRows))
		f.use(r.AddColumn(lp.Column{Cost: dump * max(1, r.Objective.Norm()/r.unitFlow()), Upper: math.Inf(1)}), -1)
	}
	return r
}

// inletOf returns the budgets of a node's inflow, and the concentrations that it cannot pass.
func (r *routing) inletOf(n *network.Node) (rows []*budget, richest []float64) {
	rows, richest = make([]*budget, r.size), slices.Repeat([]float64{math.Inf(1)}, r.size)
	richest[0] = 1
	for j := range rows {
		for _, limit := range n.Limits {
			if flow, fixed := n.Throughput(r.Ring).AsConstant(); j > 0 && limit.Coefs[j].Sign() < 0 && fixed {
				richest[j] = min(richest[j], limit.Coefs[0].Add(limit.Constant.Quo(flow)).Quo(limit.Coefs[j].Neg()).Float())
			} else if j > 0 && limit.Coefs[j].Sign() < 0 && limit.Constant.IsZero() {
				richest[j] = min(richest[j], limit.Coefs[0].Quo(limit.Coefs[j].Neg()).Float())
			}
		}
		if derive.IsFinite(richest[j]) {
			rows[j] = r.newBudget(n.Throughput(r.Ring).Scale(symbolic.Decimal(richest[j])))
		}
	}
	return rows, richest
}

// keepUnitsBusy sends a trickle through each unit that can take one. The price of an idle unit is otherwise any price
// that deters the routes found so far, and a low one fills the value with routes that pass it again and again.
func (r *routing) keepUnitsBusy(ctx context.Context) {
	const share = 1e-4
	if !r.optimise(ctx) {
		return
	}
	trickle, point := 0.0, r.Point()
	for _, f := range r.feeds {
		trickle += share * point.Of(f.flow)
	}
	shift := func(by float64) {
		for u, n := range r.units {
			if flows := r.Ledger.Range(n.Throughput(r.Ring)); flows.Hi-flows.Lo > trickle {
				r.unitRows[u][0].Lower, r.unitRows[u][0].changed = r.unitRows[u][0].Lower+by, true
			}
		}
	}
	if shift(trickle); !r.optimise(ctx) {
		shift(-trickle)
	}
}

// allowShortfall lets the routes pass more than the units' flows, and makes the LP minimise by how much.
func (r *routing) allowShortfall() {
	column := r.AddColumn(lp.Column{Cost: 1, Upper: math.Inf(1)})
	for u, rows := range r.unitRows {
		for j, b := range rows {
			if b != nil {
				b.use(column, -r.richest[u][j])
			}
		}
	}
	for _, rows := range r.exitRows {
		rows[0][0].use(column, -1)
	}
}

func (r *routing) newBudget(p symbolic.Poly) *budget {
	b := &budget{Row: r.Row(proof.Nonnegative(p))}
	b.number, r.budgets = r.AddRow(b.Row), append(r.budgets, b)
	return b
}

func (b *budget) use(column int32, amount float64) {
	if last := len(b.Index) - 1; last >= 0 && b.Index[last] == column {
		b.Value[last] -= amount
	} else {
		b.Index, b.Value, b.changed = append(b.Index, column), append(b.Value, -amount), true
	}
}

// optimise generates columns, and reports whether it solved the LP.
func (r *routing) optimise(ctx context.Context) bool {
	r.priced = 0
	for round, added := 0, true; added; round++ {
		for _, b := range r.budgets {
			if b.changed {
				r.Engine().ReplaceRow(b.number, b.Row)
				b.changed = false
			}
		}
		if !r.Solve(ctx) {
			return false
		}
		added = round < maxPricingRounds && r.addRoutes()
	}
	return len(r.feeds) > 0
}

// unitFlow returns the least flow that one unit of a unit's variable stands for.
func (r *routing) unitFlow() float64 {
	least := math.Inf(1)
	for _, n := range r.units {
		least = min(least, n.Throughput(r.Ring).Norm())
	}
	return least
}

// prices holds what each unit and each exit charges for each entry of the vector.
type prices struct{ units, exits [][]float64 }

func (r *routing) prices() (p prices) {
	duals := r.Engine().Duals()
	for _, rows := range r.unitRows {
		fee := make([]float64, r.size)
		for j, b := range rows {
			if b != nil {
				fee[j] = max(0, duals[b.number])
			}
		}
		p.units = append(p.units, fee)
	}
	for _, rows := range r.exitRows {
		fee := make([]float64, r.size)
		for j := range fee {
			for _, b := range rows[j] {
				fee[j] += max(0, duals[b.number])
			}
		}
		p.exits = append(p.exits, fee)
	}
	return p
}

// addRoutes adds, for each feed, the best route that it finds if that pays.
func (r *routing) addRoutes() (added bool) {
	const worthwhile = 1e-5
	p, duals := r.prices(), slices.Clone(r.Engine().Duals())
	for i, f := range r.feeds {
		if r.priced > maxPricingWork {
			break
		}
		exit, least := -1, duals[f.number]*(1-worthwhile)
		for e := range p.exits {
			if cost := r.improve(f, e, p); cost < least {
				exit, least = e, cost
			}
		}
		if exit >= 0 && !r.routes[fmt.Sprint(i, exit, f.passes[exit])] {
			r.routes[fmt.Sprint(i, exit, f.passes[exit])], added = true, true
			r.addRoute(f, exit)
		}
	}
	return added
}

func (r *routing) addRoute(f *feed, exit int) {
	const trace = 1e-9
	column, stream := r.AddColumn(lp.Column{Upper: math.Inf(1)}), slices.Clone(f.stream)
	f.use(column, -1)
	use := func(j int, rows ...*budget) {
		for _, b := range rows {
			if b != nil && stream[j] > trace*r.dirtiest[j] {
				b.use(column, stream[j])
			}
		}
	}
	for _, u := range f.passes[exit] {
		for j, k := range r.factors[u] {
			use(j, r.unitRows[u][j])
			stream[j] *= k
		}
	}
	for j, rows := range r.exitRows[exit] {
		use(j, rows...)
	}
}

// stop is a place on a route: what a feed has paid so far, what is left of it, and what each entry has yet to pay.
type stop struct {
	paid      float64
	left, due []float64
}

// stops returns the places before each pass of a feed's route, and before its exit.
func (r *routing) stops(f *feed, exit int, p prices) []stop {
	passes := f.passes[exit]
	stops := make([]stop, len(passes)+1)
	stops[0].left, stops[len(passes)].due = f.stream, p.exits[exit]
	for i, u := range passes {
		back := len(passes) - 1 - i
		left, due := slices.Clone(stops[i].left), slices.Clone(p.units[passes[back]])
		for j := range left {
			left[j] *= r.factors[u][j]
			due[j] += r.factors[passes[back]][j] * stops[back+1].due[j]
		}
		stops[i+1].paid, stops[i+1].left, stops[back].due = stops[i].paid+dot(p.units[u], stops[i].left), left, due
	}
	return stops
}

// cost returns what a route costs with other passes between two of its stops.
func (r *routing) cost(from, to *stop, passes []int, p prices) float64 {
	total := from.paid
	for j, left := range from.left {
		for _, u := range passes {
			total, left = total+p.units[u][j]*left, left*r.factors[u][j]
		}
		total += to.due[j] * left
	}
	return total
}

// improve adds, removes, replaces and swaps passes while that makes a feed's route to an exit cheaper, and returns its
// cost.
func (r *routing) improve(f *feed, exit int, p prices) (least float64) {
	const worthwhile = 1e-6
	for improved := true; improved; {
		passes, stops := f.passes[exit], r.stops(f, exit, p)
		if improved, least = false, dot(stops[0].due, f.stream); r.priced > maxPricingWork {
			break
		}
		try := func(from, to int, instead ...int) {
			length := len(passes) - (to - from) + len(instead)
			r.priced += len(f.stream) * (length + 1)
			cost := r.cost(&stops[from], &stops[to], instead, p)
			if cost < least-worthwhile*math.Abs(least) && length <= maxPasses {
				f.passes[exit], least, improved = slices.Concat(passes[:from], instead, passes[to:]), cost, true
			}
		}
		for at := range len(passes) + 1 {
			for removed := 0; removed <= 2 && at+removed <= len(passes); removed++ {
				try(at, at+removed)
				for u := range r.units {
					try(at, at+removed, u)
					if removed == 1 {
						try(at, at+1, u, u)
					}
				}
			}
			if at+1 < len(passes) {
				try(at, at+2, passes[at+1], passes[at])
			}
		}
	}
	return least
}
