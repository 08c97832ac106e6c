package network

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/symbolic"
)

// topology is a mixing network in the model's own units: which rows and weights belong to which node.
type topology struct {
	*carriers
	nodes []*vertex
	owner map[symbolic.Mono]*vertex // by state
	// limits holds the nonnegative rows with a state that are no node's balance.
	limits []derive.Lemma
	// byFractions is set if the total flows are states, like the component flows.
	byFractions bool
}

// vertex is a node of a topology.
type vertex struct {
	weight   symbolic.Poly
	balances []*componentBalance
	// split has weight on its From side, and the weights of the arcs that leave on its To side.
	split view.Balance
	// used holds the weights of the arcs that enter a node.
	used []symbolic.Mono
}

// componentBalance is a balance: weight*state, less the inflows and the load, is zero.
type componentBalance struct {
	weight  symbolic.Poly
	state   symbolic.Mono // 1 for the total flow beside concentrations
	inflows []carried
	load    symbolic.Rat
	isLimit bool // it is only not negative
	derive.Lemma
}

func (p *componentBalance) scale(c symbolic.Rat) {
	p.weight, p.load, p.Lemma = p.weight.Scale(c), p.load.Mul(c), p.Scale(c)
	for i := range p.inflows {
		p.inflows[i].coef = p.inflows[i].coef.Mul(c)
	}
}

func (c *carriers) readTopology() *topology {
	s := &topology{carriers: c, owner: map[symbolic.Mono]*vertex{}}
	s.group(s.choose(s.readRows()))
	s.noteUses()
	s.keep(s.findSplit)
	totals := map[*vertex]*componentBalance{}
	for _, n := range s.nodes {
		if total := s.findTotal(n); total != nil {
			totals[n] = total
		}
	}
	if s.byFractions = 2*len(totals) < len(s.nodes); !s.byFractions {
		s.keep(func(n *vertex) bool {
			n.balances = append([]*componentBalance{totals[n]}, n.balances...)
			return totals[n] != nil
		})
	}
	if !s.noteUses() {
		s.nodes = nil
	}
	return s
}

// noteUses lists the arcs that enter a node, and reports whether each enters only one.
func (s *topology) noteUses() (once bool) {
	for _, n := range s.nodes {
		n.used = nil
	}
	type arc struct {
		from   *vertex
		weight symbolic.Mono
	}
	into, once := map[arc]*vertex{}, true
	for _, n := range s.nodes {
		for _, p := range n.balances {
			for _, in := range p.inflows {
				if a := (arc{s.owner[in.state], in.weight}); a.from != nil && into[a] == nil {
					into[a], a.from.used = n, append(a.from.used, in.weight)
				} else if a.from != nil {
					once = once && into[a] == n
				}
			}
		}
	}
	return once
}

// keep drops the nodes that fail a test. The arcs that leave them become feeds.
func (s *topology) keep(test func(*vertex) bool) {
	s.nodes = slices.DeleteFunc(s.nodes, func(n *vertex) bool {
		if test(n) {
			return false
		}
		for _, p := range n.balances {
			if p != nil {
				delete(s.owner, p.state)
			}
		}
		return true
	})
}

// readRows returns, for each equality that may be a node's balance, the ways to read it so.
// It also returns the inequalities that say at least how much leaves a node.
func (s *topology) readRows() (readings [][]*componentBalance, lowerLimits []*componentBalance) {
	for _, f := range s.Rows {
		row := s.spelt(f)
		if !slices.ContainsFunc(row.Poly, s.hasState) {
			continue
		}
		if !s.IsEquality(f) {
			if p := s.readBalance(row); p != nil {
				p.isLimit, lowerLimits = true, append(lowerLimits, p)
			} else {
				s.limits = append(s.limits, row)
			}
			continue
		}
		both := []derive.Lemma{row, row.Scale(minusOne)}
		var ways []*componentBalance
		for _, side := range both {
			if p := s.readBalance(side); p != nil {
				ways = append(ways, p)
			}
		}
		if len(ways) == 2 && !ways[0].load.IsZero() {
			ways = slices.DeleteFunc(ways, func(p *componentBalance) bool { return p.load.Sign() < 0 })
		}
		if len(ways) == 0 {
			s.limits = append(s.limits, both...)
		} else {
			readings = append(readings, ways)
		}
	}
	return readings, lowerLimits
}

