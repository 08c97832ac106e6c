// Package algebra holds linear algebra modulo a prime. Arithmetic modulo a prime finds out quickly which vectors
// depend on which; exact arithmetic then works on those alone. An unlucky prime can lose a row but cannot make a
// false one, since every row is checked.
package algebra

import (
	"cmp"
	"math/big"
	"math/bits"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// prime is 2^61 - 1, for which reduction is a shift and an addition.
const prime = 1<<61 - 1

// Mul returns a*b modulo the prime.
func Mul(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return add(high<<3|low>>61, low&prime)
}

func add(a, b uint64) uint64 {
	if a += b; a >= prime {
		return a - prime
	}
	return a
}

func inverse(a uint64) uint64 {
	if a == 1 || a == prime-1 {
		return a
	}
	r, nextR, t, nextT := int64(prime), int64(a), int64(0), int64(1)
	for nextR != 0 {
		q := r / nextR
		r, nextR, t, nextT = nextR, r-q*nextR, nextT, t-q*nextT
	}
	return residueOf(t)
}

func residueOf(n int64) uint64 { return uint64(n%prime+prime) % prime }

// Residue returns c modulo the prime.
func Residue(c symbolic.Rat) uint64 {
	num, den, small := c.Parts()
	if !small {
		modulus := big.NewInt(prime)
		num, den = new(big.Int).Mod(c.Big().Num(), modulus).Int64(), new(big.Int).Mod(c.Big().Denom(), modulus).Int64()
	}
	return Mul(residueOf(num), inverse(residueOf(den)))
}

// Scatter returns a nonzero residue that looks random. Products of such residues serve as keys of monomials.
func Scatter(n uint64) uint64 {
	n = (n + 1) * 0x9e3779b97f4a7c15
	n = (n ^ n>>30) * 0xbf58476d1ce4e5b9
	n = (n ^ n>>27) * 0x94d049bb133111eb
	return (n^n>>31)%(prime-1) + 1
}

// Entry is one coordinate of a Vector.
type Entry struct{ Key, Value uint64 }

// Vector is a sparse vector modulo the prime: nonzero entries by rising key.
type Vector []Entry

// Gather returns the sum of entries given in any order. It takes over the slice.
func Gather(entries []Entry) Vector {
	slices.SortFunc(entries, func(a, b Entry) int { return cmp.Compare(a.Key, b.Key) })
	sum := entries[:0]
	for i := 0; i < len(entries); {
		e := entries[i]
		for i++; i < len(entries) && entries[i].Key == e.Key; i++ {
			e.Value = add(e.Value, entries[i].Value)
		}
		if e.Value != 0 {
			sum = append(sum, e)
		}
	}
	return sum
}

// VectorOf returns p's coefficients, keyed by monomial.
func VectorOf(p symbolic.Poly) Vector {
	v := make([]Entry, len(p))
	for i, t := range p {
		v[i] = Entry{uint64(t.Mono), Residue(t.Coef)}
	}
	return Gather(v)
}

// appendDifference appends v - c*w.
func appendDifference(out, v Vector, c uint64, w Vector) Vector {
	c = prime - c
	for _, e := range w {
		for len(v) > 0 && v[0].Key < e.Key {
			out, v = append(out, v[0]), v[1:]
		}
		e.Value = Mul(c, e.Value)
		if len(v) > 0 && v[0].Key == e.Key {
			e.Value, v = add(e.Value, v[0].Value), v[1:]
		}
		if e.Value != 0 {
			out = append(out, e)
		}
	}
	return append(out, v...)
}
