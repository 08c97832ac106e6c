package symbolic

import "slices"

// monomials numbers products of factors. A large model has hundreds of thousands, so they lie in flat arrays without
// pointers, which the collector need not scan, and are found by open addressing.
type monomials struct {
	factors []Factor
	// starts[m] and starts[m+1] delimit the factors of m.
	starts []int
	// slots has a power of two as its length, and is at most half full. One marks a free slot.
	slots []Mono
}

func newMonomials() monomials { return monomials{starts: []int{0, 0}, slots: make([]Mono, 16)} }

func (t *monomials) count() int { return len(t.starts) - 1 }

func (t *monomials) factorsOf(m Mono) []Factor {
	end := t.starts[m+1]
	return t.factors[t.starts[m]:end:end]
}

// slotOf returns the slot that holds the product, or else the free one where it belongs.
func (t *monomials) slotOf(factors []Factor) *Mono {
	const golden = 0x9e3779b97f4a7c15 // Fibonacci hashing
	hash := uint64(0)
	for _, f := range factors {
		hash = (hash ^ uint64(f.Atom) ^ uint64(f.Power)<<32) * golden
		hash ^= hash >> 32
	}
	for ; ; hash++ {
		if slot := &t.slots[hash&uint64(len(t.slots)-1)]; *slot == One || slices.Equal(t.factorsOf(*slot), factors) {
			return slot
		}
	}
}

func (t *monomials) find(factors []Factor) (Mono, bool) {
	m := *t.slotOf(factors)
	return m, m != One || len(factors) == 0
}

func (t *monomials) intern(factors []Factor) Mono {
	slot := t.slotOf(factors)
	if *slot != One || len(factors) == 0 {
		return *slot
	}
	m := Mono(t.count())
	t.factors = append(t.factors, factors...)
	*slot, t.starts = m, append(t.starts, len(t.factors))
	if 2*t.count() > len(t.slots) {
		t.slots = make([]Mono, 2*len(t.slots))
		for each := One + 1; each <= m; each++ {
			*t.slotOf(t.factorsOf(each)) = each
		}
	}
	return m
}
