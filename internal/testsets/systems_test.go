package testsets

import (
	"slices"
	"testing"

	"mcsched/internal/model"
)

func TestASmallSystemIsValidAndHasItsFeatures(t *testing.T) {
	const maxPeriod = 12
	random := Random(1)
	seen := map[string]bool{}
	count := func(what string, has bool) { seen[what] = seen[what] || has }
	for range 3000 {
		features := SomeFeatures(random)
		s := SmallSystem(random, features, 4, maxPeriod)
		if s.Features()&model.GeneralModel != features {
			t.Fatalf("%v does not have the features %b", s, features)
		}
		for _, task := range s.Tasks {
			fits := task.Jitter+task.BudgetLO <= task.Virtual && task.Jitter+task.BudgetHI <= task.Deadline
			if !fits || task.Virtual > task.Deadline || task.Deadline > 3*maxPeriod {
				t.Fatalf("%v is not valid", task)
			}
			count("a virtual deadline beyond the period", task.HI && task.Virtual > task.Period)
			count("jitter beyond the period", task.Jitter > task.Period)
			count("a non-preemptive job", task.NonPreemptive)
		}
		for k, section := range s.Sections {
			task := s.Tasks[section.Task]
			twice := slices.ContainsFunc(s.Sections[:k], func(other model.Section) bool {
				return other.Task == section.Task && other.Resource == section.Resource
			})
			if twice || section.Length > task.BudgetHI {
				t.Fatalf("%v is not valid", s)
			}
			count("a section beyond CL", section.Length > task.BudgetLO)
			count("a stretch", section.Resource == model.Processor)
			count("a third resource", section.Resource == 3)
		}
		count("two interrupts", len(s.Interrupts) == 2)
	}
	for what, drawn := range seen {
		if !drawn {
			t.Errorf("never drew %s", what)
		}
	}
}

func TestInterruptsCountInTheLoad(t *testing.T) {
	s := model.System{Tasks: model.Set{model.HI(4, 4, 1, 3)}}
	s.Interrupts = []model.Interrupt{{Source: model.Source{Period: 4, Cost: 1}}}
	if Overloaded(s) {
		t.Error("a utilisation of 1 is overloaded")
	}
	s.Interrupts[0].Period = 3
	if !Overloaded(s) {
		t.Error("a utilisation of 13/12 is not overloaded")
	}
}
