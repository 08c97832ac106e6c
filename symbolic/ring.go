package symbolic

import (
	"encoding/binary"
	"slices"
)

// Atom numbers a variable, or a function of polynomials, within one Ring. An atom's arguments hold only atoms
// with lower numbers.
type Atom int32

// Mono numbers a product of atoms within one Ring.
type Mono int32

// One is the empty product.
const One Mono = 0

// Factor is an atom to a positive whole power.
type Factor struct {
	Atom  Atom
	Power int32
}

// AtomKind tells the three kinds of atom apart.
type AtomKind uint8

// The kinds of atom.
const (
	// VariableAtom is the variable numbered Var.
	VariableAtom AtomKind = iota
	// PowerAtom is Args[0]^Exponent. A quotient has the exponent -1 and a root 1/2. A positive whole exponent,
	// 1 included, marks a sum that was left unexpanded.
	PowerAtom
	// CallAtom is Name(Args...). Beside the functions of LookupFunction there are "min", "max" and "pow" (a
	// variable exponent). Any other name is opaque, and its arguments need not be defined where it is.
	CallAtom
)

// AtomInfo describes an atom.
type AtomInfo struct {
	Kind     AtomKind
	Var      int
	Name     string
	Args     []Poly
	Exponent Rat
}

// Ring holds each atom and each monomial once. It is a free polynomial ring: it does not know that x*(1/x) is 1.
// Methods that may add an atom or a monomial need exclusive use; Info, Factors, Degree, FindProduct and the
// like only read.
type Ring struct {
	atoms     Table[Atom, AtomInfo]
	variables []Atom
	leaves    Table[Atom, Expr] // of the variables, for all expressions to share
	atomByKey map[string]Atom
	// lengths holds, by atom, the number of terms and factors in its text, or more than maxWrittenLength.
	lengths    []int
	expansions map[Atom]Poly

	monos monomials
}

// NewRing returns a ring in which atom i is variable i, for the given number of variables.
func NewRing(variables int) *Ring {
	r := &Ring{atomByKey: map[string]Atom{}, expansions: map[Atom]Poly{}, monos: newMonomials()}
	for range variables {
		r.AddVariable()
	}
	return r
}

// AddVariable returns the atom of a new variable, numbered after the others.
func (r *Ring) AddVariable() Atom {
	atom := r.addAtom(AtomInfo{Kind: VariableAtom, Var: len(r.variables)})
	*r.leaves.At(atom) = *Var(len(r.variables))
	r.variables = append(r.variables, atom)
	return atom
}

func (r *Ring) addAtom(info AtomInfo) Atom {
	atom := Atom(r.NumAtoms())
	*r.atoms.At(atom), r.lengths = info, append(r.lengths, r.lengthOf(info))
	r.monos.ofAtom = append(r.monos.ofAtom, r.monos.add([]Factor{{atom, 1}}, info.Kind == VariableAtom))
	return atom
}

func (r *Ring) intern(info AtomInfo) Atom {
	key := append(append(make([]byte, 0, shortKey), byte(info.Kind)), info.Name...)
	key = info.Exponent.appendKey(append(key, 0))
	for _, arg := range info.Args {
		key = arg.appendKey(binary.AppendUvarint(key, uint64(len(arg))))
	}
	atom, found := r.atomByKey[string(key)]
	if !found {
		atom = r.addAtom(info)
		r.atomByKey[string(key)] = atom
	}
	return atom
}

// NumVariables counts the variables.
func (r *Ring) NumVariables() int { return len(r.variables) }

// NumAtoms counts the atoms.
func (r *Ring) NumAtoms() int { return len(r.monos.ofAtom) }

// NumMonos counts the monomials.
func (r *Ring) NumMonos() int { return r.monos.count() }

// Variable returns the atom of the variable numbered index.
func (r *Ring) Variable(index int) Atom { return r.variables[index] }

// Info describes an atom. The caller must not change it.
func (r *Ring) Info(atom Atom) *AtomInfo { return &r.atoms.pages[atom/pageSize][uint(atom)%pageSize] }

// MonoOf returns the monomial that is the atom alone.
func (r *Ring) MonoOf(atom Atom) Mono { return r.monos.ofAtom[atom] }

// PolyOf returns the polynomial that is the atom alone.
func (r *Ring) PolyOf(atom Atom) Poly { return Poly{{r.monos.ofAtom[atom], Int(1)}} }

// AtomOf returns the atom that a monomial of degree one consists of.
func (r *Ring) AtomOf(m Mono) (Atom, bool) {
	if factors := r.monos.factorsOf(m); len(factors) == 1 && factors[0].Power == 1 {
		return factors[0].Atom, true
	}
	return 0, false
}

