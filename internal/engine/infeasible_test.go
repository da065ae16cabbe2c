package engine

import (
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/explore"
)

// someSchedulerIsSafe tries every choice of virtual deadlines and every order of priorities, for two tasks.
func someSchedulerIsSafe(memory *explore.Memory, s model.System, scale model.Time) bool {
	safe := func(tasks model.Set, priorities []int) bool {
		return !memory.Misses(testsets.Meter(), s.With(tasks).Scaled(scale), priorities, explore.MaxStates)
	}
	for first := range s.Tasks[0].Deadline {
		for second := range s.Tasks[1].Deadline {
			if safe(s.Tasks.WithVirtuals([]model.Time{first + 1, second + 1}), nil) {
				return true
			}
		}
	}
	return safe(s.Tasks, []int{1, 2}) || safe(s.Tasks, []int{2, 1})
}

func TestNoSchedulerSavesAnInfeasibleSystem(t *testing.T) {
	random := testsets.Random(13)
	var memory explore.Memory
	found := map[model.Reason]int{}
	for round := range testsets.Count(500) {
		s := testsets.SystemOfSize(random, testsets.SomeFeatures(random), 2, 7)
		p := model.Discrete(nil).WithSystem(s)
		p.Continuous = round%3 == 0
		outcome, infeasible := FindInfeasible(t.Context(), p)
		if !infeasible {
			continue
		}
		found[outcome.Reason]++
		scale := model.Time(1)
		if p.Continuous {
			scale = 2
		}
		if someSchedulerIsSafe(&memory, s, scale) {
			t.Fatalf("%v (continuous %v) is called infeasible: %+v", s, p.Continuous, outcome.Overload)
		}
	}
	if found[model.OverloadLO] == 0 || found[model.OverloadHI] == 0 {
		t.Errorf("found only %v", found)
	}
}

func TestWithOneLevelEDFMissesOnlyWhatIsInfeasible(t *testing.T) {
	random := testsets.Random(14)
	var memory explore.Memory
	for range testsets.Count(1500) {
		s := testsets.SmallSystem(random, testsets.SomeFeatures(random)&^model.GivenBlocking, 3, 7)
		for i, task := range s.Tasks {
			s.Tasks[i] = model.LO(task.Period, task.Deadline, task.BudgetLO).Late(task.Jitter)
			s.Tasks[i].NonPreemptive = task.NonPreemptive
		}
		for i, section := range s.Sections {
			s.Sections[i].Length = max(1, min(section.Length, s.Tasks[section.Task].BudgetLO))
		}
		for i := range s.Interrupts {
			s.Interrupts[i].Deadline = model.NoDeadline
		}
		_, infeasible := FindInfeasible(t.Context(), model.Discrete(nil).WithSystem(s))
		if misses := memory.Misses(testsets.Meter(), s, nil, explore.MaxStates); misses != infeasible {
			t.Fatalf("%v: misses is %v, and infeasible %v", s, misses, infeasible)
		}
	}
}

func TestOffsetsKeepOnlyWhatHoldsForARealSystem(t *testing.T) {
	urgent := model.LO(10, 3, 2)
	tick := func(cost, deadline model.Time) []model.Interrupt {
		return []model.Interrupt{{Source: model.Source{Period: 10, Cost: cost}, Deadline: deadline}}
	}
	pair := model.Set{urgent, urgent}
	for name, c := range map[string]struct {
		system model.System
		holds  bool
	}{
		"apart":              {model.System{Tasks: pair}, false},
		"still apart":        {model.System{Tasks: model.Set{urgent.Late(1), model.LO(10, 2, 2)}}, false},
		"jitter joins them":  {model.System{Tasks: model.Set{model.LO(10, 8, 2).Late(5), urgent}}, true},
		"jitter nearly does": {model.System{Tasks: model.Set{model.LO(10, 6, 3).Late(3), urgent}}, false},
		"they overlap":       {model.System{Tasks: model.Set{model.LO(10, 7, 3).Late(4), urgent}}, true},
		"jitter alone":       {model.System{Tasks: model.Set{urgent.Late(4), urgent}}, true},
		"an unbroken job":    {model.System{Tasks: model.Set{model.LO(10, 10, 4).Unbroken(), urgent}}, false},
		"an interrupt":       {model.System{Tasks: pair, Interrupts: tick(2, model.NoDeadline)}, false},
		"too much in all":    {model.System{Tasks: pair, Interrupts: tick(7, model.NoDeadline)}, true},
		"a late interrupt":   {model.System{Tasks: pair, Interrupts: tick(2, 1)}, true},
		"too many requests":  {model.System{Tasks: pair, Interrupts: tick(11, model.NoDeadline)}, true},
	} {
		p := model.Continuous(nil).WithSystem(c.system)
		p.Offsets = &model.Offsets{First: []model.Time{0, 5}}
		outcome, infeasible := FindInfeasible(t.Context(), p)
		if infeasible != c.holds || !c.holds && outcome.Reason != model.NotWithOffsets {
			t.Errorf("%s: got %+v", name, outcome)
		}
	}
}

func TestAMissOfARealSystemHoldsWithItsOffsets(t *testing.T) {
	urgent := model.LO(10, 3, 2)
	for _, c := range []struct {
		greedy model.Task
		misses bool
	}{
		{model.LO(10, 10, 2).Due(4).Late(2), false},
		{model.LO(10, 10, 2).Due(7).Late(5), true},
		{model.LO(10, 10, 7).Unbroken(), true},
		{model.LO(10, 10, 5).Unbroken(), false},
	} {
		p := model.Continuous(model.Set{c.greedy, urgent})
		p.Offsets = &model.Offsets{First: []model.Time{0, 5}}
		meter := testsets.Meter()
		outcome := refuteWithOffsets(meter, p, model.Failed(model.TestFailed, nil))
		if (outcome.Verdict == model.Misses) != c.misses || !c.misses && outcome.Reason != model.NotWithOffsets {
			t.Errorf("%v: got %+v", c.greedy, outcome)
		}
		if c.misses && !HoldsWithOffsets(meter, p, outcome.Scenario, outcome.Miss) {
			t.Errorf("%v: %+v does not follow the offsets", c.greedy, outcome.Scenario)
		}
	}
}
