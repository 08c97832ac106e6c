package blocks

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/internal/incidence"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// Up to mostLongRows rows may join all blocks, if each is longer than all others.
	mostLongRows = 8
	// No block may have more than largestShare of the rows. Pieces with fewer than leastRows share one block.
	largestShare, leastRows = 0.4, 10
)

// block is a model of its own.
type block struct {
	model.Model // its objective is the block's part of the problem's
	// own is the number of rows, and ownVariables that of variables, before those that discovery has added.
	own, ownVariables int
	origin            []int       // of each variable, in the problem
	place             map[int]int // the reverse
	shares            []share
	points            [][]float64 // feasible ones, the best for the latest prices last
}

// share is one block's part of a link.
type share struct {
	link int
	expr *symbolic.Expr
}

// link is a row that joins blocks: the sum of their shares lies between its bounds.
type link struct {
	lower, upper model.Bound
	reach        float64 // about how far that sum can vary
}

// splitter builds the blocks of one problem.
type splitter struct {
	system  *model.System
	ranges  []interval.Interval
	blocks  []*block
	holders [][]*block // by variable
	links   []link
	numbers []int // by variable, for the block at hand
}

// split returns the blocks and links of a problem, or nil if it has too few. ranges must hold at every feasible point.
func split(p bnb.Problem, ranges []interval.Interval) ([]*block, []link) {
	s := splitter{system: p.System, ranges: ranges}
	s.holders, s.numbers = make([][]*block, len(ranges)), make([]int, len(ranges))
	own, ring := p.System.Rows[:len(p.Model.Constraints)], p.System.Ring
	h := hypergraph{shared: make([]bool, len(ranges))}
	for _, row := range own {
		h.groups = append(h.groups, s.variablesOf(row))
	}
	long, sums := longRows(h.groups), []symbolic.Poly{p.System.Objective}
	for _, i := range long {
		sums = append(sums, own[i].Body)
	}
	for _, term := range slices.Concat(sums...) {
		h.groups = append(h.groups, incidence.VariablesOf(ring, symbolic.Poly{term}))
	}
	var groups []int
	for g, variables := range h.groups {
		if len(variables) > 0 && !slices.Contains(long, g) && (g < len(own) || len(variables) > 1) {
			groups = append(groups, g)
		}
	}
	parts := h.divide(groups)
	large := slices.DeleteFunc(slices.Clone(parts), func(part []int) bool { return len(part) < leastRows })
	dominates := func(part []int) bool { return float64(len(part)) > largestShare*float64(len(groups)) }
	if len(large) < leastBlocks || slices.ContainsFunc(large, dominates) {
		return nil, nil
	}
	for _, part := range large {
		s.addBlock(part, &h, own)
	}
	small := slices.DeleteFunc(parts, func(part []int) bool { return len(part) >= leastRows })
	s.addBlock(slices.Concat(small...), &h, own)
	s.distribute(p.System.Objective, func(b *block, e *symbolic.Expr) { b.Objective.Expr = e })
	for _, i := range long {
		s.addLink(own[i])
	}
	s.tieCopies()
	for _, b := range s.blocks {
		b.own, b.ownVariables = len(b.Constraints), len(b.Variables)
	}
	s.addDiscovered(p.System.Rows[len(own):], len(p.Model.Variables))
	return s.blocks, s.links
}

// variablesOf includes those that cancel, since the row is copied as it was written.
func (s *splitter) variablesOf(row model.Row) []int {
	if row.Source == nil {
		return incidence.VariablesOf(s.system.Ring, row.Body)
	}
	return symbolic.VariablesIn(row.Source)
}

// longRows returns the few rows, if any, that are longer than all others, as a total over all periods is.
func longRows(rows [][]int) []int {
	order := make([]int, len(rows))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return len(rows[b]) - len(rows[a]) })
	for k := 1; k <= mostLongRows && k < len(order); k++ {
		if len(rows[order[k-1]]) > len(rows[order[k]]) {
			return order[:k]
		}
	}
	return nil
}

func (s *splitter) addBlock(groups []int, h *hypergraph, rows []model.Row) {
	b := &block{place: map[int]int{}}
	b.Objective, s.blocks = &model.Objective{Expr: symbolic.Sum()}, append(s.blocks, b)
	for _, g := range groups {
		if s.hold(b, h.groups[g]); g < len(rows) {
			s.addRow(b, rows[g])
		}
	}
}

