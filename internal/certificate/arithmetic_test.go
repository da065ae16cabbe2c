package certificate

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

func TestAddAndMulAreExactOrRefuse(t *testing.T) {
	edges := []int64{0, 1, 2, 1<<30 - 1, 1 << 30, 1 << 31, 1<<31 + 1, 1 << 32, limit / 2, limit - 1, limit}
	operand := rapid.OneOf(rapid.SampledFrom(edges), rapid.Int64Range(0, limit))

	rapid.Check(t, func(t *rapid.T) {
		a := operand.Draw(t, "a")
		b := operand.Draw(t, "b")

		compare := func(name string, operation func(a, b int64) int64, want *big.Int) {
			var got int64
			refusal := refusalOf(func() { got = operation(a, b) })
			if want.Cmp(big.NewInt(limit)) > 0 {
				if refusal != "a number is too large" {
					t.Fatalf("%s gives %d, %q; want a refusal", name, got, refusal)
				}
			} else if refusal != "" || got != want.Int64() {
				t.Fatalf("%s gives %d, %q; want %d", name, got, refusal, want)
			}
		}
		compare("add", add, new(big.Int).Add(big.NewInt(a), big.NewInt(b)))
		compare("mul", mul, new(big.Int).Mul(big.NewInt(a), big.NewInt(b)))
	})
}

func TestMultiplesUpToMatchesCounting(t *testing.T) {
	for period := int64(1); period <= 5; period++ {
		for x := int64(-12); x <= 12; x++ {
			var want int64
			for multiple := int64(0); multiple <= x; multiple += period {
				want++
			}
			if got := multiplesUpTo(x, period); got != want {
				t.Errorf("multiplesUpTo(%d, %d) = %d, want %d", x, period, got, want)
			}
		}
	}
}

func TestGuardLetsOtherPanicsThrough(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "a fault" {
			t.Errorf("recovered %v", cause)
		}
	}()
	err := Guard(func() { panic("a fault") })
	t.Errorf("Guard returned %v", err)
}
