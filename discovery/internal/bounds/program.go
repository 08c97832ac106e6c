package bounds

import (
	"math"

	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// estimatorPoints are the places in an argument's range at which a function gets its lines.
var estimatorPoints = [...]float64{0.02, 0.25, 0.5, 0.75, 0.98}

// program is an LP over monomials, each of whose rows is a product of facts, so that its duals are a proof.
type program struct {
	*view.View
	factors *Factors
	column  map[symbolic.Mono]int32
	monos   []symbolic.Mono
	ranges  []interval.Interval
	rows    []lp.Row
	terms   []proof.Term // by row
	// equality tells the rows whose multiplier may have either sign.
	equality []bool
}

func newProgram(x *view.View, facts []proof.Fact) *program {
	p := &program{View: x, factors: NewFactors(x.Ledger), column: map[symbolic.Mono]int32{}}
	for _, f := range facts {
		p.addRow(proof.Scaled(symbolic.Int(1), f), x.Ledger.Claim(f).Equality)
	}
	for j := 0; j < len(p.monos); j++ { // estimators bring further columns
		p.estimate(p.monos[j])
	}
	return p
}

func (p *program) columnOf(m symbolic.Mono) int32 {
	j, found := p.column[m]
	if !found {
		j = int32(len(p.monos))
		p.column[m], p.monos = j, append(p.monos, m)
		p.ranges = append(p.ranges, p.Ledger.Range(symbolic.Single(symbolic.Int(1), m)))
	}
	return j
}

func (p *program) addRow(term proof.Term, equality bool) {
	for _, f := range term.Facts {
		if f == 0 {
			return
		}
	}
	value := p.Ledger.Value(term)
	constant, rest := value.Split()
	if len(rest) == 0 || !(value.Norm() < propagation.HugeBound) {
		return
	}
	row := lp.Row{Lower: -constant.Float(), Upper: math.Inf(1)}
	if equality {
		row.Upper = row.Lower
	}
	for _, t := range rest {
		row.Index, row.Value = append(row.Index, p.columnOf(t.Mono)), append(row.Value, t.Coef.Float())
	}
	p.rows, p.terms, p.equality = append(p.rows, row), append(p.terms, term), append(p.equality, equality)
}

// estimate adds McCormick's planes for a product, and lines for a function or a power.
func (p *program) estimate(m symbolic.Mono) {
	factors := p.Ring.Factors(m)
	if len(factors) > 1 {
		left, right := p.Ring.Monomial(factors[:1]), p.Ring.Monomial(factors[1:])
		for _, a := range Signs {
			for _, b := range Signs {
				p.addRow(proof.Scaled(symbolic.Int(1), p.factors.Of(left, a).Fact, p.factors.Of(right, b).Fact), false)
			}
		}
		return
	}
	info := p.Ring.Info(factors[0].Atom)
	if factors[0].Power > 1 {
		p.addLines(m, symbolic.Power(symbolic.Int(int64(factors[0].Power))), p.Ring.PolyOf(factors[0].Atom))
	} else if f, known := info.Function(); known {
		p.addLines(m, f, info.Args[0])
	}
}

func (p *program) addLines(m symbolic.Mono, f symbolic.Function, argument symbolic.Poly) {
	whole := p.Ledger.Range(argument)
	domain := whole.Intersect(f.Domain())
	if !domain.IsBounded() || domain.IsEmpty() {
		return
	}
	value := symbolic.Single(symbolic.Int(1), m)
	for _, sign := range Signs {
		last := math.NaN()
		for _, share := range estimatorPoints {
			slope, ok := symbolic.EnvelopeSlope(f, domain, domain.Lo+share*(domain.Hi-domain.Lo), sign < 0)
			if !ok || slope == last || !(math.Abs(slope) < propagation.HugeBound) {
				continue
			}
			last = slope
			short := symbolic.Rounded(slope, propagation.Digits)
			least := symbolic.Support(f, short.Float(), whole).Scale(float64(sign)).Lo
			if !(math.Abs(least) < propagation.HugeBound) {
				continue
			}
			a, b := symbolic.Int(sign), short.Mul(symbolic.Int(-sign))
			fact, _ := p.Ledger.Add(proof.Step{ // a line that fails is left out
				Kind: proof.Estimate, Args: []symbolic.Poly{value, symbolic.Constant(a), symbolic.Constant(b)},
				Claim: proof.Nonnegative(value.Scale(a).AddScaled(b, argument).Shift(propagation.RoundDown(least).Neg())),
			})
			p.addRow(proof.Scaled(symbolic.Int(1), fact), false)
		}
	}
}
