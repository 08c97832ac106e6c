package blocks

import (
	"cmp"
	"slices"
)

const (
	// leastSide is the number of variables that both sides of a neck must have, and leastScenario that of a scenario.
	leastSide, leastScenario = 30, 12
	// A cut has at most widestCut variables, and at most cutShare of those beyond its largest piece.
	widestCut, cutShare = 64, 0.1
	// leastBlocks is the number of blocks from which one tree over all does worse.
	leastBlocks = 4
)

// hypergraph lists groups of variables that must stay together, such as those of one row.
type hypergraph struct {
	groups [][]int
	// shared marks the variables that have been cut. They join nothing any more.
	shared []bool
}

// part is some of the groups, renumbered, with the variables that still join them.
type part struct {
	groups    []int   // the hypergraph's numbers
	variables []int   // likewise
	members   [][]int // by group
	uses      [][]int // by variable
}

func (h *hypergraph) part(groups []int) *part {
	p, place := &part{groups: groups, members: make([][]int, len(groups))}, map[int]int{}
	for i, g := range groups {
		for _, variable := range h.groups[g] {
			if h.shared[variable] {
				continue
			}
			j, known := place[variable]
			if !known {
				j = len(p.variables)
				place[variable], p.variables, p.uses = j, append(p.variables, variable), append(p.uses, nil)
			}
			p.members[i], p.uses[j] = append(p.members[i], j), append(p.uses[j], i)
		}
	}
	return p
}

// divide returns the groups of each block.
func (h *hypergraph) divide(groups []int) (blocks [][]int) {
	whole := h.part(groups)
	for _, component := range whole.components(nil) {
		p := h.part(whole.numbers(component))
		cut := p.neck()
		if cut == nil && len(p.groups) > len(h.groups)/2 {
			cut = p.hubs()
		}
		if cut == nil {
			blocks = append(blocks, p.groups)
			continue
		}
		for _, j := range cut {
			h.shared[p.variables[j]] = true
		}
		blocks = append(blocks, h.divide(p.groups)...)
	}
	return blocks
}

func (p *part) numbers(groups []int) []int {
	numbers := make([]int, len(groups))
	for k, i := range groups {
		numbers[k] = p.groups[i]
	}
	slices.Sort(numbers)
	return numbers
}

// spread lists the groups that can be reached from one, nearest first. It passes no marked group or variable, and
// marks those that it meets.
func (p *part) spread(from int, metGroup, metVariable []bool) []int {
	order := []int{from}
	metGroup[from] = true
	for k := 0; k < len(order); k++ {
		for _, j := range p.members[order[k]] {
			for u := 0; !metVariable[j] && u < len(p.uses[j]); u++ {
				if i := p.uses[j][u]; !metGroup[i] {
					metGroup[i], order = true, append(order, i)
				}
			}
			metVariable[j] = true
		}
	}
	return order
}

// components returns the groups of each connected piece, without the given variables.
func (p *part) components(cut []int) (pieces [][]int) {
	metGroup, metVariable := make([]bool, len(p.groups)), make([]bool, len(p.variables))
	for _, j := range cut {
		metVariable[j] = true
	}
	for i := range p.groups {
		if !metGroup[i] {
			pieces = append(pieces, p.spread(i, metGroup, metVariable))
		}
	}
	return pieces
}

// worthwhile returns those variables of a cut that join its pieces of the given size. It returns nil unless there are
// that many such pieces, and the variables are few.
func (p *part) worthwhile(cut []int, leastPieces int, leastSize float64) []int {
	pieces := p.components(cut)
	slices.SortStableFunc(pieces, func(a, b []int) int { return len(b) - len(a) })
	size := func(groups int) float64 { return float64(groups*len(p.variables)) / float64(len(p.groups)) }
	if len(pieces) < leastPieces || size(len(pieces[leastPieces-1])) < leastSize {
		return nil
	}
	pieceOf := make([]int, len(p.groups)) // plus one, for the large ones
	for k := 0; k < len(pieces) && size(len(pieces[k])) >= leastSize; k++ {
		for _, i := range pieces[k] {
			pieceOf[i] = k + 1
		}
	}
	cut = slices.DeleteFunc(slices.Clone(cut), func(j int) bool {
		first := 0
		return !slices.ContainsFunc(p.uses[j], func(i int) bool {
			first = cmp.Or(first, pieceOf[i])
			return pieceOf[i] != 0 && pieceOf[i] != first
		})
	})
	if float64(len(cut)) > cutShare*size(len(p.groups)-len(pieces[0])) || len(cut) == 0 {
		return nil
	}
	return cut
}

// hubs returns a cut among the variables with the most uses, as those of a first stage are. It may return nil.
func (p *part) hubs() []int {
	order := make([]int, len(p.variables))
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(a, b int) int { return len(p.uses[b]) - len(p.uses[a]) })
	for k := 1; k <= widestCut && k < len(order); k++ {
		if len(p.uses[order[k]]) < len(p.uses[order[k-1]]) {
			if cut := p.worthwhile(order[:k], leastBlocks, leastScenario); cut != nil {
				return cut
			}
		}
	}
	return nil
}
