package mcsched_test

import (
	"slices"
	"testing"

	"mcsched"
	"mcsched/task"
)

// withHandler has an interrupt first, and a task that does nothing last.
func withHandler() task.Set {
	hi := func(name string, period, budget int64) task.Task {
		return task.Task{
			Name: name, Criticality: task.HI, Priority: task.PriorityOf(77),
			Period: task.Ticks(period), BudgetLO: task.Ticks(budget), BudgetHI: task.Ticks(budget),
		}
	}
	set := task.Set{Tasks: []task.Task{hi("rx", 9, 1), hi("slow", 50, 9), hi("fast", 5, 1), hi("idle", 9, 0)}}
	set.Tasks[0].Interrupt = true
	return set
}

func TestTunedNumbersPrioritiesInTheSetsDirection(t *testing.T) {
	result := mcsched.Result{Verdict: mcsched.Schedulable, Tasks: []mcsched.TaskResult{
		{Name: "fast", Priority: 1}, {Name: "slow", Priority: 2}, {Name: "rx"}, {Name: "idle"},
	}}
	for top, want := range map[task.TopPriority][]string{
		"":            {"", "2", "1", "3", "smallest"},
		task.Smallest: {"", "2", "1", "3", "smallest"},
		task.Largest:  {"", "2", "3", "1", "largest"},
	} {
		set := withHandler()
		set.TopPriority = top
		tuned := mcsched.Options{}.Tuned(set, result)
		var got []string
		for _, k := range tuned.Tasks {
			got = append(got, k.Priority.String())
		}
		if got = append(got, string(tuned.TopPriority)); !slices.Equal(got, want) {
			t.Errorf("from %q: got %q, want %q", top, got, want)
		}
		if !slices.Equal(set.Tasks, withHandler().Tasks) || !slices.Equal(result.Apply(set).Tasks, set.Tasks) {
			t.Error("Tuned has changed its argument, or Apply the priorities")
		}
	}
}

func TestApplyGivesAnInterruptNoVirtualDeadline(t *testing.T) {
	four := mcsched.Quantity{Time: task.Ticks(4)}
	for _, ofHandler := range []mcsched.Quantity{{}, four} {
		result := mcsched.Result{Tasks: []mcsched.TaskResult{
			{Name: "rx", VirtualDeadline: ofHandler},
			{Name: "slow", VirtualDeadline: four},
			{Name: "fast", VirtualDeadline: four},
			{Name: "idle", VirtualDeadline: four},
		}}
		tasks := result.Apply(withHandler()).Tasks
		if tasks[0].VirtualDeadline.Given() || tasks[1].VirtualDeadline != four.Time {
			t.Errorf("got %v", tasks)
		}
	}
}
