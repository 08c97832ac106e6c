package linear

import (
	"math"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// maxDecimalLength is the longest number that is written out. Solvers' readers have fixed buffers; ASL's holds a
// line of 80 characters.
const maxDecimalLength = 36

// Decimals spells numbers, and remembers them: models repeat few numbers many times.
type Decimals map[symbolic.Rat]string

// Text returns a as an exact decimal of moderate length, or "" if it has none.
func (d Decimals) Text(a symbolic.Rat) string {
	text, known := d[a]
	if !known {
		text, _ = a.DecimalString()
		if len(text) > maxDecimalLength {
			text = scientific(text)
		}
		if len(text) > maxDecimalLength || math.IsInf(a.Float(), 0) {
			text = ""
		}
		d[a] = text
	}
	return text
}

// scientific moves the leading and trailing zeros of a plain decimal into an exponent.
func scientific(plain string) string {
	size := strings.TrimPrefix(plain, "-")
	whole, fraction, _ := strings.Cut(size, ".")
	digits := strings.TrimRight(whole+fraction, "0")
	exponent := len(whole) - len(digits)
	if exponent < -symbolic.MaxExponent {
		return plain
	}
	return plain[:len(plain)-len(size)] + strings.TrimLeft(digits, "0") + "e" + strconv.Itoa(exponent)
}

// Holds reports whether Text can spell a.
func (d Decimals) Holds(a symbolic.Rat) bool { return d.Text(a) != "" }

// Nearest returns the shortest decimal of the double nearest to a.
func Nearest(a symbolic.Rat) symbolic.Rat { return finiteDecimal(a.Float()) }

func finiteDecimal(f float64) symbolic.Rat {
	return symbolic.Decimal(max(-math.MaxFloat64, min(f, math.MaxFloat64)))
}

// Outward widens each bound that a format does not hold to a short decimal, so that no point is lost.
func Outward(lower, upper model.Bound, holds func(symbolic.Rat) bool) (model.Bound, model.Bound) {
	if lower.Finite && !holds(lower.Value) {
		lower = model.At(roundUp(lower.Value.Neg()).Neg())
	}
	if upper.Finite && !holds(upper.Value) {
		upper = model.At(roundUp(upper.Value))
	}
	return lower, upper
}

func roundUp(a symbolic.Rat) symbolic.Rat {
	if near := Nearest(a); near.Cmp(a) >= 0 {
		return near
	}
	return finiteDecimal(math.Nextafter(a.Float(), math.Inf(1)))
}

// Shift returns the bounds less a constant, and whether they still read as finite and the format holds them.
func Shift(lower, upper model.Bound, by symbolic.Rat, holds func(symbolic.Rat) bool) (low, high model.Bound, ok bool) {
	ok = true
	if lower.Finite {
		low = model.At(lower.Value.Sub(by))
		ok = holds(low.Value) && (by.IsZero() || model.LowerBound(low.Value).Finite)
	}
	if upper.Finite {
		high = model.At(upper.Value.Sub(by))
		ok = ok && holds(high.Value) && (by.IsZero() || model.UpperBound(high.Value).Finite)
	}
	return low, high, ok
}
