package report

import (
	"fmt"
	"strconv"

	"github.com/grcfind/grcfind/symbolic"
)

// Laying out takes time quadratic in the nodes, and a drawing of more would not be legible.
const mostNodes, mostLabels = 400, 60

// network is a drawn graph.
type network struct {
	Caption string
	Buses   bool
	Labels  bool
	Nodes   []node
	Edges   [][2]position
}

type node struct {
	position
	Label, Title string
}

// graph gathers distinct edges among the first mostNodes nodes.
type graph struct {
	nodes []node
	edges [][2]int
	seen  map[[2]int]bool
}

func (g *graph) join(i, j int) {
	if g.seen == nil {
		g.seen = map[[2]int]bool{}
	}
	edge := [2]int{min(i, j), max(i, j)}
	if i != j && edge[1] < mostNodes && !g.seen[edge] {
		g.seen[edge], g.edges = true, append(g.edges, edge)
	}
}

func (g *graph) draw(caption string) network {
	if len(g.edges) == 0 {
		return network{}
	}
	n := network{Caption: caption, Nodes: g.nodes[:min(len(g.nodes), mostNodes)], Labels: len(g.nodes) <= mostLabels}
	if len(g.nodes) > mostNodes {
		n.Caption += fmt.Sprintf(" The first %d are drawn.", mostNodes)
	}
	at := layout(len(n.Nodes), g.edges)
	for i := range n.Nodes {
		n.Nodes[i].position = at[i]
	}
	for _, e := range g.edges {
		n.Edges = append(n.Edges, [2]position{at[e[0]], at[e[1]]})
	}
	return n
}

// connect joins each unit to the last one before it that has a variable in common with it.
func connect(units []unit) network {
	var g graph
	lastUser := map[int]int{}
	for i, u := range units {
		title := fmt.Sprintf("%s: %s, from %s on", u.title(), count(len(u.rows), "row"), u.rows[0].Name)
		g.nodes = append(g.nodes, node{Label: strconv.Itoa(u.number), Title: title})
		for _, row := range u.rows {
			for _, variable := range row.variables {
				if other, ok := lastUser[variable]; ok {
					g.join(other, i)
				}
				lastUser[variable] = i
			}
		}
	}
	return g.draw(fmt.Sprintf("%d units. A line joins two whose rows share a variable.", len(units)))
}

// buses finds the grid in the cones c² + s² ≤ wᵢ·wⱼ, however they are arranged: a cone's only product of two
// variables names the ends of its line.
func (v *vocabulary) buses(rows []expandedRow) network {
	var g graph
	place := map[symbolic.Atom]int{}
	bus := func(atom symbolic.Atom) int {
		if _, ok := place[atom]; !ok {
			name := v.names[v.ring.Info(atom).Var]
			place[atom], g.nodes = len(g.nodes), append(g.nodes, node{Label: tail(name), Title: name})
		}
		return place[atom]
	}
	for _, row := range rows {
		if products := v.products(row.body); len(products) == 1 {
			g.join(bus(products[0][0].Atom), bus(products[0][1].Atom))
		}
	}
	n := g.draw(fmt.Sprintf("A grid of %d buses, each named by its squared voltage, and the lines between them.", len(g.nodes)))
	n.Buses = true
	return n
}

// tail fits a name above a bus. It keeps the end, where names differ in their indices; the whole is in the tooltip.
func tail(name string) string {
	const most = 14
	if runes := []rune(name); len(runes) > most {
		return "…" + string(runes[len(runes)-most+1:])
	}
	return name
}

// products returns the products of two different variables in p, and under its roots.
func (v *vocabulary) products(p symbolic.Poly) (products [][]symbolic.Factor) {
	isVariable := func(f symbolic.Factor) bool { return v.ring.Info(f.Atom).Kind == symbolic.VariableAtom }
	for _, term := range p {
		switch factors := v.ring.Factors(term.Mono); {
		case len(factors) == 2 && isVariable(factors[0]) && isVariable(factors[1]):
			products = append(products, factors)
		case len(factors) == 1 && v.ring.Info(factors[0].Atom).Kind == symbolic.PowerAtom:
			products = append(products, v.products(v.ring.Info(factors[0].Atom).Args[0])...)
		}
	}
	return products
}
