package demand_test

import (
	"math"
	"testing"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// A reciprocal errs most just below a multiple, at the longest lengths, and beside a power of two.
func TestDivisorMatchesDivision(t *testing.T) {
	random := testsets.Random(16)
	periods := []model.Time{model.MaxTime - 1, model.MaxTime}
	for power := model.Time(1); power <= model.MaxHorizon; power *= 2 {
		periods = append(periods, max(1, power-1), power, power+1)
		for range testsets.Count(100) {
			periods = append(periods, power+model.Time(random.Int64N(int64(power))))
		}
	}
	for _, period := range periods {
		divisor := demand.DivisorOf(period)
		for top := model.Time(math.MaxInt64); top > 0; top /= 3 {
			multiple := top - top%period
			for _, length := range []model.Time{top, multiple, max(0, multiple-1)} {
				if got := divisor.Whole(length); got != length/period {
					t.Fatalf("%d/%d is not %d", length, period, got)
				}
			}
		}
		for limit, want := range map[model.Time]model.Time{-period - 1: 0, -1: 0, 0: 1, period - 1: 1, period: 2} {
			if got := divisor.Count(limit); got != want {
				t.Fatalf("%d has %d multiples up to %d, not %d", period, want, limit, got)
			}
		}
	}
}

func TestDivisorsChangeNoSum(t *testing.T) {
	random := testsets.Random(17)
	for range testsets.Count(2000) {
		plain := demand.InLO(testsets.SmallFitting(random, 6, 50))
		quick := plain.WithDivisors()
		for _, length := range []model.Time{0, model.Time(random.IntN(200)), model.MaxHorizon} {
			if plain.Demand(length) != quick.Demand(length) {
				t.Fatalf("%+v: the demands in %d differ", plain, length)
			}
		}
		u := plain.Utilisation()
		if plain.BusyPeriod(testsets.Meter(), u) != quick.BusyPeriod(testsets.Meter(), u) {
			t.Fatalf("%+v: the busy periods differ", plain)
		}
	}
}
