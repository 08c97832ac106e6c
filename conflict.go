package grcfind

import (
	"cmp"
	"context"
	"time"

	"github.com/grcfind/grcfind/internal/conflict"
	"github.com/grcfind/grcfind/model"
)

// Conflict is a set of a model's own rows and bounds that cannot hold together, given the variables' types.
type Conflict struct {
	// Rows names rows and indicator rows, and the objective if the conflict needs it to be defined.
	Rows   []string        `json:"rows"`
	Bounds []ConflictBound `json:"bounds"`
	// RowTexts holds each of Rows as the model states it.
	RowTexts []string `json:"-"`
	// Sets names SOS sets, and SemiContinuous the variables whose threshold takes part.
	Sets           []string `json:"sos,omitempty"`
	SemiContinuous []string `json:"semicontinuous,omitempty"`
	// Irreducible reports that each part was shown to be needed: without it, the others have a point.
	Irreducible bool `json:"irreducible"`
	// Repairs holds the smallest moves that were found. Any one of them ends the conflict.
	Repairs []Repair `json:"repairs"`
}

// ConflictBound is a variable's bound. Its Side is "lower" or "upper".
type ConflictBound struct {
	Variable string  `json:"variable"`
	Side     string  `json:"side"`
	Value    float64 `json:"value"`
}

// Repair moves a side of a row, or a bound of a variable, from Value to Needed.
type Repair struct {
	Row      string  `json:"row,omitempty"`
	Variable string  `json:"variable,omitempty"`
	Side     string  `json:"side"`
	Value    float64 `json:"value"`
	Needed   float64 `json:"needed"`
	// Suffices reports that the whole model then has a point. Otherwise another conflict may remain.
	Suffices bool `json:"suffices"`
}

// Each trial of a conflict may take a multiple of the nodes and the time that the first proof took, and a little more.
// All trials together may take a larger multiple, but at most half of the time left.
const (
	trialMultiple, trialNodes, trialTime = 3, 50, time.Second
	conflictMultiple, conflictTime       = 10, 5 * time.Second
)

// findConflict explains a model that was proved infeasible, with the given options, in that many nodes and that time.
func findConflict(ctx context.Context, m *model.Model, o SolveOptions, nodes int64, spent time.Duration) *Conflict {
	limit := conflictTime + conflictMultiple*spent
	if o.TimeLimit > 0 {
		limit = min(limit, (o.TimeLimit-spent)/2)
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	trial := o.forFurtherSearch()
	trial.Threads, trial.Gap, trial.Progress = 1, 0, nil
	trial.NodeLimit, trial.TimeLimit = trialNodes+trialMultiple*nodes, trialTime+trialMultiple*spent
	solver := func(ctx context.Context, m *model.Model, thorough bool) (outcome conflict.Outcome) {
		trial.NoDiscovery = o.NoDiscovery || !thorough
		if s, err := solve(ctx, m, trial); err == nil && s.Objective != nil {
			outcome.Point = m.InOrder(s.Values)
		} else if err == nil {
			outcome.Infeasible = s.Status == StatusInfeasible
		}
		return outcome
	}
	engine, _ := chooseEngine(o.Options) // the proof has used it
	return namedConflict(m, conflict.Find(ctx, m, solver, engine))
}

var sideNames = map[bool]string{false: "lower", true: "upper"}

func namedConflict(m *model.Model, found conflict.Conflict) *Conflict {
	c := &Conflict{Rows: []string{}, Bounds: []ConflictBound{}, Repairs: []Repair{}, Irreducible: found.Irreducible}
	conditions, names := m.Conditions(), m.VariableNames()
	addRow := func(name, text string) { c.Rows, c.RowTexts = append(c.Rows, name), append(c.RowTexts, text) }
	for _, p := range found.Parts {
		switch i := p.Index; p.Kind {
		case conflict.Row:
			addRow(m.Constraints[i].Name, m.Constraints[i].Format(names))
		case conflict.Indicator:
			row := conditions.Indicators[i].Row
			addRow(conditions.IndicatorName(i), row.Format(names)+", where switched on")
		case conflict.Objective:
			addRow(cmp.Or(m.Objective.Name, "objective"), "must be defined")
		case conflict.Set:
			c.Sets = append(c.Sets, conditions.SetName(i))
		case conflict.SemiContinuous:
			c.SemiContinuous = append(c.SemiContinuous, m.Variables[conditions.SemiContinuous[i].Variable].Name)
		case conflict.Lower:
			c.Bounds = append(c.Bounds, ConflictBound{m.Variables[i].Name, "lower", m.Variables[i].Lower.Value.Float()})
		case conflict.Upper:
			c.Bounds = append(c.Bounds, ConflictBound{m.Variables[i].Name, "upper", m.Variables[i].Upper.Value.Float()})
		}
	}
	for _, r := range found.Repairs {
		repair := Repair{Side: sideNames[r.IsUpper], Value: r.Value, Needed: r.Needed, Suffices: r.Suffices}
		if r.Part.IsBound() {
			repair.Variable = m.Variables[r.Part.Index].Name
		} else {
			repair.Row = m.Constraints[r.Part.Index].Name
		}
		c.Repairs = append(c.Repairs, repair)
	}
	return c
}
