// Package fraction is arithmetic that neither rounds nor allocates, so that 100 * 1.15 is 115 and not a
// hair less. Only a number whose numerator or denominator needs more than an int is kept as a float.
package fraction

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// Number is a fraction in its lowest terms. The zero Number is 0.
type Number struct {
	numerator   int
	denominator int // positive, or 0 if rounded holds the value
	rounded     float64
}

// Whole returns a whole number.
func Whole(n int) Number { return Number{numerator: n, denominator: 1} }

// Decimal returns the number that a float's shortest decimal form stands for.
func Decimal(f float64) Number {
	exact, ok := new(big.Rat).SetString(strconv.FormatFloat(f, 'g', -1, 64))
	if !ok || exact.Num().BitLen() >= bits.UintSize || exact.Denom().BitLen() >= bits.UintSize {
		return Number{rounded: f}
	}
	return Number{numerator: int(exact.Num().Int64()), denominator: int(exact.Denom().Int64())}
}

// Add returns a + b, and whether that fits an int.
func Add(a, b int) (sum int, fits bool) {
	sum = a + b
	return sum, (sum > a) == (b > 0)
}

// Subtract returns a - b, and whether that fits an int.
func Subtract(a, b int) (difference int, fits bool) {
	difference = a - b
	return difference, (difference < a) == (b > 0)
}

// Multiply returns a * b, and whether that fits an int.
func Multiply(a, b int) (product int, fits bool) {
	product = a * b
	return product, a == 0 || product/a == b && (a != -1 || b != math.MinInt)
}

func magnitude(n int) uint {
	if n < 0 {
		return -uint(n)
	}
	return uint(n)
}

// commonDivisor returns the greatest that a number has with a positive one.
func commonDivisor(n, positive int) int {
	a, b := magnitude(n), uint(positive)
	for a != 0 {
		a, b = b%a, a
	}
	return int(b)
}

func (n Number) isExact() bool { return n.denominator != 0 }

func (n Number) float() float64 {
	if n.isExact() {
		return float64(n.numerator) / float64(n.denominator)
	}
	return n.rounded
}

// IsFinite reports whether n is a number at all. Division by zero gives one that is not.
func (n Number) IsFinite() bool { return !math.IsInf(n.rounded, 0) && !math.IsNaN(n.rounded) }

// Numerator is the value of a number that Whole made.
func (n Number) Numerator() int { return n.numerator }

// Truncate drops the fraction, and reports whether the rest fits an int.
func (n Number) Truncate() (whole int, fits bool) {
	if n.isExact() {
		return n.numerator / n.denominator, true
	}
	return int(n.rounded), math.Abs(n.rounded) < -math.MinInt
}

// Int returns n if it is whole, and fits an int.
func (n Number) Int() (whole int, ok bool) {
	if n.isExact() {
		return n.numerator, n.denominator == 1
	}
	whole, fits := n.Truncate()
	return whole, fits && float64(whole) == n.rounded
}

// Plus returns n + m.
func (n Number) Plus(m Number) Number {
	if n.isExact() && m.isExact() {
		shared := commonDivisor(n.denominator, m.denominator)
		left, leftFits := Multiply(n.numerator, m.denominator/shared)
		right, rightFits := Multiply(m.numerator, n.denominator/shared)
		numerator, sumFits := Add(left, right)
		denominator, fits := Multiply(n.denominator, m.denominator/shared)
		if leftFits && rightFits && sumFits && fits {
			shared = commonDivisor(numerator, denominator)
			return Number{numerator: numerator / shared, denominator: denominator / shared}
		}
	}
	return Number{rounded: n.float() + m.float()}
}

// Minus returns n - m.
func (n Number) Minus(m Number) Number { return n.Plus(m.Times(Whole(-1))) }

// Times returns n * m.
func (n Number) Times(m Number) Number {
	if n.isExact() && m.isExact() {
		first := commonDivisor(n.numerator, m.denominator)
		second := commonDivisor(m.numerator, n.denominator)
		numerator, numeratorFits := Multiply(n.numerator/first, m.numerator/second)
		denominator, denominatorFits := Multiply(n.denominator/second, m.denominator/first)
		if numeratorFits && denominatorFits {
			return Number{numerator: numerator, denominator: denominator}
		}
	}
	return Number{rounded: n.float() * m.float()}
}

// Over returns n / m.
func (n Number) Over(m Number) Number {
	switch {
	case m.numerator > 0:
		return n.Times(Number{numerator: m.denominator, denominator: m.numerator})
	case m.numerator < 0 && m.numerator != math.MinInt:
		return n.Times(Number{numerator: -m.denominator, denominator: -m.numerator})
	default:
		return Number{rounded: n.float() / m.float()}
	}
}

// Power returns n to the power of m.
func (n Number) Power(m Number) Number {
	exponent, isWhole := m.Int()
	if !isWhole || magnitude(exponent) >= bits.UintSize {
		return Number{rounded: math.Pow(n.float(), m.float())}
	}
	power := Whole(1)
	for range magnitude(exponent) {
		power = power.Times(n)
	}
	if exponent < 0 {
		return Whole(1).Over(power)
	}
	return power
}

// Compare returns -1, 0 or 1, as n is less than, equal to or greater than m.
func (n Number) Compare(m Number) int {
	switch {
	case !n.isExact() || !m.isExact():
		return cmp.Compare(n.float(), m.float())
	case n.denominator == m.denominator || (n.numerator < 0) != (m.numerator < 0):
		return cmp.Compare(n.numerator, m.numerator)
	}
	leftHigh, leftLow := bits.Mul(magnitude(n.numerator), uint(m.denominator))
	rightHigh, rightLow := bits.Mul(magnitude(m.numerator), uint(n.denominator))
	order := cmp.Or(cmp.Compare(leftHigh, rightHigh), cmp.Compare(leftLow, rightLow))
	if n.numerator < 0 {
		return -order
	}
	return order
}

// String spells n in decimal, without an exponent.
func (n Number) String() string {
	if whole, ok := n.Int(); ok {
		return strconv.Itoa(whole)
	}
	return strconv.FormatFloat(n.float(), 'f', -1, 64)
}
