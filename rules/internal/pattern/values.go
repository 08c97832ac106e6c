package pattern

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/rules/internal/syntax"
	"github.com/grcfind/grcfind/symbolic"
)

// Values gives a rule's names their polynomials.
type Values struct {
	view  *view.Forms
	rule  *syntax.Rule
	cells [][]cell // by slot, then element
	sizes []int    // by index
	at    []int    // the current element of each index
}

type cell struct {
	poly symbolic.Poly
	set  bool
}

func newValues(v *view.Forms, rule *syntax.Rule) *Values {
	n := len(rule.Indexes)
	values := &Values{v, rule, make([][]cell, len(rule.Names)), make([]int, n), make([]int, n)}
	for slot, name := range rule.Names {
		for _, value := range name.Values {
			values.cells[slot] = append(values.cells[slot], cell{symbolic.Constant(value), true})
			values.sizes[name.Index] = len(name.Values)
		}
	}
	return values
}

func (v *Values) clone() *Values {
	c := &Values{v.view, v.rule, slices.Clone(v.cells), slices.Clone(v.sizes), make([]int, len(v.at))}
	for slot, cells := range c.cells {
		if index := v.rule.Names[slot].Index; index != syntax.None {
			cells = cells[:min(len(cells), v.sizes[index])]
		}
		c.cells[slot] = slices.Clone(cells)
		v.view.Budget.Spend(len(cells))
	}
	return c
}

func (v *Values) cell(slot int) *cell {
	element := 0
	if index := v.rule.Names[slot].Index; index != syntax.None {
		element = v.at[index]
	}
	for len(v.cells[slot]) <= element {
		v.cells[slot] = append(v.cells[slot], cell{})
	}
	return &v.cells[slot][element]
}

// Set gives a name its value, at the current element.
func (v *Values) Set(slot int, p symbolic.Poly) { *v.cell(slot) = cell{p, true} }

func (v *Values) known(slots []int) bool {
	for _, slot := range slots {
		if !v.cell(slot).set {
			return false
		}
	}
	return true
}

// Each makes each element of an index the current one in turn, while do returns true. Without an index, it calls do
// once.
func (v *Values) Each(index int, do func(element int) bool) bool {
	if index == syntax.None {
		return do(0)
	}
	defer func(outer int) { v.at[index] = outer }(v.at[index])
	for element := range v.sizes[index] {
		if v.at[index] = element; !do(element) {
			return false
		}
	}
	return true
}

// Eval returns a form's polynomial. It fails where a number that the form needs does not exist, or the budget ends.
func (v *Values) Eval(f *syntax.Form) (symbolic.Poly, bool) {
	var sum symbolic.Poly
	for i := range f.Terms {
		p, ok := v.evalTerm(&f.Terms[i])
		if !ok {
			return nil, false
		}
		if len(sum) == 0 {
			sum = p
		} else {
			sum = sum.Add(p)
		}
	}
	return sum, v.view.Budget.Spend(len(f.Terms) * len(sum))
}

func (v *Values) evalTerm(t *syntax.Term) (symbolic.Poly, bool) {
	if len(t.Factors) == 0 {
		return symbolic.Constant(t.Coef), true
	}
	var product symbolic.Poly
	for i := range t.Factors {
		p, ok := v.evalFactor(&t.Factors[i])
		switch {
		case !ok || !v.view.Budget.Spend(1+len(product)*len(p)):
			return nil, false
		case i == 0:
			product = p
		default:
			product = v.view.Ring.Mul(product, p)
		}
	}
	return product.Scale(t.Coef), true
}

func (v *Values) evalFactor(f *syntax.Factor) (symbolic.Poly, bool) {
	p, ok := symbolic.Poly(nil), true
	switch {
	case f.Slot != syntax.None:
		p = v.cell(f.Slot).poly
	case f.Call == syntax.SumCall:
		var terms []symbolic.Term
		ok = v.Each(f.Index, func(int) bool {
			summand, ok := v.Eval(f.Args[0])
			terms = append(terms, summand...)
			return ok
		})
		p = symbolic.Collect(terms)
	default:
		p, ok = v.evalCall(f)
	}
	if ok && f.Power > 1 {
		return v.power(p, symbolic.Int(int64(f.Power)))
	}
	return p, ok
}

