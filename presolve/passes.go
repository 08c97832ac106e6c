package presolve

import "github.com/grcfind/grcfind/internal/plugin"

// pass looks at the rows that have changed since its last call, and returns the number of reductions that it made.
type pass = func(s *state, changed []*row) int

// rowPasses look at one row at a time, so they also serve in a case, at a cost in proportion to what it touches.
var rowPasses = plugin.NewTable("presolve", []plugin.Plugin[pass]{
	{Name: "fixed-variables", Doc: "Replaces a variable whose bounds meet by its value.", Run: fixVariables},
	{Name: "bound-rows", Doc: "Turns a row on one variable into its bounds.", Run: eachRow(takeBoundRow)},
	{Name: "aliases", Doc: "Merges variables that a row makes proportional, and copies that differ by an offset.", Run: eachRow(mergeAlias)},
	{Name: "parallel-rows", Doc: "Joins rows that differ only in scale and sides, such as the two halves of an equality.", Run: eachRow(joinParallel)},
	{Name: "activities", Doc: "Fixes the variables that a row forces to a bound, and drops the sides that cannot bind.", Run: eachRow(useActivity)},
}...)

// modelPasses need to know all of a variable's rows.
var modelPasses = plugin.NewTable("presolve", []plugin.Plugin[pass]{
	{Name: "named-terms", Doc: "Replaces a free variable that only names a term, a subtotal or the objective.", Run: replaceNames},
	{Name: "slacks", Doc: "Turns an equality with a slack variable into an inequality.", Run: eachRow(dropSlack)},
	{Name: "offsets", Doc: "Counts a variable from the zero, and in the direction, that the model's terms use.", Run: removeOffsets},
	{Name: "sums-of-rows", Doc: "Takes out of a row an equality that was added to it.", Run: eachRow(sparsify)},
	{Name: "scaling", Doc: "Scales the variables by their ranges, where that evens out the coefficients.", Run: scaleVariables},
	{Name: "probing", Doc: "Presolves each case of each disjunction, and fixes the binaries of impossible ones.", Run: probe},
}...)

func eachRow(reduce func(*state, *row) bool) pass {
	return func(s *state, changed []*row) (reductions int) {
		for _, r := range changed {
			if s.absurd == 0 && !r.dropped && s.budget.Spend(1) && reduce(s, r) {
				reductions++
			}
		}
		return reductions
	}
}

// run calls the passes in order, and starts again from the first after any reduction, until none finds one.
func (s *state) run(passes []plugin.Instance[pass]) {
	for i := 0; i < len(passes) && s.absurd == 0 && !s.budget.Exhausted(); i++ {
		start, failures := passes[i].Start(), s.failures
		reductions := passes[i].Run(s, s.take(i))
		if s.outer == nil {
			passes[i].Stop(start, reductions)
		}
		if passes[i].AddFailures(s.failures - failures); reductions > 0 {
			i = -1
		}
	}
	s.updateAll()
}
