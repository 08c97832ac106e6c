package compare

import (
	"fmt"
	"maps"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof/internal/partial"
	"github.com/grcfind/grcfind/symbolic"
)

// verifySpecialParts compares all that is neither a variable, a row nor the objective.
func (c *comparison) verifySpecialParts() error {
	own := make([]int, len(c.original.Variables))
	for i := range own {
		own[i] = i
	}
	was, now := c.conditionKeys(c.original, own), c.conditionKeys(c.strengthened, c.index)
	for _, kind := range append(c.original.Conditions().Kinds(), c.strengthened.Conditions().Kinds()...) {
		if !maps.Equal(was[kind], now[kind]) {
			return fmt.Errorf("the model's %s were changed", kind)
		}
	}
	parts, written := c.original.Opaque, c.strengthened.Opaque
	for _, part := range slices.Concat(parts, written) {
		if !slices.Contains(parts, part) || !slices.Contains(written, part) {
			return fmt.Errorf("the model's %s were changed", part.Kind)
		}
	}
	given := setOf(c.adviceOf(c.original))
	for _, advice := range c.adviceOf(c.strengthened) {
		if !given[advice] {
			return fmt.Errorf("%.200s is not in the original, and may change what a solver solves", advice)
		}
	}
	return nil
}

// conditionKeys returns, for each kind of condition, a key for each one that says all that it means. index holds the
// ledger's number for each variable of m.
func (c *comparison) conditionKeys(m *model.Model, index []int) map[model.PartKind]map[string]bool {
	all, keys := m.Conditions(), map[model.PartKind]map[string]bool{}
	add := func(kind model.PartKind, key ...any) {
		if keys[kind] == nil {
			keys[kind] = map[string]bool{}
		}
		keys[kind][fmt.Sprintf("%#v", key)] = true
	}
	for _, set := range all.Sets {
		members := make([]int, len(set.Members))
		for i, member := range set.Members {
			members[i] = index[member]
		}
		if set.Type == 1 {
			slices.Sort(members)
		}
		add(model.SOSSets, set.Type, members)
	}
	for _, semi := range all.SemiContinuous {
		add(model.SemiContinuousVariables, index[semi.Variable], semi.Threshold.String())
	}
	for _, indicator := range all.Indicators {
		body := symbolic.Renumber([]*symbolic.Expr{indicator.Row.Body}, index)
		for _, side := range sides(c.ring.Canonical(body...)[0], indicator.Row.Lower, indicator.Row.Upper) {
			add(model.IndicatorRows, index[indicator.Variable], indicator.Negated, side.Key())
		}
		for _, n := range partial.Needs(c.ring, body)[0] {
			add(model.IndicatorRows, n)
		}
	}
	for _, pair := range all.Complements {
		body := symbolic.Renumber([]*symbolic.Expr{m.Constraints[pair.Row].Body}, index)
		add(model.Complementarities, index[pair.Variable], c.ring.Canonical(body...)[0].Key())
	}
	return keys
}

// advised is a model's Extras with advice to solvers. Some advice changes the problem, as SCIP's suffix "check" does,
// and no reader can tell which. So advice about the original may be lost with a format, but never gained.
type advised interface {
	// Advice describes each piece that concerns the whole model, or the variables and rows that pass the tests.
	Advice(m *model.Model, variable, row func(name string) bool) []string
}

func (c *comparison) adviceOf(m *model.Model) []string {
	extras, ok := m.Extras.(advised)
	if !ok {
		return nil
	}
	ownVariable := func(name string) bool {
		atom, _ := c.proved.Variable(name)
		return c.ring.Info(atom).Var < len(c.original.Variables)
	}
	ownRow := func(name string) bool { _, own := c.ownRows[name]; return own }
	return extras.Advice(m, ownVariable, ownRow)
}
