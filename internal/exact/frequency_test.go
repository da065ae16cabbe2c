package exact

import (
	"math/big"
	"testing"

	"mcsched/task"
)

func TestOnlyAMarkedPeriodStandsForAFraction(t *testing.T) {
	for text, want := range map[string]*big.Rat{
		"0.01666666666666666666661s":  big.NewRat(1, 60),
		"16.66666666666666666661ms":   big.NewRat(1, 60),
		"3.333333333333333333331s":    big.NewRat(10, 3),
		"16.683350016683350016681ms":  big.NewRat(100, 5994),
		"0.01666666666666666666661":   nil, // It has no unit.
		"0.01666666666666666666666s":  nil, // It has no mark.
		"0.01666666666666666666671s":  nil,
		"0.01666666666666666666651s":  nil,
		"0.016666666666666661s":       nil,
		"0.010000000000000000000001s": nil, // The period of 100 Hz is a decimal.
	} {
		written := task.MustParseTime(text)
		got, decimal := Value(written)
		if decimal != (want == nil) || decimal && got.Cmp(written.Rat()) != 0 || !decimal && got.Cmp(want) != 0 {
			t.Errorf("%s stands for %s", text, got)
		}
	}
}

func TestFractionsAreDividedAndSummedExactly(t *testing.T) {
	if got := GCD(big.NewRat(1, 60), big.NewRat(1, 80)); got.Cmp(big.NewRat(1, 240)) != 0 {
		t.Errorf("the common length is %s", got)
	}
	full := []*big.Rat{big.NewRat(1, 2), big.NewRat(1, 3), big.NewRat(1, 6)}
	if !SumAtMostOne(full) || SumAtMostOne(append(full, big.NewRat(1, 1<<62))) {
		t.Error("a sum of 1, or of a hair more, is misjudged")
	}
}
