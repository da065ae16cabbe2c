package general

import (
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

func holds(task, resource int, length Time) model.Section {
	return model.Section{Task: task, Resource: resource, Length: length}
}

func under(period, cost, jitter Time) []model.Interrupt {
	source := model.Source{Period: period, Cost: cost, Jitter: jitter}
	return []model.Interrupt{{Source: source, Deadline: model.NoDeadline}}
}

// These terms decide too seldom for random sets to show it. Each set passes if just its term is weakened.
func TestEachRareTermRefusesASet(t *testing.T) {
	hi, lo := model.HI, model.LO
	for term, p := range map[string]model.Problem{
		"an overrun for every pending job, in (3a)": discrete(model.System{
			Tasks: model.Set{
				lo(14, 12, 3).Late(1).Blocked(3).Unbroken(), hi(7, 14, 2, 3).Due(12).Late(2), hi(6, 12, 3, 3).Due(11),
			},
			Sections: []model.Section{
				holds(2, 1, 2), holds(1, 1, 2), holds(2, 2, 3), holds(1, 2, 3), holds(0, 2, 3), holds(2, 0, 2),
			},
		}),
		"no tick for a second gainer in continuous time": continuous(model.System{
			Tasks:      model.Set{lo(9, 9, 1), hi(4, 4, 1, 1), hi(7, 7, 1, 4).Due(4), lo(7, 7, 1)},
			Interrupts: under(10, 1, 3),
		}),
		"an older job for a blocker that is near in the box": discrete(model.System{
			Tasks:      model.Set{hi(14, 14, 8, 9).Due(12).Unbroken(), hi(13, 13, 1, 3).Due(4)},
			Interrupts: under(8, 1, 1),
			Sections:   []model.Section{holds(1, model.Processor, 3)},
		}),
		"a holder is late by its deadline, not its span": discrete(model.System{
			Tasks:    model.Set{hi(4, 8, 1, 3).Due(7), lo(4, 7, 2), hi(8, 8, 1, 2).Due(5).Late(3)},
			Sections: []model.Section{holds(1, 1, 2), holds(2, 1, 2)},
		}),
		"no ruling out with overheads": discrete(model.System{
			Tasks:      model.Set{hi(20, 12, 4, 4), hi(28, 28, 12, 16), lo(40, 36, 4)},
			Interrupts: under(44, 4, 0),
		}).Charged(model.Overheads{ModeSwitch: 1}),
		"the end of a cell": continuous(model.System{
			Tasks:      model.Set{lo(3, 5, 1).Unbroken(), lo(6, 6, 1), hi(3, 7, 1, 2)},
			Interrupts: under(6, 1, 0),
		}),
		"a non-preemptive job blocks for its HI budget": continuous(model.System{
			Tasks: model.Set{hi(12, 21, 3, 4).Due(18).Unbroken(), hi(3, 4, 1, 1)},
		}),
	} {
		if Check(testsets.Meter(), p).Verdict == model.Schedulable {
			t.Errorf("%s: %v passes", term, p.System())
		}
	}
}

func TestTheHorizonsAllowForABurstOfInterrupts(t *testing.T) {
	const period, cost = 4, 2
	for jitter := range Time(20) {
		s := newSystem(testsets.Meter(), discrete(model.System{Interrupts: under(period, cost, jitter)}))
		for u := range Time(30) {
			if s.supply.Sources.Before(u)*period > cost*u+s.burstAbove()*period {
				t.Fatalf("with a jitter of %d, R(%d) is beyond the bound", jitter, u)
			}
		}
	}
}

func TestAFailureInLOModeIsNotBlamedOnHarmlessTardiness(t *testing.T) {
	tasks := model.Set{model.HI(100, 50, 2, 3).Due(2), model.LO(100, 10, 8)}
	got := Check(testsets.Meter(), discrete(model.System{Tasks: tasks, Interrupts: under(100, 1, 0)})).Overload
	if got == nil || got.Length != 10 || got.Demand != 11 {
		t.Errorf("got %+v", got)
	}
}
