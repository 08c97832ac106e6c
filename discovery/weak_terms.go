package discovery

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/indexed"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// termFamily is the nonlinear terms that differ only in their indices and numbers.
type termFamily struct {
	text    string
	members []symbolic.Mono
}

// role is the continuous variables of some terms whose names differ only in their indices.
type role struct {
	name      string
	variables []symbolic.Atom
}

// termFamilies gathers the lifted terms of the objective and of the rows, kept ones included.
func (d *diagnostician) termFamilies(r *relax.Relaxation) (families []termFamily) {
	ring, system := d.system.Ring, d.presolved.System(presolvedRows(d.keptRows())...)
	seen := map[symbolic.Mono]bool{}
	var monos []symbolic.Mono
	var terms []model.Constraint
	for _, row := range append(system.Rows, model.Row{Body: system.Objective}) {
		for _, t := range row.Body {
			term := t.Mono.Term()
			if ring.IsLinear(term) || seen[t.Mono] {
				continue
			}
			seen[t.Mono] = true
			if _, lifted := r.Value(t.Mono); lifted && ring.IsWritable(term) {
				monos = append(monos, t.Mono)
				terms = append(terms, model.Constraint{Body: d.presolved.Expr(d.unscaled(term))})
			}
		}
	}
	names := (&model.Model{Variables: d.system.Variables}).VariableNames()
	for _, found := range indexed.Gather(terms, indexed.Vocabulary{Names: names, Own: len(d.model.Variables)}) {
		slots := found.Names()
		notation := symbolic.Notation{Variable: func(i int) string { return slots[i] }}
		family := termFamily{text: notation.Format(found.Row.Body)}
		for _, member := range found.Members {
			family.members = append(family.members, monos[member.Row])
		}
		families = append(families, family)
	}
	return families
}

// rolesIn gathers the variables of some terms by their names.
func (d *diagnostician) rolesIn(monos []symbolic.Mono) (roles []role) {
	ring, seen := d.system.Ring, map[symbolic.Atom]bool{}
	var atoms []symbolic.Atom
	var names []string
	var variables []model.Constraint
	for _, m := range monos {
		ring.Walk(m.Term(), func(atom symbolic.Atom) bool {
			v, isVariable := d.index.Variable(atom)
			if isVariable && !seen[atom] && v.Type == model.Continuous && ring.Info(atom).Var < d.firstAdded {
				variables = append(variables, model.Constraint{Body: symbolic.Var(len(atoms))})
				seen[atom], atoms, names = true, append(atoms, atom), append(names, v.Name)
			}
			return true
		})
	}
	for _, found := range indexed.Gather(variables, indexed.Vocabulary{Names: names, Own: len(names)}) {
		r := role{name: found.Names()[0]}
		for _, member := range found.Members {
			r.variables = append(r.variables, atoms[member.Row])
		}
		roles = append(roles, r)
	}
	return roles
}

// termCosts returns the costs of the families' terms.
func (d *diagnostician) termCosts(r *relax.Relaxation) map[symbolic.Mono]float64 {
	var monos []symbolic.Mono
	for _, family := range d.families {
		monos = append(monos, family.members...)
	}
	return d.costsOf(r, monos, d.bound)
}

// costsOf weighs the distance between each term's column and its true value at the LP point by the pull on that
// column. To first order, that is what the term's relaxation costs the bound.
func (f *Findings) costsOf(r *relax.Relaxation, monos []symbolic.Mono, bound float64) map[symbolic.Mono]float64 {
	costs, point := map[symbolic.Mono]float64{}, r.Point()
	for i, pull := range r.Pulls(monos) {
		relaxed, _ := r.Value(monos[i])
		exact := symbolic.Evaluate(f.system.Ring.Expr(monos[i].Term()), point)
		if cost := pull * math.Abs(relaxed-exact); cost > closedGap*math.Abs(bound) && !math.IsInf(cost, 0) {
			costs[monos[i]] = cost
		}
	}
	return costs
}

func total(costs map[symbolic.Mono]float64) (sum float64) {
	for _, m := range slices.Sorted(maps.Keys(costs)) {
		sum += costs[m]
	}
	return sum
}

// weakTerms puts the families in the order of their costs, and describes the first few.
func (d *diagnostician) weakTerms(r *relax.Relaxation) (terms []WeakTerm) {
	const leastShare = 0.01
	costOf := func(family termFamily) (sum float64) {
		for _, m := range family.members {
			sum += d.costs[m]
		}
		return sum
	}
	slices.SortStableFunc(d.families, func(a, b termFamily) int { return cmp.Compare(costOf(b), costOf(a)) })
	for _, family := range d.families[:min(len(d.families), mostWeakTerms)] {
		weak := WeakTerm{Term: family.text, Count: len(family.members), Share: costOf(family) / total(d.costs)}
		if costOf(family) == 0 || weak.Share < leastShare && len(terms) > 0 {
			break
		}
		byCost := func(a, b symbolic.Mono) int { return cmp.Compare(d.costs[a], d.costs[b]) }
		term := symbolic.Single(symbolic.Int(1), slices.MaxFunc(family.members, byCost))
		if weak.Count == 1 {
			weak.Expr, weak.Term = d.presolved.Expr(d.unscaled(term)), d.text(d.unscaled(term))
		}
		name, values := d.widestVariable(r, term)
		weak.Variable, weak.Lower, weak.Upper = name, finite(values.Lo), finite(values.Hi)
		terms = append(terms, weak)
	}
	return terms
}

// widestVariable returns the user's variable of p whose range is widest beside its value, and that range.
func (d *diagnostician) widestVariable(r *relax.Relaxation, p symbolic.Poly) (string, interval.Interval) {
	name, values := "", interval.Entire()
	ring, widest := d.system.Ring, -1.0
	ring.Walk(p, func(atom symbolic.Atom) bool {
		if v, isVariable := d.index.Variable(atom); isVariable {
			x := r.Range(ring.MonoOf(atom))
			size := max(math.Abs(d.point[ring.Info(atom).Var]), math.Abs(x.Lo/2+x.Hi/2)/100, closedGap)
			if width := (x.Hi - x.Lo) / size; !(width <= widest) {
				widest, name, values = width, v.Name, x
				if own, _ := d.ledger.Variable(v.Name); own != atom {
					values = d.ledger.Range(ring.PolyOf(own))
				}
			}
		}
		return true
	})
	return name, values
}

// unscaled returns a term without the factor that scaling has given it.
func (f *Findings) unscaled(term symbolic.Poly) symbolic.Poly {
	if own := f.presolved.InOwnVariables(term); len(own) == 1 {
		return own.Monic()
	}
	return term
}
