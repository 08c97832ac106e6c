package report

import (
	"cmp"
	"slices"

	"github.com/grcfind/grcfind/discovery"
)

// Rows of nodes stand this far apart, as long as the drawing stays below its greatest height.
const rowGap, mostHeight = 76, 1100

func heightFor(rows int) float64 { return min(mostHeight, float64(rows*rowGap+networkMargin)) }

// spread returns the middle of the i-th of n equal parts of a length, to a tenth.
func spread(i, n int, length float64) float64 {
	return tenth(length * (float64(i) + 0.5) / float64(n))
}

// inColumns places each node by its distance from a source, with the outlets last. In its column it stands near the
// nodes that feed it.
func inColumns(n discovery.Network) ([]position, float64) {
	into, out := make([][]int, len(n.Nodes)), make([][]int, len(n.Nodes))
	for _, a := range n.Arcs {
		into[a.To], out[a.From] = append(into[a.To], a.From), append(out[a.From], a.To)
	}
	var column, outlets []int
	var columns [][]int
	placed := make([]bool, len(n.Nodes))
	for i, part := range n.Nodes {
		if placed[i] = part.Role == "outlet" || len(into[i]) == 0; part.Role == "outlet" {
			outlets = append(outlets, i)
		} else if placed[i] {
			column = append(column, i)
		}
	}
	for len(column) > 0 || slices.Contains(placed, false) {
		if len(column) == 0 { // a cycle that no source feeds
			column = []int{slices.Index(placed, false)}
			placed[column[0]] = true
		}
		var next []int
		for _, i := range column {
			for _, to := range out[i] {
				if !placed[to] {
					placed[to], next = true, append(next, to)
				}
			}
		}
		columns, column = append(columns, column), next
	}
	if len(outlets) > 0 {
		columns = append(columns, outlets)
	}
	longest := slices.MaxFunc(columns, func(a, b []int) int { return len(a) - len(b) })
	at, height := make([]position, len(n.Nodes)), heightFor(len(longest))
	feedHeight := func(i int) (mean float64) {
		for _, from := range into[i] {
			mean += at[from].Y / float64(len(into[i]))
		}
		return mean
	}
	for x, column := range columns {
		slices.SortStableFunc(column, func(i, j int) int { return cmp.Compare(feedHeight(i), feedHeight(j)) })
		for y, i := range column {
			down := networkMargin/2 + spread(y, len(column), height-networkMargin)
			at[i] = position{spread(x, len(columns), networkWidth), down}
		}
	}
	return at, height
}

// asGrid is the grid diagram of a heat exchanger network: hot streams run to the right, above the cold ones, which run
// to the left. The stages of a stream follow each other among the nodes.
func asGrid(n discovery.Network) ([]position, float64) {
	follows, isHeated := map[int]bool{}, map[int]bool{}
	for _, a := range n.Arcs {
		follows[a.To], isHeated[a.To] = follows[a.To] || a.Role == "stream", isHeated[a.To] || a.Role == "exchanger"
	}
	var streams [][]int
	at, longest := make([]position, len(n.Nodes)), 0
	for i, part := range n.Nodes {
		if part.Role == "utility" {
			continue
		}
		if !follows[i] {
			streams = append(streams, nil)
		}
		streams[len(streams)-1] = append(streams[len(streams)-1], i)
		longest = max(longest, len(streams[len(streams)-1]))
	}
	slices.SortStableFunc(streams, func(a, b []int) int { return cmp.Compare(n.Nodes[b[0]].Role, n.Nodes[a[0]].Role) })
	height := heightFor(len(streams))
	for y, stream := range streams {
		for x, i := range stream {
			if n.Nodes[i].Role == "cold stage" {
				x = longest - 1 - x
			}
			down := networkMargin/2 + spread(y, len(streams), height-networkMargin)
			at[i] = position{spread(x+1, longest+2, networkWidth), down}
		}
	}
	for i, part := range n.Nodes {
		if part.Role == "utility" && isHeated[i] {
			at[i] = position{networkWidth - networkMargin, height / 2}
		} else if part.Role == "utility" {
			at[i] = position{networkMargin, height / 2}
		}
	}
	return at, height
}
