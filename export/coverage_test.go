package export

import (
	"errors"
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

func twoTasks() task.Set {
	n := task.Ticks
	return task.Set{Tasks: []task.Task{
		{Name: "a", Criticality: task.HI, Period: n(100), BudgetLO: n(10), BudgetHI: n(20)},
		{Name: "b", Period: n(100), BudgetLO: n(10)},
	}}
}

func TestWhatTheDispatcherCannotRunIsRefusedByName(t *testing.T) {
	one := task.Ticks(1)
	plain := twoTasks()
	folder := exported(t, plain, mcsched.Options{}, Timer{})
	for _, c := range []struct {
		noun string
		add  func(*task.Task)
	}{
		{"jitter", func(t *task.Task) { t.Jitter = task.MustParseTime("0.001") }},
		{"interrupts", func(t *task.Task) { t.Interrupt = true }},
		{"locks", func(t *task.Task) { t.Sections = task.SectionsOf(task.Section{Resource: "bus", Length: one}) }},
		{"non-preemptive", func(t *task.Task) { t.NonPreemptive = true }},
		{"non-preemptive", func(t *task.Task) { t.NonPreemptiveStretch = one }},
		{"given blocking", func(t *task.Task) { t.Blocking = one }},
	} {
		set := twoTasks()
		c.add(&set.Tasks[1])
		_, err := Prove(t.Context(), set, mcsched.Options{}, Timer{})
		fault, placed := errors.AsType[*task.Error](err)
		if !placed || fault.Name != "b" || !strings.Contains(fault.Cause, "cannot run a set with "+c.noun) {
			t.Errorf("%s: got %v", c.noun, err)
		}

		// Nor does the table that was exported without it pass for that set's.
		proof := strings.NewReader(textOf(t, folder, certificateName))
		if v, _ := mcsched.Verify(proof, mcsched.VerifyOptions{Set: &set}); v.Verdict == mcsched.Schedulable {
			t.Errorf("%s: %s", c.noun, v.Message)
		}
	}
}

func TestPrioritiesAreNotUsedAndCannotBeAskedFor(t *testing.T) {
	set := twoTasks()
	set.Tasks[0].Priority = task.PriorityOf(2)
	set.Tasks[1].Priority = task.PriorityOf(1)
	folder := exported(t, set, mcsched.Options{}, Timer{})
	plain := exported(t, twoTasks(), mcsched.Options{}, Timer{})
	if textOf(t, folder, sourceName) != textOf(t, plain, sourceName) {
		t.Error("the priorities changed the table")
	}
	if v := verifyExport(t, folder, mcsched.VerifyOptions{Set: &set}); v.Verdict != mcsched.Schedulable {
		t.Error(v.Message)
	}
	_, err := Prove(t.Context(), set, mcsched.Options{OwnPriorities: true}, Timer{})
	if err == nil || !strings.Contains(err.Error(), "cannot run fixed priorities") {
		t.Errorf("got %v", err)
	}
}

func TestLongDeadlinesAreCutBeforeTheProof(t *testing.T) {
	want := textOf(t, exported(t, twoTasks(), mcsched.Options{}, Timer{}), sourceName)
	for _, virtual := range []task.Time{{}, task.Ticks(150)} {
		set := twoTasks()
		set.Tasks[0].Deadline = task.Ticks(200)
		set.Tasks[0].VirtualDeadline = virtual
		set.Tasks[1].Deadline = task.Ticks(300)
		folder := exported(t, set, mcsched.Options{}, Timer{})
		if got := textOf(t, folder, sourceName); got != want {
			t.Errorf("got\n%s", got)
		}
		if !strings.Contains(textOf(t, folder, headerName), `beyond the period for "a"`) {
			t.Error("the header does not state the cut")
		}
		if v := verifyExport(t, folder, mcsched.VerifyOptions{Set: &set}); v.Verdict != mcsched.Schedulable {
			t.Error(v.Message)
		}
	}
}

func TestASetThatNeedsALongDeadlineIsRefused(t *testing.T) {
	n := task.Ticks
	set := task.Set{Tasks: []task.Task{
		{Name: "queue", Period: n(10), Deadline: n(20), BudgetLO: n(6)},
		{Period: n(100), Deadline: n(10), BudgetLO: n(5)},
	}}
	for _, virtual := range []task.Time{{}, n(20)} {
		set.Tasks[0].VirtualDeadline = virtual
		_, err := Prove(t.Context(), set, mcsched.Options{}, Timer{})
		if err == nil || !strings.Contains(err.Error(), `beyond the period, such as that of "queue"`) {
			t.Errorf("got %v", err)
		}
	}

	// One that fails even so gets its verdict as written.
	set.Tasks[1].BudgetLO = n(11)
	table, err := Prove(t.Context(), set, mcsched.Options{}, Timer{})
	if err != nil || table.Result.Verdict != mcsched.Infeasible || table.Set.Tasks[0].Deadline != n(20) {
		t.Errorf("got %+v, %v", table, err)
	}
}

func TestVirtualDeadlinesThatNeedALongOneAreTunedAgain(t *testing.T) {
	n := task.Ticks
	set := task.Set{Tasks: []task.Task{
		{Name: "a", Criticality: task.HI, Period: n(100), BudgetLO: n(10), BudgetHI: n(10), VirtualDeadline: n(10)},
		{Name: "b", Period: n(10), Deadline: n(30), BudgetLO: n(6)},
	}}
	folder := exported(t, set, mcsched.Options{}, Timer{})
	v := verifyExport(t, folder, mcsched.VerifyOptions{Set: &set})
	if v.Verdict != mcsched.Schedulable || !strings.Contains(v.Message, "replaced that set's virtual deadlines") {
		t.Errorf("%s: %s", v.Verdict, v.Message)
	}
}
