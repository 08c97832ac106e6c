package report

import (
	"slices"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/symbolic"
)

// pooling is the family that has a drawing of its own.
const pooling = "pooling"

// unitTitles names the units of the families whose rows describe a plant.
var unitTitles = map[string]string{"conservation": "balance", pooling: "pool", "rachford-rice": "flash"}

// structure is the networks that were found, and the units that the rows reveal.
type structure struct {
	Networks                []network
	Units                   []unitCard
	MoreNetworks, MoreUnits int
}

// expandedRow is a candidate as a polynomial: the left side less the right.
type expandedRow struct {
	grcfind.Candidate
	body      symbolic.Poly
	variables []int
}

// vocabulary holds the variables that the rows mention.
type vocabulary struct {
	names []string
	ring  *symbolic.Ring
	// definitions holds those of the new variables.
	definitions map[string]*symbolic.Expr
}

func (v *vocabulary) isNew(variable int) bool { return v.definitions[v.names[variable]] != nil }

// findStructure reads the kept rows, or every proved row if none was kept.
func findStructure(a *grcfind.Analysis) structure {
	kept, dropped := partition(a)
	candidates := kept
	if len(candidates) == 0 {
		candidates = dropped
	}
	v := &vocabulary{names: a.Names, ring: symbolic.NewRing(len(a.Names)), definitions: map[string]*symbolic.Expr{}}
	for _, variable := range a.Variables {
		v.definitions[variable.Name] = variable.Expr
	}
	var plant []expandedRow
	for _, c := range candidates {
		switch {
		case c.Row.Body == nil:
		case unitTitles[c.Family] != "" && c.Row.Lower.Finite && c.Row.Upper.Finite: // an equality, perhaps loosened
			plant = append(plant, v.expand(c))
		}
	}
	var s structure
	found := a.Networks
	const shownNetworks = 4
	for i, n := range found[:min(len(found), shownNetworks)] {
		s.Networks = append(s.Networks, drawNetwork(n, slices.Concat(kept, dropped)))
		s.Networks[i].Number = i
	}
	s.MoreNetworks = len(found) - len(s.Networks)
	units := v.findUnits(plant)
	const shownUnits = 12
	for _, u := range units[:min(len(units), shownUnits)] {
		s.Units = append(s.Units, v.card(u))
	}
	s.MoreUnits = len(units) - len(s.Units)
	return s
}

func (v *vocabulary) expand(c grcfind.Candidate) expandedRow {
	row := expandedRow{c, v.ring.Canonical(c.Row.Body)[0], variablesIn(c.Row.Body)}
	if lower, upper := c.Row.Lower, c.Row.Upper; lower.Finite && upper.Finite {
		row.body = row.body.Shift(lower.Value.Add(upper.Value).Quo(symbolic.Int(-2)))
	}
	return row
}

// unit is a set of rows of one rule that rest on common premises, such as the balances of one splitter.
type unit struct {
	number int
	rows   []expandedRow
}

func (u unit) title() string { return unitTitles[u.rows[0].Family] }

// findUnits joins the rows of one rule that share a premise or a new variable, directly or through other rows.
func (v *vocabulary) findUnits(rows []expandedRow) []unit {
	type tie struct {
		rule, name string
		isVariable bool
	}
	leader := make([]int, len(rows)) // a union-find forest, in which each unit's first row is its root
	root := func(i int) int {
		for ; leader[i] != i; i = leader[i] {
			leader[i] = leader[leader[i]]
		}
		return i
	}
	first := map[tie]int{}
	join := func(i int, t tie) {
		if _, ok := first[t]; !ok {
			first[t] = i
		}
		a, b := root(i), root(first[t])
		leader[max(a, b)] = min(a, b)
	}
	for i, row := range rows {
		leader[i] = i
		for _, premise := range row.From {
			join(i, tie{row.Rule, premise, false})
		}
		for _, variable := range row.variables {
			if v.isNew(variable) {
				join(i, tie{row.Rule, v.names[variable], true})
			}
		}
	}
	var units []unit
	place := map[int]int{}
	for i, row := range rows {
		if root(i) == i {
			place[i], units = len(units), append(units, unit{number: len(units) + 1})
		}
		home := &units[place[root(i)]]
		home.rows = append(home.rows, row)
	}
	return units
}
