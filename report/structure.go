package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/discovery"
)

// structure is the networks on which some proved row rests.
type structure struct {
	Networks     []network
	MoreNetworks int
}

// findStructure draws the networks that were recognised or, if no row rests on any, the model's plain balances.
// Parts that are alike, as those of a model's periods are, are drawn once.
func findStructure(a *grcfind.Analysis) structure {
	const shownNetworks = 4
	candidates := slices.Concat(partition(a))
	hasNoLaw := func(n discovery.Network) bool { return len(lawsOn(n, candidates)) == 0 }
	found := slices.DeleteFunc(slices.Clone(a.Networks), hasNoLaw)
	var parts []discovery.Network
	for _, n := range found {
		if n.Kind == "mixing" || n.Kind == "pipes" {
			parts = append(parts, components(n)...)
		} else {
			parts = append(parts, n)
		}
	}
	if len(found) == 0 {
		isSmall := func(n discovery.Network) bool { return len(n.Nodes) < leastJunctions }
		parts = slices.DeleteFunc(components(balances(a)), isSmall)
	}
	var s structure
	slices.SortStableFunc(parts, func(x, y discovery.Network) int { return len(y.Nodes) - len(x.Nodes) })
	for _, alike := range groups(parts, outline) {
		if hasNoLaw(alike[0]) {
			continue
		}
		if len(s.Networks) == shownNetworks || len(s.Networks) > 0 && len(found) == 0 {
			s.MoreNetworks += len(alike)
			continue
		}
		drawn := drawNetwork(alike[0], candidates)
		if drawn.Number = len(s.Networks); len(alike) > 1 {
			drawn.Caption += fmt.Sprintf(" The model has %d such networks.", len(alike))
		}
		s.Networks = append(s.Networks, drawn)
	}
	return s
}

// outline is the same for networks that differ only in their names and in the order of their parts, and for few others.
func outline(n discovery.Network) string {
	degree := make([]int, len(n.Nodes))
	for _, a := range n.Arcs {
		degree[a.From]++
		degree[a.To]++
	}
	var arcs []string
	for _, a := range n.Arcs {
		ends := []string{fmt.Sprint(n.Nodes[a.From].Role, degree[a.From]), fmt.Sprint(n.Nodes[a.To].Role, degree[a.To])}
		if a.Role == "pipe" {
			slices.Sort(ends)
		}
		arcs = append(arcs, fmt.Sprint(ends))
	}
	slices.Sort(arcs)
	return n.Kind + strings.Join(arcs, "")
}

// components returns the connected parts of a network.
func components(n discovery.Network) (parts []discovery.Network) {
	neighbours := make([][]int, len(n.Nodes))
	for _, a := range n.Arcs {
		neighbours[a.From], neighbours[a.To] = append(neighbours[a.From], a.To), append(neighbours[a.To], a.From)
	}
	partOf, place := slices.Repeat([]int{-1}, len(n.Nodes)), make([]int, len(n.Nodes))
	for i, node := range n.Nodes {
		if partOf[i] < 0 {
			for pending := []int{i}; len(pending) > 0; pending = pending[1:] {
				if next := pending[0]; partOf[next] < 0 {
					partOf[next], pending = len(parts), append(pending, neighbours[next]...)
				}
			}
			parts = append(parts, discovery.Network{Kind: n.Kind})
		}
		part := &parts[partOf[i]]
		place[i], part.Nodes = len(part.Nodes), append(part.Nodes, node)
	}
	for _, a := range n.Arcs {
		part := &parts[partOf[a.From]]
		a.From, a.To = place[a.From], place[a.To]
		part.Arcs = append(part.Arcs, a)
	}
	return parts
}
