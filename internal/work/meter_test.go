package work

import (
	"context"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/work/progress"
)

func spendForever(m *Meter) {
	for {
		m.Spend(1)
	}
}

func TestAnInnerAllowanceCannotOutspendAnOuterOne(t *testing.T) {
	m := NewMeter(context.Background())
	got := m.Decide(100, func() model.Outcome {
		if m.Within(10, func() { spendForever(m) }) != model.BudgetExhausted || m.Spent() != 11 {
			t.Errorf("the inner allowance ended at %d", m.Spent())
		}
		m.Within(1000, func() { spendForever(m) })
		m.Spend(1)
		return model.Outcome{Verdict: model.Schedulable}
	})
	if got.Verdict != model.NotProven || got.Reason != model.BudgetExhausted || m.Spent() != 102 {
		t.Errorf("got %+v after %d", got, m.Spent())
	}
}

func TestCancellingInterrupts(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	m := NewMeter(ctx)
	if got := m.Within(Unlimited, func() { m.Spend(1); cancel(); spendForever(m) }); got != model.Interrupted {
		t.Errorf("got %q", got)
	}
}

func TestOtherPanicsPassThrough(t *testing.T) {
	defer func() {
		if recover() != "fault" {
			t.Error("the panic was swallowed")
		}
	}()
	NewMeter(context.Background()).Within(1, func() { panic("fault") })
}

func TestAShownCountFollowsTheWork(t *testing.T) {
	ctx, board := progress.Watch(t.Context())
	meter, count := NewMeter(ctx), 0
	end := meter.Show("states", &count)
	for _, count = range []int{3, 7} {
		meter.Spend(2 * pollEvery)
		if steps := board.Now(); len(steps) != 1 || steps[0].Done != int64(count) {
			t.Errorf("at %d: %v", count, steps)
		}
	}
	end()
	if steps := board.Now(); steps != nil {
		t.Errorf("after its end: %v", steps)
	}
}
