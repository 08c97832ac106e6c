// Package propagation is feasibility-based bound tightening (FBBT) with a proof of each bound. Package relax finds such
// bounds faster, but a written row may rest only on those that have a proof.
package propagation

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/fbbt"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	maxRounds = 10
	// minProgress is the share of a range that a new bound must remove to be worth its proof.
	minProgress = 0.02
	// checkedTerms limits the exact arithmetic of one propagation.
	checkedTerms = 150_000
	// HugeBound is the size beyond which a bound is of no use in a row.
	HugeBound = 1e12
)

type propagator struct {
	Ledger *proof.Ledger
	Ring   *symbolic.Ring
	atoms  symbolic.Table[symbolic.Atom, record]
	stack  []interval.Interval // scratch for narrowSum, which calls itself
	budget int
	round  rounds
	moved  rounds        // those in which any bound has
	oldest symbolic.Atom // older atoms keep their bounds
	row    proof.Fact    // the row being propagated
}

// rounds is a set of rounds, with a bit for each.
type rounds uint16

// record is what the propagation knows of one atom.
type record struct {
	values interval.Interval
	// readIn is the round in which values was read from the ledger, or none if that is out of date.
	readIn rounds
	// movedIn holds the rounds that gave a variable a new bound. A function has those of its variables, before checkedIn.
	movedIn, checkedIn rounds
}

// Propagate proves the bounds that each of the facts gives a variable, given the others' bounds, in rounds.
func Propagate(ctx context.Context, l *proof.Ledger, facts []proof.Fact) {
	rememberArguments(l, facts)
	(&propagator{Ledger: l, Ring: l.System().Ring}).run(ctx, facts)
}

// PropagateToNew is Propagate for the variables from oldest on, which are the added ones.
func PropagateToNew(ctx context.Context, l *proof.Ledger, facts []proof.Fact, oldest symbolic.Atom) {
	(&propagator{Ledger: l, Ring: l.System().Ring, oldest: oldest}).run(ctx, facts)
}

// run looks at every row once, and then only at those with a variable whose bound has moved.
func (p *propagator) run(ctx context.Context, facts []proof.Fact) {
	p.budget = checkedTerms
	for p.round = 1; p.round == 1 || p.round < 1<<maxRounds && p.moved >= p.round/2; p.round *= 2 {
		for _, p.row = range facts {
			if p.budget < 0 || ctx.Err() != nil {
				return
			}
			claim, target := p.Ledger.Claim(p.row), interval.Interval{Hi: math.Inf(1)}
			if claim.Equality {
				target.Hi = 0
			}
			if p.round == 1 || p.movesIn(claim.Poly) >= p.round/2 {
				p.narrowSum(claim.Poly, target, true)
			}
		}
	}
}

// movesIn returns the rounds in which some atom of a sum has moved.
func (p *propagator) movesIn(sum symbolic.Poly) (moves rounds) {
	for _, t := range sum {
		for _, f := range p.Ring.Factors(t.Mono) {
			moves |= p.recordOf(f.Atom).movedIn
		}
	}
	return moves
}

// recordOf lets a function learn of its variables' new bounds once a round.
func (p *propagator) recordOf(atom symbolic.Atom) *record {
	r := p.atoms.At(atom)
	if r.checkedIn != p.round && p.round > 1 && p.Ring.IsFunction(atom) {
		for _, arg := range p.Ring.Info(atom).Args {
			r.movedIn |= p.movesIn(arg) & (p.round - 1)
		}
		if r.checkedIn = p.round; r.movedIn >= r.readIn {
			r.readIn = 0
		}
	}
	return r
}

// rememberArguments tells the ledger of the rows that bound a function's argument as a whole, such as angle limits.
func rememberArguments(l *proof.Ledger, facts []proof.Fact) {
	arguments, lengths := map[string]bool{}, map[int]bool{}
	for atom := range symbolic.Atom(l.System().Ring.NumAtoms()) {
		for _, arg := range l.System().Ring.Info(atom).Args {
			if _, rest := arg.Split(); len(rest) > 1 {
				arguments[rest.Monic().Key()], lengths[len(rest)] = true, true
			}
		}
	}
	for _, f := range facts {
		if _, rest := l.Claim(f).Poly.Split(); lengths[len(rest)] && arguments[rest.Monic().Key()] {
			l.Remember(f)
		}
	}
}

func (p *propagator) atomRange(atom symbolic.Atom) interval.Interval {
	r := p.recordOf(atom)
	if r.readIn == 0 {
		r.values, r.readIn = p.Ledger.Range(p.Ring.PolyOf(atom)), p.round
	}
	return r.values
}

// productRange encloses a term without its factor number skip.
func (p *propagator) productRange(t symbolic.Term, skip int) interval.Interval {
	value := interval.Point(t.Coef.Float())
	for i, f := range p.Ring.Factors(t.Mono) {
		if i != skip {
			value = value.Mul(p.atomRange(f.Atom).PowInt(int(f.Power)))
		}
	}
	return value
}

