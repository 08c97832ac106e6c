package network

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/symbolic"
)

// slot is one entry of a node's state. Beside concentrations, the total flow's is 1.
type slot struct {
	node  *vertex
	state symbolic.Mono
}

// builder brings the nodes of a topology to common units.
type builder struct {
	*topology
	size         int // of a vector
	units, exits []*Node
	factors      *derive.Factors
	// components holds the slots of each component, each with the factor that brings it to the common unit.
	components classes[slot]
	entry      map[slot]int // by the representative of a component
	built      map[*vertex]*Node
	// isCarried holds the states that some arc carries into a balance or a limit.
	isCarried map[symbolic.Mono]bool
}

func (s *topology) build() *Graph {
	b := &builder{
		topology: s, size: 1, factors: derive.NewFactors(s.Ledger),
		components: classes[slot]{}, entry: map[slot]int{}, built: map[*vertex]*Node{}, isCarried: map[symbolic.Mono]bool{},
	}
	b.findUnits()
	if !b.numberComponents() {
		return nil
	}
	for _, n := range s.nodes {
		b.built[n] = b.outlet(n)
		b.units = append(b.units, b.built[n])
	}
	for _, n := range s.nodes {
		if !b.connect(n) {
			return nil
		}
	}
	b.findExits()
	b.findLimits()
	return mixingGraph(s.View, append(b.units, b.exits...))
}

// source returns the slot that a term carries, and the term's coefficient for each unit of that node's weight.
func (b *builder) source(in carried, isTotal bool) (slot, symbolic.Rat, bool) {
	from := b.owner[in.state]
	if from == nil || !from.split.To.Has(in.weight) {
		return slot{}, symbolic.Rat{}, false
	}
	if isTotal {
		in.state = symbolic.One
	}
	return slot{from, in.state}, in.coef.Quo(from.split.To.Coef(in.weight)), true
}

// findUnits relates the scales of the states. Arcs that meet carry one unit. Where that leaves a choice, a node changes
// nothing.
func (b *builder) findUnits() {
	meet := func(inflows []carried, isTotal bool, first slot, unit symbolic.Rat) {
		for _, in := range inflows {
			at, coef, ok := b.source(in, isTotal)
			if !ok {
				continue
			}
			if first.node == nil {
				first, unit = at, coef
			}
			b.components.join(at, first, coef.Quo(unit))
			b.isCarried[at.state] = true
		}
	}
	for _, n := range b.nodes {
		for _, p := range n.balances {
			meet(p.inflows, p.state == symbolic.One, slot{}, plusOne)
		}
	}
	for _, row := range b.limits {
		loads, _ := b.loadsIn(row.Poly)
		meet(loads, false, slot{}, plusOne)
	}
	for _, n := range b.nodes {
		for _, p := range n.balances {
			meet(p.inflows, p.state == symbolic.One, slot{n, p.state}, plusOne)
		}
	}
}

// loadsIn reads a row as rest - loads, where the loads are products that arcs carry.
func (b *builder) loadsIn(row symbolic.Poly) (loads []carried, rest symbolic.Poly) {
	for i, t := range row {
		if in, ok := b.read(row[i : i+1]); ok && t.Coef.Sign() < 0 && in[0].weight != symbolic.One {
			if _, _, ok := b.source(in[0], false); ok {
				loads = append(loads, carried{in[0].weight, in[0].state, t.Coef.Neg()})
				continue
			}
		}
		rest = append(rest, t)
	}
	return loads, rest
}

// numberComponents gives each component its entry. Among component flows, the total is one that no node changes.
func (b *builder) numberComponents() bool {
	var order []slot
	nodes, changed := map[slot]int{}, map[slot]bool{}
	for _, n := range b.nodes {
		for _, p := range n.balances {
			root := b.components.root(slot{n, p.state})
			if !b.byFractions && p.state == symbolic.One {
				b.entry[root] = 0
				continue
			}
			if nodes[root]++; nodes[root] == 1 {
				order = append(order, root)
			}
			least, most := b.factorOf(n, p)
			changed[root] = changed[root] || !least.IsOne() || !most.IsOne()
		}
	}
	total := -1
	if b.byFractions {
		if total = slices.IndexFunc(order, func(root slot) bool {
			return nodes[root] == len(b.nodes) && !changed[root]
		}); total < 0 {
			return false
		}
	}
	for i, root := range order {
		if b.entry[root] = 0; i != total {
			b.entry[root], b.size = b.size, b.size+1
		}
	}
	return b.size > 1 && b.size <= maxComponents+1
}