func (c *carriers) hasState(t symbolic.Term) bool {
	return slices.ContainsFunc(c.Ring.Factors(t.Mono), func(f symbolic.Factor) bool {
		return c.isState[c.Ring.MonoOf(f.Atom)]
	})
}

// readBalance reads the positive terms of an equality as what leaves a node.
func (s *topology) readBalance(row derive.Lemma) *componentBalance {
	constant, rest := row.Poly.Split()
	terms, ok := s.read(rest)
	p := &componentBalance{load: constant.Neg(), Lemma: row}
	for _, t := range terms {
		if t.coef.Sign() < 0 {
			p.inflows = append(p.inflows, carried{t.weight, t.state, t.coef.Neg()})
			continue
		}
		ok = ok && t.state != symbolic.One && (p.weight == nil || t.state == p.state)
		p.state, p.weight = t.state, append(p.weight, symbolic.Term{Mono: t.weight, Coef: t.coef})
	}
	isSplitter := p.load.IsZero() && !slices.ContainsFunc(p.inflows, func(in carried) bool { return in.state != p.state })
	if !ok || p.weight == nil || isSplitter {
		return nil
	}
	p.weight = symbolic.Collect(p.weight)
	p.scale(p.weight.Lead().Inv())
	return p
}

// choose gives each state one balance. Rows that can be read in only one way come first, and inequalities last.
func (s *topology) choose(
	readings [][]*componentBalance, lowerLimits []*componentBalance,
) (chosen []*componentBalance) {
	taken := map[symbolic.Mono]bool{}
	for most := 1; len(readings) > 0; {
		before := len(readings)
		readings = slices.DeleteFunc(readings, func(ways []*componentBalance) bool {
			open := slices.DeleteFunc(slices.Clone(ways), func(p *componentBalance) bool { return taken[p.state] })
			switch {
			case len(open) > most:
				return false
			case len(open) == 0:
				s.limits = append(s.limits, ways[0].Lemma, ways[0].Scale(minusOne))
			default:
				taken[open[0].state], chosen = true, append(chosen, open[0])
			}
			return true
		})
		if len(readings) == before {
			most++
		}
	}
	for _, p := range lowerLimits {
		if taken[p.state] {
			s.limits = append(s.limits, p.Lemma)
		} else {
			taken[p.state], chosen = true, append(chosen, p)
		}
	}
	return chosen
}

// group gathers the balances of each node. They share their weight, but so do a mixer and the unit that follows it.
// Where the weight is a number, they share an arc.
func (s *topology) group(balances []*componentBalance) {
	type key struct {
		weight string
		isUnit bool
	}
	byWeight, byArc := map[key]*vertex{}, map[symbolic.Mono]*vertex{}
	for _, p := range balances {
		k := key{p.weight.Key(), !slices.ContainsFunc(p.inflows, func(in carried) bool {
			return !p.weight.Has(in.weight) || in.state == symbolic.One
		})}
		n := byWeight[k]
		if _, fixed := p.weight.AsConstant(); fixed {
			n = nil
			for _, arc := range s.partners[p.state] {
				if byArc[arc] != nil && byArc[arc].weight.Equal(p.weight) {
					n = byArc[arc]
				}
			}
		}
		if n == nil {
			n = &vertex{weight: p.weight}
			s.nodes, byWeight[k] = append(s.nodes, n), n
		}
		for _, arc := range s.partners[p.state] {
			byArc[arc] = n
		}
		n.balances, s.owner[p.state] = append(n.balances, p), n
	}
}

