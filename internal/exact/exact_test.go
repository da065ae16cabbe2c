package exact

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"mcsched/task"
)

func TestMultiplyKeepsEveryDigitAndTheUnit(t *testing.T) {
	got, err := Multiply(task.MustParseTime("0.1ms"), big.NewRat(1_000_001, 1_000_000))
	if err != nil || got.String() != "0.1000001ms" {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := Multiply(task.MustParseTime("1e29"), big.NewRat(1000, 1)); err == nil {
		t.Error("a product out of range was accepted")
	}
}

func TestCountRoundsBothWays(t *testing.T) {
	for text, want := range map[string][2]int64{"0": {0, 0}, "1ms": {32, 33}, "1s": {32768, 32768}} {
		down, up := Count(task.MustParseTime(text), big.NewRat(1, 32768))
		if down.Int64() != want[0] || up.Int64() != want[1] {
			t.Errorf("%s: got %v and %v, want %v", text, down, up, want)
		}
	}
}

func TestMaxAndMinKeepTheFirstOfEquals(t *testing.T) {
	short, long, same := task.MustParseTime("900us"), task.MustParseTime("1ms"), task.MustParseTime("1000us")
	if Max(short, long) != long || Min(long, short) != short || Max(long, same) != long || Min(long, same) != long {
		t.Error("the wrong time was chosen")
	}
}

func TestTimesAndDifference(t *testing.T) {
	length := task.MustParseTime("0.25ms")
	if got := Difference(Times(length, 7), task.MustParseTime("1us")); got.String() != "1.749ms" {
		t.Errorf("got %s", got)
	}
	if Difference(length, Times(length, 2)).Given() {
		t.Error("a negative difference is given")
	}
}

func TestTimesMatchesMultiply(t *testing.T) {
	for _, digits := range []string{"0", "1", "25", "999999999", "9223372036854775807", "123456789012345678901"} {
		for exponent := -28; exponent <= 28; exponent++ {
			value, err := task.ParseTime(fmt.Sprintf("%se%dus", digits, exponent))
			if err != nil {
				continue
			}
			for _, count := range []int64{0, 1, 2, 40, 1e10, 1e15, math.MaxInt64} {
				want, _ := Multiply(value, big.NewRat(count, 1))
				if got := Times(value, count); got != want {
					t.Fatalf("%v × %d is %#v, not %#v", value, count, want, got)
				}
			}
		}
	}
}
