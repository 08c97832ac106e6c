package symbolic

import (
	"slices"
	"testing"
)

func TestEachMonomialKeepsOneNumberAsTheTableGrows(t *testing.T) {
	const atoms = 60
	r := NewRing(atoms)
	numbers := map[[2]Factor]Mono{}
	for a := range Atom(atoms) {
		for b := a + 1; b < atoms; b++ {
			pair := [2]Factor{{a, 1}, {b, 1 + int32(a+b)%3}}
			numbers[pair] = r.Monomial(pair[:])
		}
	}
	for pair, m := range numbers {
		if r.Monomial(pair[:]) != m || !slices.Equal(r.Factors(m), pair[:]) {
			t.Fatalf("%v was numbered %d, which now holds %v", pair, m, r.Factors(m))
		}
	}
	if want := 1 + atoms + len(numbers); r.NumMonos() != want || r.Monomial(nil) != One {
		t.Errorf("%d monomials, want %d", r.NumMonos(), want)
	}
	if m, found := r.FindProduct(r.MonoOf(0), r.MonoOf(0)); found {
		t.Errorf("a square that was never made is found as %d", m)
	}
}
