package general

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// InterruptBusyPeriod returns the longest that handlers and the kernel can keep the
// processor, unless that is beyond the limit. A handler is done within it of being raised.
func InterruptBusyPeriod(meter *work.Meter, p model.Problem, limit Time) (Time, bool) {
	above := p.Above()
	if (demand.Workload{Interference: above}).Utilisation().Overloaded() {
		return 0, false
	}
	for length := Time(1); length <= limit; {
		meter.Spend(len(above))
		raised := above.Before(length)
		if raised <= length {
			return length, true
		}
		length = raised
	}
	return 0, false
}

// LateInterrupt returns an interrupt that is not shown to meet its own deadline, if there is one.
func LateInterrupt(meter *work.Meter, p model.Problem) (index int, late bool) {
	room := func(i int) Time { return p.Interrupts[i].Deadline - p.Interrupts[i].Jitter }
	tightest := -1
	for i := range p.Interrupts {
		if p.Interrupts[i].Deadline != model.NoDeadline && (tightest < 0 || room(i) < room(tightest)) {
			tightest = i
		}
	}
	if tightest < 0 {
		return 0, false
	}
	_, inTime := InterruptBusyPeriod(meter, p, room(tightest))
	return tightest, !inTime
}
