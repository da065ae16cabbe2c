package fixedprio

import (
	"math/big"
	"slices"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// halvedAndSifted returns a task's worst switch for job q by halving, and by the sieve.
func halvedAndSifted(p model.Problem, i int, q, enough Time) (halved, sifted Time) {
	c := newClass(testsets.Meter(), p, AMCMax)
	c.add(indices(len(p.Tasks)))
	trial := c.lowest(i, farthest)
	normal := trial.withoutOverrun(headStart{})
	s := switches{trial: trial, normal: normal, end: normal.busyPeriod}
	last := s.lastSwitch(q)
	return s.worst(q, 0, last, enough, farthest), s.sift(q, last, enough, farthest)
}

func TestTheSieveFindsWhatHalvingDoes(t *testing.T) {
	for seed := range testsets.Count(400) {
		random := testsets.Random(uint64(seed))
		recipe := testsets.Industrial(3 + random.IntN(20))
		recipe.Utilisation = 700_000
		tasks := testsets.Coarsened(testsets.Draw(t, recipe, seed), []Time{1, 300, 10_000}[seed%3])
		for i := range tasks {
			tasks[i].Jitter = Time(random.Int64N(int64(tasks[i].Period))) * Time(random.IntN(2))
			tasks[i].Deadline += tasks[i].Jitter
			tasks[i].NonPreemptive = random.IntN(3) == 0
		}
		p := model.Continuous(tasks)
		p.Interrupts = []model.Interrupt{{Source: model.Source{Period: tasks[0].Period, Cost: tasks[0].Period/50 + 1}}}
		p.Priorities = slices.Repeat([]int{1}, len(tasks))
		i := slices.IndexFunc(tasks, func(t model.Task) bool { return t.HI })
		if i < 0 || Responses(testsets.Meter(), p, AMCRtb)[i].HI == model.Unbounded {
			continue
		}

		q := Time(random.IntN(3) * random.IntN(20))
		finish, _ := halvedAndSifted(p, i, q, 0)
		for _, enough := range []Time{0, finish / 2, finish - 1, finish} {
			if _, got := halvedAndSifted(p, i, q, enough); got != finish {
				t.Fatalf("seed %d, job %d, enough %d: got %d, want %d", seed, q, enough, got, finish)
			}
		}
	}
}

func TestCountingByMultiplicationIsExact(t *testing.T) {
	random := testsets.Random(1)
	for range testsets.Count(50_000) {
		period := 1 + Time(random.Int64N(1<<random.IntN(50)))
		multiple := Time(random.Int64N(int64(2*farthest/period))>>random.IntN(50)) * period
		s := newStream(period, 0, 1, 1)
		for length := max(1, multiple-1); length <= multiple+1; length++ {
			want := new(big.Int).Div(big.NewInt(int64(length+period-1)), big.NewInt(int64(period)))
			if got := s.within(length); int64(got) != want.Int64() {
				t.Fatalf("⌈%d/%d⌉: got %d", length, period, got)
			}
		}
	}
}
