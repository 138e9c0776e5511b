package fraction

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

var edges = []int{0, 1, -1, 2, -2, 3, 10, math.MaxInt, math.MinInt, math.MaxInt - 1, math.MinInt + 1, math.MaxInt32, math.MaxInt / 2}

func TestWholeArithmeticNoticesOverflow(t *testing.T) {
	for _, operation := range []struct {
		ours   func(a, b int) (int, bool)
		theirs func(z, a, b *big.Int) *big.Int
	}{{Add, (*big.Int).Add}, {Subtract, (*big.Int).Sub}, {Multiply, (*big.Int).Mul}} {
		for _, a := range edges {
			for _, b := range edges {
				want := operation.theirs(new(big.Int), big.NewInt(int64(a)), big.NewInt(int64(b)))
				got, fits := operation.ours(a, b)
				if fits != want.IsInt64() || fits && int64(got) != want.Int64() {
					t.Errorf("%d and %d give %d, %v; want %v", a, b, got, fits, want)
				}
			}
		}
	}
}

func TestArithmeticAgreesWithBigRat(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pick := func() (n Number, exact *big.Rat, isSmall bool) {
		numerator, denominator := random.IntN(201)-100, 1+random.IntN(100)
		isSmall = random.IntN(4) > 0
		if !isSmall {
			numerator = edges[random.IntN(len(edges))]
		}
		return Whole(numerator).Over(Whole(denominator)), big.NewRat(int64(numerator), int64(denominator)), isSmall
	}
	for range 5000 {
		a, exactA, smallA := pick()
		b, exactB, smallB := pick()
		if a.Compare(b) != exactA.Cmp(exactB) {
			t.Fatalf("%v compares with %v as %d", exactA, exactB, a.Compare(b))
		}
		check := func(got Number, want *big.Rat) {
			t.Helper()
			nearest, _ := want.Float64()
			isRight := (!smallA || !smallB) && math.Abs(got.rounded-nearest) <= 1e-9*max(math.Abs(nearest), math.Abs(a.float()))
			if got.isExact() {
				isRight = int64(got.numerator) == want.Num().Int64() && int64(got.denominator) == want.Denom().Int64()
			}
			if !isRight {
				t.Fatalf("%v and %v give %#v, want %v", exactA, exactB, got, want)
			}
		}
		check(a.Plus(b), new(big.Rat).Add(exactA, exactB))
		check(a.Minus(b), new(big.Rat).Sub(exactA, exactB))
		check(a.Times(b), new(big.Rat).Mul(exactA, exactB))
		check(a.Power(Whole(2)), new(big.Rat).Mul(exactA, exactA))
		if exactB.Sign() != 0 {
			check(a.Over(b), new(big.Rat).Quo(exactA, exactB))
		} else if a.Over(b).IsFinite() {
			t.Fatalf("%v / 0 is %v", exactA, a.Over(b))
		}
	}
}
