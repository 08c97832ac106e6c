package dominance

import (
	"cmp"
	"slices"
)

// colouring gives each variable a hash that every symmetry in some subgroup keeps. A collision can only hide a
// symmetry.
type colouring []uint64

func mix(a, b uint64) uint64 {
	x := (a ^ b*0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
	return (x ^ x>>31) * 0x94d049bb133111eb
}

// refiner is colour refinement, with individualisation to find symmetries (McKay and Piperno, 2014).
type refiner struct {
	*graph
	up, down []uint64 // by vertex: hashes of what it is made from, and of where it is used
	work     int
}

func newRefiner(g *graph) *refiner {
	return &refiner{graph: g, up: make([]uint64, len(g.labels)), down: make([]uint64, len(g.labels))}
}

func (r *refiner) first() colouring {
	c := make(colouring, r.variables)
	for j := range c {
		c[j] = mix(1, uint64(r.labels[j]))
	}
	return r.refine(c)
}

// fixing returns the refinement of c in which one variable has a colour of its own.
func (r *refiner) fixing(c colouring, variable int32) colouring {
	c = slices.Clone(c)
	c[variable] = mix(c[variable], 1)
	return r.refine(c)
}

// refine passes colours up the graph and down again, until no class splits.
func (r *refiner) refine(c colouring) colouring {
	for before, classes := 0, c.classes(); classes > before && classes < len(c); before, classes = classes, c.classes() {
		r.work += 2*r.edges + 20*len(c)
		copy(r.up, c)
		for v := r.variables; v < len(r.up); v++ {
			sum := uint64(0)
			for _, e := range r.parts[v] {
				sum += mix(r.up[e.to], uint64(e.label))
			}
			r.up[v] = mix(sum, uint64(r.labels[v]))
		}
		clear(r.down)
		for v := len(r.up) - 1; v >= r.variables; v-- {
			own := mix(r.up[v], r.down[v])
			for _, e := range r.parts[v] {
				r.down[e.to] += mix(own, uint64(e.label))
			}
		}
		for j := range c {
			c[j] = mix(c[j], r.down[j])
		}
	}
	return c
}

func (c colouring) classes() int { return len(slices.Compact(slices.Sorted(slices.Values(c)))) }

// class lists the variables of one colour.
func (c colouring) class(colour uint64) (members []int32) {
	for j, other := range c {
		if other == colour {
			members = append(members, int32(j))
		}
	}
	return members
}

// match seeks a symmetry that takes each variable to one that has, in to, its colour in from. It does not backtrack.
func (r *refiner) match(from, to colouring, mostWork int) []int32 {
	for r.work < mostWork {
		guess, doubtful, possible := pairByColour(from, to)
		if r.work += 2*r.edges + 20*len(from); !possible {
			return nil
		}
		if r.isSymmetry(guess) {
			return guess
		}
		if doubtful < 0 {
			return nil
		}
		from, to = r.fixing(from, doubtful), r.fixing(to, guess[doubtful])
	}
	return nil
}

// pairByColour returns the permutation that keeps colours and moves fewest variables. It also returns a variable whose
// image was a guess, if possible a moved one, or -1.
func pairByColour(from, to colouring) (permutation []int32, doubtful int32, possible bool) {
	permutation, doubtful = make([]int32, len(from)), -1
	var moved []int32
	sizes := map[uint64]int{}
	for j := range permutation {
		if permutation[j] = int32(j); from[j] != to[j] {
			moved = append(moved, int32(j))
		}
		if sizes[from[j]]++; sizes[from[j]] == 2 {
			doubtful = int32(j)
		}
	}
	sortedBy := func(c colouring) []int32 {
		return slices.SortedStableFunc(slices.Values(moved), func(a, b int32) int { return cmp.Compare(c[a], c[b]) })
	}
	images := sortedBy(to)
	for i, j := range sortedBy(from) {
		if permutation[j] = images[i]; from[j] != to[images[i]] {
			return nil, -1, false
		}
		if sizes[from[j]] > 1 {
			doubtful = j
		}
	}
	return permutation, doubtful, true
}
