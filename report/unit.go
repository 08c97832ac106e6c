package report

import (
	"slices"
	"strings"

	"github.com/grcfind/grcfind/symbolic"
)

// unitCard is the drawing of a unit. A pool has a direction, from Left to Right. A balance has none: the same equation
// holds for a splitter's outlets, a mixer's inlets and the components of one stream.
type unitCard struct {
	Number             int
	Title, Note, Scope string
	IsPool             bool
	Left, Right        []string
}

// IsWide reports whether the labels need the page's whole width.
func (c unitCard) IsWide() bool {
	const halfWidth = 28 // characters
	return slices.ContainsFunc(slices.Concat(c.Left, c.Right), func(label string) bool { return len(label) > halfWidth })
}

// card draws a pool by its streams, and any other unit by the two sides of its first row.
func (v *vocabulary) card(u unit) unitCard {
	row := u.rows[0]
	card := unitCard{Number: u.number, Title: u.title(), Note: row.Name}
	if len(u.rows) > 1 {
		card.Note += " and " + count(len(u.rows)-1, "more row")
	}
	left, right := v.sides(row)
	if in, out := v.streams(u); row.Family == pooling && len(in) > 0 {
		card.IsPool, left, right = true, in, out
	}
	p := newPrinter(v.names, slices.Concat(left, right)...)
	labels := func(terms []*symbolic.Expr) (labels []string) {
		const most = 6
		for _, term := range terms[:min(len(terms), most)] {
			labels = append(labels, strings.ReplaceAll(p.text(term), "*", " · "))
		}
		if len(terms) > most {
			labels[most-1] = "and " + count(len(terms)-most+1, "other")
		}
		if len(terms) == 0 {
			return []string{"0"}
		}
		return labels
	}
	card.Scope, card.Left, card.Right = p.scope, labels(left), labels(right)
	return card
}

// sides parts a row's terms by their sign, the smaller part first.
func (v *vocabulary) sides(row expandedRow) (left, right []*symbolic.Expr) {
	for _, term := range row.body {
		if size := v.ring.Expr(symbolic.Single(term.Coef.Abs(), term.Mono)); term.Coef.Sign() < 0 {
			left = append(left, size)
		} else {
			right = append(right, size)
		}
	}
	if len(left) > len(right) {
		return right, left
	}
	return left, right
}

// streams returns a pool's inflows, each the numerator of a share, and its outflows, which the shares multiply.
func (v *vocabulary) streams(u unit) (in, out []*symbolic.Expr) {
	seenShare, seenFlow := map[int]bool{}, map[int]bool{}
	for _, row := range u.rows {
		for _, factors := range v.products(row.body) {
			flow, share := v.ring.Info(factors[0].Atom).Var, v.ring.Info(factors[1].Atom).Var
			if v.isNew(flow) {
				flow, share = share, flow
			}
			definition := v.definitions[v.names[share]]
			if definition == nil || definition.Op != symbolic.OpDiv {
				continue
			}
			if !seenShare[share] {
				seenShare[share], in = true, append(in, definition.Args[0])
			}
			if !seenFlow[flow] {
				seenFlow[flow], out = true, append(out, symbolic.Var(flow))
			}
		}
	}
	return in, out
}

// products returns the products of two different variables in p, and under its roots.
func (v *vocabulary) products(p symbolic.Poly) (products [][]symbolic.Factor) {
	isVariable := func(f symbolic.Factor) bool { return v.ring.Info(f.Atom).Kind == symbolic.VariableAtom }
	for _, term := range p {
		switch factors := v.ring.Factors(term.Mono); {
		case len(factors) == 2 && isVariable(factors[0]) && isVariable(factors[1]):
			products = append(products, factors)
		case len(factors) == 1 && v.ring.Info(factors[0].Atom).Kind == symbolic.PowerAtom:
			products = append(products, v.products(v.ring.Info(factors[0].Atom).Args[0])...)
		}
	}
	return products
}