// maxComponents is the number of components beyond which the rows are taken to be no single network.
const maxComponents = 24

// place returns a slot's entry in the vector, and the factor that brings it to the common unit.
func (b *builder) place(at slot) (int, symbolic.Rat) {
	root, scale := b.components.find(at)
	return b.entry[root], scale
}

// factorOf returns the least and the greatest factor by which a balance multiplies what an arc brings.
func (b *builder) factorOf(n *vertex, p *componentBalance) (least, most symbolic.Rat) {
	_, own := b.components.find(slot{n, p.state})
	var factors []symbolic.Rat
	for _, in := range p.inflows {
		if at, coef, ok := b.source(in, p.state == symbolic.One); ok {
			_, scale := b.components.find(at)
			factors = append(factors, own.Mul(coef).Quo(scale))
		}
	}
	if len(factors) == 0 {
		return plusOne, plusOne
	}
	return slices.MinFunc(factors, symbolic.Rat.Cmp), slices.MaxFunc(factors, symbolic.Rat.Cmp)
}

// outlet returns a node with its state. A state that no arc carries away has been removed altogether.
func (b *builder) outlet(n *vertex) *Node {
	node := &Node{Flow: n.weight, State: make([]symbolic.Poly, b.size), Balances: make([]derive.Lemma, b.size)}
	node.Unit = &Unit{
		Factor: make([]symbolic.Rat, b.size), Load: make([]symbolic.Rat, b.size), isLimit: make([]bool, b.size),
	}
	if !n.split.Inequality { // otherwise the rest leaves by an outlet
		node.Split = n.split.Neg()
	}
	n.balances = slices.DeleteFunc(n.balances, func(p *componentBalance) bool {
		j, scale := b.place(slot{n, p.state})
		if node.State[j] != nil || j > 0 && len(n.used) > 0 && !b.isCarried[p.state] {
			return true
		}
		node.State[j] = symbolic.Single(scale, p.state)
		return false
	})
	return node
}

func (b *builder) arc(from *vertex, weight symbolic.Mono) *Arc {
	return &Arc{From: b.built[from], Flow: symbolic.Single(from.split.To.Coef(weight), weight), State: b.built[from].State}
}

// connect gives a node its inlet and its balances. It fails if the total flow does not balance in the common units.
func (b *builder) connect(n *vertex) bool {
	node := b.built[n]
	type end struct {
		from   *vertex
		weight symbolic.Mono
	}
	arcs := map[end]int{}
	arcAt := func(e end) *Arc {
		if _, found := arcs[e]; !found {
			a := &Arc{Flow: e.weight.Term(), State: make([]symbolic.Poly, b.size)}
			if e.from != nil {
				a = b.arc(e.from, e.weight)
			}
			arcs[e], node.In = len(node.In), append(node.In, a)
		}
		return node.In[arcs[e]]
	}
	fixedFeed := false
	slices.SortStableFunc(n.balances, func(p, q *componentBalance) int { return b.entryOf(n, p) - b.entryOf(n, q) })
	for _, p := range n.balances {
		j, own := b.place(slot{n, p.state})
		least, most := b.factorOf(n, p)
		if j == 0 && (p.isLimit || !least.IsOne() || !most.IsOne()) {
			return false
		}
		node.Factor[j], node.Load[j], node.Balances[j], node.isLimit[j] = least, own.Mul(p.load), p.Scale(own), p.isLimit
		for _, in := range p.inflows {
			if at, _, ok := b.source(in, false); ok {
				arcAt(end{at.node, in.weight})
			} else if in.state == symbolic.One || p.state == symbolic.One {
				arcAt(end{nil, in.weight}).State[j] = symbolic.Constant(own.Mul(in.coef).Quo(least))
				fixedFeed = fixedFeed || in.weight == symbolic.One
			}
		}
		if fixedFeed = fixedFeed || j == 0 && p.load.Sign() > 0; fixedFeed && p.load.Sign() > 0 {
			arcAt(end{nil, symbolic.One}).State[j], node.Load[j] = symbolic.Constant(node.Load[j].Quo(least)), symbolic.Rat{}
		}
	}
	for j := range b.size {
		inflow := node.In.Carried(b.Ring, j)
		if len(inflow) == 0 && node.State[j] == nil {
			node.Factor[j] = plusOne // it never sees this component, so it removes none
		}
		excess := b.Ring.Mul(node.Flow, node.State[j]).AddScaled(node.Factor[j].Neg(), inflow).Shift(node.Load[j].Neg())
		if slack := excess.Sub(node.Balances[j].Poly); j == 0 &&
			(len(slack) > 0 || node.State[0] == nil || !node.Load[0].IsZero()) {
			return false
		} else if _, missing := slack.Sides(); len(missing) > 0 { // an arc's load is not in the row
			node.Factor[j], node.Load[j], node.Balances[j] = symbolic.Rat{}, symbolic.Rat{}, derive.Lemma{}
		}
	}
	return true
}