func (v *Values) power(base symbolic.Poly, exponent symbolic.Rat) (symbolic.Poly, bool) {
	if len(base) == 0 && exponent.Sign() < 0 {
		return nil, false
	}
	p := v.view.Ring.Power(base, exponent)
	return p, v.view.Budget.Spend(len(p) * (len(base) + p.Lead().BitLen()/16))
}

func (v *Values) evalCall(f *syntax.Factor) (symbolic.Poly, bool) {
	args := make([]symbolic.Poly, len(f.Args))
	var numbers []symbolic.Rat
	for i, arg := range f.Args {
		var ok bool
		if args[i], ok = v.Eval(arg); !ok {
			return nil, false
		}
		if number, ok := args[i].AsConstant(); ok {
			numbers = append(numbers, number)
		}
	}
	switch f.Call {
	case syntax.PowCall:
		if exponent, ok := args[1].AsConstant(); ok {
			return v.power(args[0], exponent)
		}
	case syntax.LowerCall, syntax.UpperCall, syntax.NearCall, syntax.BelowCall, syntax.AboveCall:
		return v.number(f.Call, args[0])
	case syntax.ExponentCall:
		if len(args[1].Varying()) == 0 || len(args[0]) == 0 {
			return nil, len(args[0]) > 0
		}
		return symbolic.Constant(v.view.Ring.PowersOf(args[0]).Exponent(args[1].Monic())), true
	case syntax.RaisedCall:
		power, ok := args[1].AsConstant()
		if !ok || len(args[0]) == 0 {
			return nil, false
		}
		return v.view.Raised(args[0], power), v.view.Budget.Spend(callCost)
	case "min", "max":
		if len(numbers) == len(args) {
			slices.SortFunc(numbers, symbolic.Rat.Cmp)
			if f.Call == "max" {
				slices.Reverse(numbers)
			}
			return symbolic.Constant(numbers[0]), true
		}
	}
	return v.view.Ring.Call(f.Call, args...), v.view.Budget.Spend(callCost)
}

// callCost is the work of finding a function's atom.
const callCost = 8

// How the numbers that a rule computes are rounded, so that its rows stay short.
const (
	nearDigits  = 3
	boundDigits = 7
	boundSlack  = 1e-6 // at least a unit in the last of boundDigits
	leastMargin = 1e-9 // clears the outward rounding of the checker's intervals
)

// number returns a short decimal that is tied to p's range as the call says.
func (v *Values) number(call string, p symbolic.Poly) (symbolic.Poly, bool) {
	values := v.view.Range(p)
	if call == syntax.BelowCall || call == syntax.AboveCall {
		values = tightRange(v.view, p)
	}
	end, outward := values.Lo, -1.0
	if call == syntax.UpperCall || call == syntax.AboveCall {
		end, outward = values.Hi, 1
	}
	if values.IsEmpty() || math.Abs(end) > math.MaxFloat32 {
		return nil, false
	}
	rounded := symbolic.Rounded(end, boundDigits)
	switch {
	case call == syntax.NearCall:
		rounded = symbolic.Rounded(end, nearDigits)
	case call == syntax.BelowCall || call == syntax.AboveCall:
		rounded = symbolic.Rounded(end+outward*(boundSlack*math.Abs(end)+leastMargin), boundDigits)
	case v.view.Ledger.Range(p.Shift(rounded.Neg()).Scale(symbolic.Int(int64(-outward)))).Lo < 0:
		rounded = symbolic.Rounded(end+outward*boundSlack*math.Abs(end), boundDigits)
	}
	return symbolic.Constant(rounded), true
}

// holds reports whether the ranges show a guard, at the current element.
func (v *Values) holds(guard *syntax.Relation) bool {
	p, ok := v.Eval(guard.Form)
	if !ok {
		return false
	}
	values := v.view.Range(p)
	switch guard.Op {
	case syntax.Zero:
		return len(p) == 0
	case syntax.Nonnegative:
		return values.Lo >= 0
	case syntax.Positive:
		return values.Lo > 0
	}
	return values.Lo > 0 || values.Hi < 0
}
