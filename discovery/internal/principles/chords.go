package principles

import (
	"context"
	"maps"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var chordRule = proposal.Declare(proposal.Rule{
	Family: "chords", Name: "chord-and-arc", Principle: true,
	Meaning: "A chord is no longer than its arc, so a limit on the change of an " +
		"angle limits that of its sine and cosine.",
})

// mostNeighbours limits the angles that one angle is compared with.
const mostNeighbours = 4

// Chords returns the cone (cos a - cos b)^2 + (sin a - sin b)^2 <= arc^2 for each two angles of the model whose
// difference the linear rows hold within a variable arc, as a joint's speed does in a step of free length.
func Chords(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	c := chords{pass.View, map[symbolic.Atom][]symbolic.Poly{}}
	var angles []symbolic.Poly
	for _, m := range pass.Terms {
		atom, single := c.Ring.AtomOf(m)
		info := c.Ring.Info(atom)
		if single && info.Name == "cos" && c.Ring.IsLinear(info.Args[0]) &&
			!c.BringsTerms(c.Ring.Call("sin", info.Args[0])) {
			angle := c.Ring.Info(atom).Args[0]
			angles = append(angles, angle)
			for _, x := range c.Ring.Variables(angle) {
				c.anglesWith[x] = append(c.anglesWith[x], angle)
			}
		}
	}
	isArc := func(x symbolic.Atom) bool { return c.anglesWith[x] == nil }
	holdsArc := func(f proof.Fact) bool { return c.Ring.AnyAtom(c.Poly(f), isArc) }
	hasArc := func(x symbolic.Atom) bool { return slices.ContainsFunc(c.slewRows(x), holdsArc) }
	if !slices.ContainsFunc(slices.Collect(maps.Keys(c.anglesWith)), hasArc) {
		return nil
	}
	const meaning = "Between the angles %v and %v, the chord is no longer than the arc that the rows allow."
	group, seen := proposal.Group{Rule: chordRule}, map[string]bool{}
	for _, a := range angles {
		for _, b := range c.neighbours(a) {
			if key := a.Sub(b).Monic().Key(); !seen[key] && ctx.Err() == nil {
				seen[key] = true
				group.Add(proposal.Say(c.View, meaning, a, b), c.cone(a, b)...)
			}
		}
	}
	return []proposal.Group{group}
}

type chords struct {
	*view.View
	anglesWith map[symbolic.Atom][]symbolic.Poly
}

// neighbours returns the angles of as many variables as a, that a short linear row ties to its first one.
func (c chords) neighbours(a symbolic.Poly) (others []symbolic.Poly) {
	variables := c.Ring.Variables(a)
	for _, x := range variables[:min(1, len(variables))] {
		for _, f := range c.slewRows(x) {
			for _, y := range c.Ring.Variables(c.Poly(f)) {
				for _, b := range c.anglesWith[y] {
					if !a.Has(c.Ring.MonoOf(y)) && len(b.Varying()) == len(variables) && len(others) < mostNeighbours &&
						!slices.ContainsFunc(others, b.Equal) {
						others = append(others, b)
					}
				}
			}
		}
	}
	return others
}

func (c chords) slewRows(x symbolic.Atom) []proof.Fact {
	return slices.DeleteFunc(slices.Clone(c.RowsWith(x)), func(f proof.Fact) bool {
		return c.IsEquality(f) || len(c.Poly(f)) > longestLink || !c.Ring.IsLinear(c.Poly(f))
	})
}

// arcOver returns arc - difference >= 0 for an arc without angles, from rows that each take out two variables.
func (c chords) arcOver(difference symbolic.Poly) (sum derive.Lemma, ok bool) {
	angular := func(p symbolic.Poly) symbolic.Poly {
		return p.Varying().Without(func(t symbolic.Term) bool { return c.anglesWith[c.Ring.FirstAtom(t.Mono)] == nil })
	}
	for rest := angular(difference); len(rest) > 0; {
		rows, scale := c.slewRows(c.Ring.FirstAtom(rest[0].Mono)), symbolic.Rat{}
		at := slices.IndexFunc(rows, func(f proof.Fact) bool {
			scale = rest[0].Coef.Quo(c.Poly(f).Coef(rest[0].Mono)).Neg()
			return scale.Sign() > 0 && len(angular(rest.AddScaled(scale, c.Poly(f)))) < len(rest)-1
		})
		if at < 0 {
			return sum, false
		}
		sum, rest = sum.Plus(scale, c.Known(rows[at])), angular(rest.AddScaled(scale, c.Poly(rows[at])))
	}
	return sum, true
}

// cone rests on (cos a - cos b)^2 + (sin a - sin b)^2 == 2 - 2*cos(a - b) <= (a - b)^2.
func (c chords) cone(a, b symbolic.Poly) []proof.Fact {
	r, difference := c.Ring, a.Sub(b)
	up, bounded := c.arcOver(difference)
	down, boundedBelow := c.arcOver(difference.Neg())
	length := up.Poly.Add(difference)
	if !bounded || !boundedBelow || len(length.Varying()) == 0 || !length.Equal(down.Poly.Sub(difference)) {
		return nil
	}
	namesake := r.Variables(a)[len(a.Varying())-1]
	arc := c.DefineAfter("arc", namesake, length)
	c.AtLeastZero(arc.Variable, arc.Lemma, up.Scale(half), down.Scale(half))
	parabola := c.Prove(taylor(r.Call("cos", a), a, unity.Neg(), difference, nil))
	parts := []derive.Lemma{
		derive.Product(r, c.Known(c.Show(up)), c.Known(c.Show(down))), arc.Times(r, arc.Variable.Add(length)),
		c.Known(parabola).Scale(symbolic.Int(2)), c.Identity("cosine-of-sum", a, b.Neg()).Scale(symbolic.Int(-2)),
		c.Identity("pythagoras", a).Neg(), c.Identity("pythagoras", b).Neg(),
	}
	facts := []proof.Fact{arc.Fact}
	for _, name := range []string{"cos", "sin"} {
		side := c.Define(c.NameAfter("chord_"+name, namesake), r.Call(name, a).Sub(r.Call(name, b)))
		parts, facts = append(parts, side.Times(r, side.Variable.Add(side.Value).Neg())), append(facts, side.Fact)
	}
	return append(facts, c.Show(derive.Sum(parts...)))
}
