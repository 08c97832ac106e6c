package network

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Stream is a hot or a cold stream. It counts heat in a unit of its own.
type Stream struct {
	// Stages run from the inlet.
	Stages []*Stage
}

// Stage is a part of a stream whose loads work side by side.
type Stage struct {
	Stream *Stream
	// Loads is the heat that the stage moves.
	Loads symbolic.Poly
	// Middle is the heat that the stream has moved when it is halfway through the stage, in terms of its temperatures.
	// Balance shows that it equals the earlier loads and half of these.
	Middle  symbolic.Poly
	Balance derive.Lemma
	// Temperatures holds those at its ends that are variables.
	Temperatures []symbolic.Mono
}

// stageRow is an equality loads == heat(after) - heat(before). An end that is fixed is the monomial 1.
type stageRow struct {
	before, after symbolic.Mono
	loads         symbolic.Poly
	derive.Lemma  // the heat of the ends, less the loads
}

// streams follows the temperatures that the exchangers' gaps hold from each inlet, and gives the exchangers their stages.
func (v *View) streams(exchangers []*Exchanger) (streams []*Stream) {
	direction, byLoad := map[symbolic.Mono]int{}, map[symbolic.Mono]*Exchanger{} // the sign with which a temperature widens a gap
	var rows []proof.Fact
	for _, e := range exchangers {
		byLoad[v.Ring.MonoOf(e.Load)] = e
		for _, end := range e.Ends {
			_, temperatures := end.Gap.Split()
			for _, t := range temperatures {
				direction[t.Mono], rows = t.Coef.Sign(), append(rows, v.RowsWith(v.Ring.Factors(t.Mono)[0].Atom)...)
			}
		}
	}
	slices.Sort(rows)
	var stages []stageRow
	for _, f := range slices.Compact(rows) {
		if s, ok := v.readStage(v.Known(f), direction); ok && v.Ledger.Claim(f).Equality {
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
			streams = append(streams, follow(first, from))
			for _, stage := range streams[len(streams)-1].Stages {
				for _, t := range stage.Loads {
					if e := byLoad[t.Mono]; e != nil {
						e.Stages = append(e.Stages, stage)
					}
				}
			}
		}
	}
	return streams
}

// separateUtilities takes a stream's last load, which has a row of its own, out of the stage before it.
func (v *View) separateUtilities(stages []stageRow, direction map[symbolic.Mono]int) {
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

func (v *View) readStage(row derive.Lemma, direction map[symbolic.Mono]int) (s stageRow, ok bool) {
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

// follow adds up the stages of a stream, each scaled so that the temperature between two of them cancels.
func follow(row stageRow, from map[symbolic.Mono]stageRow) *Stream {
	stream, half := &Stream{}, symbolic.Fraction(1, 2)
	var heat symbolic.Poly
	var balance derive.Lemma
	for found, scale := true, plusOne; found; {
		moved := row.Poly.Add(row.loads).Scale(scale)
		stream.Stages = append(stream.Stages, &Stage{
			Stream: stream, Loads: row.loads.Scale(scale), Middle: heat.AddScaled(half, moved), Balance: balance.Plus(scale.Mul(half), row.Lemma),
			Temperatures: slices.DeleteFunc([]symbolic.Mono{row.after, row.before}, func(m symbolic.Mono) bool { return m == symbolic.One }),
		})
		heat, balance = heat.Add(moved), balance.Plus(scale, row.Lemma)
		if row, found = from[row.after]; found {
			scale = heat.Coef(row.before).Quo(row.Poly.Coef(row.before)).Neg()
		}
	}
	return stream
}
