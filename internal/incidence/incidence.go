// Package incidence records which variables of a model meet in its rows and in its nonlinear terms.
package incidence

import (
	"math/rand/v2"
	"slices"

	"github.com/grcfind/grcfind/internal/priority"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// Graph joins variables through groups: the rows, and the terms of the objective. It never changes.
type Graph struct {
	groups   [][]int
	groupsOf [][]int // by variable
	entries  int
	// partners holds, for each continuous variable, the continuous ones that multiply it. It holds the variable itself
	// if no others can make its terms linear.
	partners [][]int
}

// New returns the graph of a system's first variables and rows.
func New(s *model.System, variables, rows int) *Graph {
	g := &Graph{groupsOf: make([][]int, variables), partners: make([][]int, variables)}
	addGroup := func(p symbolic.Poly) {
		group := slices.DeleteFunc(VariablesOf(s.Ring, p), func(j int) bool { return j >= variables })
		for _, j := range group {
			g.groupsOf[j] = append(g.groupsOf[j], len(g.groups))
		}
		g.groups, g.entries = append(g.groups, group), g.entries+len(group)
	}
	seen := map[symbolic.Mono]bool{}
	addTerms := func(p symbolic.Poly) {
		for i, t := range p {
			if !seen[t.Mono] && !s.Ring.IsLinear(p[i:i+1]) {
				seen[t.Mono] = true
				addGroup(p[i : i+1])
				g.addPartners(s, t.Mono)
			}
		}
	}
	for _, row := range s.Rows[:rows] {
		addGroup(row.Body)
		addTerms(row.Body)
	}
	addTerms(s.Objective)
	return g
}

// VariablesOf lists the variables on which p depends, rising.
func VariablesOf(ring *symbolic.Ring, p symbolic.Poly) (variables []int) {
	seen := map[symbolic.Atom]bool{}
	ring.Walk(p, func(atom symbolic.Atom) bool {
		if seen[atom] {
			return false
		}
		if seen[atom] = true; ring.Info(atom).Kind == symbolic.VariableAtom {
			variables = append(variables, ring.Info(atom).Var)
		}
		return true
	})
	slices.Sort(variables)
	return variables
}

func (g *Graph) addPartners(s *model.System, m symbolic.Mono) {
	isFree := func(j int) bool { return j < len(g.partners) && s.Variables[j].Type == model.Continuous }
	var plain []int
	for _, f := range s.Ring.Factors(m) {
		info := s.Ring.Info(f.Atom)
		if info.Kind == symbolic.VariableAtom && f.Power == 1 {
			plain = append(plain, info.Var)
			continue
		}
		inside := []int{info.Var}
		if info.Kind != symbolic.VariableAtom {
			inside = VariablesOf(s.Ring, slices.Concat(info.Args...))
		}
		for _, j := range inside {
			if isFree(j) {
				g.partners[j] = append(g.partners[j], j)
			}
		}
	}
	for _, j := range plain {
		for _, k := range plain {
			if j != k && isFree(j) && isFree(k) {
				g.partners[j] = append(g.partners[j], k)
			}
		}
	}
}

// Work is roughly the nanoseconds that Around takes.
func (g *Graph) Work() int64 { return int64(30*g.entries + 200*len(g.groups)) }

// Around lists every variable by its distance from one. A large group is a long way, since it ties its members loosely.
// The lengths are disturbed at random.
func (g *Graph) Around(centre int, random *rand.Rand) []int {
	order := make([]int, 0, len(g.groupsOf))
	listed, queued := make([]bool, len(g.groupsOf)), make([]bool, len(g.groups))
	var ahead priority.Queue[way]
	reach := func(j int, distance float64) {
		if listed[j] {
			return
		}
		listed[j], order = true, append(order, j)
		for _, group := range g.groupsOf[j] {
			if !queued[group] {
				queued[group] = true
				ahead.Push(way{group, distance + float64(len(g.groups[group]))*(0.5+random.Float64())})
			}
		}
	}
	for k := range listed {
		for reach((centre+k)%len(listed), 0); len(ahead) > 0; {
			next := ahead.Pop()
			members := g.groups[next.group]
			for i, first := 0, random.IntN(len(members)); i < len(members); i++ {
				reach(members[(first+i)%len(members)], next.distance)
			}
		}
	}
	return order
}

// Cover returns continuous variables that, once fixed, leave every term linear in the other continuous ones. It colours
// each group of partners alternately from a random member, so that a bilinear model gives up one of its sides.
func (g *Graph) Cover(random *rand.Rand) (cover []int) {
	seen, free := make([]bool, len(g.partners)), make([]bool, len(g.partners))
	flip := random.IntN(2) == 0
	for first := range g.partners {
		var queue []int
		if !seen[first] && len(g.partners[first]) > 0 {
			seen[first], queue = true, []int{first}
		}
		for ; len(queue) > 0; queue = queue[1:] {
			j := queue[0]
			free[j] = (j != first || flip) && !slices.ContainsFunc(g.partners[j], func(k int) bool { return free[k] || k == j })
			if !free[j] {
				cover = append(cover, j)
			}
			for _, k := range g.partners[j] {
				if !seen[k] {
					seen[k], queue = true, append(queue, k)
				}
			}
		}
	}
	return cover
}

type way struct {
	group    int
	distance float64
}

func (a way) Before(b way) bool { return a.distance < b.distance }
