package dominance

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

var symmetry = reduction{Name: "symmetry", Doc: "Orders the variables of interchangeable units.", Run: breakSymmetry}

const (
	// symmetryWork bounds the visits to edges on the way down the chain of stabilisers, and again on the way up.
	symmetryWork = 1e7
	// mostDigits is the number of binaries that one row compares. More would need badly scaled coefficients.
	mostDigits = 8
)

// comparison says that the variables first are lexicographically at least the variables second.
type comparison struct{ first, second []int32 }

func breakSymmetry(ctx context.Context, p *problem) (added int) {
	for _, c := range comparisons(ctx, p.whole, p.domains) {
		body, known := symbolic.Poly(nil), true
		for i := range c.first {
			a, knownA := p.reduced.Variable(int(c.first[i]))
			b, knownB := p.reduced.Variable(int(c.second[i]))
			body, known = body.Scale(symbolic.Int(2)).Add(a.Sub(b)), known && knownA && knownB
		}
		if known && len(body) > 0 {
			p.addRow(model.Row{Name: "order", Body: body, Lower: model.At(symbolic.Rat{})})
			added++
		}
	}
	return added
}

// link is one step of a chain of stabilisers: the subgroup that fixes the earlier leaders may move this one.
type link struct {
	leader        int32
	before, after colouring
}

// comparisons returns conditions that the lexicographically greatest image of any point meets, in an order of the
// variables that begins with the leaders, and then the binaries.
// Each leader is at least every member of its orbit (Liberti and Ostrowski, 2014).
// Where a symmetry moves binaries first, the comparison goes on to further digits.
func comparisons(ctx context.Context, s *model.System, domains []domain) (found []comparison) {
	r := newRefiner(newGraph(s, domains))
	chain := r.stabiliserChain(ctx, s)
	var order []int32
	for _, l := range chain {
		order = append(order, l.leader)
	}
	orbit, follows := make([]int32, r.variables), make([]bool, r.variables)
	var others []int32
	for j, v := range s.Variables {
		if orbit[j] = int32(j); isBinary(v) {
			order = append(order, int32(j))
		} else {
			others = append(others, int32(j))
		}
	}
	order = append(order, others...)
	find := func(j int32) int32 {
		for ; orbit[j] != j; j = orbit[j] {
			orbit[j] = orbit[orbit[j]]
		}
		return j
	}
	limit := r.work + symmetryWork
	for _, l := range slices.Backward(chain) { // the symmetries of later links belong to this one's subgroup too
		class := l.before.class(l.before[l.leader])
		for _, j := range class {
			if follows[j] || find(j) == find(l.leader) || r.work >= limit || ctx.Err() != nil {
				continue
			}
			permutation := r.match(l.after, r.fixing(l.before, j), limit)
			if permutation == nil || permutation[l.leader] != j || movesEarlierLeader(permutation, order, l.leader) {
				continue
			}
			for from, to := range permutation {
				orbit[find(int32(from))] = find(to)
			}
			found, follows[j] = append(found, digits(s, permutation, order)), true
		}
		for _, j := range class {
			if j != l.leader && !follows[j] && find(j) == find(l.leader) {
				found, follows[j] = append(found, comparison{[]int32{l.leader}, []int32{j}}), true
			}
		}
	}
	return found
}

// movesEarlierLeader guards against a collision of hashes.
func movesEarlierLeader(permutation, order []int32, leader int32) bool {
	return slices.ContainsFunc(order[:slices.Index(order, leader)], func(j int32) bool { return permutation[j] != j })
}

// stabiliserChain fixes one variable after another, until no symmetry can be left. A leader's successor comes from its
// own class if it can, so that interchangeable units form one chain.
func (r *refiner) stabiliserChain(ctx context.Context, s *model.System) (chain []link) {
	uses := make([]int, len(r.labels))
	for v := len(r.labels) - 1; v >= 0; v-- {
		for _, e := range r.parts[v] {
			uses[e.to] += max(1, uses[v])
		}
	}
	for c := r.first(); r.work < symmetryWork && ctx.Err() == nil; {
		sizes := map[uint64]int{}
		for _, colour := range c {
			sizes[colour]++
		}
		leader, best := -1, []int(nil)
		for j, colour := range c {
			if sizes[colour] == 1 || uses[j] == 0 {
				continue
			}
			merit := []int{0, 0, uses[j]}
			if last := len(chain) - 1; last >= 0 && chain[last].before[j] == chain[last].before[chain[last].leader] {
				merit[0] = 1
			}
			if isBinary(s.Variables[j]) {
				merit[1] = 1
			}
			if slices.Compare(merit, best) > 0 {
				leader, best = j, merit
			}
		}
		if leader < 0 {
			break
		}
		chain = append(chain, link{int32(leader), c, r.fixing(c, int32(leader))})
		c = chain[len(chain)-1].after
	}
	return chain
}

// digits compares a point with its image, at the first variables in the order that the permutation moves.
func digits(s *model.System, permutation, order []int32) (c comparison) {
	for _, j := range order {
		switch k := permutation[j]; {
		case k == j || slices.Contains(c.first, j) || permutation[k] == j && slices.Contains(c.first, k): // equal by now
		case len(c.first) > 0 && !isBinary(s.Variables[j]):
			return c
		default:
			c.first, c.second = append(c.first, j), append(c.second, k)
			if !isBinary(s.Variables[j]) || len(c.first) == mostDigits {
				return c
			}
		}
	}
	return c
}

func isBinary(v model.Variable) bool {
	lower, upper := v.Range()
	return v.Type != model.Continuous && lower.Equal(model.At(symbolic.Int(0))) && upper.Equal(model.At(symbolic.Int(1)))
}
