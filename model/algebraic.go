package model

import (
	"strconv"

	"github.com/grcfind/grcfind/symbolic"
)

// Algebraic returns the same problem with its Conditions stated by binary variables and rows, which follow m's own.
// A point is feasible for m exactly if it extends to a feasible point of the result. It is m itself if there are no
// conditions.
func (m *Model) Algebraic() *Model {
	c := m.conditions
	if len(c.Kinds()) == 0 {
		return m
	}
	r := restatement{Model: *m.Clone(), ring: symbolic.NewRing(len(m.Variables)), taken: map[string]bool{}}
	r.Extras = nil
	r.SetConditions(Conditions{})
	for _, v := range m.Variables {
		r.taken[v.Name] = true
	}
	for _, row := range m.Constraints {
		r.taken[row.Name] = true
	}
	for i, set := range c.Sets {
		r.addSet(c.SetName(i), set)
	}
	for i, indicator := range c.Indicators {
		on := choice{binaries: []int{indicator.Variable}, negated: indicator.Negated}
		indicator.Row.Name = c.IndicatorName(i)
		r.require(on, indicator.Row)
	}
	for _, semi := range c.SemiContinuous {
		name, x := m.Variables[semi.Variable].Name, symbolic.Var(semi.Variable)
		on := r.addChoice(name + "_on")
		r.require(on, Constraint{Name: name + "_threshold", Body: x, Lower: At(semi.Threshold)})
		r.require(on.not(), Constraint{Name: name + "_off", Body: x, Upper: zero})
	}
	for _, pair := range c.Complements {
		r.addComplement(m.Constraints[pair.Row], pair.Variable)
	}
	return &r.Model
}

var zero = At(symbolic.Rat{})

// restatement is a model that is gaining binaries and rows.
type restatement struct {
	Model
	ring  *symbolic.Ring // of the original variables
	taken map[string]bool
}

// choice is a sum of binary variables of which at most one is 1, or 1 minus that sum.
type choice struct {
	binaries []int
	negated  bool
}

func (c choice) not() choice { return choice{c.binaries, !c.negated} }

func (c choice) expr() *symbolic.Expr {
	terms := make([]*symbolic.Expr, len(c.binaries))
	for i, binary := range c.binaries {
		terms[i] = symbolic.Var(binary)
	}
	if c.negated {
		return symbolic.Sub(symbolic.Const(symbolic.Int(1)), symbolic.Sum(terms...))
	}
	return symbolic.Sum(terms...)
}

func (r *restatement) fresh(wish string) string {
	name := wish
	for n := 2; r.taken[name]; n++ {
		name = wish + "_" + strconv.Itoa(n)
	}
	r.taken[name] = true
	return name
}

func (r *restatement) addChoice(name string) choice {
	r.Variables = append(r.Variables, Variable{Name: r.fresh(name), Type: Binary})
	return choice{binaries: []int{len(r.Variables) - 1}}
}

func (r *restatement) addRow(row Constraint) {
	row.Name = r.fresh(row.Name)
	r.Constraints = append(r.Constraints, row)
}

// addSet lets a binary choose each window of adjacent members. A member outside the chosen window is zero.
func (r *restatement) addSet(name string, set SOS) {
	if len(set.Members) <= set.Type {
		return
	}
	var windows []int
	for i := range len(set.Members) - set.Type + 1 {
		windows = append(windows, r.addChoice(name+"_window"+strconv.Itoa(i+1)).binaries...)
	}
	one := At(symbolic.Int(1))
	r.addRow(Constraint{Name: name, Body: choice{binaries: windows}.expr(), Lower: one, Upper: one})
	for i, member := range set.Members {
		inside := choice{binaries: windows[max(0, i-set.Type+1):min(i+1, len(windows))]}
		rowName := name + "_" + r.Variables[member].Name
		r.require(inside.not(), Constraint{Name: rowName, Body: symbolic.Var(member), Lower: zero, Upper: zero})
	}
}

// addComplement gives each bound of the variable a binary, which says that the variable is at it.
func (r *restatement) addComplement(row Constraint, variable int) {
	lower, upper := r.Variables[variable].Range()
	x := symbolic.Var(variable)
	side := func(name string, bound Bound, atBound, otherwise Constraint) {
		atBound.Name, otherwise.Name = name+"_bound", name+"_sign"
		if !bound.Finite {
			r.addRow(otherwise)
			return
		}
		at := r.addChoice(name)
		r.require(at, atBound)
		r.require(at.not(), otherwise)
	}
	side(row.Name+"_at_lower", lower, Constraint{Body: x, Upper: lower}, Constraint{Body: row.Body, Upper: zero})
	side(row.Name+"_at_upper", upper, Constraint{Body: x, Lower: upper}, Constraint{Body: row.Body, Lower: zero})
}

// largestM limits a big-M, which multiplies a solver's tolerance on the binary.
var largestM = symbolic.Int(1e6)

// require makes a row hold where the choice is 1. A side excess <= 0 becomes excess <= M*(1 - on) if it is linear and
// the bounds give a moderate M, and on*excess <= 0 otherwise.
func (r *restatement) require(on choice, row Constraint) {
	var excesses, products []*symbolic.Expr
	if row.Upper.Finite {
		excesses = append(excesses, symbolic.Sub(row.Body, symbolic.Const(row.Upper.Value)))
	}
	if row.Lower.Finite {
		excesses = append(excesses, symbolic.Sub(symbolic.Const(row.Lower.Value), row.Body))
	}
	for _, excess := range excesses {
		switch m := r.greatest(excess); {
		case !m.Finite || m.Value.Cmp(largestM) > 0:
			products = append(products, symbolic.Product(on.expr(), excess))
		case m.Value.Sign() > 0 || excess.Contains(hasDomain):
			slack := symbolic.Product(symbolic.Const(m.Value), on.not().expr())
			r.addRow(Constraint{Name: row.Name, Body: symbolic.Sub(excess, slack), Upper: zero})
		}
	}
	if len(products) == 2 && row.IsEquality() {
		r.addRow(Constraint{Name: row.Name, Body: products[0], Lower: zero, Upper: zero})
		return
	}
	for _, product := range products {
		r.addRow(Constraint{Name: row.Name, Body: product, Upper: zero})
	}
}

// hasDomain reports whether a node is more than a sum or a product, and so may have a domain to keep.
func hasDomain(e *symbolic.Expr) bool {
	return e.Op == symbolic.OpCall || e.Op == symbolic.OpDiv || e.Op == symbolic.OpPow
}

// greatest returns the greatest value of e within the variables' bounds, or no bound if e is not linear.
func (r *restatement) greatest(e *symbolic.Expr) Bound {
	total, rest := r.ring.Canonical(e)[0].Split()
	for _, term := range rest {
		factors := r.ring.Factors(term.Mono)
		info := r.ring.Info(factors[0].Atom)
		if len(factors) > 1 || factors[0].Power > 1 || info.Kind != symbolic.VariableAtom {
			return Bound{}
		}
		lower, end := r.Variables[info.Var].Range()
		if term.Coef.Sign() < 0 {
			end = lower
		}
		if !end.Finite {
			return Bound{}
		}
		total = total.Add(term.Coef.Mul(end.Value))
	}
	return At(total)
}
