package mcsched

import (
	"testing"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/task"
)

// An absent response reads as unbounded, unless the task says that one is unknown.
func TestAResponseThatWasNotFoundIsMarkedWhateverTheOtherIs(t *testing.T) {
	g, err := Options{}.prepare(grid.ToSet(model.Set{model.HI(10, 10, 1, 2)}, task.Tick), engine.Auto)
	if err != nil {
		t.Fatal(err)
	}
	for bounds, want := range map[model.Response]bool{
		{LO: engine.UnknownResponse, HI: model.Unbounded}: true,
		{LO: 1, HI: engine.UnknownResponse}:               true,
		{LO: 1, HI: model.Unbounded}:                      false,
	} {
		r := Result{Verdict: NotProven}
		r.addResponses(g, engine.Responses{Scheduler: engine.VirtualDeadlines, Tasks: []model.Response{bounds}})
		if got := r.Tasks[0].ResponseUnknown; got != want {
			t.Errorf("%+v: unknown is %t", bounds, got)
		}
	}
}
