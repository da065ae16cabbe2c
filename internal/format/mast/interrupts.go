package mast

import "fmt"

// settleInterrupts objects to whatever may hold up a handler, since mcsched runs handlers above every job.
func (r *reader) settleInterrupts() {
	highest := map[*processor]int{}
	masking := map[*processor]string{} // a task that cannot be preempted for a while
	for _, a := range r.activities {
		if a.Interrupt {
			continue
		}
		highest[a.host] = max(highest[a.host], a.Priority)
		if a.NonPreemptive || a.raisesCeiling {
			masking[a.host] = a.Name
		}
	}
	const onTop = "it as running above every task"
	for _, a := range r.activities {
		if !a.Interrupt {
			continue
		}
		if a.Priority > 0 && a.Priority <= highest[a.host] {
			cause := fmt.Sprintf("the interrupt %.60q has a priority that is not above every task's", a.Name)
			r.objectOn(a.host, a.server, "interrupt_below_task", cause, onTop)
		}
		if a.Deadline != nil && masking[a.host] != "" {
			cause := fmt.Sprintf("the interrupt %.60q has a deadline, and %.60q may mask it", a.Name, masking[a.host])
			r.objectOn(a.host, a.server, "masked_interrupt", cause, onTop)
		}
	}
}

// addTimers adds a handler for each ticker, and one for each activity that an alarm clock releases.
// Their names have a space, which no name of MAST's has.
func (r *reader) addTimers() {
	ticks := map[*processor]bool{}
	for _, a := range r.activities {
		p := a.host
		if p.timerOverhead.Sign() == 0 {
			continue
		}
		handler := Task{
			Line: p.timer.line, Processor: p.name, Interrupt: true, IsTimer: true,
			Budget: p.timerOverhead, ContextSwitch: p.contextSwitch,
		}
		switch {
		case p.tick != nil && !ticks[p]:
			ticks[p] = true
			handler.Name, handler.Period = "ticker of "+p.name, p.tick
		case p.tick == nil && a.isTimed:
			handler.Name = "alarm of " + a.Name
			handler.Period, handler.Jitter, handler.Phase = a.Period, a.Jitter, a.Phase
		default:
			continue
		}
		r.note("The overhead of a system timer is read as an interrupt.")
		r.Tasks = append(r.Tasks, handler)
	}
}