// hold gives a block its copy of each variable that it lacks.
func (s *splitter) hold(b *block, variables []int) {
	for _, j := range variables {
		if _, held := b.place[j]; !held {
			v := s.system.Variables[j]
			lower, upper := v.Range()
			if x := s.ranges[j].Lo; interval.IsFinite(x) && (!lower.Finite || x > lower.Above()) {
				v.Lower = model.At(symbolic.Exact(x))
			}
			if x := s.ranges[j].Hi; interval.IsFinite(x) && (!upper.Finite || x < upper.Below()) {
				v.Upper = model.At(symbolic.Exact(x))
			}
			b.place[j], b.origin, b.Variables = len(b.origin), append(b.origin, j), append(b.Variables, v)
			s.holders[j] = append(s.holders[j], b)
		}
	}
}

func (s *splitter) addRow(b *block, row model.Row) {
	body := row.Source
	if body == nil {
		body = s.system.Ring.Expr(row.Body)
	}
	c := model.Constraint{Name: row.Name, Body: s.local(b, body), Lower: row.Lower, Upper: row.Upper}
	b.Constraints = append(b.Constraints, c)
}

// local writes an expression in a block's variables.
func (s *splitter) local(b *block, e *symbolic.Expr) *symbolic.Expr {
	for place, j := range b.origin {
		s.numbers[j] = place
	}
	return symbolic.Renumber([]*symbolic.Expr{e}, s.numbers)[0]
}

// holderOf returns the first block that has all the variables, or nil.
func (s *splitter) holderOf(variables []int) *block {
	candidates := s.blocks
	if len(variables) > 0 {
		candidates = s.holders[variables[0]]
	}
	for _, b := range candidates {
		if !slices.ContainsFunc(variables, func(j int) bool { _, held := b.place[j]; return !held }) {
			return b
		}
	}
	return nil
}

// distribute gives each term of a sum to one block. The last takes those of variables that stand in no row.
func (s *splitter) distribute(sum symbolic.Poly, give func(*block, *symbolic.Expr)) {
	parts := map[*block]symbolic.Poly{}
	for _, term := range sum {
		variables := incidence.VariablesOf(s.system.Ring, symbolic.Poly{term})
		b := s.holderOf(variables)
		if b == nil {
			b = s.blocks[len(s.blocks)-1]
			s.hold(b, variables)
		}
		parts[b] = append(parts[b], term)
	}
	for _, b := range s.blocks {
		if parts[b] != nil {
			give(b, s.local(b, s.system.Ring.Expr(parts[b])))
		}
	}
}

// addLink adds a long row: to a block that has most of its variables, and otherwise as a link.
func (s *splitter) addLink(row model.Row) {
	variables := s.variablesOf(row)
	held := map[*block]int{}
	for _, j := range variables {
		for _, b := range s.holders[j] {
			held[b]++
		}
	}
	b := slices.MaxFunc(s.blocks, func(a, b *block) int { return held[a] - held[b] })
	if 4*held[b] >= 3*len(variables) {
		s.hold(b, variables)
		s.addRow(b, row)
		return
	}
	reach := 0.0
	for _, term := range row.Body {
		if j := incidence.VariablesOf(s.system.Ring, symbolic.Poly{term}); len(j) > 0 {
			reach += math.Abs(term.Coef.Float()) * s.reachOf(j[0])
		}
	}
	s.distribute(row.Body, func(b *block, e *symbolic.Expr) { b.shares = append(b.shares, share{len(s.links), e}) })
	s.links = append(s.links, link{row.Lower, row.Upper, reach})
}

func (s *splitter) reachOf(variable int) float64 {
	if width := s.ranges[variable].Width(); width > 0 && interval.IsFinite(width) {
		return width
	}
	return 1
}

// tieCopies links each copy of a variable to the next.
func (s *splitter) tieCopies() {
	zero := model.At(symbolic.Rat{})
	for j, holders := range s.holders {
		for k := 1; k < len(holders); k++ {
			a, b := holders[k-1], holders[k]
			a.shares = append(a.shares, share{len(s.links), symbolic.Var(a.place[j])})
			b.shares = append(b.shares, share{len(s.links), symbolic.Neg(symbolic.Var(b.place[j]))})
			s.links = append(s.links, link{zero, zero, s.reachOf(j)})
		}
	}
}

// addDiscovered gives each redundant row to a block that has its variables. A variable that came with such rows goes to
// the block of the first one that places it. Rows that span blocks are left out.
func (s *splitter) addDiscovered(rows []model.Row, firstAdded int) {
	isUnplaced := func(j int) bool { return j >= firstAdded && s.holders[j] == nil }
	for before := -1; len(rows) != before; {
		before = len(rows)
		rows = slices.DeleteFunc(slices.Clone(rows), func(row model.Row) bool {
			variables := s.variablesOf(row)
			placed := slices.DeleteFunc(slices.Clone(variables), isUnplaced)
			b := s.holderOf(placed)
			if b == nil || len(placed) == 0 {
				return false
			}
			s.hold(b, variables)
			s.addRow(b, row)
			return true
		})
	}
}
