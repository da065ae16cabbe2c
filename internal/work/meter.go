// Package work limits analyses by counted work, so that results do not depend
// on the machine.
//
// Running out unwinds the analysis to the enclosing [Meter.Within]. No scan can
// therefore return early and be mistaken for one that found no fault.
package work

import (
	"context"

	"mcsched/internal/model"
	"mcsched/internal/work/progress"
)

const (
	// pollEvery is the work between two looks at the context: about a millisecond.
	pollEvery = 1 << 18
	// Unlimited is an allowance that never runs out, and leaves room to add it to what is spent.
	Unlimited = 1 << 60
)

// Meter counts work. One unit is about one task's term in one sum.
type Meter struct {
	ctx   context.Context
	spent int64
	limit int64
	next  int64 // when to check the limit and the context again
	show  func()
}

// NewMeter returns a meter without a limit. Work on it belongs inside [Meter.Within].
func NewMeter(ctx context.Context) *Meter {
	return &Meter{ctx: ctx, limit: 4 * Unlimited}
}

type stop struct{ reason model.Reason }

// Spend counts work, and unwinds if the limit is passed or the context is done.
func (m *Meter) Spend(units int) {
	m.spent += int64(units)
	if m.spent > m.next {
		m.check()
	}
}

func (m *Meter) check() {
	if m.show != nil {
		m.show()
	}
	if m.ctx.Err() != nil {
		m.Stop(model.Interrupted)
	}
	if m.spent > m.limit {
		m.Stop(model.BudgetExhausted)
	}
	m.next = min(m.limit, m.spent+pollEvery)
}

// Show puts a count on the line of progress, until end is called. The meter reads it whenever it looks at the context.
func (m *Meter) Show(name string, count *int) (end func()) {
	counting, endStep := progress.Begin(m.ctx, name, 0)
	outer, shown := m.show, 0
	m.show = func() {
		progress.Advance(counting, int64(*count-shown))
		shown = *count
	}
	return func() {
		m.show = outer
		endStep()
	}
}

// Spent returns the work counted so far.
func (m *Meter) Spent() int64 { return m.spent }

// Left returns the work that may still be spent, and at most [Unlimited].
func (m *Meter) Left() int64 { return min(Unlimited, m.limit-m.spent) }

// Stop unwinds to the enclosing Within, which returns reason.
func (m *Meter) Stop(reason model.Reason) { panic(stop{reason}) }

// Within runs f with an allowance of work, and with no more than enclosing calls
// have left. It returns "" if f ran to its end, and otherwise why it did not.
func (m *Meter) Within(allowance int64, f func()) (stopped model.Reason) {
	outer := m.limit
	m.setLimit(min(outer, m.spent+allowance))
	defer func() {
		m.setLimit(outer)
		cause := recover()
		if unwound, ours := cause.(stop); ours {
			stopped = unwound.reason
		} else if cause != nil {
			panic(cause)
		}
	}()
	f()
	return ""
}

// setLimit also makes the next Spend check the limit.
func (m *Meter) setLimit(limit int64) {
	m.limit = limit
	m.next = m.spent
}

// Decide is Within for an analysis: one that is stopped has proved nothing.
func (m *Meter) Decide(allowance int64, analysis func() model.Outcome) model.Outcome {
	var outcome model.Outcome
	stopped := m.Within(allowance, func() { outcome = analysis() })
	if stopped != "" {
		return model.Failed(stopped, nil)
	}
	return outcome
}
