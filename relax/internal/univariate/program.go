package univariate

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

type span = interval.Interval

// program evaluates one expression. Its steps fill numbered slots, of which the first is the variable and the last
// the result. It is never changed, so goroutines may share it.
type program []step

// step is f(slot), or else a sum of groups.
type step struct {
	f      symbolic.Function
	name   string
	slot   int
	groups []group
	// edged marks a function that is not smooth where its argument is zero, and affine an argument that is a line.
	edged, affine bool
}

// group is a product of slots times a sum of powers of the variable. Sharing that product among the powers keeps the
// sign of a derivative such as (1 - x)*exp(-x) in sight.
type group struct {
	factors []int
	terms   []scaledPower // by rising exponent
}

// scaledPower is coef*x^p. Of the slots, own holds x^p, and below and above hold x^p over the group's lowest and
// highest power. The slot -1 stands for 1.
type scaledPower struct {
	coef              span
	own, below, above int
}

// mostSlots bounds a program, so that its slots fit on the stack.
const mostSlots = 96

type compiler struct {
	*Algebra
	program program
	slots   map[string]int
}

func (a *Algebra) compile(e Expr) program {
	c := compiler{Algebra: a, program: program{{}}, slots: map[string]int{}}
	if c.sum(e); len(c.program) > mostSlots {
		return nil
	}
	return c.program
}

func (c *compiler) add(s step) int {
	c.program = append(c.program, s)
	return len(c.program) - 1
}

func (c *compiler) power(p power) int {
	key := single(p.base, p.exponent).Key()
	slot, found := c.slots[key]
	b := c.bases[p.base]
	_, _, affine := b.arg.affine()
	switch {
	case found:
	case p.exponent.IsZero():
		slot = -1
	case !p.exponent.IsOne():
		edged := !p.exponent.IsInt() || p.exponent.Sign() < 0
		isLine := p.base == 0 || affine && b.name == ""
		slot = c.add(step{f: symbolic.Power(p.exponent), slot: c.power(power{p.base, one}), edged: edged, affine: isLine})
	case p.base == 0:
	case b.name == "":
		slot = c.sum(b.arg)
	default:
		f, _ := symbolic.LookupFunction(b.name)
		slot = c.add(step{f: f, name: b.name, slot: c.sum(b.arg), edged: f != nil && f.Domain().Lo == 0, affine: affine})
	}
	c.slots[key] = slot
	return slot
}

func (c *compiler) sum(e Expr) int {
	var groups []group
	var exponents [][]symbolic.Rat
	byDegree := func(a, b term) int { return a.degree().Cmp(b.degree()) }
	for _, t := range slices.SortedStableFunc(slices.Values(e), byDegree) {
		var factors []int
		for _, p := range t.powers {
			if p.base != 0 {
				factors = append(factors, c.power(p))
			}
		}
		at := slices.IndexFunc(groups, func(g group) bool { return slices.Equal(g.factors, factors) })
		if at < 0 {
			at, groups, exponents = len(groups), append(groups, group{factors: factors}), append(exponents, nil)
		}
		groups[at].terms = append(groups[at].terms, scaledPower{coef: t.coef.Interval(), own: c.power(power{0, t.degree()})})
		exponents[at] = append(exponents[at], t.degree())
	}
	for i, g := range groups {
		for k, p := range exponents[i] {
			g.terms[k].below = c.power(power{0, p.Sub(exponents[i][0])})
			g.terms[k].above = c.power(power{0, p.Sub(exponents[i][len(g.terms)-1])})
		}
	}
	return c.add(step{groups: groups})
}

// degree returns the exponent of the variable.
func (t term) degree() symbolic.Rat {
	if len(t.powers) > 0 && t.powers[0].base == 0 {
		return t.powers[0].exponent
	}
	return symbolic.Rat{}
}

// enclose encloses the values on x. smooth reports that, inside x, no part has a pole, a cusp or the edge of its
// domain.
func (p program) enclose(x span) (values span, smooth bool) {
	var memory [mostSlots + 1]span
	memory[0], memory[1], smooth = interval.Point(1), x, true
	for i := 1; i < len(p); i++ {
		s, result := &p[i], &memory[i+1]
		switch arg := memory[s.slot+1]; {
		case s.f != nil:
			*result = s.f.Range(arg)
		case s.name == signName:
			*result = signs(arg)
		case s.name == impulseName && !(arg.Lo < arg.Hi && (arg.Lo >= 0 || arg.Hi <= 0) && s.affine) && arg.Contains(0):
			*result = interval.Entire()
		case s.name == "":
			for _, g := range s.groups {
				*result = result.Add(g.enclose(&memory))
			}
		}
	}
	for i := 1; i < len(p); i++ {
		if s, arg := &p[i], memory[p[i].slot+1]; s.edged && s.slot != 0 {
			smooth = smooth && !s.f.Range(arg).IsEmpty() && (!arg.Contains(0) || s.affine && (arg.Lo == 0 || arg.Hi == 0))
		}
	}
	return memory[len(p)], smooth
}

func signs(x span) span {
	switch {
	case x.Lo > 0:
		return interval.Point(1)
	case x.Hi < 0:
		return interval.Point(-1)
	case x.Lo == 0 && x.Hi > 0:
		return span{Hi: 1}
	case x.Hi == 0 && x.Lo < 0:
		return span{Lo: -1}
	}
	return span{Lo: -1, Hi: 1}
}

// enclose also takes the lowest and the highest power out of the sum, which settles its sign near zero and far out.
func (g *group) enclose(memory *[mostSlots + 1]span) span {
	var plain, below, above span
	for _, t := range g.terms {
		plain = plain.Add(t.coef.Mul(memory[t.own+1]))
	}
	if x := memory[1]; len(g.terms) > 1 && x.Lo < x.Hi {
		for _, t := range g.terms {
			below, above = below.Add(t.coef.Mul(memory[t.below+1])), above.Add(t.coef.Mul(memory[t.above+1]))
		}
		if plain = plain.Intersect(below.Mul(memory[g.terms[0].own+1])); !x.Contains(0) {
			plain = plain.Intersect(above.Mul(memory[g.terms[len(g.terms)-1].own+1]))
		}
	}
	for _, slot := range g.factors {
		plain = plain.Mul(memory[slot+1])
	}
	return plain
}

// value evaluates in doubles.
func (p program) value(x float64) float64 {
	var memory [mostSlots + 1]float64
	memory[0], memory[1] = 1, x
	for i := 1; i < len(p); i++ {
		s, result := &p[i], &memory[i+1]
		switch arg := memory[s.slot+1]; {
		case s.f != nil:
			*result = s.f.Value(arg)
		case s.name == signName && arg != 0:
			*result = math.Copysign(1, arg)
		}
		for _, g := range s.groups {
			sum := 0.0
			for _, t := range g.terms {
				sum += t.coef.Lo * memory[t.own+1]
			}
			for _, slot := range g.factors {
				sum *= memory[slot+1]
			}
			*result += sum
		}
	}
	return memory[len(p)]
}
