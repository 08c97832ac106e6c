package symbolic

import (
	"math"
	"math/big"
	"math/bits"
)

// Rat is an immutable exact rational number. The zero value is 0. Most coefficients of real models fit two
// machine words, and then arithmetic allocates nothing. Compare with Equal or Cmp, not ==.
type Rat struct {
	num      int64
	denLess1 int64    // the denominator minus one, so that the zero value is 0/1
	wide     *big.Rat // set exactly when the number does not fit the two words
}

// Int returns n as a Rat.
func Int(n int64) Rat {
	if n == math.MinInt64 {
		return Rat{wide: new(big.Rat).SetInt64(n)}
	}
	return Rat{num: n}
}

// Fraction returns num/den. The denominator must not be zero.
func Fraction(num, den int64) Rat { return Int(num).Quo(Int(den)) }

// FromBig returns r as a Rat. The caller must not change r afterwards.
func FromBig(r *big.Rat) Rat {
	if r.Num().BitLen() < 64 {
		if r.IsInt() {
			return Rat{num: r.Num().Int64()}
		}
		if r.Denom().BitLen() < 64 {
			return Rat{num: r.Num().Int64(), denLess1: r.Denom().Int64() - 1}
		}
	}
	return Rat{wide: r}
}

// Big returns a as a big.Rat, which the caller must not change.
func (a Rat) Big() *big.Rat {
	if a.wide != nil {
		return a.wide
	}
	r := new(big.Rat).SetInt64(a.num)
	r.Denom().SetInt64(a.den()) // already in lowest terms
	return r
}

func (a Rat) den() int64 { return a.denLess1 + 1 }

// Sign returns -1, 0 or 1.
func (a Rat) Sign() int {
	switch {
	case a.wide != nil:
		return a.wide.Sign()
	case a.num < 0:
		return -1
	case a.num > 0:
		return 1
	}
	return 0
}

// IsZero reports whether a is 0.
func (a Rat) IsZero() bool { return a.wide == nil && a.num == 0 }

// IsOne reports whether a is 1.
func (a Rat) IsOne() bool { return a == Rat{num: 1} }

// IsInt reports whether a is a whole number.
func (a Rat) IsInt() bool {
	if a.wide != nil {
		return a.wide.IsInt()
	}
	return a.denLess1 == 0
}

// Int64 returns a if it is a whole number that fits.
func (a Rat) Int64() (int64, bool) { return a.num, a.wide == nil && a.denLess1 == 0 }

// Parts returns the numerator and denominator if both fit a machine word.
func (a Rat) Parts() (num, den int64, ok bool) { return a.num, a.den(), a.wide == nil }

// BitLen returns the size of the numerator and denominator together.
func (a Rat) BitLen() int {
	if a.wide != nil {
		return a.wide.Num().BitLen() + a.wide.Denom().BitLen()
	}
	return bits.Len64(magnitude(a.num)) + bits.Len64(uint64(a.den()))
}

// Equal reports whether a and b are the same number.
func (a Rat) Equal(b Rat) bool {
	if a.wide == nil || b.wide == nil {
		return a == b
	}
	return a.wide.Num().Cmp(b.wide.Num()) == 0 && a.wide.Denom().Cmp(b.wide.Denom()) == 0
}

// Cmp returns the sign of a - b.
func (a Rat) Cmp(b Rat) int {
	if a.wide != nil || b.wide != nil {
		return a.Big().Cmp(b.Big())
	}
	sign := a.Sign()
	if other := b.Sign(); sign != other {
		return max(-1, min(1, sign-other))
	}
	leftHigh, leftLow := bits.Mul64(magnitude(a.num), uint64(b.den()))
	rightHigh, rightLow := bits.Mul64(magnitude(b.num), uint64(a.den()))
	switch {
	case leftHigh == rightHigh && leftLow == rightLow:
		return 0
	case leftHigh < rightHigh || leftHigh == rightHigh && leftLow < rightLow:
		return -sign
	}
	return sign
}

// Neg returns -a.
func (a Rat) Neg() Rat {
	if a.wide != nil {
		return Rat{wide: new(big.Rat).Neg(a.wide)}
	}
	return Rat{num: -a.num, denLess1: a.denLess1}
}

// Abs returns |a|.
func (a Rat) Abs() Rat {
	if a.Sign() < 0 {
		return a.Neg()
	}
	return a
}

