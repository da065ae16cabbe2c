package simulate

import (
	"slices"
	"testing"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/task"
)

func plainJobs(name string, release, execution task.Time, count int64) Jobs {
	return Jobs{Name: name, Release: release, Execution: execution, Count: count}
}

func TestAScriptIsSortedByTime(t *testing.T) {
	run := pair(t)
	script := run.NewScript()
	must(t, script.AddJobs(plainJobs("hi", task.Ticks(22), task.Ticks(3), 1)))
	must(t, script.AddJobs(plainJobs("hi", task.Ticks(2), task.Ticks(1), 2)))
	must(t, script.AddTie("hi", task.Ticks(7)))
	must(t, script.AddTie("lo", task.Ticks(0)))
	must(t, script.Choose())

	wantJobs(t, run, 0, []job{{2, 1}, {12, 1}, {22, 3}})
	wantJobs(t, run, 1, nil)
	want := []model.Tie{{At: 0, Task: 1}, {At: 7, Task: 0}}
	if got := run.jobs().Ties; !slices.Equal(got, want) {
		t.Errorf("the ties are %v, want %v", got, want)
	}
}

func TestUnlistedTasksComeLastInTheTieOrder(t *testing.T) {
	run := runOf(t, slices.Repeat(model.Set{model.LO(10, 10, 1)}, 3), "a", "b", "c")
	script := run.NewScript()
	must(t, script.SetTieOrder([]string{"c", "c"}))
	must(t, script.Choose())
	if got := run.jobs().TieOrder; !slices.Equal(got, []int{2, 0, 1}) {
		t.Errorf("the order is %v", got)
	}
}

func TestRefusedJobs(t *testing.T) {
	written := func(text string) task.Time {
		if text == "" {
			return task.Time{}
		}
		return task.MustParseTime(text)
	}
	for _, c := range []struct {
		name, release, execution string
		count                    int64
		want                     string
	}{
		{"other", "0", "1", 1, `no task with a budget is named "other"`},
		{"hi", "", "1", 1, "the release is missing"},
		{"hi", "0", "", 1, "the execution is missing"},
		{"hi", "1ms", "1", 1, "the release is missing, or has a unit"},
		{"hi", "0.5", "1", 1, "the release 0.5 is too fine"},
		{"hi", "0", "1.5", 1, "the execution 1.5 is too fine"},
		{"hi", "1e25", "1", 1, "too long"},
		{"hi", "0", "0", 1, "an execution of 0 is outside the model"},
		{"hi", "0", "4", 1, "use more than zero and at most 3"},
		{"lo", "0", "3", 1, "use more than zero and at most 2"},
		{"hi", "0", "1", 0, "a count of 0 is out of range"},
		{"hi", "0", "1", int64(model.MaxHorizon), "is out of range"},
	} {
		err := pair(t).NewScript().AddJobs(plainJobs(c.name, written(c.release), written(c.execution), c.count))
		wantRefusal(t, err, c.want)
	}
}

func TestRefusedTies(t *testing.T) {
	script := pair(t).NewScript()
	wantRefusal(t, script.SetTieOrder([]string{"hi", "other"}), `named "other"`)
	wantRefusal(t, script.AddTie("other", task.Ticks(0)), `named "other"`)
	wantRefusal(t, script.AddTie("hi", task.Time{}), "the time is missing")
}

func TestJobsMustBeAPeriodApart(t *testing.T) {
	script := pair(t).NewScript()
	must(t, script.AddJobs(plainJobs("hi", task.Ticks(0), task.Ticks(1), 2)))
	must(t, script.AddJobs(plainJobs("hi", task.Ticks(19), task.Ticks(1), 1)))
	wantRefusal(t, script.Choose(),
		`releases "hi" at 19, less than a period after its last job; release it at 20 or later`)
}

func TestAScriptMayBeTooLong(t *testing.T) {
	script := pair(t).NewScript()
	must(t, script.AddJobs(plainJobs("hi", task.Ticks(0), task.Ticks(1), maxJobs+1)))
	wantRefusal(t, script.Choose(), "jobs are too many to simulate")

	// Few enough jobs, but together they would carry the clock out of range.
	script = runOf(t, model.Set{model.LO(1, 1, 1e12)}, "vast").NewScript()
	must(t, script.AddJobs(plainJobs("vast", task.Ticks(0), task.Ticks(1e12), 1e7)))
	wantRefusal(t, script.Choose(), "1e+07 jobs are too many to simulate")
}

func TestDiscreteTimeRefusesAScriptBetweenTicks(t *testing.T) {
	request := engine.Request{Discrete: true, Tick: task.Ticks(1), ExtraTimes: []task.Time{task.MustParseTime("0.5")}}
	_, err := New(prepare(t, namedSet(model.Set{model.LO(10, 10, 1)}), request))
	wantRefusal(t, err, "the scenario has times between ticks")
}
