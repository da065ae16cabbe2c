package infeasible

import (
	"slices"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// This file is for identical cores, between which jobs may move at no cost.
// docs/cores.md, "No scheduler on N cores", has the proofs.

// maxSum bounds every sum over the tasks. It leaves room to add two of them, and for a
// utilisation of twice the cores: with offsets, only [Mode.IfPeriodic] is known to fit.
const maxSum Time = 1<<61 - 1

// Misfit is a task or an interrupt that fails with a core to itself.
type Misfit struct {
	// Index is that of a task, or else of an Interrupt.
	Index     int
	Interrupt bool
	Mode      int
	// Late says that a job cannot end by its deadline. Otherwise the Budget exceeds the Period.
	Late                             bool
	Budget, Period, Deadline, Jitter Time
}

// FindMisfit returns one in the lowest mode that has any. Degraded service is never the first to fail.
func FindMisfit(s model.System) (Misfit, bool) {
	for i, handler := range s.InterruptsAsTasks() {
		if misfit, found := alone(&handler, 0); found {
			misfit.Index, misfit.Interrupt = i, true
			return misfit, true
		}
	}
	for mode := range s.Tasks.Modes() {
		for i := range s.Tasks {
			if misfit, found := alone(&s.Tasks[i], mode); found {
				misfit.Index = i
				return misfit, true
			}
		}
	}
	return Misfit{}, false
}

func alone(t *model.Task, mode int) (Misfit, bool) {
	m := Misfit{Mode: mode, Budget: t.BudgetIn(mode), Period: t.PeriodIn(mode), Deadline: t.Deadline, Jitter: t.Jitter}
	m.Late = t.Deadline != model.NoDeadline && m.Budget > fromLatestRelease(t)
	return m, m.Late || m.Budget > m.Period
}

// FindOnCores returns a length by which more work is owed than the cores can do, or nil. It is for a system
// without a [Misfit], whose utilisation fits. Interrupts count only if they have deadlines.
func (m Mode) FindOnCores(meter *work.Meter, cores int) *model.Overload {
	handlers := InMode(model.System{Tasks: handlersDue(m.system)}, 0)
	f := forcedForward{meter: meter, cores: Time(cores)}
	f.Streams = slices.Concat(m.Streams, handlers.Streams)

	length, found := demand.Probe(f.probe).Any(f.ShortestDeadline(), f.horizon())
	if !found {
		return nil
	}
	witness := f.witness(length)
	tasks := len(m.Streams)
	witness.Shares, witness.Interference = witness.Shares[:tasks:tasks], witness.Shares[tasks:]
	return m.named(witness)
}

// forcedForward is the work that jobs released from 0 on must have done by an instant, since each
// runs on one core at a time (Baker and Cirinei, RTSS 2006):
//
//	owed(l) = Σ over the jobs of min(C, max(0, C − (deadline − l)))
//
// With C ≤ T and C ≤ D no stream owes more than l.
type forcedForward struct {
	demand.Workload
	meter *work.Meter
	cores Time
}

// owedByStream returns its part of owed(l), and its last deadline up to l or else 0.
func owedByStream(s *demand.Stream, length Time) (owed, deadline Time) {
	elapsed := length - (s.Deadline - s.Budget) // since the first job's latest start
	if s.Budget == 0 || elapsed <= 0 {
		return 0, 0
	}
	whole, rest := elapsed/s.Period, elapsed%s.Period
	owed = whole*s.Budget + min(rest, s.Budget)
	switch {
	case rest >= s.Budget:
		deadline = s.Deadline + whole*s.Period
	case whole > 0:
		deadline = s.Deadline + (whole-1)*s.Period
	}
	return owed, deadline
}

// probe tests owed(l) ≤ N·l. Where that holds it holds down to owed(l)/N. It stops only at a deadline:
// owed is convex between two, so nothing fails there unless one of them does.
func (f forcedForward) probe(length Time) Time {
	f.meter.Spend(len(f.Streams))
	var sum, lastDeadline Time
	for i := range f.Streams {
		owed, deadline := owedByStream(&f.Streams[i], length)
		sum += owed
		lastDeadline = max(lastDeadline, deadline)
	}
	return min(divideUp(sum, f.cores)-1, lastDeadline)
}

// horizon bounds the first failure. It rests on owed(l) ≤ U·l + Σ max(0, T − D)·C/T, and on
// owed(l + H) ≤ owed(l) + U·H for the hyperperiod H.
func (f forcedForward) horizon() Time {
	var surplus Time // for each core
	for _, s := range f.Streams {
		surplus += divideUp(demand.Share(max(0, s.Period-s.Deadline), s.Budget, s.Period), f.cores)
	}
	if surplus == 0 {
		return 0
	}
	end := stretchOnCores(f.Workload, f.cores, surplus)
	if hyperperiod, ok := f.Hyperperiod(end); ok {
		return hyperperiod
	}
	return end
}

// stretchOnCores returns the length in which each core's spare time adds up to an amount,
// or else the longest in which no sum over the streams can overflow.
func stretchOnCores(w demand.Workload, cores, amount Time) Time {
	byStreams := maxSum / max(cores, Time(len(w.Streams))) // None has more work than the length.
	byUtilisation := maxSum/cores - model.MaxTime          // Each has at most a job more than its share.
	longest := min(model.MaxHorizon, max(byStreams, byUtilisation))
	if length, ok := w.UtilisationOn(int(cores)).Stretch(amount); ok {
		return min(length, longest)
	}
	return longest
}

func (f forcedForward) witness(length Time) *model.Overload {
	witness := &model.Overload{Length: length, Shares: make([]Time, len(f.Streams))}
	for i := range f.Streams {
		witness.Shares[i], _ = owedByStream(&f.Streams[i], length)
		witness.Demand += witness.Shares[i]
	}
	return witness
}

func divideUp(amount, divisor Time) Time { return (amount + divisor - 1) / divisor }
