package symbolic

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

// Limits on a written number. A double needs at most 767 digits, and exponents up to 308 or down to -324.
const (
	MaxDigits   = 2000
	MaxExponent = 400
)

// exactInteger is the size up to which every whole number is a double.
const exactInteger = 1 << 53

var errNotNumber = errors.New("not a number")

// ParseRat reads a decimal such as "-.5" or "1.2e-3" exactly as written: 0.1 is 1/10.
func ParseRat(text string) (Rat, error) { return parseRat(text, MaxDigits) }

// maxExactDigits suffices for a coefficient of maxCoefBits: each bit adds at most one digit to its decimal.
const maxExactDigits = maxCoefBits + 1

func parseRat(text string, maxDigits int) (Rat, error) {
	mantissa, exponent := text, 0
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		value, err := strconv.Atoi(text[at+1:])
		if err != nil && !errors.Is(err, strconv.ErrRange) {
			return Rat{}, errNotNumber
		}
		if value > MaxExponent || value < -MaxExponent {
			return Rat{}, fmt.Errorf("the exponent is beyond the limit of ±%d", MaxExponent)
		}
		mantissa, exponent = text[:at], value
	}
	negative := strings.HasPrefix(mantissa, "-")
	if negative || strings.HasPrefix(mantissa, "+") {
		mantissa = mantissa[1:]
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	if value, ok := shortDecimal(whole, fraction, exponent); ok && negative {
		return value.Neg(), nil
	} else if ok {
		return value, nil
	}
	digits := whole + fraction
	if digits == "" || strings.ContainsFunc(digits, func(c rune) bool { return c < '0' || c > '9' }) {
		return Rat{}, errNotNumber
	}
	if len(digits) > maxDigits {
		return Rat{}, fmt.Errorf("the number has more than the limit of %d digits", maxDigits)
	}
	large, _ := new(big.Int).SetString(digits, 10)
	value := FromBig(new(big.Rat).SetInt(large))
	if negative {
		value = value.Neg()
	}
	return value.Mul(Int(10).PowInt(exponent - len(fraction))), nil
}

// shortDecimal reads the usual kind of number, whose digits and power of ten each fit a word, without a gcd.
func shortDecimal(whole, fraction string, exponent int) (Rat, bool) {
	const wordDigits = 18
	count, places := len(whole)+len(fraction), len(fraction)-exponent
	if count == 0 || count > wordDigits || places > wordDigits || count-places > wordDigits {
		return Rat{}, false
	}
	num, den := int64(0), int64(1)
	for _, part := range [...]string{whole, fraction} {
		for _, c := range []byte(part) {
			if c < '0' || c > '9' {
				return Rat{}, false
			}
			num = 10*num + int64(c-'0')
		}
	}
	for range -places {
		num *= 10
	}
	for range places {
		den *= 10
	}
	for num%5 == 0 && den%5 == 0 {
		num, den = num/5, den/5
	}
	twos := bits.TrailingZeros64(uint64(num | den))
	return Rat{num: num >> twos, denLess1: den>>twos - 1}, true
}

// Decimal returns the shortest decimal that reads back as f, which must be finite.
func Decimal(f float64) Rat { return Rounded(f, -1) }

// Rounded returns f rounded to the given number of significant digits, or to the shortest exact form for -1.
// f must be finite.
func Rounded(f float64, digits int) Rat {
	if digits > 0 {
		digits-- // one digit stands before the point
	}
	var buffer [32]byte
	value, err := ParseRat(string(strconv.AppendFloat(buffer[:0], f, 'e', digits, 64)))
	if err != nil {
		panic("symbolic: not a finite number")
	}
	return value
}

// Exact returns the exact value of f, which must be finite.
func Exact(f float64) Rat {
	if f == math.Trunc(f) && math.Abs(f) <= exactInteger {
		return Int(int64(f))
	}
	if fraction, exponent := math.Frexp(f); exponent > -10 && exponent <= 53 { // the denominator fits a word
		num := int64(fraction * exactInteger)
		zeros := bits.TrailingZeros64(uint64(num))
		return Rat{num: num >> zeros, denLess1: 1<<(53-exponent-zeros) - 1}
	}
	return FromBig(new(big.Rat).SetFloat64(f))
}

// Float returns the double nearest to a.
func (a Rat) Float() float64 {
	if a.fitsDoubles() {
		return float64(a.num) / float64(a.den())
	}
	if a.wide == nil {
		leading, unit := a.leadingBits()
		return float64(leading) * unit
	}
	f, _ := a.Big().Float64()
	return f
}

// leadingBits returns a, which must fit two words and not be zero, as 62 or 63 bits times a signed power of two. The
// last bit is set if anything was cut off, so they round to a double as a itself does.
func (a Rat) leadingBits() (leading int64, unit float64) {
	num, den := magnitude(a.num), uint64(a.den())
	numShift, denShift := bits.LeadingZeros64(num), bits.LeadingZeros64(den)
	quotient, remainder := bits.Div64(num<<numShift>>2, num<<numShift<<62, den<<denShift)
	return int64(quotient | min(remainder, 1)), math.Ldexp(float64(a.Sign()), denShift-numShift-62)
}

func (a Rat) fitsDoubles() bool {
	return a.wide == nil && magnitude(a.num) <= exactInteger && a.den() <= exactInteger
}

// Enclose returns doubles with lower <= a <= upper. They are equal when a is a double, and neighbours otherwise.
func (a Rat) Enclose() (lower, upper float64) {
	f := a.Float()
	var excess float64 // has the sign of f - a
	switch {
	case a.fitsDoubles():
		excess = math.FMA(f, float64(a.den()), -float64(a.num))
	case a.wide == nil:
		leading, unit := a.leadingBits()
		excess = float64(int64(uint64(float64(leading))-uint64(leading))) * unit
	case math.IsInf(f, 0):
		excess = f
	default:
		excess = float64(Exact(f).Cmp(a))
	}
	switch {
	case excess > 0:
		return math.Nextafter(f, math.Inf(-1)), f
	case excess < 0:
		return f, math.Nextafter(f, math.Inf(1))
	}
	return f, f
}

// IsShortDecimal reports whether a is the shortest decimal of some double, so that it survives a file of doubles.
func (a Rat) IsShortDecimal() bool {
	const unit, most = 1e9, 1e6 // any double keeps fifteen digits
	if a.wide == nil && unit%a.den() == 0 && magnitude(a.num) < most*uint64(a.den()) {
		return true
	}
	f := a.Float()
	return !math.IsInf(f, 0) && Decimal(f).Equal(a)
}

// DecimalString returns a as an exact decimal, if it has one.
func (a Rat) DecimalString() (string, bool) {
	if n, ok := a.Int64(); ok && magnitude(n) < exactInteger {
		return strconv.FormatInt(n, 10), true
	}
	if a.IsShortDecimal() {
		f := a.Float()
		if size := math.Abs(f); size >= 1e-5 && size < 1e15 {
			return strconv.FormatFloat(f, 'f', -1, 64), true
		}
		return strconv.FormatFloat(f, 'e', -1, 64), true
	}
	places, exact := a.Big().FloatPrec()
	if !exact {
		return "", false
	}
	return a.Big().FloatString(places), true
}

// String returns a exactly: as a decimal if it has one, and as "num/den" otherwise.
func (a Rat) String() string {
	if text, ok := a.DecimalString(); ok {
		return text
	}
	return a.Big().RatString()
}
