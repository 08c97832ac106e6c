package symbolic

import "slices"

// monomials numbers products of factors. A large model has hundreds of thousands, so they lie in flat arrays without
// pointers, which the collector need not scan, and are found by open addressing.
type monomials struct {
	factors []Factor
	// starts[m] and starts[m+1] delimit the factors of m.
	starts []uint32
	// ofAtom holds the monomial that is each atom alone. Those have no slot.
	ofAtom []Mono
	// isVariable marks the ones among them that are variables.
	isVariable []bool
	// slots has a power of two as its length, and is at most half full.
	slots []slot
}

// slot is free if it holds One. With the hash at hand, a search reads the factors of hardly any other monomial.
type slot struct {
	mono Mono
	hash uint32
}

func newMonomials() monomials {
	return monomials{starts: []uint32{0, 0}, isVariable: []bool{false}, slots: make([]slot, 16)}
}

func (t *monomials) count() int { return len(t.starts) - 1 }

func (t *monomials) factorsOf(m Mono) []Factor {
	end := t.starts[m+1]
	return t.factors[t.starts[m]:end:end]
}

func hashOf(factors []Factor) uint32 {
	const golden = 0x9e3779b97f4a7c15 // Fibonacci hashing
	hash := uint64(0)
	for _, f := range factors {
		hash = (hash ^ uint64(f.Atom) ^ uint64(f.Power)<<32) * golden
		hash ^= hash >> 32
	}
	return uint32(hash)
}

// slotOf returns the slot that holds the product, or else the free one where it belongs.
func (t *monomials) slotOf(factors []Factor, hash uint32) *slot {
	for at := hash; ; at++ {
		s := &t.slots[at&uint32(len(t.slots)-1)]
		if s.mono == One || s.hash == hash && slices.Equal(t.factorsOf(s.mono), factors) {
			return s
		}
	}
}

func (t *monomials) find(factors []Factor) (Mono, bool) {
	switch {
	case len(factors) == 0:
		return One, true
	case len(factors) == 1 && factors[0].Power == 1:
		return t.ofAtom[factors[0].Atom], true
	}
	m := t.slotOf(factors, hashOf(factors)).mono
	return m, m != One
}

func (t *monomials) intern(factors []Factor) Mono {
	if m, found := t.find(factors); found {
		return m
	}
	if old := t.slots; 2*(t.count()-len(t.ofAtom)) > len(old) {
		t.slots = make([]slot, 2*len(old))
		for _, s := range old {
			if s.mono != One {
				*t.slotOf(nil, s.hash) = s
			}
		}
	}
	m, hash := t.add(factors, false), hashOf(factors)
	*t.slotOf(factors, hash) = slot{m, hash}
	return m
}

func (t *monomials) add(factors []Factor, isVariable bool) Mono {
	t.factors = append(t.factors, factors...)
	t.starts, t.isVariable = append(t.starts, uint32(len(t.factors))), append(t.isVariable, isVariable)
	return Mono(t.count() - 1)
}
