package window

import (
	"testing"

	"mcsched/internal/analysis/boxes"
	"mcsched/internal/analysis/collective"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

func passes(p model.Problem) bool { return Check(testsets.Meter(), p).Verdict == model.Schedulable }

func TestMatchesEveryPoint(t *testing.T) {
	t.Parallel()
	random := testsets.Random(1)
	counts := map[bool]int{}
	for k := range testsets.Count(100_000) {
		maxPeriod := Time(12)
		if k%16 == 15 { // Longer periods are slow to visit, so they are few.
			maxPeriod = 40
		}
		tasks := testsets.SmallFitting(random, 5, maxPeriod)
		got := passes(model.Discrete(tasks))
		counts[got]++
		if got != literalPasses(tasks) {
			t.Fatalf("%v: got %v", tasks, got)
		}
	}
	if len(counts) != 2 {
		t.Errorf("the cases are one-sided: %v", counts)
	}
}

// What holds over the reals holds on every finer grid, and in every finer unit.
func TestContinuousVerdictHoldsOnFinerGrids(t *testing.T) {
	t.Parallel()
	random := testsets.Random(2)
	var accepted, between, unexplained int
	for range testsets.Count(100_000) {
		tasks := testsets.SmallFitting(random, 5, 14)
		holds := passes(model.Continuous(tasks))
		fine := passes(model.Continuous(tasks.Scaled(1000)))
		for _, factor := range []Time{1, 2, 3, 60} {
			fine = fine && passes(model.Discrete(tasks.Scaled(factor)))
		}
		switch {
		case holds && !fine:
			t.Fatalf("%v passes in continuous time but fails on a finer grid", tasks)
		case holds:
			accepted++
		case fine:
			unexplained++
		case passes(model.Discrete(tasks)):
			between++
		}
	}
	t.Logf("%d accepted, %d fail between ticks, %d lost to the bound on a cell", accepted, between, unexplained)
	if between == 0 || unexplained*1000 > accepted {
		t.Fail()
	}
}

func TestEachModeMustFitOnItsOwn(t *testing.T) {
	for mode, tasks := range map[model.Mode]model.Set{
		model.ModeLO: {model.LO(10, 2, 2), model.LO(10, 3, 2)},
		model.ModeHI: {model.HI(10, 3, 1, 2).Due(1), model.HI(10, 3, 1, 2).Due(2)},
	} {
		got := Check(testsets.Meter(), model.Discrete(tasks))
		if got.Overload == nil || got.Overload.Mode != mode {
			t.Errorf("%v: got %+v", tasks, got)
		}
	}
}

func TestAcceptsAllThatTheorem2Does(t *testing.T) {
	random := testsets.Random(3)
	for k := range testsets.Count(100_000) {
		p := model.Problem{Tasks: testsets.SmallFitting(random, 5, 20), Tick: 1, Continuous: k%2 == 0}
		if collective.CheckImproved(testsets.Meter(), p).Verdict == model.Schedulable && !passes(p) {
			t.Fatalf("%+v", p)
		}
	}
}

func TestAVastBusyPeriodMattersOnlyWhereProposition2Fails(t *testing.T) {
	p := model.Continuous(model.Set{
		model.HI(1000, 1000, 1, 2).Due(990),
		model.LO(1000000007, 1000000007, 499500003),
		model.LO(999999937, 999999937, 499499968),
	})
	if Search(testsets.Meter(), p).Verdict != model.Schedulable || !passes(p) {
		t.Errorf("lost %v", p.Tasks)
	}
}

// Every violation between ticks must show in the cell that holds it.
func TestEachCellCoversItsViolations(t *testing.T) {
	const fine = 5
	random := testsets.Random(4)
	var covered int
	for range testsets.Count(3000) {
		tasks := testsets.SmallFitting(random, 4, 12)
		s := newScan(testsets.Meter(), model.Continuous(tasks))
		scaled := tasks.Scaled(fine)
		for length := Time(1); length < 12*fine; length++ {
			for _, k := range scaled {
				x, age := reachAndAge(k, length)
				if x == 0 || length%fine == 0 {
					continue // It carries no job, or the switch is on a tick.
				}
				for w := age; w < 12*fine; w++ {
					if !violates(scaled, length, x, w) {
						continue
					}
					covered++
					cell := box{
						Switch:    boxes.Point(length / fine),
						Threshold: boxes.Span{Low: (length - x) / fine, High: length / fine},
						Start:     boxes.Point((length + w) / fine),
						Window:    w / fine,
					}
					if _, found := s.find(cell); !found {
						t.Fatalf("%v: t = %d, x = %d, w = %d in fifths is lost", tasks, length, x, w)
					}
				}
			}
		}
	}
	if covered == 0 {
		t.Error("no violation was found")
	}
}