// IsVariable reports whether a monomial is one variable.
func (r *Ring) IsVariable(m Mono) bool { return r.monos.isVariable[m] }

// IsFunction reports whether an atom is no variable.
func (r *Ring) IsFunction(atom Atom) bool { return !r.IsVariable(r.MonoOf(atom)) }

// Factors returns a monomial's factors by rising atom. The caller must not change them.
func (r *Ring) Factors(m Mono) []Factor { return r.monos.factorsOf(m) }

// Degree returns the sum of a monomial's powers.
func (r *Ring) Degree(m Mono) int {
	degree := 0
	for _, f := range r.monos.factorsOf(m) {
		degree += int(f.Power)
	}
	return degree
}

// shortMonomial is the number of factors that monomial arithmetic keeps on the stack.
const shortMonomial = 8

// Monomial returns the product of factors, whose atoms must rise strictly.
func (r *Ring) Monomial(factors []Factor) Mono { return r.monos.intern(factors) }

func mergeFactors(merged, a, b []Factor) []Factor {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].Atom < b[0].Atom:
			merged, a = append(merged, a[0]), a[1:]
		case a[0].Atom > b[0].Atom:
			merged, b = append(merged, b[0]), b[1:]
		default:
			merged, a, b = append(merged, Factor{a[0].Atom, a[0].Power + b[0].Power}), a[1:], b[1:]
		}
	}
	return append(append(merged, a...), b...)
}

// MulMono returns a*b.
func (r *Ring) MulMono(a, b Mono) Mono {
	if a == One || b == One {
		return a + b
	}
	var buffer [shortMonomial]Factor
	return r.Monomial(mergeFactors(buffer[:0], r.monos.factorsOf(a), r.monos.factorsOf(b)))
}

// FindProduct returns a*b if the ring holds that monomial already.
func (r *Ring) FindProduct(a, b Mono) (Mono, bool) {
	if a == One || b == One {
		return a + b, true
	}
	var buffer [shortMonomial]Factor
	return r.monos.find(mergeFactors(buffer[:0], r.monos.factorsOf(a), r.monos.factorsOf(b)))
}

// DivMono returns a/b if b divides a.
func (r *Ring) DivMono(a, b Mono) (Mono, bool) {
	var buffer [shortMonomial]Factor
	quotient, divisor := buffer[:0], r.monos.factorsOf(b)
	for _, f := range r.monos.factorsOf(a) {
		if len(divisor) > 0 && divisor[0].Atom == f.Atom {
			f.Power -= divisor[0].Power
			divisor = divisor[1:]
		}
		if f.Power < 0 {
			return One, false
		}
		if f.Power > 0 {
			quotient = append(quotient, f)
		}
	}
	if len(divisor) > 0 {
		return One, false
	}
	return r.Monomial(quotient), true
}

// Atoms returns the atoms in p's own monomials, rising. It does not look into their arguments.
func (r *Ring) Atoms(p Poly) []Atom {
	atoms := make([]Atom, 0, len(p))
	for _, t := range p {
		for _, f := range r.monos.factorsOf(t.Mono) {
			atoms = append(atoms, f.Atom)
		}
	}
	slices.Sort(atoms)
	return slices.Compact(atoms)
}

// AnyAtom reports whether one of [Ring.Atoms] passes a test.
func (r *Ring) AnyAtom(p Poly, passes func(Atom) bool) bool {
	for _, t := range p {
		for _, f := range r.Factors(t.Mono) {
			if passes(f.Atom) {
				return true
			}
		}
	}
	return false
}

// Walk calls visit for each atom of p, and goes on into the atom's arguments when it returns true. Deep inside, it goes
// into each atom only once, so that shared parts cannot make its time exponential.
func (r *Ring) Walk(p Poly, visit func(Atom) bool) {
	var entered map[Atom]bool
	r.walk(p, visit, 0, &entered)
}

func (r *Ring) walk(p Poly, visit func(Atom) bool, depth int, entered *map[Atom]bool) {
	const deep = 4
	for _, t := range p {
		for _, f := range r.monos.factorsOf(t.Mono) {
			if !visit(f.Atom) || !r.IsFunction(f.Atom) || depth >= deep && (*entered)[f.Atom] {
				continue
			}
			if depth >= deep {
				if *entered == nil {
					*entered = map[Atom]bool{}
				}
				(*entered)[f.Atom] = true
			}
			for _, arg := range r.Info(f.Atom).Args {
				r.walk(arg, visit, depth+1, entered)
			}
		}
	}
}

// IsLinear reports whether p is affine in the variables.
func (r *Ring) IsLinear(p Poly) bool {
	return !slices.ContainsFunc(p, func(t Term) bool { return t.Mono != One && !r.IsVariable(t.Mono) })
}
