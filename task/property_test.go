package task

import (
	"fmt"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"mcsched/internal/testsets/seeded"
)

func TestMain(m *testing.M) { seeded.Main(m) }

// writtenTime is a text for ParseTime, and its value in seconds as math/big reads it.
type writtenTime struct {
	text    string
	seconds *big.Rat
}

// drawTime draws up to 24 digits, which is more than a uint64 holds.
func drawTime(t *rapid.T) writtenTime {
	number := rapid.StringMatching(`[0-9]{1,12}(\.[0-9]{1,12})?(e[+-]?[0-5])?`).Draw(t, "number")
	perSecond := map[string]int64{"ns": 1e9, "us": 1e6, "ms": 1e3, "s": 1}
	unit := rapid.SampledFrom([]string{"ns", "us", "ms", "s"}).Draw(t, "unit")

	seconds, ok := new(big.Rat).SetString(number)
	if !ok {
		t.Fatalf("%q is no number", number)
	}
	seconds.Quo(seconds, big.NewRat(perSecond[unit], 1))
	return writtenTime{text: number + unit, seconds: seconds}
}

func TestParsingIsExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		written := drawTime(t)
		got := MustParseTime(written.text).Rat()
		if got.Cmp(written.seconds) != 0 {
			t.Fatalf("%q reads as %v s, want %v s", written.text, got, written.seconds)
		}
	})
}

func TestPrintedTimeReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		unit := Unit(rapid.IntRange(int(Tick), int(Second)).Draw(t, "printed unit"))
		want := MustParseTime(drawTime(t).text).In(unit)
		got, err := ParseTime(want.String())
		if err != nil || got != want {
			t.Fatalf("%#v prints as %q, which reads as %#v, %v", want, want, got, err)
		}
	})
}

func TestCompareMatchesFractions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := drawTime(t), drawTime(t)
		got := MustParseTime(a.text).Compare(MustParseTime(b.text))
		want := a.seconds.Cmp(b.seconds)
		if got != want {
			t.Fatalf("%s compares with %s as %d, want %d", a.text, b.text, got, want)
		}
	})
}

func TestOfMatchesParsing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count := rapid.Int64Min(0).Draw(t, "count")
		unit := Unit(rapid.IntRange(int(Tick), int(Second)).Draw(t, "unit"))
		got := Of(count, unit)
		want := MustParseTime(fmt.Sprintf("%d %s", count, unit))
		if got != want {
			t.Fatalf("Of(%d, %s) = %#v, want %#v", count, unit, got, want)
		}
	})
}
