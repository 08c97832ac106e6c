package nl

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/quadratic"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// lift moves the parts whose meaning is certain out of the extras, and returns them as conditions.
func (x *extras) lift(variables []model.Variable) model.Conditions {
	return model.Conditions{
		Sets: x.liftSets(), Indicators: x.liftIndicators(variables), Complements: x.liftComplements(variables),
	}
}

// The suffixes that declare SOS sets: the set's number, negative for type 2, and the member's weight.
const setNumber, setWeight = "sosno", "ref"

func (x *extras) liftSets() (sets []model.SOS) {
	number, weight := x.variableSuffix(setNumber), x.variableSuffix(setWeight)
	if len(number) == 0 || len(x.variableSuffix("sos")) > 0 {
		return nil
	}
	members := map[float64][]source.Member{}
	for _, variable := range slices.Sorted(maps.Keys(number)) {
		if math.IsInf(weight[variable], 0) {
			return nil
		}
		member := source.Member{Variable: variable, Weight: symbolic.Decimal(weight[variable])}
		members[number[variable]] = append(members[number[variable]], member)
	}
	for _, n := range slices.Sorted(maps.Keys(members)) {
		kind := 1
		if n < 0 {
			kind = 2
		}
		set, _ := source.OrderedSet("", kind, members[n]) // a variable has only one number
		if kind == 2 && set.Weights == nil && len(set.Members) > 2 {
			return nil // a tie leaves the order open
		}
		sets = append(sets, set)
	}
	x.suffixes = slices.DeleteFunc(x.suffixes, func(s suffix) bool {
		return s.kind&onMask == onVariables && (s.name == setNumber || s.name == setWeight)
	})
	return sets
}

// variableSuffix returns a suffix's nonzero values by variable.
func (x *extras) variableSuffix(name string) map[int]float64 {
	values := map[int]float64{}
	for _, s := range x.suffixes {
		if s.name == name && s.kind&onMask == onVariables {
			for _, e := range s.entries {
				if values[e.index] = e.value; e.value == 0 {
					delete(values, e.index)
				}
			}
		}
	}
	return values
}

// boundFlags says which bounds a complemented variable has.
func boundFlags(v model.Variable) (flags int) {
	lower, upper := v.Range()
	if lower.Finite {
		flags |= 1
	}
	if upper.Finite {
		flags |= 2
	}
	return flags
}

func (x *extras) liftComplements(variables []model.Variable) (pairs []model.Complement) {
	for _, row := range slices.Sorted(maps.Keys(x.complements)) {
		if c := x.complements[row]; c.flags == boundFlags(variables[c.variable]) {
			pairs = append(pairs, model.Complement{Row: row, Variable: c.variable})
			delete(x.complements, row)
		}
	}
	return pairs
}

// liftIndicators takes the logical rows if each is "b = 1 ==> a linear or quadratic row". Suffixes refer to them by
// place, so it takes all or none.
func (x *extras) liftIndicators(variables []model.Variable) (indicators []model.Indicator) {
	for _, row := range x.logical {
		e := row.Body
		if e.Name != "implies" || e.Args[2].Op != symbolic.OpConst || e.Args[2].Value.IsZero() {
			return nil
		}
		condition, isRow := comparedIn(e.Args[0])
		then, isRowToo := comparedIn(e.Args[1])
		if !isRow || !isRowToo {
			return nil
		}
		indicator, ok := source.Switch(condition)
		if !ok || !variables[indicator.Variable].IsBinary() || !quadratic.Is(then.Body) {
			return nil
		}
		then.Name = row.Name
		indicator.Row = then
		indicators = append(indicators, indicator)
	}
	x.logical = nil
	return indicators
}

var relationOf = map[string]string{"le": "<=", "ge": ">=", "eq": "=="}

// comparedIn returns the row that a comparison states.
func comparedIn(e *symbolic.Expr) (model.Constraint, bool) {
	if e.Op != symbolic.OpCall || relationOf[e.Name] == "" {
		return model.Constraint{}, false
	}
	row, err := model.RowFromRelation("", e.Args, []string{relationOf[e.Name]})
	return row, err == nil
}

// withConditions returns m's extras with its conditions in the format's own terms. It undoes lift.
func withConditions(m *model.Model) (*extras, error) {
	x, c := *extrasOf(m), m.Conditions()
	x.complements = maps.Collect(maps.All(x.complements))
	for _, pair := range c.Complements {
		x.complements[pair.Row] = complement{boundFlags(m.Variables[pair.Variable]), pair.Variable}
	}
	return &x, errors.Join(x.addSets(m, c.Sets), x.addIndicators(m, c.Indicators))
}

func (x *extras) addSets(m *model.Model, sets []model.SOS) error {
	number, weight := suffix{name: setNumber}, suffix{name: setWeight, kind: realValued}
	taken := map[int]bool{}
	for i, set := range sets {
		set = source.InDoubles(set)
		for place, member := range set.Members {
			if taken[member] {
				return fmt.Errorf("variable %.80q is in two SOS sets, which this format cannot say; "+
					"write .lp, .mps or .json", m.Variables[member].Name)
			}
			taken[member] = true
			number.entries = append(number.entries, entry{member, float64((i + 1) * (3 - 2*set.Type))})
			weight.entries = append(weight.entries, entry{member, set.Weight(place).Float()})
		}
	}
	x.suffixes = append([]suffix{number, weight}, x.suffixes...)
	return nil
}

func (x *extras) addIndicators(m *model.Model, indicators []model.Indicator) error {
	if len(indicators) == 0 {
		return nil
	}
	x.logical = slices.Clone(x.logical)
	taken := naming.Set{}
	for _, row := range slices.Concat(m.Constraints, x.logical) {
		taken[row.Name] = true
	}
	for i, indicator := range indicators {
		row, name := indicator.Row, m.Conditions().IndicatorName(i)
		if !quadratic.Is(row.Body) {
			return fmt.Errorf("the indicator row %.80q is neither linear nor quadratic; write .json", name)
		}
		value := symbolic.Const(symbolic.Int(source.SwitchValue(indicator)))
		on := symbolic.Call("eq", symbolic.Var(indicator.Variable), value)
		for _, half := range dialect.Halves(row.Lower, row.Upper) {
			for comparison, op := range relationOf {
				if op == half.Op {
					then := symbolic.Call(comparison, row.Body, symbolic.Const(half.Bound))
					implication := symbolic.Call("implies", on, then, symbolic.Product())
					x.logical = append(x.logical, model.Constraint{Name: taken.Fresh(name + half.Suffix), Body: implication})
				}
			}
		}
	}
	return nil
}