// equalTo returns the balances with one of the hints in them, scaled so that their From side is total.
func (s *topology) equalTo(total symbolic.Poly, hints []symbolic.Mono) []view.Balance {
	found := []view.Balance{{From: total, To: total}}
	if _, rest := total.Split(); len(rest) > 0 {
		for _, b := range s.Balances(rest[0].Mono) {
			if c, ok := total.Ratio(b.From); ok {
				found = append(found, view.Balance{From: total, To: b.To.Scale(c), Lemma: b.Scale(c)})
			}
		}
		for _, first := range found[1:] { // a sum may reach another through a variable for both
			if len(total) > 1 && len(first.To) == 1 {
				for _, b := range s.equalTo(first.To, nil)[1:] {
					found = append(found, view.Balance{From: total, To: b.To, Lemma: derive.Sum(first.Lemma, b.Lemma)})
				}
			}
		}
		return found
	}
	for _, hint := range hints[:min(len(hints), 2)] {
		for _, b := range s.Balances(hint) {
			if c, ok := total.Ratio(b.To); ok {
				found = append(found, view.Balance{From: total, To: b.From.Scale(c), Lemma: b.Scale(c.Neg())})
			}
		}
	}
	return found
}

// bestOf returns the balance whose To side holds all that is needed, and the most of what is wanted.
func bestOf(balances []view.Balance, needed, wanted []symbolic.Mono) (best view.Balance, ok bool) {
	most := -1
	for _, b := range balances {
		count := 0
		for _, m := range wanted {
			if b.To.Has(m) {
				count++
			}
		}
		if count > most && !slices.ContainsFunc(needed, func(m symbolic.Mono) bool { return !b.To.Has(m) }) {
			best, most = b, count
		}
	}
	return best, most >= 0
}

func (s *topology) findSplit(n *vertex) (found bool) {
	var arcs []symbolic.Mono
	for _, p := range n.balances {
		arcs = append(arcs, s.partners[p.state]...)
	}
	arcs = slices.DeleteFunc(arcs, func(m symbolic.Mono) bool { return n.weight.Has(m) })
	candidates := s.equalTo(n.weight, arcs)
	for _, arc := range arcs[:min(len(arcs), 1)] {
		for _, b := range s.Surpluses(arc) {
			if c, ok := n.weight.Ratio(b.From); ok {
				candidates = append(candidates, view.Balance{From: n.weight, To: b.To.Scale(c), Lemma: b.Scale(c)})
			}
		}
	}
	n.split, found = bestOf(candidates, n.used, arcs)
	return found
}

// findTotal returns the balance of the total flow of a node whose weights are flows.
func (s *topology) findTotal(n *vertex) *componentBalance {
	var arcs, feeds []symbolic.Mono
	from := map[symbolic.Mono]symbolic.Mono{}
	for _, p := range n.balances {
		for _, in := range p.inflows {
			if s.owner[in.state] == nil {
				feeds = append(feeds, in.weight)
			} else if _, seen := from[in.weight]; !seen {
				arcs, from[in.weight] = append(arcs, in.weight), in.state
			}
		}
	}
	candidates := s.equalTo(n.weight, slices.Concat(arcs, feeds))
	if !n.split.To.Equal(n.weight) && !n.split.Inequality {
		for _, b := range s.equalTo(n.split.To, nil)[1:] {
			candidates = append(candidates, view.Balance{From: n.weight, To: b.To, Lemma: derive.Sum(b.Lemma, n.split.Lemma)})
		}
	}
	candidates = slices.DeleteFunc(candidates, func(b view.Balance) bool { // a splitter upstream is no mixer
		if len(b.To) == 1 || len(arcs) == 0 {
			return false
		}
		_, same := b.To.Ratio(s.owner[from[arcs[0]]].split.To)
		return same
	})
	b, ok := bestOf(candidates, arcs, feeds)
	if !ok || len(feeds) > 0 && !slices.ContainsFunc(feeds, func(m symbolic.Mono) bool { return b.To.Has(m) }) {
		return nil
	}
	total := &componentBalance{weight: n.weight, state: symbolic.One, Lemma: b.Lemma}
	for _, t := range b.To {
		total.inflows = append(total.inflows, carried{t.Mono, from[t.Mono], t.Coef})
	}
	return total
}
