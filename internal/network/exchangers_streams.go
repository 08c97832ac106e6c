package network

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// stageRow is an equality loads == heat(after) - heat(before). An end that is fixed is the monomial 1.
type stageRow struct {
	before, after symbolic.Mono
	loads         symbolic.Poly
	derive.Lemma  // the heat of the ends, less the loads
}

// streams follows the temperatures that the exchangers' gaps hold from each inlet, and gives the exchangers their
// stages.
func (v heatReader) streams(exchangers Arcs) *Graph {
	g := &Graph{Kind: "heat", View: v.View}
	// the sign with which a temperature widens a gap
	direction, byLoad := map[symbolic.Mono]int{}, map[symbolic.Mono]*Arc{}
	var rows []proof.Fact
	for _, e := range exchangers {
		byLoad[v.Ring.MonoOf(e.Load)] = e
		for _, end := range e.Ends {
			_, temperatures := end.Gap.Split()
			for _, t := range temperatures {
				direction[t.Mono], rows = t.Coef.Sign(), append(rows, v.RowsWith(v.Ring.FirstAtom(t.Mono))...)
			}
		}
	}
	slices.Sort(rows)
	var stages []stageRow
	for _, f := range slices.Compact(rows) {
		if s, ok := v.readStage(v.Known(f), direction); ok && v.IsEquality(f) {
			stages = append(stages, s)
		}
	}
	v.separateUtilities(stages, direction)
	stages = slices.DeleteFunc(stages, func(s stageRow) bool {
		return !slices.ContainsFunc(s.loads, func(t symbolic.Term) bool { return byLoad[t.Mono] != nil })
	})
	// A sum of stages looks like a stage, but is longer.
	slices.SortStableFunc(stages, func(a, b stageRow) int { return len(a.loads) - len(b.loads) })
	from, isReached := map[symbolic.Mono]stageRow{}, map[symbolic.Mono]bool{}
	stages = slices.DeleteFunc(stages, func(s stageRow) bool {
		if _, taken := from[s.before]; taken && s.before != symbolic.One || isReached[s.after] {
			return true
		}
		from[s.before], isReached[s.after] = s, s.after != symbolic.One
		return false
	})
	delete(from, symbolic.One)
	for _, first := range stages {
		if !isReached[first.before] {
			for _, stage := range g.follow(first, from) {
				for _, t := range stage.Flow {
					if e := byLoad[t.Mono]; e != nil {
						e.Stages = append(e.Stages, stage)
					}
				}
			}
		}
	}
	return g
}

// separateUtilities takes a stream's last load, which has a row of its own, out of the stage before it.
func (v heatReader) separateUtilities(stages []stageRow, direction map[symbolic.Mono]int) {
	last := map[symbolic.Mono]stageRow{}
	for _, s := range stages {
		if len(s.loads) == 1 && s.after == symbolic.One {
			last[s.loads[0].Mono] = s
		}
	}
	for i, s := range stages {
		for _, t := range s.loads {
			if utility, found := last[t.Mono]; found && s.after == symbolic.One && utility.before != s.before {
				if rest, ok := v.readStage(s.Plus(t.Coef.Quo(utility.loads.Lead()).Neg(), utility.Lemma), direction); ok {
					stages[i] = rest
				}
			}
		}
	}
}

func (v heatReader) readStage(row derive.Lemma, direction map[symbolic.Mono]int) (s stageRow, ok bool) {
	s.Lemma = row
	at := slices.IndexFunc(s.Poly, func(t symbolic.Term) bool { return t.Mono != symbolic.One && direction[t.Mono] == 0 })
	if at < 0 {
		return s, false
	}
	s.Lemma = s.Scale(s.Poly[at].Coef.Inv().Neg())
	_, terms := s.Poly.Split()
	for _, t := range terms {
		switch widens := direction[t.Mono] * t.Coef.Sign(); {
		case widens == 0 && t.Coef.Sign() < 0 && v.IsFlow(t.Mono):
			s.loads = append(s.loads, symbolic.Term{Mono: t.Mono, Coef: t.Coef.Neg()})
		case widens > 0 && s.before == symbolic.One:
			s.before = t.Mono
		case widens < 0 && s.after == symbolic.One:
			s.after = t.Mono
		default:
			return s, false
		}
	}
	return s, true
}

// follow adds the stages of a stream, from its inlet. Each row is scaled so that the temperature between two of them
// cancels, and the stream counts heat in a unit of its own.
//
// A stage's Flow is its loads, which work side by side. Its state is the heat that the stream has moved when it is
// halfway through, in terms of its temperatures. Its balance shows that this equals the earlier loads and half of its
// own.
func (g *Graph) follow(row stageRow, from map[symbolic.Mono]stageRow) (stages []*Node) {
	half, role := symbolic.Fraction(1, 2), "cold stage"
	if change := row.Poly.Varying(); change.Coef(row.after).Sign() < 0 || change.Coef(row.before).Sign() > 0 {
		role = "hot stage"
	}
	var heat symbolic.Poly
	var balance derive.Lemma
	for found, scale := true, plusOne; found; {
		moved := row.Poly.Add(row.loads).Scale(scale)
		stage := g.addNode(&Node{
			Role: role, Flow: row.loads.Scale(scale), State: []symbolic.Poly{heat.AddScaled(half, moved)},
			Balances: []derive.Lemma{balance.Plus(scale.Mul(half), row.Lemma)},
		}, row.after.Term(), row.before.Term())
		if stages = append(stages, stage); len(stages) > 1 {
			g.addArc(&Arc{Role: "stream"}, stages[len(stages)-2], stage)
		}
		heat, balance = heat.Add(moved), balance.Plus(scale, row.Lemma)
		if row, found = from[row.after]; found {
			scale = heat.Coef(row.before).Quo(row.Poly.Coef(row.before)).Neg()
		}
	}
	return stages
}

// Last returns the last stage of a stage's stream.
func (n *Node) Last() *Node {
	if len(n.Out) > 0 && n.Out[0].Role == "stream" {
		return n.Out[0].To.Last()
	}
	return n
}
