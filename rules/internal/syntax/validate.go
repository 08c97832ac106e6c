package syntax

import (
	"slices"

	"github.com/grcfind/grcfind/internal/spelling"
)

// scope tracks which names have a value, and which indexes a length, at a point of the rule.
type scope struct {
	*compiler
	bound []bool
	sized []int // the length of a list of values, or None for an index that a sum sizes
}

// validate orders the patterns, and checks that each name has a value before it is used.
func (c *compiler) validate() {
	r := c.rule
	s := scope{c, make([]bool, len(r.Names)), make([]int, len(r.Indexes))}
	for slot, name := range r.Names {
		if s.bound[slot] = name.Values != nil; s.bound[slot] {
			if n := s.sized[name.Index]; n != 0 && n != len(name.Values) {
				c.fail(c.firstLine[slot], "the lists of values over %s differ in length", r.Indexes[name.Index])
			}
			s.sized[name.Index] = len(name.Values)
		}
	}
	for i := range r.Match {
		ready := slices.IndexFunc(r.Match[i:], func(p Pattern) bool { return p.For == None || s.sized[p.For] != 0 })
		if ready > 0 { // a "for" waits for the sum that gives its index a length
			p := r.Match[i+ready]
			r.Match = slices.Insert(slices.Delete(r.Match, i+ready, i+ready+1), i, p)
		}
		s.bindPattern(r.Match[i])
	}
	for i, guard := range r.Where {
		s.require(guard, guard.Form)
		isIndexed := func(slot int) bool { return r.Names[slot].Index != None }
		if c.err == nil && !hasSum(guard.Form) && (len(guard.Slots) == 1 || !slices.ContainsFunc(guard.Slots, isIndexed)) {
			for _, slot := range guard.Slots {
				r.Names[slot].Guards = append(r.Names[slot].Guards, &r.Where[i])
			}
		}
	}
	for _, d := range r.Define {
		s.require(d.Relation, d.Form, d.Denominator)
		s.bindNew(d.Slot, d.Relation)
	}
	if r.Parameter != None {
		s.bindParameter()
	}
	for _, hint := range r.Using {
		s.require(hint.Relation, append([]*Form{hint.Form}, hint.Args...)...)
	}
	for _, step := range r.Steps {
		s.require(step.Relation, step.Form, step.While)
	}
	for _, line := range slices.Concat(r.Eliminate, r.Multiply) {
		if s.require(line, line.Form); r.Eliminate == nil {
			c.fail(line.Line, "multiply needs terms to eliminate")
		}
	}
}

// bindParameter lets the hints and the tangents use the parameter.
func (s *scope) bindParameter() {
	slot := s.rule.Parameter
	s.bindNew(slot, Relation{For: None, Line: s.firstLine[slot]})
	for _, step := range s.rule.Steps {
		isPlain := step.Tangents && step.For == None
		step.Walk(func(f *Factor) bool {
			isPlain = isPlain && (f.Slot == slot && f.Power <= 2 || !slices.Contains(f.Slots, slot))
			return false
		})
		if slices.Contains(step.Slots, slot) && !isPlain {
			s.fail(step.Line, "a parameter stands only in tangents without \"for\", as a factor or its square")
		}
	}
}

func hasSum(f *Form) (found bool) {
	f.Walk(func(factor *Factor) bool {
		found = found || factor.Call == SumCall
		return true
	})
	return found
}

func (s *scope) isBound(slots []int) bool {
	return !slices.ContainsFunc(slots, func(slot int) bool { return !s.bound[slot] })
}

func (s *scope) bindPattern(p Pattern) {
	if len(p.Slots) == 0 {
		s.fail(p.Line, "the pattern has no name to match")
	}
	s.checkMatchable(p.Form, p, map[*Form]bool{})
	s.checkIndexes(p.Relation, p.Form)
	for _, slot := range p.Slots {
		s.bound[slot] = true
		if index := s.rule.Names[slot].Index; p.Site != nil && index != None {
			s.sized[index] = None
		}
	}
	if p.Label != None {
		s.bindNew(p.Label, p.Relation)
	}
}

// checkMatchable refuses the shapes in which the matcher cannot find a name's value.
func (s *scope) checkMatchable(f *Form, p Pattern, seen map[*Form]bool) {
	if seen[f] {
		return
	}
	seen[f] = true
	for _, t := range f.Terms {
		for _, factor := range t.Factors {
			if factor.Slot != None || s.isBound(factor.Slots) {
				continue
			}
			switch factor.Call {
			case SumCall:
				if t.Sum() == nil || len(factor.Args[0].Terms) != 1 || hasSum(factor.Args[0]) || p.For != None ||
					s.sized[factor.Index] != 0 || p.Has && f == p.Form {
					s.fail(p.Line, "a sum that finds names must hold one term, stand alone, and be the first over its index")
				}
				s.sized[factor.Index] = None
			case LowerCall, UpperCall, NearCall, BelowCall, AboveCall, ExponentCall, RaisedCall, "min", "max":
				s.fail(p.Line, "the names in %s(...) must be found by an earlier pattern", factor.Call)
			}
			for _, arg := range factor.Args {
				s.checkMatchable(arg, p, seen)
			}
		}
	}
}

func (s *scope) bindNew(slot int, line Relation) {
	if name := s.rule.Names[slot]; s.bound[slot] {
		s.fail(line.Line, "%s has a value already", name.Text)
	} else if name.Index != line.For {
		s.fail(line.Line, "%s must have the index of its line's \"for\"", name.Text)
	}
	s.bound[slot] = true
}

func (s *scope) checkIndexes(line Relation, f *Form) {
	if line.For != None && s.sized[line.For] == 0 {
		s.fail(line.Line, "no sum in a pattern, and no list of values, runs over the index %s", s.rule.Indexes[line.For])
	}
	for _, index := range s.freeIndexes(f) {
		if index != line.For {
			s.fail(line.Line, "the index %s needs \"for %[1]s:\" or a sum", s.rule.Indexes[index])
		}
	}
}

func (s *scope) require(line Relation, forms ...*Form) {
	var known []string
	for slot, name := range s.rule.Names {
		if s.bound[slot] {
			known = append(known, name.Text)
		}
	}
	for _, f := range forms {
		if f == nil {
			continue
		}
		for _, slot := range f.Slots {
			if name := s.rule.Names[slot].Text; !s.bound[slot] {
				s.fail(line.Line, "no pattern finds the name %q%s", name, spelling.Hint(name, known))
			}
		}
		s.checkIndexes(line, f)
	}
}
