package demand_test

import (
	"fmt"
	"math/big"
	"testing"

	. "mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/study/generate"
	"mcsched/internal/testsets"
)

// firstOverload releases every job and counts, tick by tick.
func firstOverload(streams Streams, end Time) (length, demand Time) {
	for t := Time(0); t <= end; t++ {
		for _, s := range streams {
			if t >= s.Deadline && (t-s.Deadline)%s.Period == 0 {
				demand += s.Budget
			}
		}
		if demand > t {
			return t, demand
		}
	}
	return -1, 0
}

func TestQPAMatchesCountingJobs(t *testing.T) {
	random := testsets.Random(1)
	var fits, full int
	for range testsets.Count(100_000) {
		streams := make(Streams, 1+random.IntN(4))
		for i := range streams {
			period := 1 + random.Int64N(8)
			streams[i] = Stream{Period: Time(period), Deadline: Time(random.Int64N(2 * period)), Budget: Time(random.Int64N(period/2 + 2))}
		}
		end := Time(900) // beyond every hyperperiod
		if streams.Utilisation().Overloaded() {
			end = 1e6
		}
		length, demand := firstOverload(streams, end)
		got, overloaded := streams.FindOverload(testsets.Meter(), model.ModeLO)
		if overloaded != (length >= 0) || overloaded == streams.Fits(testsets.Meter()) || overloaded && (got.Length != length || got.Demand != demand) {
			t.Fatalf("%v: got %+v, want %d in %d", streams, got, demand, length)
		}
		if !overloaded {
			fits++
			if streams.Utilisation().Full() {
				full++
			}
		}
	}
	if fits < 100 || full < 10 {
		t.Errorf("only %d sets fit, %d at full utilisation", fits, full)
	}
}

func TestUtilisationIsExact(t *testing.T) {
	random := testsets.Random(2)
	for range 20_000 {
		// Two streams within about 1e-30 of filling the processor, or exactly filling it.
		a, b := big.NewInt(2+random.Int64N(1e15-2)), big.NewInt(2+random.Int64N(1e15-2))
		x := new(big.Int).ModInverse(b, a)
		if x == nil {
			b, x = a, big.NewInt(1)
		} else if random.IntN(2) == 0 {
			x.Sub(a, x)
		}
		y := new(big.Int).Mul(new(big.Int).Sub(a, x), b)
		y.Div(y.Add(y, big.NewInt(1)), a)
		streams := Streams{{Period: Time(a.Int64()), Budget: Time(x.Int64())}, {Period: Time(b.Int64()), Budget: Time(y.Int64())}}
		want := new(big.Rat).Add(new(big.Rat).SetFrac(x, a), new(big.Rat).SetFrac(y, b)).Cmp(big.NewRat(1, 1))
		if u := streams.Utilisation(); u.Overloaded() != (want > 0) || u.Full() != (want == 0) {
			t.Fatalf("%v: got %+v, want order %d", streams, u, want)
		}
	}
}

func TestBusyPeriodEndsAtTheFirstIdleTick(t *testing.T) {
	random := testsets.Random(3)
	for range 5000 {
		streams := InLO(testsets.Small(random, 4, 15))
		u := streams.Utilisation()
		var now, backlog Time
		for ; now == 0 || backlog > 0; now++ {
			for _, s := range streams {
				if now%s.Period == 0 {
					backlog += s.Budget
				}
			}
			backlog--
		}
		if got := streams.BusyPeriod(testsets.Meter(), u); got.End < now || got.End > now && !u.Full() {
			t.Fatalf("%v: got %+v, want %d", streams, got, now)
		}
	}
}

func TestLoadMatchesEveryLength(t *testing.T) {
	random := testsets.Random(4)
	for range 3000 {
		streams := InLO(testsets.SmallFitting(random, 3, 10))
		want := streams.ExactUtilisation()
		for length := Time(1); length <= 1000; length++ {
			if ratio := big.NewRat(int64(streams.Demand(length)), int64(length)); ratio.Cmp(want) > 0 {
				want = ratio
			}
		}
		if got := streams.Load(testsets.Meter()); got.Cmp(want) != 0 {
			t.Fatalf("%v: got %v, want %v", streams, got, want)
		}
	}
}

func TestFullUtilisationWithAVastHyperperiodIsNotDecided(t *testing.T) {
	streams := Streams{{Period: 2 * 999999937, Deadline: 2*999999937 - 1, Budget: 999999937}, {Period: 2 * 999999929, Deadline: 2 * 999999929, Budget: 999999929}}
	meter := testsets.Meter()
	if stopped := meter.Within(1e6, func() { streams.Fits(meter) }); stopped != model.HorizonOutOfReach {
		t.Errorf("stopped with %q", stopped)
	}
	if streams[0].Deadline++; !streams.Fits(meter) {
		t.Error("implicit deadlines fit at full utilisation")
	}
}

func TestQPAAgreesWithSchedcat(t *testing.T) {
	for _, peer := range testsets.Peers(t, "schedcat-qpa.jsonl", "qpa") {
		if got := AtLargest(peer.Tasks).Fits(testsets.Meter()); got != peer.Verdicts["qpa"] {
			t.Errorf("%v: got %v", peer.Tasks, got)
		}
	}
}

func BenchmarkPlainEDF(b *testing.B) {
	for _, n := range []int{100, 1000} {
		sets := make([]model.Set, 50)
		for k := range sets {
			recipe := testsets.Industrial(n)
			recipe.HIShare, recipe.Utilisation = 0, 950_000+10_000*generate.Ratio(k%5)
			sets[k] = testsets.Draw(b, recipe, k)
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for k := 0; b.Loop(); k++ {
				AtLargest(sets[k%len(sets)]).Fits(testsets.Meter())
			}
		})
	}
}
