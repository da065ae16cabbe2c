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