// narrowSum pushes a target range down to the variables of sum. The numbers are only proposals for the ledger.
func (p *propagator) narrowSum(sum symbolic.Poly, target interval.Interval, isRow bool) {
	if p.budget < 0 {
		return
	}
	if !isRow {
		p.budget -= len(sum) // arguments may be shared many times over
	}
	top := len(p.stack)
	defer func() { p.stack = p.stack[:top] }()
	var activity fbbt.Activity
	for i, t := range sum {
		p.stack = append(p.stack, p.productRange(t, -1))
		activity.Add(p.stack[top+i])
	}
	for i, t := range sum {
		own := p.stack[top+i]
		if implied := target.Sub(activity.Without(own)); implied.Lo > own.Lo || implied.Hi < own.Hi {
			p.narrowTerm(t, implied, isRow)
		}
	}
}

func (p *propagator) narrowTerm(t symbolic.Term, target interval.Interval, isRow bool) {
	for i, f := range p.Ring.Factors(t.Mono) {
		if f.Atom < p.oldest {
			continue
		}
		cofactor := p.productRange(t, i)
		implied := fbbt.Cofactor(target, cofactor, p.atomRange(f.Atom).PowInt(int(f.Power)))
		if f.Power > 1 {
			implied = symbolic.Power(symbolic.Int(int64(f.Power))).Reverse(implied, p.atomRange(f.Atom))
		}
		info := p.Ring.Info(f.Atom)
		switch function, known := info.Function(); {
		case implied.IsEmpty() || cofactor.Contains(0) && target.Contains(0):
		case known:
			p.narrowSum(info.Args[0], function.Reverse(implied, p.Ledger.Range(info.Args[0])), false)
		case info.Kind == symbolic.VariableAtom:
			var divisor symbolic.Poly
			if isRow && f.Power == 1 && !cofactor.Contains(0) {
				rest, _ := p.Ring.DivMono(t.Mono, p.Ring.MonoOf(f.Atom))
				divisor = symbolic.Single(t.Coef, rest)
			}
			p.propose(f.Atom, 1, implied.Lo, divisor, cofactor.Lo > 0)
			p.propose(f.Atom, -1, -implied.Hi, divisor, cofactor.Lo > 0)
		}
	}
}

// propose tries to prove sign*atom >= value from the row. If divisor is set, the row holds divisor*atom.
func (p *propagator) propose(atom symbolic.Atom, sign int64, value float64, divisor symbolic.Poly, positive bool) {
	if p.Ledger.System().IsInteger(atom) {
		value = math.Ceil(value - snapTolerance*max(1, math.Abs(value)))
	}
	if p.budget < 0 || !Improves(p.atomRange(atom).Scale(float64(sign)), value, minProgress) {
		return
	}
	p.budget -= len(p.Ledger.Claim(p.row).Poly)
	signed := symbolic.Poly{{Mono: p.Ring.MonoOf(atom), Coef: symbolic.Int(sign)}}
	claim := func(bound symbolic.Rat) proof.Claim { return proof.Nonnegative(signed.Shift(bound.Neg())) }
	exclusion := proof.Step{Kind: proof.Exclude, Claim: claim(RoundDown(value)), Premises: []proof.Fact{p.row}}
	steps := []proof.Step{exclusion}
	if plain, ok := Snap(value); p.Ledger.System().IsInteger(atom) {
		steps[0].Claim = claim(symbolic.Decimal(value))
	} else if ok && divisor != nil {
		if !positive {
			divisor, sign = divisor.Neg(), -sign
		}
		terms := []proof.Term{proof.Scaled(symbolic.Int(sign), p.row)}
		steps = []proof.Step{{Kind: proof.Sum, Claim: claim(plain), Terms: terms, Divisor: divisor}, exclusion}
	}
	for _, step := range steps {
		if _, err := p.Ledger.Add(step); err == nil {
			r := p.recordOf(atom)
			r.readIn, r.movedIn, p.moved = 0, r.movedIn|p.round, p.moved|p.round
			return
		}
	}
}

// Improves reports whether a new lower bound removes the given share of a range, or gives it a sign.
func Improves(old interval.Interval, lower, share float64) bool {
	switch {
	case !(math.Abs(lower) < HugeBound) || lower <= old.Lo+boundMargin*max(math.Abs(lower), smallestBound):
		return false
	case math.IsInf(old.Lo, -1) || old.Lo < 0 && lower >= 0 || old.Lo == 0 && lower > smallestBound:
		return true
	case math.IsInf(old.Hi, 1):
		return lower-old.Lo > share*max(1, math.Abs(old.Lo))
	}
	return lower-old.Lo > share*(old.Hi-old.Lo)
}
