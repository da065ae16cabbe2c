package infeasible

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// HandlersOverload reports whether the interrupts alone need more than the processor.
func HandlersOverload(s model.System) bool {
	return demand.Workload{Interference: s.Handlers()}.Utilisation().Overloaded()
}

// FindLateHandlers returns an interval in which the interrupts that have deadlines cannot
// meet them in any order, or nil.
func FindLateHandlers(meter *work.Meter, s model.System) *model.Overload {
	witness, _ := InMode(model.System{Tasks: handlersDue(s)}, 0).FindOverload(meter)
	if witness != nil {
		witness.Interference = witness.Shares
		witness.Shares = make([]Time, len(s.Tasks))
	}
	return witness
}

// handlersDue returns a LO task for each interrupt. One that has no deadline gets no budget.
func handlersDue(s model.System) model.Set {
	tasks := make(model.Set, len(s.Interrupts))
	for i, interrupt := range s.Interrupts {
		tasks[i] = model.LO(interrupt.Period, interrupt.Period, 0)
		if interrupt.Deadline != model.NoDeadline {
			tasks[i] = model.LO(interrupt.Period, interrupt.Deadline, interrupt.Cost).Late(interrupt.Jitter)
		}
	}
	return tasks
}

// handlersAsTasks returns a HI task for each interrupt, whose deadline holds under any scheduler that runs
// interrupts first, if they come without jitter. It reports false if there is none that can be held.
func handlersAsTasks(meter *work.Meter, s model.System) (tasks model.Set, ok bool) {
	if len(s.Interrupts) == 0 {
		return nil, true
	}
	if HandlersOverload(s) {
		return nil, false
	}
	onTime := demand.Workload{Interference: s.Handlers()}
	for i := range onTime.Interference {
		onTime.Interference[i].Jitter = 0
	}
	busy := onTime.BusyPeriod(meter, onTime.Utilisation())
	for _, source := range onTime.Interference {
		tasks = append(tasks, model.HI(source.Period, busy.End, source.Cost, source.Cost))
	}
	return tasks, !busy.Partial && busy.End <= model.MaxTime
}
