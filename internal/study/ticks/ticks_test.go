package ticks

import (
	"testing"

	"mcsched/task"
)

func TestRoundingAllowsForTheTolerance(t *testing.T) {
	for _, c := range []struct {
		clock    Clock
		time     string
		down, up int64
	}{
		{Clock{Hertz: 32768}, "1ms", 32, 33},
		{Clock{Hertz: 1e6}, "1s", 1_000_000, 1_000_000},
		{Clock{Hertz: 1e6, TolerancePPM: 16}, "1s", 999_984, 1_000_016},
		{Clock{Hertz: 1e6, TolerancePPM: 16}, "1ms", 999, 1001},
		{Clock{TolerancePPM: 100_000}, "50", 45, 55},
	} {
		time := task.MustParseTime(c.time)
		if down, up := c.clock.Down(time), c.clock.Up(time); down != task.Ticks(c.down) || up != task.Ticks(c.up) {
			t.Errorf("%s on %+v: %s to %s ticks", c.time, c.clock, down, up)
		}
	}
}

func TestTheKernelsFigures(t *testing.T) {
	n := task.Ticks
	declared := task.Overheads{
		ContextSwitch: n(30), Release: n(20), TimerLatency: n(5), ModeSwitch: n(7), NonPreemptive: n(9),
	}
	want := Kernel{
		Declared:    declared,
		Unaccounted: n(30),
		Grace:       n(31),
		SwitchGrace: n(30),
		Slack:       n(31),
		Proved: task.Overheads{
			ContextSwitch: n(60), Release: n(104), TimerLatency: n(37), ModeSwitch: n(39), NonPreemptive: n(14),
		},
	}
	if got := NewKernel(declared, task.Time{}, n(1)); got != want {
		t.Errorf("got %+v", got)
	}
	if !Enough(want.Proved, declared, want.Slack) || Enough(want.Proved, want.Proved, want.Slack) {
		t.Error("the proved overheads are enough for those declared, and not for themselves")
	}
	if got := NewKernel(declared, n(3), n(10)); got.Grace != n(4) || got.Slack != n(10) || got.Proved.Release != n(60) {
		t.Errorf("in steps of 10: %+v", got)
	}
	if got := NewKernel(task.Overheads{}, task.Time{}, n(1)); got != (Kernel{}) {
		t.Errorf("without overheads: %+v", got)
	}
}

func TestASetInTicksKeepsAllThatMakesItHarder(t *testing.T) {
	at := task.MustParseTime
	on := func(length task.Time) task.Sections {
		return task.SectionsOf(task.Section{Resource: "bus", Length: length})
	}
	written := task.Task{
		Name: "a", Period: at("10.5ms"), BudgetLO: at("4.5ms"), NonPreemptive: true, Interrupt: true,
		Jitter: at("0.5ms"), Blocking: at("1.5ms"), NonPreemptiveStretch: at("2.5ms"), Sections: on(at("3.5ms")),
	}
	n := task.Ticks
	want := task.Task{
		Name: "a", Period: n(10), Deadline: n(10), BudgetLO: n(5), BudgetHI: n(5), NonPreemptive: true, Interrupt: true,
		Jitter: n(1), Blocking: n(2), NonPreemptiveStretch: n(3), Sections: on(n(4)),
	}
	clock := Clock{Hertz: 1000}
	if got := clock.Set(task.Set{Tasks: []task.Task{written}}, task.Time{}, clock.Down).Tasks[0]; got != want {
		t.Errorf("got %+v", got)
	}
}
