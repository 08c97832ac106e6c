package syntax

import (
	"regexp"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/symbolic"
)

// Form is a polynomial in a rule's names. Slots lists those within it, rising.
type Form struct {
	Terms []Term
	Slots []int
}

// Term is a number times factors.
type Term struct {
	Coef    symbolic.Rat
	Factors []Factor
	Slots   []int
}

// Factor is a name or a call, to a whole power. A sum over an index is the call SumCall.
type Factor struct {
	Slot  int
	Call  string
	Args  []*Form
	Index int
	Power int
	Slots []int
}

// The calls that mean more in a rule than in a model.
const (
	PowCall      = "pow"
	SumCall      = "sum"
	LowerCall    = "lower"
	UpperCall    = "upper"
	NearCall     = "near"
	BelowCall    = "below"
	AboveCall    = "above"
	ExponentCall = "exponent"
	RaisedCall   = "raised"
)

// Lone returns the slot of a form that is one name alone, or None.
func (f *Form) Lone() int {
	if len(f.Terms) == 1 && f.Terms[0].Coef.IsOne() && len(f.Terms[0].Factors) == 1 && f.Terms[0].Factors[0].Power == 1 {
		return f.Terms[0].Factors[0].Slot
	}
	return None
}

// Sum returns the factor of a term that is a number times a sum over an index, or nil.
func (t *Term) Sum() *Factor {
	if len(t.Factors) == 1 && t.Factors[0].Call == SumCall && t.Factors[0].Power == 1 {
		return &t.Factors[0]
	}
	return nil
}

// Limits on one expression of a rule.
const (
	maxLineLength = 1000
	maxFormTerms  = 1000
)

const word = `[\pL_][\pL\pN_]*`

var (
	indexedName = regexp.MustCompile(`(` + word + `)\[\s*(` + word + `)\s*\]`)
	ruleCall    = regexp.MustCompile(`(^|[^\pL\pN_])(sum|lower|upper|near|below|above|exponent|raised)\s*\(`)
)

// expression parses text. The model's parser does the work, once indexed names and a rule's own calls are quoted.
func (c *compiler) expression(text string, line int) *symbolic.Expr {
	if len(text) > maxLineLength || strings.Contains(text, "`") {
		c.fail(line, "an expression may have %d characters, and no backtick", maxLineLength)
		return symbolic.Sum()
	}
	quoted := indexedName.ReplaceAllString(text, "`$1[$2]`")
	for ruleCall.MatchString(quoted) {
		quoted = ruleCall.ReplaceAllString(quoted, "$1`"+symbolic.ExternalPrefix+"$2`(")
	}
	e, err := symbolic.Parse(quoted, func(name string) (*symbolic.Expr, bool) {
		if meaning, found := c.abbreviations[name]; found {
			return meaning, true
		}
		return symbolic.Var(c.slot(name, line)), true
	})
	if fault, ok := err.(*symbolic.SyntaxError); ok {
		c.fail(line, "in %q: %s", strings.TrimSpace(text), fault.Message)
	}
	if c.err != nil {
		return symbolic.Sum()
	}
	return e
}

func (c *compiler) form(e *symbolic.Expr, line int) *Form {
	return c.convert(c.ring.Canonical(e)[0], line)
}

func (c *compiler) convert(p symbolic.Poly, line int) *Form {
	form := &Form{}
	if len(p) > maxFormTerms {
		c.fail(line, "the expression expands to more than %d terms", maxFormTerms)
		return form
	}
	for _, t := range p {
		term := Term{Coef: t.Coef}
		for _, f := range c.ring.Factors(t.Mono) {
			factor := c.factor(f.Atom, line)
			factor.Power = int(f.Power)
			term.Factors, term.Slots = append(term.Factors, factor), union(term.Slots, factor.Slots)
		}
		form.Terms, form.Slots = append(form.Terms, term), union(form.Slots, term.Slots)
	}
	return form
}

func (c *compiler) factor(atom symbolic.Atom, line int) Factor {
	if factor, found := c.factors[atom]; found {
		return factor
	}
	info := *c.ring.Info(atom)
	if info.Kind == symbolic.VariableAtom {
		return Factor{Slot: info.Var, Index: None, Slots: []int{info.Var}}
	}
	name, own := strings.CutPrefix(info.Name, symbolic.ExternalPrefix)
	switch {
	case info.Kind == symbolic.PowerAtom:
		name, info.Args = PowCall, []symbolic.Poly{info.Args[0], symbolic.Constant(info.Exponent)}
	case own && (name == ExponentCall || name == RaisedCall):
		if len(info.Args) != 2 {
			c.fail(line, "%s takes two arguments", name)
		}
	case own && len(info.Args) != 1:
		c.fail(line, "%s takes one argument", name)
	case !own && info.IsOpaque():
		c.fail(line, "nothing can be proved about the function %s", name)
	}
	factor := Factor{Slot: None, Call: name, Index: None}
	for _, arg := range info.Args {
		form := c.convert(arg, line)
		factor.Args, factor.Slots = append(factor.Args, form), union(factor.Slots, form.Slots)
	}
	if name == SumCall && c.err == nil {
		if free := c.freeIndexes(factor.Args[0]); len(free) == 1 {
			factor.Index = free[0]
		} else {
			c.fail(line, "a sum runs over exactly one index, as in sum(x[k])")
		}
	}
	c.factors[atom] = factor
	return factor
}

// Walk calls visit once for each factor of f, and goes on into its arguments when it returns true.
func (f *Form) Walk(visit func(*Factor) bool) {
	seen := map[*Form]bool{}
	var walk func(*Form)
	walk = func(f *Form) {
		if seen[f] {
			return
		}
		seen[f] = true
		for _, t := range f.Terms {
			for i := range t.Factors {
				if visit(&t.Factors[i]) {
					for _, arg := range t.Factors[i].Args {
						walk(arg)
					}
				}
			}
		}
	}
	walk(f)
}

// freeIndexes returns the indexes that f uses outside a sum.
func (c *compiler) freeIndexes(f *Form) (free []int) {
	f.Walk(func(factor *Factor) bool {
		if factor.Slot != None && c.rule.Names[factor.Slot].Index != None {
			free = union(free, []int{c.rule.Names[factor.Slot].Index})
		}
		return factor.Call != SumCall
	})
	return free
}

func union(a, b []int) []int {
	both := slices.Concat(a, b)
	slices.Sort(both)
	return slices.Compact(both)
}
