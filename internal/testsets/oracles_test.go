package testsets

import (
	"slices"
	"testing"

	"mcsched/internal/model"
)

func TestLegal(t *testing.T) {
	tasks := model.Set{model.HI(5, 5, 1, 2)}
	first := model.Burst{Release: 0, Execution: 1, Count: 2}
	// At a scale of 2, the period is 10 and the HI budget 4.
	for second, want := range map[*model.Burst]bool{
		{Release: 20, Execution: 4, Count: 1}: true,
		{Release: 19, Execution: 4, Count: 1}: false,
		{Release: 20, Execution: 5, Count: 1}: false,
		{Release: 20, Execution: 0, Count: 1}: false,
		{Release: 20, Execution: 4, Count: 0}: false,
	} {
		scenario := &model.Scenario{Scale: 2, Bursts: []model.Burst{first, *second}}
		if Legal(tasks, scenario) != want {
			t.Errorf("%+v after %+v: want %v", second, first, want)
		}
	}
}

func TestAnyChoiceTriesEveryDeadlineOnTheTick(t *testing.T) {
	p := model.Problem{Tick: 2, Tasks: model.Set{model.HI(9, 5, 1, 2).Due(1), model.LO(9, 7, 1), model.HI(9, 4, 1, 2)}}
	var tried [][3]Time
	found := AnyChoice(p, func(p model.Problem) bool {
		tried = append(tried, [3]Time{p.Tasks[0].Virtual, p.Tasks[1].Virtual, p.Tasks[2].Virtual})
		return false
	})
	want := [][3]Time{{5, 7, 4}, {5, 7, 2}, {4, 7, 4}, {4, 7, 2}, {2, 7, 4}, {2, 7, 2}}
	if found || !slices.Equal(tried, want) {
		t.Errorf("found %v after trying %v, want none after %v", found, tried, want)
	}
	if !AnyChoice(p, func(p model.Problem) bool { return p.Tasks[0].Virtual == 2 }) {
		t.Error("a choice that passes was not found")
	}
}