// Add returns a + b.
func (a Rat) Add(b Rat) Rat {
	switch {
	case a.IsZero():
		return b
	case b.IsZero():
		return a
	case a.wide == nil && b.wide == nil:
		common := gcd(a.den(), b.den())
		left, ok1 := multiply(a.num, b.den()/common)
		right, ok2 := multiply(b.num, a.den()/common)
		den, ok3 := multiply(a.den(), b.den()/common)
		if ok1 && ok2 && ok3 {
			sum := left + right // multiply leaves a spare bit
			if sum == 0 {
				return Rat{}
			}
			shared := gcd(sum, common)
			return Rat{num: sum / shared, denLess1: den/shared - 1}
		}
	}
	x, y, sum := a.Big(), b.Big(), new(big.Rat).SetInt64(1)
	xDen, yDen, common := coprime(x.Denom(), y.Denom())
	sum.Num().Add(new(big.Int).Mul(x.Num(), yDen), new(big.Int).Mul(y.Num(), xDen))
	if sum.Sign() == 0 {
		return Rat{}
	}
	num, rest, _ := coprime(sum.Num(), common)
	sum.Num().Set(num)
	sum.Denom().Mul(rest, new(big.Int).Mul(xDen, yDen))
	return FromBig(sum)
}

// coprime divides two nonzero numbers by their greatest common divisor. Taking that of the parts, as the word-sized
// arithmetic does, is much cheaper than reducing the result (Knuth, 4.5.1).
func coprime(a, b *big.Int) (x, y, common *big.Int) {
	if common = new(big.Int).GCD(nil, nil, a, b); common.BitLen() == 1 {
		return a, b, common
	}
	return new(big.Int).Quo(a, common), new(big.Int).Quo(b, common), common
}

// Sub returns a - b.
func (a Rat) Sub(b Rat) Rat { return a.Add(b.Neg()) }

// Mul returns a * b.
func (a Rat) Mul(b Rat) Rat {
	switch {
	case a.IsZero() || b.IsOne():
		return a
	case b.IsZero() || a.IsOne():
		return b
	case a == Rat{num: -1}:
		return b.Neg()
	case b == Rat{num: -1}:
		return a.Neg()
	case a.wide == nil && b.wide == nil:
		first, second := gcd(a.num, b.den()), gcd(b.num, a.den())
		num, ok1 := multiply(a.num/first, b.num/second)
		den, ok2 := multiply(a.den()/second, b.den()/first)
		if ok1 && ok2 {
			return Rat{num: num, denLess1: den - 1}
		}
	}
	x, y, product := a.Big(), b.Big(), new(big.Rat).SetInt64(1)
	xNum, yDen, _ := coprime(x.Num(), y.Denom())
	yNum, xDen, _ := coprime(y.Num(), x.Denom())
	product.Num().Mul(xNum, yNum)
	product.Denom().Mul(xDen, yDen)
	return FromBig(product)
}

// Inv returns 1/a. It panics if a is zero.
func (a Rat) Inv() Rat {
	switch {
	case a.wide != nil:
		return Rat{wide: new(big.Rat).Inv(a.wide)}
	case a.num > 0:
		return Rat{num: a.den(), denLess1: a.num - 1}
	case a.num < 0:
		return Rat{num: -a.den(), denLess1: -a.num - 1}
	}
	panic("symbolic: division by zero")
}

// Quo returns a / b. It panics if b is zero.
func (a Rat) Quo(b Rat) Rat { return a.Mul(b.Inv()) }

// PowInt returns a^n. It panics if a is zero and n is negative.
func (a Rat) PowInt(n int) Rat {
	if n < 0 {
		return a.Inv().PowInt(-n)
	}
	result := Int(1)
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result = result.Mul(a)
		}
		if n > 1 {
			a = a.Mul(a)
		}
	}
	return result
}

// Floor returns the largest whole number that is at most a.
func (a Rat) Floor() Rat {
	if a.IsInt() {
		return a
	}
	r := a.Big()
	return FromBig(new(big.Rat).SetInt(new(big.Int).Div(r.Num(), r.Denom())))
}

// Ceil returns the smallest whole number that is at least a.
func (a Rat) Ceil() Rat { return a.Neg().Floor().Neg() }

func magnitude(n int64) uint64 {
	if n < 0 {
		return uint64(-n)
	}
	return uint64(n)
}

// multiply returns a*b if that is below 2^62 in size.
func multiply(a, b int64) (int64, bool) {
	high, low := bits.Mul64(magnitude(a), magnitude(b))
	return a * b, high == 0 && low < 1<<62
}

// gcd needs a positive second argument.
func gcd(a, b int64) int64 {
	x, y := magnitude(a), uint64(b)
	if x == 1 || y == 1 {
		return 1
	}
	for y != 0 {
		x, y = y, x%y
	}
	return int64(x)
}
