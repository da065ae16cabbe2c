package campaign

import (
	"testing"

	"mcsched/internal/engine"
	"mcsched/internal/model"
)

func TestNoUnsafeRealSystemIsAcceptedWithOverheads(t *testing.T) {
	if testing.Short() {
		t.Skip("takes some seconds")
	}
	const sets = 250
	summary, err := RunGeneralWithOverheads(t.Context(), Config{Sets: sets, Seed: 1}, nil)
	if err != nil {
		t.Fatal(err)
	}
	// The slice is too thin to reach every weaker charging, but it starts with this one.
	first := summary.powers[summary.powerNames[0]]
	if summary.total.wrong > 0 || summary.Sets() < sets || first.Wrong == 0 {
		t.Error(summary)
	}
}

func uses(task, resource int, length Time) model.Section {
	return model.Section{Task: task, Resource: resource, Length: length}
}

// handMade aim at the steps of the proof that a walk seldom reaches. Each has a deadline to vary.
var handMade = map[string]func(d Time) scheduled{
	"a holder masks, locks, and is stopped by its timer": func(d Time) scheduled {
		return scheduled{System: model.System{
			Tasks:    model.Set{model.LO(rare, d, 1), model.LO(rare, rare, 4)},
			Sections: []model.Section{uses(0, 1, 1), uses(1, 1, 3)},
		}}
	},
	"a holder overruns inside its section": func(d Time) scheduled {
		return scheduled{System: model.System{
			Tasks:    model.Set{model.HI(rare, d, 1, 1), model.HI(rare, rare, 2, 5)},
			Sections: []model.Section{uses(0, 1, 1), uses(1, 1, 4)},
		}}
	},
	"a job sends the kernel back to a preempted holder": func(d Time) scheduled {
		return scheduled{System: model.System{
			Tasks:    model.Set{model.LO(rare, d+3, 2).Late(4), model.LO(rare, d, 1), model.LO(rare, rare, 3)},
			Sections: []model.Section{uses(1, 1, 1), uses(2, 1, 3)},
		}}
	},
	"one holder is stopped, and another job overruns": func(d Time) scheduled {
		return scheduled{System: model.System{
			Tasks: model.Set{
				model.HI(rare, d, 1, 4).Due(d - 2), model.HI(rare, rare, 1, 2).Due(d - 2), model.LO(rare, rare, 3),
			},
			Sections: []model.Section{uses(0, 1, 1), uses(2, 1, 2)},
		}}
	},
	"a holder lingers beneath a tardy job that overruns": func(d Time) scheduled {
		return scheduled{System: model.System{
			Tasks: model.Set{
				model.HI(rare, d, 1, 4).Due(d - 2), model.HI(rare, rare, 1, 2).Due(1), model.LO(rare, rare, 3),
			},
			Sections: []model.Section{uses(0, 1, 1), uses(2, 1, 3)},
		}}
	},
	"two holders are open at the switch": func(d Time) scheduled {
		return scheduled{System: model.System{
			Tasks:    model.Set{model.HI(rare, d, 1, 2), model.HI(rare, rare, 1, 4).Due(2), model.LO(rare, rare, 3)},
			Sections: []model.Section{uses(0, 1, 1), uses(2, 1, 3), uses(1, model.Processor, 4)},
		}}
	},
	"a handler waits for a section and the switch": func(d Time) scheduled {
		return scheduled{System: model.System{
			Tasks:      model.Set{model.HI(rare, rare, 1, 4).Unbroken()},
			Interrupts: []model.Interrupt{{Source: model.Source{Period: rare, Cost: 2, Jitter: 1}, Deadline: d}},
		}}
	},
}

func TestTheLeastAcceptedDeadlineHoldsWithOverheads(t *testing.T) {
	const shortest, longest = 4, 60
	kernels := []model.Overheads{
		{ContextSwitch: 1}, {TimerLatency: 2}, {NonPreemptive: 1, TimerLatency: 1}, {ModeSwitch: 2, Release: 1},
	}
	explorer := newSystemExplorer(t.Context(), model.DefaultStates)
	defer explorer.close()
	for name, system := range handMade {
		for _, o := range kernels {
			for _, test := range []*engine.Method{engine.WindowTest, engine.AMCMaxTest} {
				w := systemWalker{ctx: t.Context(), walkPlan: walkPlan{subject: subject{Method: test}}}
				var s scheduled
				for d := Time(shortest); d == shortest || !w.accepts(s); d++ {
					if d > longest {
						t.Fatalf("%s: %v accepts no deadline with %+v", name, w.subject, o)
					}
					s = system(d)
					s.overheads = o
					if test.JudgesPriorities {
						s.priorities = byVirtualSpan(s.Tasks)
					}
				}
				if explorer.explore(s, wholeTicks) != safe {
					t.Errorf("%s: %v accepts %v", name, w.subject, s)
				}
			}
		}
	}
}

func byVirtualSpan(tasks model.Set) []int {
	priorities := make([]int, len(tasks))
	for i, t := range tasks {
		priorities[i] = 1
		for _, other := range tasks {
			priorities[i] += int(oneIf(other.Virtual-other.Jitter < t.Virtual-t.Jitter))
		}
	}
	closeGaps(priorities)
	return priorities
}
