package symbolic

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

func anyRat() *rapid.Generator[Rat] {
	return rapid.Custom(func(t *rapid.T) Rat {
		r := Fraction(rapid.Int64().Draw(t, "num"), rapid.Int64Min(1).Draw(t, "den"))
		return r.PowInt(rapid.IntRange(1, 2).Draw(t, "power"))
	})
}

func TestRatAgreesWithBigRat(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := anyRat().Draw(t, "a"), anyRat().Draw(t, "b")
		same := func(op string, got Rat, want *big.Rat) {
			if !got.Equal(FromBig(want)) || got.Big().String() != want.String() { // in lowest terms
				t.Fatalf("%v %s %v = %v, want %v", a, op, b, got, want)
			}
		}
		shared := anyRat().Draw(t, "shared")
		if rapid.Bool().Draw(t, "share a factor") {
			a, b = a.Mul(shared), b.Mul(shared)
		}
		same("+ b -", a.Add(b).Sub(b), a.Big())
		same("- a, with", a.Sub(a), new(big.Rat))
		same("+", a.Add(b), new(big.Rat).Add(a.Big(), b.Big()))
		same("-", a.Sub(b), new(big.Rat).Sub(a.Big(), b.Big()))
		same("*", a.Mul(b), new(big.Rat).Mul(a.Big(), b.Big()))
		if !b.IsZero() {
			same("/", a.Quo(b), new(big.Rat).Quo(a.Big(), b.Big()))
		}
		if a.Cmp(b) != a.Big().Cmp(b.Big()) {
			t.Fatalf("%v and %v compare wrongly", a, b)
		}
		if lower, upper := a.Enclose(); Exact(lower).Cmp(a) > 0 || Exact(upper).Cmp(a) < 0 {
			t.Fatalf("[%g, %g] does not hold %v", lower, upper, a)
		}
		nearest, _ := a.Big().Float64()
		if lower, upper := a.Enclose(); a.Float() != nearest || math.Nextafter(lower, upper) != upper {
			t.Fatalf("%v is near %g, not %g or between %g and %g", a, nearest, a.Float(), lower, upper)
		}
		if floor := a.Floor(); !floor.IsInt() || floor.Cmp(a) > 0 || floor.Add(Int(1)).Cmp(a) <= 0 {
			t.Fatalf("the floor of %v is not %v", a, floor)
		}
	})
}

func TestConversionsAgreeWithBigRat(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`-?[0-9]{1,12}\.[0-9]{0,12}(e-?[12]?[0-9])?`).Draw(t, "text")
		want, _ := new(big.Rat).SetString(text)
		if got, err := ParseRat(text); err != nil || !got.Equal(FromBig(want)) {
			t.Fatalf("%s is read as %v, %v", text, got, err)
		}
		f, _ := want.Float64()
		if exact := FromBig(want); exact.IsShortDecimal() != Decimal(f).Equal(exact) {
			t.Fatalf("%s is wrongly taken for the shortest form of %g, or not", text, f)
		}
		if got := Exact(f); !got.Equal(FromBig(new(big.Rat).SetFloat64(f))) {
			t.Fatalf("the exact value of %g is not %v", f, got)
		}
	})
}

func TestDecimalsAreReadAsWritten(t *testing.T) {
	for text, want := range map[string]Rat{
		"0.1": Fraction(1, 10), "-.5e1": Int(-5), "+12.": Int(12), "25E-2": Fraction(1, 4),
	} {
		if got, err := ParseRat(text); err != nil || !got.Equal(want) {
			t.Errorf("%s is read as %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", ".", "1e", "1,5", "--1", "1e999999999", "nan"} {
		if _, err := ParseRat(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
