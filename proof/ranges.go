package proof

import (
	"math"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// knownRange holds the best lower and upper bound on record, each with its fact (zero for a declared bound).
type knownRange [2]struct {
	model.Bound
	by Fact
}

// The ends of a knownRange.
const below, above = 0, 1

// inward holds, for each end, the sign of a move that narrows the range.
var inward = [2]int{1, -1}

// known returns an atom's range. A case's is the narrower of its own and the outer one, at each end.
func (l *Ledger) known(atom symbolic.Atom) knownRange {
	if l.outer == nil {
		return l.atomRanges.Get(atom)
	}
	known := l.outer.known(atom)
	if own, found := l.caseRanges[atom]; found {
		for end, sign := range inward {
			if own[end].Finite && (!known[end].Finite || own[end].Value.Cmp(known[end].Value) == sign) {
				known[end] = own[end]
			}
		}
	}
	return known
}

func (l *Ledger) setKnown(atom symbolic.Atom, known knownRange) {
	if l.outer != nil {
		l.caseRanges[atom] = known
		return
	}
	*l.atomRanges.At(atom) = known
}

// boundedAtom returns the atom of a polynomial a*atom + b.
func (l *Ledger) boundedAtom(p symbolic.Poly) (symbolic.Atom, bool) {
	if _, rest := p.Split(); len(rest) == 1 {
		return l.ring.AtomOf(rest[0].Mono)
	}
	return 0, false
}

// Remember makes later steps use f as a bound on its nonconstant part, where a multiple of that part, plus a constant,
// is a divisor, a multiplier or a function's argument. Bounds on one atom are always remembered.
func (l *Ledger) Remember(f Fact) {
	claim, l := l.Claim(f), l.steps[f].within
	constant, rest := claim.Poly.Split()
	if len(rest) == 0 {
		return
	}
	value := constant.Neg().Quo(rest.Lead())
	narrow := func(known knownRange) knownRange {
		for end, sign := range inward {
			if (claim.Equality || rest.Lead().Sign() == sign) && (!known[end].Finite || value.Cmp(known[end].Value) == sign) {
				known[end].Bound, known[end].by = model.At(value), f
			}
		}
		return known
	}
	if atom, ok := l.boundedAtom(rest); ok {
		l.setKnown(atom, narrow(l.known(atom)))
	} else if l.outer == nil {
		key := rest.Monic().Key()
		l.sumRanges[key], *l.sumStarts.At(rest[0].Mono) = narrow(l.sumRanges[key]), true
	}
}

// Bounds returns the declared or proved bounds of an atom, exactly. Range may know more about a function.
func (l *Ledger) Bounds(atom symbolic.Atom) (lower, upper model.Bound) {
	known := l.known(atom)
	return known[below].Bound, known[above].Bound
}

// Range encloses p at every feasible point where it is defined.
func (l *Ledger) Range(p symbolic.Poly) interval.Interval {
	e := evaluator{Ledger: l, unrecorded: true}
	if atom, single := l.soleAtom(p); single {
		if x := e.atomRange(atom); !x.IsEmpty() {
			return x
		}
	}
	if quick, ok := e.quickRange(p); ok {
		return quick
	}
	return e.polyRange(p)
}

// IsNonnegative reports whether the ranges show that p >= 0. The test is exact for a linear p.
func (l *Ledger) IsNonnegative(p symbolic.Poly) bool {
	return (&evaluator{Ledger: l, unrecorded: true}).isNonnegative(p)
}

// quickRange encloses a nonlinear p in doubles, which spares the long fractions of the exact sum. It fails where those
// might matter: at an end near zero, and for a sum whose range is known as a whole.
func (e *evaluator) quickRange(p symbolic.Poly) (sum interval.Interval, ok bool) {
	const nearZero = 1e-12
	_, rest := p.Split()
	if _, single := e.boundedAtom(p); single || e.ring.IsLinear(p) || e.root.sumStarts.Get(rest[0].Mono) {
		return sum, false
	}
	for _, t := range p {
		sum = sum.Add(t.Coef.Interval().Mul(e.monoRange(t.Mono)))
	}
	isClear := func(end float64) bool { return end == 0 || math.Abs(end) > nearZero*p.Norm() }
	return sum, !sum.IsEmpty() && isClear(sum.Lo) && isClear(sum.Hi)
}

// evaluator bounds polynomials from the known ranges, and notes the facts that it relies on.
type evaluator struct {
	*Ledger
	used []Fact
	// unrecorded spares the list of used facts, where no step is being checked.
	unrecorded bool
	cache      map[symbolic.Atom]interval.Interval // the ranges of functions
}

func (e *evaluator) use(known knownRange, end int) model.Bound {
	if known[end].by != 0 && !e.unrecorded {
		e.used = append(e.used, known[end].by)
	}
	return known[end].Bound
}

func (e *evaluator) enclose(known knownRange) interval.Interval {
	return interval.Interval{Lo: e.use(known, below).Below(), Hi: e.use(known, above).Above()}
}

func (e *evaluator) atomRange(atom symbolic.Atom) interval.Interval {
	if !e.ring.IsFunction(atom) {
		return e.enclose(e.known(atom))
	}
	value, found := e.cache[atom]
	if !found {
		value = e.functionRange(e.ring.Info(atom)).Intersect(e.enclose(e.known(atom)))
		if e.cache == nil {
			e.cache = map[symbolic.Atom]interval.Interval{}
		}
		e.cache[atom] = value
	}
	return value
}

func (e *evaluator) functionRange(info *symbolic.AtomInfo) interval.Interval {
	if f, ok := info.Function(); ok {
		return f.Range(e.polyRange(info.Args[0]))
	}
	if !info.IsExtremum() {
		return interval.Entire()
	}
	value := e.polyRange(info.Args[0])
	for _, arg := range info.Args[1:] {
		if other := e.polyRange(arg); info.Name == "min" {
			value = interval.Interval{Lo: min(value.Lo, other.Lo), Hi: min(value.Hi, other.Hi)}
		} else {
			value = interval.Interval{Lo: max(value.Lo, other.Lo), Hi: max(value.Hi, other.Hi)}
		}
	}
	return value
}

func (e *evaluator) monoRange(m symbolic.Mono) interval.Interval {
	value := interval.Point(1)
	for _, f := range e.ring.Factors(m) {
		value = value.Mul(e.atomRange(f.Atom).PowInt(int(f.Power)))
	}
	return value
}

func (e *evaluator) polyRange(p symbolic.Poly) interval.Interval {
	if len(p) == 1 && p[0].Coef.IsOne() && e.ring.IsVariable(p[0].Mono) {
		return e.monoRange(p[0].Mono)
	}
	return interval.Interval{Lo: e.least(p).Below(), Hi: e.extreme(p, above).Above()}
}

func (e *evaluator) least(p symbolic.Poly) model.Bound { return e.extreme(p, below) }

// extreme returns a bound on p from below or above. It is exact for a linear p, so that 0.1 + 0.2 is 0.3.
func (e *evaluator) extreme(p symbolic.Poly, side int) model.Bound {
	constant, rest := p.Split()
	total := model.At(constant)
	for _, t := range rest {
		end := e.monoEnd(t.Mono, side^endFor(t.Coef))
		if !end.Finite {
			total = model.Bound{}
			break
		}
		total.Value = total.Value.Add(t.Coef.Mul(end.Value))
	}
	if _, single := e.boundedAtom(rest); !single && len(rest) > 0 && e.root.sumStarts.Get(rest[0].Mono) {
		known := e.use(e.root.sumRanges[rest.Monic().Key()], side^endFor(rest.Lead()))
		value := constant.Add(rest.Lead().Mul(known.Value))
		if known.Finite && (!total.Finite || value.Cmp(total.Value) == inward[side]) {
			return model.At(value)
		}
	}
	return total
}

// endFor returns the end of a range at which its multiple by coef is least.
func endFor(coef symbolic.Rat) int {
	if coef.Sign() > 0 {
		return below
	}
	return above
}

func (e *evaluator) monoEnd(m symbolic.Mono, end int) model.Bound {
	var exact model.Bound
	if atom, ok := e.ring.AtomOf(m); ok {
		if exact = e.use(e.known(atom), end); e.ring.IsVariable(m) {
			return exact
		}
	}
	value := e.monoRange(m)
	rounded := [2]float64{value.Lo, value.Hi}[end]
	if math.IsInf(rounded, 0) || math.IsNaN(rounded) ||
		exact.Finite && rounded == [2]float64{exact.Below(), exact.Above()}[end] {
		return exact
	}
	return model.At(symbolic.Exact(rounded))
}

func (e *evaluator) isNonnegative(p symbolic.Poly) bool {
	least := e.least(p)
	return least.Finite && least.Value.Sign() >= 0
}

// isClearlyNegative tries to show p < 0 in doubles, rounded upward. That settles most cases, and spares them the long
// fractions of the exact test.
func (e *evaluator) isClearlyNegative(p symbolic.Poly) bool {
	most := 0.0
	for _, t := range p {
		var value, coef interval.Interval
		if atom, _ := e.ring.AtomOf(t.Mono); !e.ring.IsVariable(t.Mono) {
			value = e.monoRange(t.Mono)
		} else if known := e.known(atom); t.Coef.Sign() > 0 {
			value = interval.Point(e.use(known, above).Above())
		} else {
			value = interval.Point(e.use(known, below).Below())
		}
		coef.Lo, coef.Hi = t.Coef.Enclose()
		if value.IsEmpty() || !value.IsBounded() || !coef.IsBounded() {
			return false
		}
		most = interval.AddUp(most, value.Mul(coef).Hi)
	}
	return most < 0
}

func (e *evaluator) isPositive(p symbolic.Poly) bool {
	least := e.least(p)
	return least.Finite && least.Value.Sign() > 0
}

func (e *evaluator) isNonzero(p symbolic.Poly) bool { return e.isPositive(p) || e.isPositive(p.Neg()) }

func (e *evaluator) assume(atom symbolic.Atom, known knownRange) {
	e.setKnown(atom, known)
	clear(e.cache)
}

// refutes reports whether the premise is impossible where the atom breaks bound >= 0.
func (e *evaluator) refutes(atom symbolic.Atom, bound symbolic.Poly, premise Claim) bool {
	constant, rest := bound.Split()
	edge, end := constant.Neg().Quo(rest.Lead()), above-endFor(rest.Lead())
	if e.system.IsInteger(atom) {
		edge = [2]symbolic.Rat{edge.Floor().Add(symbolic.Int(1)), edge.Ceil().Sub(symbolic.Int(1))}[end]
	}
	known := e.known(atom)
	defer e.assume(atom, known)
	assumed := known
	assumed[end].Bound, assumed[end].by = model.At(edge), 0
	e.assume(atom, assumed)

	sides := []symbolic.Poly{premise.Poly}
	if premise.Equality {
		sides = append(sides, premise.Poly.Neg())
	}
	mark := len(e.used)
	for _, isNegative := range []func(symbolic.Poly) bool{e.isClearlyNegative, e.isNegativeOrVoid} {
		for _, side := range sides {
			if isNegative(side) {
				return true
			}
			e.used = e.used[:mark]
			clear(e.cache) // a cached range would hide the facts that it rests on
		}
	}
	return false
}

// isNegativeOrVoid reports whether p < 0, or some atom of p can take no value at all.
func (e *evaluator) isNegativeOrVoid(p symbolic.Poly) bool {
	return e.isPositive(p.Neg()) || e.ring.AnyAtom(p, func(atom symbolic.Atom) bool { return e.atomRange(atom).IsEmpty() })
}