func (b *builder) entryOf(n *vertex, p *componentBalance) int {
	j, _ := b.place(slot{n, p.state})
	return j
}

func (b *builder) exit() *Node {
	b.exits = append(b.exits, &Node{Unit: &Unit{Caps: make([][]Cap, b.size)}})
	return b.exits[len(b.exits)-1]
}

// findExits gathers the arcs that enter no node. Those that share a limit leave together.
func (b *builder) findExits() {
	together := classes[symbolic.Mono]{}
	for _, row := range b.limits {
		loads, _ := b.loadsIn(row.Poly)
		if !slices.ContainsFunc(loads, func(in carried) bool { return slices.Contains(b.owner[in.state].used, in.weight) }) {
			for _, in := range loads {
				together.join(in.weight, loads[0].weight, plusOne)
			}
		}
	}
	exits := map[symbolic.Mono]*Node{}
	for _, n := range b.nodes {
		if node := b.built[n]; n.split.Inequality {
			rest := &Arc{From: node, Flow: n.weight.Sub(n.split.To), State: node.State, sign: n.split.Lemma}
			b.exit().In = Arcs{rest}
		}
		for _, t := range n.split.To {
			if slices.Contains(n.used, t.Mono) {
				continue
			}
			key := together.root(t.Mono)
			if exits[key] == nil || key == symbolic.One {
				exits[key] = b.exit()
			}
			exits[key].In = append(exits[key].In, b.arc(n, t.Mono))
		}
	}
	for _, row := range b.limits {
		if loads, _ := b.loadsIn(row.Poly); len(loads) > 0 && exits[together.root(loads[0].weight)] != nil {
			e := exits[together.root(loads[0].weight)]
			if j, limit, ok := b.capOf(e.In, row); ok {
				e.Caps[j] = append(e.Caps[j], limit)
			}
		}
	}
	for _, e := range b.exits {
		for j := 1; j < b.size; j++ {
			if limit, ok := b.capByBounds(e.In, j); ok {
				e.Caps[j] = append(e.Caps[j], limit)
			}
		}
	}
}

// capOf reads a row as an upper limit on what an inlet carries of one component.
func (b *builder) capOf(in Arcs, row derive.Lemma) (j int, limit Cap, ok bool) {
	loads, _ := b.loadsIn(row.Poly)
	for _, load := range loads {
		if j, _ = b.place(slot{b.owner[load.state], load.state}); j > 0 {
			break
		}
	}
	var factors []symbolic.Rat
	load := slices.DeleteFunc(slices.Clone(in), (*Arc).IsFeed).Carried(b.Ring, j)
	for _, t := range load {
		factors = append(factors, row.Poly.Coef(t.Mono).Neg().Quo(t.Coef))
	}
	if j == 0 || len(factors) == 0 || slices.MinFunc(factors, symbolic.Rat.Cmp).Sign() <= 0 {
		return 0, Cap{}, false
	}
	row = row.Scale(slices.MinFunc(factors, symbolic.Rat.Cmp).Inv())
	return j, Cap{row.Poly.Without(func(t symbolic.Term) bool { return load.Has(t.Mono) }), row}, true
}

// capByBounds limits what an inlet carries of a component by the upper bounds of its concentrations.
func (b *builder) capByBounds(in Arcs, j int) (Cap, bool) {
	var parts []derive.Lemma
	for _, a := range in {
		if _, fixed := a.State[j].AsConstant(); !fixed {
			bound := b.factors.Of(a.State[j][0].Mono, -1)
			if b.byFractions || bound.Fact == 0 {
				return Cap{}, false
			}
			parts = append(parts, a.Times(b.Ring, b.Known(bound.Fact).Scale(a.State[j][0].Coef)))
		}
	}
	sum := derive.Sum(parts...)
	return Cap{sum.Poly.Add(in.Carried(b.Ring, j)), sum}, true
}
