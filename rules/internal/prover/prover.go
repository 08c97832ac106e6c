package prover

import (
	"errors"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// ErrNotFound says that the search ended without a derivation.
var ErrNotFound = errors.New("no multiples of the premises add up to it")

// Givens is what a derivation may use.
type Givens struct {
	Lemmas  []derive.Lemma
	Squares []symbolic.Poly
	// Divisors are nonzero by their ranges.
	Divisors []symbolic.Poly
}

// Goal is a claim to prove. In normal form, Written is Normal plus Rewording.
type Goal struct {
	Written   proof.Claim
	Normal    symbolic.Poly
	Rewording derive.Lemma
}

// Memory holds what served the last goal of one kind. The next is likely to need the same, and tries that first.
type Memory struct {
	divisor int
	used    []choice
}

// choice names a premise by place: a lemma, the product of two, or the square numbered second if first is none.
type choice struct{ first, second int }

const none = -1

func (c choice) isPair() bool { return c.first != none && c.second != none }

// efforts are the numbers of products tried per premise, in each round over the divisors.
var efforts = []int{3, 24}

// maxPairedInequalities is the most inequalities whose pairwise products are all tried.
const maxPairedInequalities = 12

// Prove derives a goal, and has the ledger check it.
func Prove(v *view.Forms, goal Goal, givens Givens, memory *Memory) (proof.Fact, error) {
	latest := len(givens.Lemmas) - 1
	givens.Lemmas = withReciprocals(v, goal.Normal, givens.Lemmas)
	p := &attempt{view: v, goal: goal, givens: givens, memory: memory, divisors: divisorsFor(v, goal, givens.Divisors)}
	if memory.used != nil && memory.divisor < len(p.divisors) {
		if fact, err := p.try(memory.divisor, p.premises(memory.used), efforts[0]); !errors.Is(err, ErrNotFound) {
			return fact, err
		}
	}
	choices := p.choices()
	single := p.premises(slices.DeleteFunc(slices.Clone(choices), choice.isPair))
	if latest >= 0 && latest < len(givens.Lemmas)-1 { // a quotient often restates the line before it
		recent := slices.DeleteFunc(slices.Clone(single), func(p premise) bool { return p.first < latest })
		if fact, err := p.try(0, recent, efforts[0]); !errors.Is(err, ErrNotFound) {
			return fact, err
		}
	}
	if slices.ContainsFunc(choices, choice.isPair) {
		if fact, err := p.tryDivisors(single, efforts[:1]); !errors.Is(err, ErrNotFound) {
			return fact, err
		}
		return p.tryDivisors(p.premises(choices), efforts)
	}
	return p.tryDivisors(single, efforts)
}

func (p *attempt) tryDivisors(premises []premise, efforts []int) (proof.Fact, error) {
	for _, effort := range efforts {
		for divisor := range p.divisors {
			if fact, err := p.try(divisor, premises, effort); !errors.Is(err, ErrNotFound) {
				return fact, err
			}
		}
	}
	return 0, notFound{p.view, p.leftover}
}

// notFound is ErrNotFound with the terms that were left over.
type notFound struct {
	view     *view.Forms
	leftover symbolic.Poly
}

func (e notFound) Unwrap() error { return ErrNotFound }

func (e notFound) Error() string {
	const mostTerms = 4
	if len(e.leftover) == 0 {
		return ErrNotFound.Error()
	}
	text := e.view.Ledger.Text(e.leftover[:min(len(e.leftover), mostTerms)])
	if len(e.leftover) > mostTerms {
		text += " + ..."
	}
	return fmt.Sprintf("%v; %.200s is left over", ErrNotFound, text)
}

// Squeeze derives an equality as two inequalities.
func Squeeze(v *view.Forms, goal Goal, givens Givens, memories *[2]Memory) (proof.Fact, error) {
	var sides []proof.Fact
	for i, sign := range []symbolic.Rat{symbolic.Int(1), symbolic.Int(-1)} {
		side := Goal{
			Written: proof.Nonnegative(goal.Written.Poly.Scale(sign)), Normal: goal.Normal.Scale(sign),
			Rewording: goal.Rewording.Scale(sign),
		}
		fact, err := Prove(v, side, givens, &memories[i])
		if err != nil {
			return 0, err
		}
		sides = append(sides, fact)
	}
	return v.Ledger.Add(proof.Step{Kind: proof.Squeeze, Premises: sides})
}

// withReciprocals adds x*(1/x) == 1 for each denominator in sight.
func withReciprocals(v *view.Forms, target symbolic.Poly, lemmas []derive.Lemma) []derive.Lemma {
	all := slices.Clone(target)
	for _, m := range lemmas {
		all = append(all, v.Normal(m.Poly)...)
	}
	lemmas = slices.Clip(lemmas)
	for _, atom := range v.Ring.Atoms(all) {
		if m, ok := v.Reciprocal(atom); ok {
			lemmas = append(lemmas, m)
		}
	}
	return lemmas
}

// divisorsFor returns nil (for no division), each divisor with a positive sign, and the product of them all.
func divisorsFor(v *view.Forms, goal Goal, nonzero []symbolic.Poly) []symbolic.Poly {
	const maxMultiplied = 3
	divisors, product := []symbolic.Poly{nil}, symbolic.Unity
	for _, d := range nonzero {
		if _, constant := d.AsConstant(); constant {
			continue
		}
		if !goal.Written.Equality && v.Range(d).Hi <= 0 {
			d = d.Neg()
		}
		if divisors = append(divisors, d); len(divisors) <= 1+maxMultiplied {
			product = v.Ring.Mul(product, d)
		}
	}
	if len(divisors) > 2 {
		divisors = append(divisors, product)
	}
	return divisors
}

type attempt struct {
	view     *view.Forms
	goal     Goal
	givens   Givens
	memory   *Memory
	divisors []symbolic.Poly
	leftover symbolic.Poly
}

// premise is a choice with its polynomial in normal form.
type premise struct {
	choice
	derive.Lemma
	poly symbolic.Poly
}

func (p *attempt) choices() []choice {
	var choices []choice
	var inequalities []int
	for i, m := range p.givens.Lemmas {
		if !m.Inequality || !p.goal.Written.Equality {
			choices = append(choices, choice{i, none})
		}
		if _, constant := m.Poly.AsConstant(); m.Inequality && !constant {
			inequalities = append(inequalities, i)
		}
	}
	if p.goal.Written.Equality {
		return choices
	}
	for i := range p.givens.Squares {
		choices = append(choices, choice{none, i})
	}
	if len(inequalities) <= maxPairedInequalities {
		for n, i := range inequalities {
			for _, j := range inequalities[n:] {
				choices = append(choices, choice{i, j})
			}
		}
	}
	return choices
}

func (p *attempt) premises(choices []choice) []premise {
	premises := make([]premise, 0, len(choices))
	v, lemmas, squares := p.view, p.givens.Lemmas, p.givens.Squares
	for _, c := range choices {
		var lemma derive.Lemma
		switch {
		case c.first == none:
			if c.second < len(squares) && v.Budget.Spend(len(squares[c.second])*len(squares[c.second])) {
				lemma = derive.Square(v.Ring, squares[c.second])
			}
		case max(c.first, c.second) >= len(lemmas) || !v.Budget.Spend(len(lemmas[c.first].Poly)):
		case c.second == none:
			lemma = lemmas[c.first]
		case v.Budget.Spend(len(lemmas[c.first].Poly) * len(lemmas[c.second].Poly)):
			lemma = derive.Product(v.Ring, lemmas[c.first], lemmas[c.second])
		}
		if poly := v.Normal(lemma.Poly); len(poly) > 0 && (!lemma.Inequality || !p.goal.Written.Equality) {
			premises = append(premises, premise{c, lemma, poly})
		}
	}
	return premises
}

func (p *attempt) try(divisor int, premises []premise, effort int) (proof.Fact, error) {
	v, d := p.view, p.divisors[divisor]
	target, rewording := p.goal.Normal, p.goal.Rewording
	if !v.Budget.Spend(len(target) * len(d)) {
		return 0, ErrNotFound
	}
	if d != nil {
		target, rewording = v.Normal(v.Ring.Mul(target, d)), rewording.Times(v.Ring, d)
	}
	s := newSearch(v, premises, target, p.goal.Written.Equality)
	products, remainder, found := s.run(effort * (len(premises) + 4))
	if !found {
		if d == nil {
			p.leftover = s.leftover
		}
		return 0, ErrNotFound
	}
	*p.memory = Memory{divisor: divisor, used: []choice{}}
	uses := []derive.Lemma{rewording, derive.Evident(remainder)}
	for _, product := range products {
		uses = append(uses, premises[product.premise].Times(v.Ring, symbolic.Poly{product.multiplier}))
		if c := premises[product.premise].choice; !slices.Contains(p.memory.used, c) {
			p.memory.used = append(p.memory.used, c)
		}
	}
	if len(p.givens.Lemmas) > 2*maxPairedInequalities {
		*p.memory = Memory{} // places mean little in a long family
	}
	return v.Conclude(p.goal.Written, d, derive.Sum(uses...))
}
